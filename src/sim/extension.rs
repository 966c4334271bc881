//! The one point at which something outside the core joins a simulation.
//!
//! An extension decides which fish there are, adds kernels to the step, and keeps state of its own.
//! It never touches an encoder: it returns what has changed, and the engine records that.

use std::any::Any;
use std::collections::BTreeMap;
use std::fmt::Debug;

use serde_json::value::RawValue;

use super::passes::builder::PassBuilder;
use super::record::Record;
use super::snapshot::Snapshot;
use crate::pass::Pass;
use crate::scene::Model;
use crate::{Result, Scene};

/// What an extension attaches to its scene, for each simulation of that scene to call.
#[derive(Debug)]
pub(crate) struct NewExtension(pub fn(&Model) -> Option<Box<dyn Extension>>);

pub(super) fn new_for(model: &Model) -> Option<Box<dyn Extension>> {
    model.extension.as_ref()?.get::<NewExtension>()?.0(model)
}

pub(crate) trait Extension: Any + Debug + Send + Sync {
    /// Takes on the state that the scene starts in. Returns its fish in id order, and the contents
    /// of the extension's persistent buffer.
    fn start(&mut self, model: &Model) -> (Vec<Record>, Vec<u8>);

    /// Lays `scene` out as it was at a snapshot. Returns false if the snapshot is not one that this
    /// extension could have saved.
    fn restore_layout(&self, scene: &mut Scene, snapshot: &Snapshot) -> bool;

    /// Declares the buffers and constants that its kernels share.
    fn declare(&self, builder: &mut PassBuilder);

    /// Adds its kernels to a steering pass, ahead of the core's. In `integrate` they go after the
    /// fish have moved and before the dead are removed, and must fill `eaters` to say who leaves.
    fn add_kernels(&self, pass: Pass, builder: &mut PassBuilder) -> Result<()>;

    /// The buffers that it fills from the CPU, other than uniforms and its persistent buffer.
    fn input_buffers(&self) -> &'static [&'static str];

    /// The buffers of its own that a steering pass writes, each with that pass.
    fn pass_buffers(&self) -> &'static [(Pass, &'static str)];

    /// Says what changes before step `step` is taken. It may lay `scene` out for more fish.
    fn before_step(&mut self, scene: &mut Scene, step: u32) -> Changes;

    /// Is told that `step` steps have now been recorded.
    fn after_step(&mut self, step: u32);

    /// Returns its state as JSON.
    fn save(&self) -> Box<RawValue>;

    /// How much of its persistent buffer goes with that state.
    fn bytes_in_use(&self) -> usize;

    /// Takes on a state that it saved, and returns what its other buffers must then hold.
    fn restore(&mut self, saved: &RawValue) -> Vec<Upload>;

    /// The name of a fish that it made.
    fn fish_name(&self, id: u32) -> Option<&str>;

    /// The names of all the fish that it has now, by id.
    fn fish_names(&self) -> BTreeMap<u32, String>;
}

#[derive(Debug)]
pub(crate) struct Changes {
    pub uploads: Vec<Upload>,
    /// The fish to add.
    pub fish: Vec<Record>,
    /// The first free slot, which is the number of fish that were alive before those.
    pub first_slot: u32,
}

/// Bytes for a buffer that the extension declared.
#[derive(Debug)]
pub(crate) struct Upload {
    pub buffer: &'static str,
    /// Where they go, in bytes.
    pub offset: u64,
    pub bytes: Vec<u8>,
}

impl Upload {
    /// Writes `items` to an array of their type, from the element `first` on.
    pub fn of<T: bytemuck::Pod>(buffer: &'static str, first: u32, items: &[T]) -> Self {
        let offset = u64::from(first) * size_of::<T>() as u64;
        Self { buffer, offset, bytes: bytemuck::cast_slice(items).into() }
    }
}
