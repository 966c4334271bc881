//! How a [`FeedPlayer`] joins a simulation's step.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::boids::{self, UserParams};
use super::entities::{Entity, EntityTable, INDEX_BITS};
use super::orbits::{self, Orbit, SiteParams};
use super::player::FeedPlayer;
use super::view::ViewKind;
use crate::pass::Pass;
use crate::scene::Model;
use crate::sim::{Changes, Extension, PassBuilder, Record, Snapshot, Upload};
use crate::{FishState, Result, Scene};

/// Changed entities whose indices are at most this far apart share one upload.
const UPLOAD_GAP: u32 = 64;

impl Extension for FeedPlayer {
    fn start(&mut self, model: &Model) -> (Vec<Record>, Vec<u8>) {
        self.table = EntityTable::at_start(&self.view, model.dt);
        let (fish, orbits) = self.spawn_arrivals(model, true);
        (fish, bytemuck::cast_slice(&orbits).into())
    }

    fn restore_layout(&self, scene: &mut Scene, snapshot: &Snapshot) -> bool {
        let Some(table) = snapshot.extension.as_deref().and_then(parse) else { return false };
        let mut view = self.view.clone();
        if !table.accounts_for(&view, snapshot.fish.iter().map(|fish| fish.id)) {
            return false;
        }
        view.lay_out(scene, table.capacity);
        view.capacity == table.capacity
            && snapshot.capacity == view.capacity.entities * view.fish_per_entity()
            && snapshot.extension_buffer.len() == self.orbit_bytes(&table)
    }

    fn declare(&self, builder: &mut PassBuilder) {
        let (prelude, entities) = (&mut builder.bindings.prelude, self.view.capacity.entities);
        prelude.number("INDEX_BITS", INDEX_BITS);
        prelude.number("FISH_PER_ENTITY", self.view.fish_per_entity());
        for state in FishState::ALL {
            prelude.number(&state.name().to_uppercase(), state as u32);
        }
        builder.bindings.storage::<u32>("last_steps", entities);
        match &self.view.kind {
            ViewKind::Sites(sites) => orbits::declare(builder, sites, entities),
            ViewKind::Activity(activity) => boids::declare(builder, activity, entities),
        }
    }

    fn add_kernels(&self, pass: Pass, builder: &mut PassBuilder) -> Result<()> {
        match self.view.kind {
            ViewKind::Sites(_) => orbits::add_kernels(pass, builder)?,
            ViewKind::Activity(_) => boids::add_kernels(pass, builder)?,
        }
        if pass == Pass::Integrate {
            builder.kernel(pass, "dataviz/depart.wgsl", "depart")?;
        }
        Ok(())
    }

    fn input_buffers(&self) -> &'static [&'static str] {
        match self.view.kind {
            ViewKind::Sites(_) => &["last_steps", "site_params"],
            ViewKind::Activity(_) => &["last_steps", "user_params"],
        }
    }

    fn pass_buffers(&self) -> &'static [(Pass, &'static str)] {
        match self.view.kind {
            ViewKind::Sites(_) => &[(Pass::Predict, "manoeuvres")],
            ViewKind::Activity(_) => &[],
        }
    }

    fn before_step(&mut self, scene: &mut Scene, step: u32) -> Changes {
        let first_slot = self.table.fish;
        self.play(step, scene.model.dt);
        if let Some(capacity) = self.table.wanted_capacity() {
            // The buffers will be new ones, so every entity is uploaded again.
            self.view.lay_out(scene, capacity);
            self.table.capacity = self.view.capacity;
            self.table.mark_all_changed();
        }
        let mut uploads = self.take_uploads();
        let indices = self.table.arrived.clone();
        let (fish, orbits) = self.spawn_arrivals(&scene.model, false);
        let mut orbits = &orbits[..];
        for run in indices[..orbits.len()].chunk_by(|a, b| a + 1 == *b) {
            let own = orbits.split_off(..run.len()).unwrap_or_default();
            uploads.push(Upload::of(orbits::BUFFER.0, run[0], own));
        }
        Changes { uploads, fish, first_slot }
    }

    fn after_step(&mut self, step: u32) {
        let before = self.table.fish;
        self.table.retire(step, self.view.fish_per_entity());
        self.revision += u64::from(self.table.fish != before);
    }

    fn save(&self) -> Box<RawValue> {
        serde_json::value::to_raw_value(&self.table).expect("its keys are text")
    }

    fn bytes_in_use(&self) -> usize {
        self.orbit_bytes(&self.table)
    }

    fn restore(&mut self, saved: &RawValue) -> Vec<Upload> {
        self.rewind(parse(saved).expect("this saved it, or `restore_layout` has accepted it"));
        self.table.mark_all_changed();
        self.take_uploads()
    }

    fn fish_name(&self, id: u32) -> Option<&str> {
        Some(&self.table.entity_of(id, self.view.fish_per_entity())?.name)
    }

    fn fish_names(&self) -> BTreeMap<u32, String> {
        let fish = self.table.fish_with_entities(self.view.fish_per_entity());
        fish.map(|(id, entity)| (id, entity.name.clone())).collect()
    }
}

fn parse(saved: &RawValue) -> Option<EntityTable> {
    serde_json::from_str(saved.get()).ok()
}

impl FeedPlayer {
    /// The part of the orbits' buffer that the entities of `table` use.
    fn orbit_bytes(&self, table: &EntityTable) -> usize {
        match self.view.kind {
            ViewKind::Sites(_) => table.entities.len() * size_of::<Orbit>(),
            ViewKind::Activity(_) => 0,
        }
    }

    /// Makes the fish of the entities that have just arrived and, if those are sites, their orbits.
    fn spawn_arrivals(&mut self, model: &Model, is_start: bool) -> (Vec<Record>, Vec<Orbit>) {
        let spawned = match &self.view.kind {
            ViewKind::Sites(sites) => {
                orbits::spawn(model, sites, &self.table, is_start).into_iter().unzip()
            }
            ViewKind::Activity(activity) => {
                (boids::spawn(model, activity, &self.table), Vec::new())
            }
        };
        self.table.arrived.clear();
        spawned
    }

    /// The uploads that tell the GPU of every entity that has changed since the last call.
    fn take_uploads(&mut self) -> Vec<Upload> {
        let changed = Vec::from_iter(std::mem::take(&mut self.table.changed));
        self.revision += u64::from(!changed.is_empty());
        let mut uploads = Vec::new();
        for run in changed.chunk_by(|a, b| b - a <= UPLOAD_GAP) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let entities = || self.table.entities[first as usize..=last as usize].iter();
            let last_steps = Vec::from_iter(entities().map(|entity| entity.last_step));
            uploads.push(Upload::of("last_steps", first, &last_steps));
            uploads.push(match &self.view.kind {
                ViewKind::Sites(sites) => {
                    let params = |entity: &Entity| SiteParams::new(sites, entity);
                    Upload::of("site_params", first, &Vec::from_iter(entities().map(params)))
                }
                ViewKind::Activity(_) => {
                    let params = Vec::from_iter(entities().map(UserParams::new));
                    Upload::of("user_params", first, &params)
                }
            });
        }
        uploads
    }
}
