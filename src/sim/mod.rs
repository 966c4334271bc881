//! The simulation: one file a pass, mirroring `wgsl/sim/`. Nothing here knows about a screen.

mod cells;
mod flock;
mod grid;
mod integrate;
mod metrics;
mod scan;
mod sorted;
mod stages;
mod state;
mod world;

pub use metrics::Metrics;
use stages::Stages;
use state::State;
pub(crate) use world::per_species;
use xxhash_rust::xxh3::Xxh3;

use crate::gpu::{Bindings, Gpu, Pacer, Recorder};
use crate::{Error, Fish, Result, Scene};

/// A scene's fish, living on the GPU. The same scene gives the same bits on one adapter.
#[derive(Debug)]
pub struct Simulation {
    gpu: Gpu,
    scene: Scene,
    stages: Stages,
    pacer: Pacer,
    step: u32,
}

impl Simulation {
    /// Uploads the scene's start state. Fails if the adapter's buffers cannot hold its fish.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let most = State::most_fish(gpu);
        if scene.fish > most {
            let problem = format!(
                "{} fish are past the limit: the buffers of {} hold at most {most}. Use fewer",
                scene.fish,
                gpu.description()
            );
            return Err(Error::input(&scene.fish_place, problem));
        }
        let stages = Stages::new(gpu, scene, scene.fish, false)?;
        stages.state.start(gpu, scene);
        gpu.check()?;
        Ok(Self { gpu: gpu.clone(), scene: scene.clone(), stages, pacer: Pacer::new(), step: 0 })
    }

    /// The scene that this started from.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The number of steps submitted or encoded so far.
    pub fn step(&self) -> u32 {
        self.step
    }

    /// Adds one step to a host program's encoder. Submit it before calling anything else here.
    pub fn encode_step(&mut self, encoder: &mut wgpu::CommandEncoder) {
        self.record_step(&mut Recorder::new(encoder, None));
    }

    pub(crate) fn record_step(&mut self, recorder: &mut Recorder) {
        self.stages.record_step(recorder);
        self.step = self.step.wrapping_add(1);
    }

    /// Submits `steps` steps. The last few may still be running when this returns.
    pub fn advance(&mut self, mut steps: u32) -> Result<()> {
        while steps > 0 {
            steps -= self.advance_briefly(steps)?;
        }
        Ok(())
    }

    /// Submits a moment's work, of at most `most` steps, and says how many that was.
    pub(crate) fn advance_briefly(&mut self, most: u32) -> Result<u32> {
        let steps = most.min(self.pacer.batch());
        let mut encoder = self.gpu.encoder("steps");
        for _ in 0..steps {
            self.encode_step(&mut encoder);
        }
        self.pacer.submit(&self.gpu, encoder)?;
        Ok(steps)
    }

    /// Blocks until every submitted step has run.
    pub fn wait(&mut self) -> Result<()> {
        self.pacer.drain(&self.gpu)
    }

    /// Reads every fish back, in id order. Blocks.
    pub fn fish(&self) -> Result<Vec<Fish>> {
        self.stages.state.read_fish(&self.gpu)
    }

    /// Measures the fish on the GPU. Blocks.
    pub fn metrics(&mut self) -> Result<Metrics> {
        while self.take_metrics(true)?.is_some() {}
        self.request_metrics();
        self.take_metrics(true)?.ok_or_else(|| Error::Gpu("the metrics never arrived".into()))
    }

    /// Queues a measurement behind the steps submitted so far.
    pub(crate) fn request_metrics(&mut self) {
        let mut encoder = self.gpu.encoder("metrics");
        self.stages.metrics.record(&mut Recorder::new(&mut encoder, None));
        self.gpu.submit(encoder);
    }

    /// The oldest requested measurement not yet taken. Without `wait`, only if it has arrived.
    pub(crate) fn take_metrics(&mut self, wait: bool) -> Result<Option<Metrics>> {
        self.stages.metrics.take(wait)
    }

    /// A hash of [`fish`](Self::fish), for telling whether two runs agree bit for bit. Blocks.
    pub fn state_hash(&self) -> Result<u64> {
        let mut hasher = Xxh3::new();
        for fish in self.fish()? {
            let floats =
                fish.position.into_iter().chain(fish.velocity).chain([fish.length, fish.radius]);
            for word in [fish.id, fish.species].into_iter().chain(floats.map(f32::to_bits)) {
                hasher.update(&word.to_le_bytes());
            }
        }
        Ok(hasher.digest())
    }

    /// The most fish whose search was past the neighbour budget in any one step. Blocks.
    pub fn over_budget(&self) -> Result<u32> {
        Ok(self.stages.state.read_census(&self.gpu)?.most_over_budget)
    }

    /// The size of the simulation's buffers.
    pub fn gpu_bytes(&self) -> u64 {
        self.stages.bindings.bytes()
    }

    /// How many fish the next step's searches would read for each neighbour that they find.
    /// It is taken on a copy, with kernels that count. `None` when no fish has a neighbour.
    pub(crate) fn candidates_per_neighbour(&self) -> Result<Option<f64>> {
        let counting = Stages::new(&self.gpu, &self.scene, self.capacity(), true)?;
        let mut encoder = self.gpu.encoder("count candidates");
        self.stages.state.copy_to(&counting.state, &mut encoder);
        counting.record_step(&mut Recorder::new(&mut encoder, None));
        self.gpu.submit(encoder);
        let census = counting.state.read_census(&self.gpu)?;
        Ok((census.neighbours > 0)
            .then(|| f64::from(census.candidates) / f64::from(census.neighbours)))
    }

    /// The buffers and constants that a reader of the fish binds.
    pub(crate) fn bindings(&self) -> &Bindings {
        &self.stages.bindings
    }

    /// The arguments of a dispatch with one invocation for each living fish.
    pub(crate) fn each_fish(&self) -> &wgpu::Buffer {
        self.stages.state.census.raw()
    }

    /// How many fish the buffers have room for.
    pub(crate) fn capacity(&self) -> u32 {
        self.stages.state.capacity()
    }
}

/// The layouts of the structs that the simulation shares with WGSL.
#[cfg(test)]
pub(crate) fn shared_layouts() -> Vec<crate::gpu::Layout> {
    use crate::gpu::Shared;
    vec![
        state::Position::layout(),
        state::Motion::layout(),
        state::Body::layout(),
        state::Census::layout(),
        state::Tally::layout(),
        world::World::layout(),
        world::Species::layout(),
        cells::Grid::layout(),
        metrics::Totals::layout(),
    ]
}
