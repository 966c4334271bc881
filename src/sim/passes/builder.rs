//! Collects a step's kernels, and the uniforms that are written again when a tunable changes.

use std::mem::offset_of;

use wgpu::BufferUsages;

use crate::Result;
use crate::gpu::{Bindings, ComputePass, Kernel, Prelude, Recorder, Search, WORKGROUP_SIZE};
use crate::pass::Pass;
use crate::scene::Model;
use crate::sim::spatial::radii::SearchRadii;
use crate::sim::state::Census;

/// The lanes that share a tile, unless a subgroup may have fewer. Each lane tests every candidate
/// that any of them needs, so a wider tile wastes more tests.
const MAX_TILE_SLOTS: u32 = 8;

/// Makes the bytes of a uniform.
type Encode = fn(&Model, &SearchRadii) -> Vec<u8>;

pub(crate) struct PassBuilder<'a> {
    pub bindings: Bindings,
    /// The model with its ramps at their peaks, which the kernels must suit.
    pub model: &'a Model,
    /// How many fish the buffers have room for.
    pub capacity: u32,
    pub(super) radii: &'a SearchRadii,
    uniforms: Uniforms,
    kernels: FishKernels,
}

impl<'a> PassBuilder<'a> {
    pub(crate) fn new(
        bindings: Bindings,
        model: &'a Model,
        radii: &'a SearchRadii,
        capacity: u32,
    ) -> Self {
        let kernels = FishKernels::new(bindings.gpu.workgroup_size());
        Self { bindings, model, capacity, radii, uniforms: Uniforms::default(), kernels }
    }

    /// Declares a uniform that follows ramps and sliders.
    pub(super) fn uniform(&mut self, name: &'static str, encode: Encode) {
        let written = encode(self.model, self.radii);
        let buffer = self.bindings.storage_with(name, written.len() as u32, BufferUsages::UNIFORM);
        buffer.write(&self.bindings.gpu, &written);
        self.uniforms.0.push(LiveUniform { buffer: buffer.raw().clone(), encode, written });
    }

    /// Appends a kernel to `pass`. It has one invocation for each living fish, in workgroups of the
    /// chosen size.
    pub fn kernel(&mut self, pass: Pass, path: &str, entry: &'static str) -> Result<()> {
        self.kernel_with(pass, path, entry, |_| ())
    }

    /// Appends a kernel that `prepare` gives constants of its own.
    pub fn kernel_with(
        &mut self,
        pass: Pass,
        path: &str,
        entry: &'static str,
        prepare: impl FnOnce(&mut Prelude),
    ) -> Result<()> {
        let mut own = self.bindings.clone();
        own.prelude.workgroup_size = own.gpu.workgroup_size();
        // The first steering kernel starts from a fish's velocity, and the others add to its
        // result.
        own.prelude
            .switch("STEERED", self.kernels.iter().any(|(earlier, _)| earlier.is_steering()));
        if own.gpu.search() == Search::Tiles {
            let slots = own.gpu.device().adapter_info().subgroup_min_size.min(MAX_TILE_SLOTS);
            own.prelude
                .number("TILE_SLOTS", slots)
                .redirect("spatial/walk.wgsl", "spatial/tiles.wgsl");
        }
        prepare(&mut own.prelude);
        let [kernel] = own.kernels(path, [entry])?;
        self.kernels.all.push((pass, kernel));
        Ok(())
    }

    pub(crate) fn finish(self) -> (Bindings, Uniforms, FishKernels) {
        (self.bindings, self.uniforms, self.kernels)
    }
}

/// The kernels that take one invocation a fish, in order, each with its pass.
#[derive(Debug)]
pub(crate) struct FishKernels {
    all: Vec<(Pass, Kernel)>,
    /// The byte of the census at which the workgroup counts for their size start.
    groups_offset: u64,
}

impl FishKernels {
    fn new(workgroup_size: u32) -> Self {
        let groups_offset = match workgroup_size {
            WORKGROUP_SIZE => offset_of!(Census, groups),
            _ => offset_of!(Census, chosen_groups_x),
        };
        Self { all: Vec::new(), groups_offset: groups_offset as u64 }
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Pass, Kernel)> {
        self.all.iter()
    }

    pub fn has(&self, pass: Pass) -> bool {
        self.iter().any(|(own, _)| *own == pass)
    }

    pub fn dispatch(&self, pass: Pass, compute: &mut ComputePass, census: &wgpu::Buffer) {
        for (_, kernel) in self.iter().filter(|(own, _)| *own == pass) {
            kernel.dispatch_indirect_at(compute, census, self.groups_offset);
        }
    }
}

#[derive(Debug)]
struct LiveUniform {
    buffer: wgpu::Buffer,
    encode: Encode,
    /// What the buffer holds, so that an unchanged one is not uploaded again.
    written: Vec<u8>,
}

#[derive(Debug, Default)]
pub(crate) struct Uniforms(Vec<LiveUniform>);

impl Uniforms {
    /// Brings each uniform into line with `model`, at this point of the recording.
    pub fn record(&mut self, recorder: &mut Recorder, model: &Model, radii: &SearchRadii) {
        for uniform in &mut self.0 {
            let bytes = (uniform.encode)(model, radii);
            if bytes != uniform.written {
                recorder.upload(&uniform.buffer, 0, &bytes);
                uniform.written = bytes;
            }
        }
    }
}
