//! The buffers and passes of one simulation, and the order in which a step runs them.

use super::grid::GridPass;
use super::life::{Life, Litter};
use super::metrics::MetricsPass;
use super::reach::Reaches;
use super::state::State;
use super::steering::Steering;
use super::{fields, flock, predict, world};
use crate::gpu::{Bindings, Gpu, Kernel, Recorder};
use crate::{Result, Scene};

#[derive(Debug)]
pub(super) struct Stages {
    pub bindings: Bindings,
    pub state: State,
    pub grid: GridPass,
    /// Whether the sorted arrays hold the present state, so that measuring shares a step's grid.
    pub is_sorted: bool,
    pub steering: Steering,
    integrate: Kernel,
    pub life: Life,
    pub metrics: MetricsPass,
}

impl Stages {
    /// With `count_candidates` the searches add up what they read, at some cost.
    pub fn new(
        gpu: &Gpu,
        scene: &Scene,
        reaches: &Reaches,
        capacity: u32,
        count_candidates: bool,
    ) -> Result<Self> {
        let mut bindings = Bindings::new(gpu, world::prelude(scene));
        bindings.prelude.switch("COUNT_CANDIDATES", count_candidates);
        world::declare(&mut bindings, scene, reaches);
        let state = State::new(&mut bindings, scene, capacity);
        let grid = GridPass::new(&mut bindings, scene, reaches, &state)?;

        let mut steering = Steering::default();
        flock::add(&mut steering, &mut bindings, scene)?;
        fields::add(&mut steering, &mut bindings, scene, reaches)?;
        predict::add(&mut steering, &mut bindings, scene, reaches)?;
        let [integrate] = steering.after(&bindings).kernels("sim/integrate.wgsl", ["integrate"])?;
        let life = Life::new(&mut bindings, scene)?;
        let metrics = MetricsPass::new(&mut bindings, capacity)?;
        Ok(Self { bindings, state, grid, is_sorted: false, steering, integrate, life, metrics })
    }

    pub fn record_step(&mut self, recorder: &mut Recorder) {
        self.sort(recorder);
        // flock, fields, predict
        for pass in self.steering.passes() {
            pass.record(recorder, self.state.census.raw());
        }
        self.record_integration(recorder);
    }

    pub fn record_integration(&mut self, recorder: &mut Recorder) {
        let each_fish = self.state.census.raw();
        self.state.adopt_sorted_memories(recorder.encoder);
        recorder.compute("integrate", |pass| {
            self.integrate.dispatch_indirect(pass, each_fish);
            self.life.close_step(pass, each_fish);
        });
        self.is_sorted = false;
    }

    pub fn record_spawn(&mut self, recorder: &mut Recorder, litter: &Litter) {
        self.life.record_spawn(recorder, litter);
        self.is_sorted = false;
    }

    pub fn record_metrics(&mut self, recorder: &mut Recorder) {
        self.sort(recorder);
        self.metrics.record(recorder, self.state.census.raw());
    }

    pub fn sort(&mut self, recorder: &mut Recorder) {
        if !std::mem::replace(&mut self.is_sorted, true) {
            self.grid.record(recorder, self.state.census.raw());
        }
    }
}
