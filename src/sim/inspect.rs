//! Looking inside a step, for profiles and regression checks. Everything that reads back blocks.

use xxhash_rust::xxh3::xxh3_64;

use super::engine::Engine;
use super::resources::Resources;
use super::simulation::Simulation;
use super::spatial::grid::Occupancy;
use super::step;
use crate::Result;
use crate::gpu::{Gpu, Recorder};
use crate::pass::{Pass, Role};

/// What the passes of one step made of the fish.
#[derive(Clone, Debug, Default)]
pub(crate) struct Probe {
    /// A hash of the ids in the order that the grid put them.
    pub order: u64,
    /// The ids of the fish, rising.
    pub ids: Vec<u32>,
    /// A name, and a vector for each of `ids`. A step with births has [`Self::SPAWN_STAGES`], and
    /// each steering pass has the wanted velocity under its label.
    pub stages: Vec<(String, Vec<[f32; 3]>)>,
}

impl Probe {
    /// The stages that hold the position, the velocity, and the length and radius after `spawn`.
    pub const SPAWN_STAGES: [&str; 3] = ["spawn", "spawn velocity", "spawn size"];

    pub fn stage(&self, name: &str) -> Option<&[[f32; 3]]> {
        self.stages.iter().find(|(own, _)| own == name).map(|(_, vectors)| &vectors[..])
    }

    /// The vector of one fish at one stage.
    pub fn vector(&self, stage: &str, id: u32) -> Option<[f32; 3]> {
        self.stage(stage)?.get(self.ids.binary_search(&id).ok()?).copied()
    }
}

/// The passes that every step of this simulation runs, in order.
pub(crate) fn step_passes(Simulation { engine, .. }: &Simulation) -> Vec<Pass> {
    let runs = |pass: &Pass| pass.role() == Role::Step || engine.resources.kernels.has(*pass);
    Pass::all().filter(runs).collect()
}

/// How many fish the next step's searches would read for each neighbour that they find. The step is
/// taken on a copy, with kernels that count. Returns `None` when no fish has a neighbour.
pub(crate) fn candidates_per_neighbour(
    Simulation { engine, .. }: &Simulation,
) -> Result<Option<f64>> {
    let (gpu, radii) = (engine.gpu.clone(), engine.radii.clone());
    let copy = engine.gpu.record("count candidates", |recorder| -> Result<Engine> {
        let mut resources = engine.copy_resources(recorder, engine.capacity(), true)?;
        resources.uniforms.record(recorder, &engine.present, &radii);
        let (mut scene, mut present) = (engine.scene.clone(), engine.present.clone());
        // Neither an event nor a ramp may change the fish or the ranges that are being measured.
        (scene.model.events, present.ramps) = Default::default();
        let Engine { ids, step, .. } = *engine;
        let mut copy = Engine { gpu, scene, present, radii, ids, extension: None, resources, step };
        step::record(&mut copy, recorder, |_, _, _| Ok(())).map(|()| copy)
    })?;
    let census = copy.resources.fish.state().read_census(&engine.gpu)?;
    Ok((census.neighbours > 0).then(|| f64::from(census.candidates) / f64::from(census.neighbours)))
}

/// How full the cells of each layer of the grid are.
pub(crate) fn occupancy(Simulation { engine, .. }: &mut Simulation) -> Result<Vec<Occupancy>> {
    engine.gpu.record("sort", |recorder| engine.resources.fish.sort(recorder));
    engine.resources.fish.grid().read_occupancy(&engine.gpu)
}

/// Takes the next step, and reads the fish back after each of its passes.
pub(crate) fn probe_step(Simulation { engine, .. }: &mut Simulation) -> Result<Probe> {
    let (gpu, has_spawned) = (engine.gpu.clone(), !engine.births_due().is_empty());
    // The metrics overwrite the grid's `sources`, so their sort will not do.
    engine.resources.fish.invalidate_sort();
    let (mut probe, mut slots) = (Probe::default(), Vec::new());
    gpu.record("probe", |recorder| {
        step::record(engine, recorder, |pass, resources, recorder: &mut Recorder| {
            gpu.submit(std::mem::replace(recorder.encoder, gpu.encoder("probe")));
            if pass == Pass::Grid {
                (probe, slots) = read_order(&gpu, resources, has_spawned)?;
            } else if resources.kernels.has(pass) {
                let wanted = resources.fish.state().motions.read(&gpu, slots.len() as u32)?;
                let by_id = slots.iter().map(|&slot| wanted[slot].velocity);
                probe.stages.push((pass.to_string(), by_id.collect()));
            }
            Ok(())
        })
    })?;
    Ok(probe)
}

/// The probe of fish that have just been sorted, and the sorted slot of each of its ids.
fn read_order(gpu: &Gpu, resources: &Resources, has_spawned: bool) -> Result<(Probe, Vec<usize>)> {
    let state = resources.fish.state();
    let count = state.read_census(gpu)?.fish.min(state.capacity());
    let unsorted = state.positions.read(gpu, count)?;
    let sources = resources.fish.grid().sources.read(gpu, count)?;
    let sources = sources.into_iter().map(|source| source as usize);
    let sources = Vec::from_iter(sources.filter(|&source| source < unsorted.len()));
    let order = Vec::from_iter(sources.iter().map(|&source| unsorted[source].id));
    let mut slots: Vec<usize> = (0..order.len()).collect();
    slots.sort_unstable_by_key(|&slot| order[slot]);

    let mut probe = Probe {
        order: xxh3_64(bytemuck::cast_slice(&order)),
        ids: slots.iter().map(|&slot| order[slot]).collect(),
        stages: Vec::new(),
    };
    if has_spawned {
        let (motions, bodies) = (state.motions.read(gpu, count)?, state.bodies.read(gpu, count)?);
        let vectors = |at: usize| {
            [unsorted[at].centre, motions[at].velocity, [bodies[at].length, bodies[at].radius, 0.0]]
        };
        for (index, name) in Probe::SPAWN_STAGES.into_iter().enumerate() {
            let by_id = slots.iter().map(|&slot| vectors(sources[slot])[index]);
            probe.stages.push((name.into(), by_id.collect()));
        }
    }
    Ok((probe, slots))
}
