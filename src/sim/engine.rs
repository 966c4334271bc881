//! What the CPU knows of a simulation between steps, and the commands that change its fish.
//!
//! The CPU never learns how many fish are alive. It knows an upper bound, from the commands that it
//! has issued, and grows the buffers by that.

use serde_json::value::RawValue;

use super::extension::{self, Extension, Upload};
use super::ids::IdAllocator;
use super::passes::behaviour::without_stale_states;
use super::passes::lifecycle::SpawnBatch;
use super::record::Record;
use super::resources::Resources;
use super::snapshot::{Counts, Snapshot};
use super::spatial::radii::{SearchRadii, Survey};
use super::state::State;
use super::state_copy::{Contents, HostState};
use crate::gpu::{Gpu, Recorder};
use crate::pass::Pass;
use crate::scene::{Birth, Model, population};
use crate::{Error, Result, Scene};

#[derive(Debug)]
pub(super) struct Engine {
    pub gpu: Gpu,
    pub scene: Scene,
    /// The scene's model, with its ramps and paths where they were at the last step.
    pub present: Model,
    pub radii: SearchRadii,
    pub ids: IdAllocator,
    pub extension: Option<Box<dyn Extension>>,
    pub resources: Resources,
    /// The number of steps recorded so far.
    pub step: u32,
}

impl Engine {
    /// Builds the resources, and uploads the scene's start.
    pub fn start(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let model = &scene.model;
        refuse_too_many(gpu, scene, model.fish)?;
        let mut extension = extension::new_for(model);
        let newborn = |fish| Record::newborn(model, &fish);
        let (fish, extension_buffer) = match (&mut extension, &model.playback) {
            (Some(extension), _) => extension.start(model),
            (_, Some(playback)) => {
                (playback.fish_at(model, 0)?.into_iter().map(newborn).collect(), Vec::new())
            }
            _ => (population::start(model).into_iter().map(newborn).collect(), Vec::new()),
        };
        let ids = match (&model.extension, &model.playback) {
            (Some(extension), _) => IdAllocator::exhausted(extension.capacity),
            (_, Some(playback)) => IdAllocator::exhausted(playback.most_fish),
            _ => IdAllocator::new(&fish),
        };
        // The searches must also reach the fish of a recording's later frames.
        let later = model.playback.iter().flat_map(|playback| &playback.largest).copied();
        let surveys =
            Survey::of_each_species(model, fish.iter().copied().chain(later.map(newborn)));
        let capacity = match model.events.is_empty() {
            true => ids.max_alive,
            false => ids.grown_capacity(0, limit(gpu, model)),
        };
        let snapshot = Snapshot {
            counts: Counts::default(),
            capacity,
            ids,
            search: gpu.search(),
            diagnostics: Vec::new(),
            surveys,
            rule_states: match &model.playback {
                Some(playback) => playback.rule_states_at(model, 0)?,
                None => model.flock.rule.first_states(fish.len()),
            },
            fish,
            extension: extension.map(|extension| extension.save()),
            extension_buffer,
        };
        refuse_too_many(gpu, scene, capacity)?;
        let mut engine = Self::build(gpu, scene.clone(), &snapshot)?;
        let given = model.given.as_ref().map_or(&[][..], |given| &given.rule_states);
        engine.start_rule_states(snapshot.fish.len(), given).map(|()| engine)
    }

    /// Gives `count` fish that have just been uploaded their rule's state at birth, except for the
    /// floats that are `given`.
    pub fn start_rule_states(&mut self, count: usize, given: &[Option<f32>]) -> Result<()> {
        let (rule, Resources { fish, lifecycle, .. }) =
            (&self.scene.model.flock.rule, &mut self.resources);
        if given.is_empty() && lifecycle.birth.is_none() {
            return Ok(());
        }
        let mut states = rule.first_states(count);
        let mut is_given = vec![0.0; states.len()];
        for (index, value) in given.iter().enumerate() {
            let padded = index / rule.state.len() * rule.state_width() + index % rule.state.len();
            if let Some(value) = *value {
                (states[padded], is_given[padded]) = (value, 1.0);
            }
        }
        // The sorted half is free until the first sort, so it tells `birth.wgsl` what was given.
        fish.state_for_writing().upload_rule_states(&self.gpu, &states, &is_given);
        if let Some(birth) = &lifecycle.birth {
            self.gpu.record("birth", |recorder| {
                fish.modify(recorder, Pass::Spawn, |pass, census| {
                    birth.at_start.dispatch_indirect(pass, census);
                });
            });
        }
        self.gpu.check()
    }

    /// Builds the resources, and uploads a snapshot that [`is_compatible`] with the scene.
    pub fn resume(gpu: &Gpu, scene: &Scene, snapshot: &Snapshot) -> Result<Self> {
        refuse_too_many(gpu, scene, snapshot.capacity)?;
        let scene = with_saved_layout(scene, snapshot).ok_or_else(|| {
            Error::input(&scene.source.name, "the fish do not suit this scene. Start it again")
        })?;
        Self::build(gpu, scene, snapshot)
    }

    fn build(gpu: &Gpu, scene: Scene, snapshot: &Snapshot) -> Result<Self> {
        // From here on the choice is fixed, whatever snapshots are restored later.
        let gpu = &gpu.or_search(snapshot.search);
        let (model, extension) = (&scene.model, extension::new_for(&scene.model));
        let radii = SearchRadii::new(&model.at_peak(), &snapshot.surveys);
        let resources =
            Resources::new(gpu, model, &radii, extension.as_deref(), snapshot.capacity, false)?;
        let (gpu, present, ids) = (gpu.clone(), model.clone(), snapshot.ids);
        let mut engine = Self { gpu, scene, present, radii, ids, extension, resources, step: 0 };
        engine.upload(snapshot).map(|()| engine)
    }

    /// Goes back, or on, to a snapshot that [`is_compatible`] with the scene. It keeps its
    /// resources if it can.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        let keeps_resources = snapshot.capacity.max(1) == self.capacity()
            && snapshot.surveys == self.radii.surveys
            && with_saved_layout(&self.scene, snapshot)
                .is_some_and(|to| layout(&to) == layout(&self.scene));
        if keeps_resources {
            return self.upload(snapshot);
        }
        *self = Self::resume(&self.gpu, &self.scene, snapshot)?;
        Ok(())
    }

    fn upload(&mut self, snapshot: &Snapshot) -> Result<()> {
        let snapshot = &*without_stale_states(snapshot, &self.scene.model);
        (self.step, self.ids) = (snapshot.counts.step, snapshot.ids);
        self.resources.fish.state_for_writing().upload(&self.gpu, snapshot);
        self.gpu.clone().record("start", |recorder| {
            self.resources.lifecycle.record_first_census(recorder);
            self.record_extension_restore(recorder, snapshot.extension.as_deref());
            self.record_ramps(recorder);
        });
        self.gpu.check()
    }

    /// Submits a request for everything as it is now. Later steps do not affect the answer.
    pub fn request_snapshot(&self) -> impl Future<Output = Result<Snapshot>> + use<> {
        let (gpu, state, host) = (&self.gpu, self.resources.fish.state(), self.host_state());
        let copy =
            gpu.record("read back", |recorder| state.request(gpu, recorder.encoder, Contents::All));
        async move { copy.await?.complete(host) }
    }

    /// The CPU's half of a snapshot of the steps recorded so far.
    pub fn host_state(&self) -> HostState {
        let extension = self.extension.as_deref();
        let snapshot = Snapshot {
            counts: Counts::default(),
            capacity: self.capacity(),
            ids: self.ids,
            search: self.gpu.search(),
            diagnostics: Vec::new(),
            surveys: self.radii.surveys.clone(),
            rule_states: Vec::new(),
            fish: Vec::new(),
            extension: extension.map(Extension::save),
            extension_buffer: Vec::new(),
        };
        HostState { snapshot, extension_bytes: extension.map_or(0, Extension::bytes_in_use) }
    }

    /// How many fish the buffers have room for.
    pub fn capacity(&self) -> u32 {
        self.resources.fish.state().capacity()
    }

    /// The most fish that can be alive at once.
    pub fn limit(&self) -> u32 {
        limit(&self.gpu, &self.scene.model)
    }

    /// New resources that hold the fish as they are at this point of the recording.
    pub fn copy_resources(
        &self,
        recorder: &mut Recorder,
        capacity: u32,
        count_candidates: bool,
    ) -> Result<Resources> {
        let Self { gpu, scene, radii, extension, .. } = self;
        let extension = extension.as_deref();
        let mut copy =
            Resources::new(gpu, &scene.model, radii, extension, capacity, count_candidates)?;
        self.resources.fish.state().copy_to(copy.fish.state_for_writing(), recorder);
        Ok(copy)
    }

    /// Writes the uniforms that the ramps and the paths have changed by this step.
    pub fn record_ramps(&mut self, recorder: &mut Recorder) {
        if self.present.has_ramps() || self.present.has_paths() {
            self.present.set_time(f64::from(self.step) * self.present.dt);
            self.present.follow_paths(self.step);
            self.resources.uniforms.record(recorder, &self.present, &self.radii);
        }
    }

    /// Moves whatever follows a path on to this step, so that a picture shows it where the fish
    /// have met it.
    pub fn record_paths(&mut self, recorder: &mut Recorder) {
        if self.present.has_paths() {
            self.present.follow_paths(self.step);
            self.resources.uniforms.record(recorder, &self.present, &self.radii);
        }
    }

    /// The fish that the scene's events add at this step.
    pub fn births_due(&self) -> Vec<Birth> {
        self.scene.model.events.iter().filter_map(|event| event.birth_at(self.step)).collect()
    }

    /// Adds fish, and grows the buffers if need be. Returns false when the fish certainly do not
    /// fit. The GPU counts that refusal like any other.
    pub fn record_spawn(&mut self, recorder: &mut Recorder, birth: &Birth) -> Result<bool> {
        let limit = self.limit();
        let first_id = self.ids.allocate(birth, limit, self.scene.model.has_eating());
        if self.ids.max_alive > self.capacity() {
            let capacity = self.ids.grown_capacity(self.capacity(), limit);
            self.resources = self.copy_resources(recorder, capacity, false)?;
        }
        self.record_ramps(recorder);
        let limit = if first_id.is_some() { limit } else { 0 };
        let batch = SpawnBatch::new(&self.scene.model, birth, first_id.unwrap_or(0), limit);
        self.resources.lifecycle.record_spawn(recorder, &mut self.resources.fish, &batch);
        Ok(first_id.is_some())
    }

    /// Asks the extension what changes before this step, and records that.
    pub fn record_extension_changes(&mut self, recorder: &mut Recorder) -> Result<()> {
        let Some(extension) = &mut self.extension else { return Ok(()) };
        let before = layout(&self.scene);
        let mut changes = extension.before_step(&mut self.scene, self.step);
        let model = &self.scene.model;
        if let Some(grown) = model.extension.as_ref().filter(|now| Some(now.layout) != before) {
            refuse_too_many(&self.gpu, &self.scene, grown.capacity)?;
            self.present = model.clone();
            self.radii = SearchRadii::new(&model.at_peak(), &self.radii.surveys);
            self.ids = IdAllocator::exhausted(grown.capacity);
            self.resources = self.copy_resources(recorder, grown.capacity, false)?;
        }
        self.record_uploads(recorder, &changes.uploads);

        // The census counts one species at a time.
        changes.fish.sort_by_key(|fish| fish.species);
        let Resources { fish: store, lifecycle, .. } = &mut self.resources;
        for fish in changes.fish.chunk_by(|a, b| a.species == b.species) {
            store.state_for_writing().record_fish(recorder, changes.first_slot, fish, model);
            lifecycle.record_uploaded(recorder, store, fish);
            changes.first_slot += fish.len() as u32;
        }
        Ok(())
    }

    /// Puts the extension back in a state that it saved.
    pub fn record_extension_restore(&mut self, recorder: &mut Recorder, saved: Option<&RawValue>) {
        if let (Some(extension), Some(saved)) = (&mut self.extension, saved) {
            let uploads = extension.restore(saved);
            self.record_uploads(recorder, &uploads);
        }
    }

    fn record_uploads(&self, recorder: &mut Recorder, uploads: &[Upload]) {
        for Upload { buffer, offset, bytes } in uploads {
            let buffer = self.resources.bindings.buffer(buffer).expect("the extension declared it");
            recorder.upload(buffer, *offset, bytes);
        }
    }
}

/// Whether a simulation of `scene` could have come to `snapshot`.
pub(crate) fn is_compatible(snapshot: &Snapshot, scene: &Scene) -> bool {
    snapshot.is_valid(&scene.model) && with_saved_layout(scene, snapshot).is_some()
}

/// `scene` as its extension had laid it out at `snapshot`, unless the extension refuses that.
fn with_saved_layout(scene: &Scene, snapshot: &Snapshot) -> Option<Scene> {
    let mut scene_then = scene.clone();
    let fits = match extension::new_for(&scene.model) {
        Some(extension) => extension.restore_layout(&mut scene_then, snapshot),
        None => snapshot.extension_buffer.is_empty(),
    };
    fits.then_some(scene_then)
}

/// What identifies the extension's layout of the world, in a scene that has one.
pub(super) fn layout(scene: &Scene) -> Option<u64> {
    scene.model.extension.as_ref().map(|extension| extension.layout)
}

fn limit(gpu: &Gpu, model: &Model) -> u32 {
    model.max_fish.min(State::max_fish(gpu, model))
}

fn refuse_too_many(gpu: &Gpu, scene: &Scene, fish: u32) -> Result<()> {
    let most = State::max_fish(gpu, &scene.model);
    if fish > most {
        let problem = format!(
            "{fish} fish are past the limit: the buffers of {} hold at most {most}. Use fewer",
            gpu.description()
        );
        return Err(Error::input(&scene.source.fish_place, problem));
    }
    Ok(())
}
