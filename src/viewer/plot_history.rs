//! The data behind the plots: recent order parameters and GPU pass times, read back without
//! stalling a frame.

use std::collections::VecDeque;
use std::time::Duration;

use crate::gpu::{Gpu, Resolve, Span, Timer};
use crate::platform::{IS_BROWSER, Instant};
use crate::{Metrics, Result, Simulation};

const MAX_POINTS: usize = 600;
/// A pass's time is no longer its present one when others have been arriving for this long.
const FRESH_TIME: Duration = Duration::from_secs(2);
/// The frames between verdicts on the timestamps. Those still in flight from before a fallback must
/// be too few to fail the next way of resolving them.
const FRAMES_PER_VERDICT: u32 = 20;
/// One in this many of a series' points may lie above a plot.
const POINTS_PER_OUTLIER: usize = 20;

pub(super) struct Series {
    pub name: String,
    pub points: VecDeque<[f64; 2]>,
    /// When the last point arrived.
    updated: Instant,
    /// Whether the last point still stands for the present.
    is_fresh: bool,
}

impl Series {
    fn new(name: &str) -> Self {
        Self { name: name.into(), points: VecDeque::new(), updated: Instant::now(), is_fresh: true }
    }

    /// Appends a point. Points at or after `x` are dropped first, since a rewind has undone them.
    fn add(&mut self, x: f64, y: f64) {
        self.points.truncate(self.points.partition_point(|point| point[0] < x));
        self.points.push_back([x, y]);
        self.points.drain(..self.points.len().saturating_sub(MAX_POINTS));
    }

    /// Returns the present value, unless the series has stopped.
    pub fn latest(&self) -> Option<f64> {
        self.points.back().filter(|_| self.is_fresh).map(|point| point[1])
    }

    /// Returns the highest value but for a few spikes, or `None` if there are too few to tell.
    pub fn usual_peak(&self) -> Option<f64> {
        let mut values = Vec::from_iter(self.points.iter().map(|point| point[1]));
        values.sort_by(|a, b| b.total_cmp(a));
        values.get(values.len().div_ceil(POINTS_PER_OUTLIER)).copied()
    }
}

pub(super) struct PlotHistory {
    gpu: Gpu,
    /// The GPU timer, or `None` when the adapter has no timestamp queries.
    timer: Option<Timer>,
    /// Each pass's mean milliseconds per run, against the frame number.
    pub passes: Vec<Series>,
    /// Polarisation and rotation, against simulated seconds.
    pub order: [Series; 2],
    pub latest: Option<Metrics>,
    /// The frames whose times have arrived.
    frames: u32,
    /// The timed frames that have been submitted since the last verdict on their timestamps.
    unjudged_frames: u32,
    /// Whether a frame has been timed since the times were last cleared.
    has_timed: bool,
}

impl PlotHistory {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            timer: Timer::new(gpu)?,
            passes: Vec::new(),
            order: ["polarisation", "rotation"].map(Series::new),
            latest: None,
            frames: 0,
            unjudged_frames: 0,
            has_timed: false,
        })
    }

    /// Returns how timestamps are resolved, or `None` when the adapter has none.
    pub fn resolve(&self) -> Option<Resolve> {
        self.timer.as_ref().map(Timer::resolve)
    }

    /// Returns the timer to record a frame with, if there is one that works.
    pub fn timer(&self) -> Option<&Timer> {
        self.timer.as_ref().filter(|timer| timer.resolve() != Resolve::Never)
    }

    /// Submits a frame that was recorded with [`Self::timer`].
    pub fn submit(&mut self, encoder: wgpu::CommandEncoder) -> Result<()> {
        let submit = |encoder| {
            self.gpu.submit(encoder);
            Ok(())
        };
        let Some(timer) = self.timer.as_mut().filter(|timer| timer.resolve() != Resolve::Never)
        else {
            return submit(encoder);
        };
        (self.unjudged_frames, self.has_timed) = (self.unjudged_frames + 1, true);
        timer.end_frame(encoder, submit)
    }

    pub fn clear_order(&mut self) {
        self.order.iter_mut().for_each(|series| series.points.clear());
        self.latest = None;
    }

    /// Forgets the passes' times. It waits for any that are still on their way, to drop them too.
    /// A browser cannot, so there a frame or two of them may still arrive.
    pub fn clear_passes(&mut self) -> Result<()> {
        self.passes.clear();
        if let Some(timer) = &mut self.timer
            && !IS_BROWSER
            && std::mem::take(&mut self.has_timed)
        {
            self.gpu.wait(None)?;
            timer.take_finished();
        }
        Ok(())
    }

    /// Adds the metrics and timings that have arrived. With `blocks`, it waits for the metrics.
    pub fn collect(&mut self, simulation: &mut Simulation, blocks: bool) -> Result<()> {
        while let Some(metrics) = simulation.take_metrics(blocks)? {
            self.order[0].add(metrics.time, metrics.polarisation.into());
            self.order[1].add(metrics.time, metrics.rotation.into());
            self.latest = Some(metrics);
        }
        let Some(timer) = &mut self.timer else { return Ok(()) };
        let spans = timer.take_finished();
        if self.unjudged_frames >= FRAMES_PER_VERDICT {
            self.unjudged_frames = 0;
            timer.fall_back_if_failing(1);
        }
        if !spans.is_empty() {
            self.add_spans(&spans, Instant::now());
        }
        Ok(())
    }

    fn add_spans(&mut self, spans: &[Span], now: Instant) {
        self.frames += 1;
        for span in spans {
            if self.passes.iter().all(|pass| pass.name != span.label) {
                self.passes.push(Series::new(&span.label));
            }
        }
        for pass in &mut self.passes {
            let (mut runs, mut seconds) = (0.0, 0.0);
            for span in spans.iter().filter(|span| span.label == pass.name) {
                runs += 1.0;
                seconds += span.duration;
            }
            if runs > 0.0 {
                pass.add(self.frames.into(), 1e3 * seconds / runs);
                pass.updated = now;
            }
            pass.is_fresh = now - pass.updated < FRESH_TIME;
            let oldest = f64::from(self.frames) - MAX_POINTS as f64;
            pass.points.retain(|point| point[0] > oldest);
        }
        self.passes.retain(|pass| !pass.points.is_empty());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::Recorder;
    use crate::shader_tests::gpu;
    use crate::{Overrides, Scene};

    fn simulation() -> Simulation {
        let overrides = Overrides { fish: Some(10), ..Overrides::default() };
        Simulation::new(&gpu(), &Scene::load("bench", &overrides).unwrap()).unwrap()
    }

    /// Submits a step and its metrics as the viewer does.
    fn submit_frame(history: &mut PlotHistory, simulation: &mut Simulation) {
        let mut encoder = gpu().encoder("frame");
        let recorder = &mut Recorder::new(&gpu(), &mut encoder, history.timer());
        simulation.record_step(recorder).unwrap();
        simulation.record_metrics(recorder);
        history.submit(encoder).unwrap();
    }

    #[test]
    fn a_spike_lies_above_the_usual_peak() {
        for length in [2, 10, 600] {
            let mut series = Series::new("flock");
            (0..length).for_each(|x| series.add(x.into(), if x == 1 { 500.0 } else { 2.0 }));
            assert_eq!(series.usual_peak(), Some(2.0));
        }
    }

    #[test]
    fn a_pass_that_has_stopped_shows_no_time() {
        let (mut history, start) = (PlotHistory::new(&gpu()).unwrap(), Instant::now());
        let span = |label: &str| Span { label: label.into(), start: 1.0, duration: 0.5 };
        history.add_spans(&[span("spawn"), span("draw")], start);
        history.add_spans(&[span("draw")], start + 2 * FRESH_TIME);
        assert_eq!(Vec::from_iter(history.passes.iter().map(Series::latest)), [None, Some(500.0)]);
    }

    #[test]
    fn clearing_also_drops_the_times_in_flight() {
        let (mut history, mut simulation) = (PlotHistory::new(&gpu()).unwrap(), simulation());
        submit_frame(&mut history, &mut simulation);
        history.clear_passes().unwrap();
        history.collect(&mut simulation, true).unwrap();
        assert!(history.passes.is_empty());
    }

    #[test]
    fn zero_timestamps_are_resolved_later_or_given_up() {
        use Resolve::{AfterFrame, Never, WithFrame};
        let mut simulation = simulation();
        for (zero_when, wanted) in
            [(&[WithFrame][..], AfterFrame), (&[WithFrame, AfterFrame][..], Never)]
        {
            let mut history = PlotHistory::new(&gpu()).unwrap();
            // An adapter without timestamps has none to go wrong.
            let Some(timer) = &mut history.timer else { return };
            timer.zero_when = zero_when;
            for _ in 0..3 * FRAMES_PER_VERDICT {
                submit_frame(&mut history, &mut simulation);
                history.collect(&mut simulation, true).unwrap();
            }
            assert_eq!(history.resolve(), Some(wanted));
            // The metrics sort the fish for the next step, and that sort must be timed.
            let grid = history.passes.iter().find(|pass| pass.name == "grid");
            assert_eq!(grid.is_some_and(|grid| grid.points.len() > 20), wanted != Never);
            assert_eq!(history.order[0].points.len() as u32, 3 * FRAMES_PER_VERDICT);
        }
    }
}
