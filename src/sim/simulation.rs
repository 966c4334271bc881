//! The public face of a simulation: it schedules steps, and reads results back.

use super::buffers::FishBuffers;
use super::engine::Engine;
use super::extension::Extension;
use super::measurements::{Groups, Metrics};
use super::passes::metrics::MetricsReadback;
use super::passes::playback;
use super::record::{self, Record};
use super::snapshot::Snapshot;
use super::state_copy::Contents;
use super::view::FishView;
use super::{resources, step};
use crate::gpu::{Gpu, Pacer, Readback, Reads, Recorder, Search};
use crate::scene::{Birth, Code};
use crate::{Error, Fish, Result, Scene, Spawn, platform};

/// A batch of steps ends once its readbacks take this much staging memory. Only a few batches are
/// ever in flight, so this bounds that memory.
const MAX_STAGED_BYTES: u64 = 8 << 20;

/// A scene's fish, living on the GPU. The same scene and commands give the same bits on one
/// adapter.
#[derive(Debug)]
pub struct Simulation {
    pub(super) engine: Engine,
    readings: Readback<MetricsReadback>,
    pacer: Pacer,
    /// The first measured step whose count of groups was an estimate.
    pub(super) first_estimated_groups: Option<u32>,
}

impl Simulation {
    /// Uploads the scene's start state. Fails if the adapter's buffers cannot hold its fish.
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        Engine::start(gpu, scene).map(Self::of)
    }

    /// Carries on from a snapshot that suits `scene`.
    pub(crate) fn resume(gpu: &Gpu, scene: &Scene, snapshot: &Snapshot) -> Result<Self> {
        Engine::resume(gpu, scene, snapshot).map(Self::of)
    }

    /// Starts the scene, or carries on from a snapshot, without blocking a browser.
    pub(crate) async fn build(gpu: &Gpu, scene: &Scene, from: Option<&Snapshot>) -> Result<Self> {
        resources::prepare_device(gpu, &scene.model).await?;
        let place = match &scene.model.flock.rule.code {
            Code::Users { file, .. } => file,
            _ => &scene.source.name,
        };
        let build =
            || from.map_or_else(|| Self::new(gpu, scene), |from| Self::resume(gpu, scene, from));
        gpu.checked(place, build).await
    }

    fn of(engine: Engine) -> Self {
        let readings = Readback::new(&engine.gpu, "metrics", 1);
        Self { readings, pacer: Pacer::new(), engine, first_estimated_groups: None }
    }

    /// The scene that this started from.
    pub fn scene(&self) -> &Scene {
        &self.engine.scene
    }

    /// The number of steps submitted or encoded so far.
    pub fn step(&self) -> u32 {
        self.engine.step
    }

    /// The most fish that can be alive at once.
    pub fn limit(&self) -> u32 {
        self.engine.limit()
    }

    /// The neighbour search that runs. It is [`Search::Walk`] on an adapter without subgroups,
    /// whichever was asked for.
    pub fn search(&self) -> Search {
        self.gpu().search()
    }

    /// What the neighbour search reads from. It is [`Reads::Buffers`] when the adapter's textures
    /// cannot hold the fish, whichever was asked for.
    pub fn reads(&self) -> Reads {
        self.engine.resources.fish.grid().reads()
    }

    /// The size of the simulation's buffers.
    pub fn gpu_bytes(&self) -> u64 {
        self.view().bindings().sizes().iter().map(|(_, bytes)| bytes).sum()
    }

    /// The buffers that the steps encoded so far leave the fish in.
    pub fn buffers(&self) -> FishBuffers<'_> {
        FishBuffers::of(self.engine.resources.fish.state())
    }

    /// The name that the scene's data or its state file gave a fish. It is empty for most.
    pub fn fish_name(&self, id: u32) -> &str {
        let given = self.view().extension().and_then(|extension| extension.fish_name(id));
        given.unwrap_or_else(|| self.scene().fish_name(id))
    }

    pub(crate) fn gpu(&self) -> &Gpu {
        &self.engine.gpu
    }

    pub(crate) fn view(&self) -> FishView<'_> {
        FishView(&self.engine)
    }

    pub(crate) fn extension_mut(&mut self) -> Option<&mut dyn Extension> {
        self.engine.extension.as_deref_mut()
    }
}

/// Steps and commands.
impl Simulation {
    /// Adds one step to a host program's encoder. Submit it before calling anything else here.
    pub fn encode_step(&mut self, encoder: &mut wgpu::CommandEncoder) -> Result<()> {
        self.record_step(&mut Recorder::new(self.gpu(), encoder, None))
    }

    pub(crate) fn record_step(&mut self, recorder: &mut Recorder) -> Result<()> {
        step::record(&mut self.engine, recorder, |_, _, _| Ok(()))
    }

    /// Submits `steps` steps. The last few may still be running when this returns.
    pub fn advance(&mut self, mut steps: u32) -> Result<()> {
        while steps > 0 {
            steps -= self.advance_batch(steps)?;
        }
        Ok(())
    }

    /// Submits one short batch of at most `most` steps, and returns how many it had.
    pub(crate) fn advance_batch(&mut self, most: u32) -> Result<u32> {
        self.advance_batch_with(most, |_, _| Ok(0))
    }

    /// Does the same, and lets `after_step` add to the submission after each step. It returns the
    /// bytes of staging memory that its readbacks take.
    pub(crate) fn advance_batch_with(
        &mut self,
        most: u32,
        mut after_step: impl FnMut(&mut Self, &mut Recorder) -> Result<u64>,
    ) -> Result<u32> {
        let most = most.min(self.pacer.batch());
        self.submit_with(|simulation, recorder| {
            let (mut steps, mut staged) = (0, 0);
            while steps < most && staged < MAX_STAGED_BYTES {
                simulation.record_step(recorder)?;
                staged += playback::staged_bytes(&simulation.scene().model);
                staged += after_step(simulation, recorder)?;
                steps += 1;
            }
            Ok(steps)
        })
    }

    /// Submits what `record` records, and blocks while too many submissions are in flight. It is
    /// submitted even after an error, because its steps are counted and its readbacks expected.
    pub(crate) fn submit_with<T>(
        &mut self,
        record: impl FnOnce(&mut Self, &mut Recorder) -> Result<T>,
    ) -> Result<T> {
        let (gpu, first) = (self.gpu().clone(), self.step());
        let mut encoder = gpu.encoder("steps");
        let outcome = record(self, &mut Recorder::new(&gpu, &mut encoder, None));
        let submitted =
            self.pacer.track(&gpu, gpu.submit(encoder), self.step().wrapping_sub(first));
        outcome.and_then(|value| submitted.map(|()| value))
    }

    /// Blocks until every submitted step has run.
    pub fn wait(&mut self) -> Result<()> {
        self.pacer.drain(&self.engine.gpu)
    }

    /// Adds fish behind the steps submitted so far, growing the buffers if need be.
    ///
    /// Fish that would pass the scene's `max_fish` or the adapter's limit are refused whole, and
    /// counted in [`Metrics::refused`]. That is also an error when the CPU can tell; where fish are
    /// eaten, only the GPU knows how many are left.
    pub fn spawn(&mut self, spawn: &Spawn) -> Result<()> {
        let model = &self.scene().model;
        model.refuse_playback("no fish can be added to a recording. Start from it with --init")?;
        if model.extension.is_some() {
            let problem = "this scene's fish come from its data. Add to its feed";
            return Err(Error::input("spawn", problem));
        }
        let birth = spawn.resolve(&model.world, &model.species)?;
        if self.submit_birth(&birth)? {
            return Ok(());
        }
        Err(Error::input("spawn", self.refusal(birth.count)))
    }

    /// Runs the scene's events that have this `key`, and says how many there were.
    pub fn press(&mut self, key: char) -> Result<usize> {
        let events = self.scene().model.events.iter();
        let keyed = events.filter(|event| event.key == Some(key.to_ascii_lowercase()));
        let births: Vec<Birth> = keyed.map(|event| event.birth.clone()).collect();
        for birth in &births {
            self.submit_birth(birth)?;
        }
        Ok(births.len())
    }

    /// What to tell a user about `refused` fish.
    pub(crate) fn refusal(&self, refused: u32) -> String {
        let limit = self.limit();
        if self.engine.ids.next_id > u32::MAX - limit {
            return format!(
                "{refused} new fish were refused: ids are running out. Start from smaller ones"
            );
        }
        let source =
            if limit == self.scene().model.max_fish { "`max_fish`" } else { "the adapter" };
        format!("{refused} new fish were refused, past the limit of {limit} that {source} sets")
    }

    fn submit_birth(&mut self, birth: &Birth) -> Result<bool> {
        self.submit_with(|simulation, recorder| simulation.engine.record_spawn(recorder, birth))
    }
}

/// Reading back.
impl Simulation {
    /// Reads every fish back, in id order. Blocks.
    pub fn fish(&self) -> Result<Vec<Fish>> {
        Ok(self.records()?.iter().map(Record::fish).collect())
    }

    pub(crate) fn records(&self) -> Result<Vec<Record>> {
        self.engine.resources.fish.state().read(self.gpu(), Contents::Fish)?.records()
    }

    /// The first four floats that the rule keeps, as its `@state` lines declare them, for each of
    /// [`fish`](Self::fish). Empty when it keeps none. [`rule_state`](Self::rule_state) reads any
    /// of them. Blocks.
    pub fn rule_states(&self) -> Result<Vec<[f32; 4]>> {
        let floats = self.rule_floats()?;
        let states = floats.chunks(self.scene().model.flock.rule.state_width().max(1));
        Ok(states.filter_map(|state| state.first_chunk().copied()).collect())
    }

    /// The float that the rule's line `// @state NAME` declares, for each of [`fish`](Self::fish).
    /// Blocks.
    pub fn rule_state(&self, name: &str) -> Result<Vec<f32>> {
        let rule = &self.scene().model.flock.rule;
        let index =
            rule.state_index(name).map_err(|problem| Error::input("rule_state", problem))?;
        Ok(self.rule_floats()?.into_iter().skip(index).step_by(rule.state_width()).collect())
    }

    fn rule_floats(&self) -> Result<Vec<f32>> {
        self.engine.resources.fish.state().read(self.gpu(), Contents::Fish)?.rule_states()
    }

    /// A hash of [`fish`](Self::fish), for telling whether two runs agree bit for bit. Blocks.
    pub fn state_hash(&self) -> Result<u64> {
        Ok(record::hash(&self.records()?))
    }

    /// The most fish whose search was past the neighbour budget in any one step. With Voronoi
    /// neighbours, it counts the fish that may have missed some. Blocks.
    pub fn over_budget(&self) -> Result<u32> {
        Ok(self.engine.resources.fish.state().read_census(self.gpu())?.most_over_budget)
    }

    /// Measures the fish on the GPU. Blocks.
    pub fn metrics(&mut self) -> Result<Metrics> {
        platform::block_on(self.measure())
    }

    pub(crate) async fn measure(&mut self) -> Result<Metrics> {
        self.request_metrics();
        let mut latest = None;
        while let Some(readings) = self.readings.next().await? {
            latest = Some(self.decode_metrics(&readings[0]));
        }
        latest.ok_or_else(|| Error::Gpu("the metrics never arrived".into()))
    }

    /// Queues a measurement behind the steps submitted so far.
    pub(crate) fn request_metrics(&mut self) {
        self.gpu().clone().record("metrics", |recorder| self.record_metrics(recorder));
    }

    /// Requests a measurement at this point of a recording. It sorts the fish, and the next step
    /// then need not.
    pub(crate) fn record_metrics(&mut self, recorder: &mut Recorder) {
        let resources = &mut self.engine.resources;
        resources.fish.sort(recorder);
        resources.metrics.record(recorder, resources.fish.census());
        resources.metrics.request(recorder.encoder, resources.fish.state(), &mut self.readings);
    }

    /// Submits one short batch of at most `most` steps, with a measurement after each step whose
    /// number `is_measured` accepts.
    pub(crate) fn advance_measuring(
        &mut self,
        most: u32,
        is_measured: impl Fn(u32) -> bool,
    ) -> Result<()> {
        let measure = |simulation: &mut Self, recorder: &mut Recorder| {
            if is_measured(simulation.step()) {
                simulation.record_metrics(recorder);
            }
            Ok(0)
        };
        self.advance_batch_with(most, measure).map(drop)
    }

    /// The oldest requested measurement not yet taken. Without `wait`, only if it has arrived.
    pub(crate) fn take_metrics(&mut self, wait: bool) -> Result<Option<Metrics>> {
        let arrived =
            if wait { self.readings.wait_for_oldest()? } else { self.readings.take_ready()? };
        Ok(arrived.map(|readings| self.decode_metrics(&readings[0])))
    }

    fn decode_metrics(&mut self, readings: &MetricsReadback) -> Metrics {
        let metrics = readings.metrics(&self.scene().model);
        if let Some(Groups { is_estimate: true, .. }) = metrics.groups {
            self.first_estimated_groups.get_or_insert(metrics.step);
        }
        metrics
    }

    /// Reads back everything that a run needs to carry on. Blocks.
    pub(crate) fn snapshot(&self) -> Result<Snapshot> {
        platform::block_on(self.request_snapshot())
    }

    /// Submits a request for a snapshot of this step. The simulation is then free to go on.
    pub(crate) fn request_snapshot(&self) -> impl Future<Output = Result<Snapshot>> + use<> {
        self.engine.request_snapshot()
    }

    /// Goes back, or on, to a snapshot that suits the scene.
    pub(crate) fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.engine.restore(snapshot)
    }
}
