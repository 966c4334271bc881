//! The buffers and passes of one simulation, and the order in which a step runs them.

use super::flock::FlockPass;
use super::grid::GridPass;
use super::integrate::IntegratePass;
use super::metrics::MetricsPass;
use super::state::State;
use super::world;
use crate::gpu::{Bindings, Gpu, Recorder};
use crate::{Result, Scene};

#[derive(Debug)]
pub(super) struct Stages {
    pub bindings: Bindings,
    pub state: State,
    grid: GridPass,
    flock: FlockPass,
    integrate: IntegratePass,
    pub metrics: MetricsPass,
}

impl Stages {
    /// With `count_candidates` the searches add up what they read, at some cost.
    pub fn new(gpu: &Gpu, scene: &Scene, capacity: u32, count_candidates: bool) -> Result<Self> {
        let mut bindings = Bindings::new(gpu, world::prelude(scene));
        bindings.prelude.switch("COUNT_CANDIDATES", count_candidates);
        world::declare(&mut bindings, scene);
        Ok(Self {
            state: State::new(&mut bindings, capacity),
            grid: GridPass::new(&mut bindings, scene, capacity)?,
            flock: FlockPass::new(&mut bindings, scene)?,
            integrate: IntegratePass::new(&bindings)?,
            metrics: MetricsPass::new(&mut bindings, scene.dt, capacity)?,
            bindings,
        })
    }

    pub fn record_step(&self, recorder: &mut Recorder) {
        let each_fish = self.state.census.raw();
        self.grid.record(recorder, each_fish);
        self.flock.record(recorder, each_fish);
        self.integrate.record(recorder, each_fish);
    }
}
