//! Timing the passes and the dispatches of real steps and pictures.
//!
//! Timestamps have a cost, and more so round each dispatch. So the same work is submitted once for
//! its passes and once more for its dispatches, and neither time includes the other's cost.

use std::time::Instant;

use super::batched::ProgressFn;
use super::timings::Series;
use crate::gpu::{Gpu, Granularity, Pacer, Recorder, Resolve, Span, Timer};
use crate::output::OffscreenRenderer;
use crate::{Camera, Result, Simulation};

/// Passes and dispatches are timed in turn up to this many times, so that a change in the GPU's
/// clock speed affects both alike.
const MAX_ROUNDS: u32 = 8;
/// The first step after a rewind finds the fish out of the grid's order, and is slower. A round is
/// long enough for a median to ignore that.
const MIN_ROUND_STEPS: u32 = 8;

/// Submits steps or pictures one at a time, and collects their timings.
pub(crate) struct Profiler {
    gpu: Gpu,
    /// This is `None` when timestamps are unwanted or the adapter lacks them.
    timer: Option<Timer>,
    times_dispatches: bool,
    began: Instant,
    /// The spans that were left out of the results because their timestamps were unusable.
    lost: u32,
}

impl Profiler {
    /// Creates a profiler that goes down to `finest`, or with `None` times whole submissions.
    pub fn new(gpu: &Gpu, finest: Option<Granularity>) -> Result<Self> {
        let timer = if finest.is_some() { Timer::new(gpu)? } else { None };
        let times_dispatches = finest == Some(Granularity::Dispatches);
        Ok(Self { gpu: gpu.clone(), timer, times_dispatches, began: Instant::now(), lost: 0 })
    }

    /// Whether passes are timed. It turns false if their timestamps prove to be unusable.
    pub fn has_timestamps(&self) -> bool {
        self.timer.as_ref().is_some_and(|timer| timer.resolve() != Resolve::Never)
    }

    /// What a reader of the results so far should know about their timestamps.
    pub fn notes(&self) -> Vec<String> {
        let whole = "whole submissions are timed in place of passes";
        let method = match self.timer.as_ref().map(Timer::resolve) {
            None => Some(format!("without timestamps, {whole}")),
            Some(Resolve::WithFrame) => None,
            Some(Resolve::AfterFrame) => Some(
                "this adapter's timestamps are zero until their submission has finished, so the \
                 GPU waited between timed steps, and may have clocked down"
                    .into(),
            ),
            Some(Resolve::Never) => {
                Some(format!("this adapter's timestamps came back as zero, so {whole}"))
            }
        };
        let lost = format!("{} timestamps were zero or ran backwards, and are left out", self.lost);
        method.into_iter().chain((self.lost > 0).then_some(lost)).collect()
    }

    /// Takes and times `count` steps.
    pub fn steps(
        &mut self,
        simulation: &mut Simulation,
        count: u32,
        progress: ProgressFn,
    ) -> Result<Series> {
        let (start, rounds) =
            (simulation.snapshot()?, (count / MIN_ROUND_STEPS).clamp(1, MAX_ROUNDS));
        let (mut series, mut round) = (Series::default(), 0);
        while round < rounds {
            let (done, steps) = (series.count, (count - series.count) / (rounds - round));
            let mut progress = |_, _| progress(done.into(), count.into());
            let before = self.has_dispatch_times().then(|| simulation.snapshot()).transpose()?;
            let mut part =
                self.repeat("step", steps, Granularity::Passes, &mut progress, |recorder| {
                    simulation.record_step(recorder)
                })?;
            if let Some(before) = before.filter(|_| part.is_some()) {
                simulation.restore(&before)?;
                let again = self.repeat(
                    "step",
                    steps,
                    Granularity::Dispatches,
                    &mut progress,
                    |recorder| simulation.record_step(recorder),
                )?;
                part = part.zip(again).map(Series::with_dispatches);
            }
            match part {
                Some(part) => {
                    series.append(part);
                    round += 1;
                }
                None => {
                    simulation.restore(&start)?;
                    (series, round, self.lost) = Default::default();
                }
            }
        }
        Ok(series)
    }

    /// Draws and times `count` pictures from the scene's own camera.
    pub fn pictures(
        &mut self,
        offscreen: &mut OffscreenRenderer,
        simulation: &Simulation,
        count: u32,
        progress: ProgressFn,
    ) -> Result<Series> {
        let camera = Camera::new(simulation.scene());
        let mut draw = |recorder: &mut Recorder| offscreen.record(recorder, simulation, &camera);
        // Drivers compile pipelines during the first picture, so it is not timed.
        if count > 0 {
            self.gpu.record("picture", &mut draw)?;
        }
        loop {
            let mut series =
                self.repeat("picture", count, Granularity::Passes, progress, &mut draw)?;
            if series.is_some() && self.has_dispatch_times() {
                let again =
                    self.repeat("picture", count, Granularity::Dispatches, progress, &mut draw)?;
                series = series.zip(again).map(Series::with_dispatches);
            }
            if let Some(series) = series {
                return Ok(series);
            }
        }
    }

    fn has_dispatch_times(&self) -> bool {
        self.times_dispatches && self.has_timestamps()
    }

    /// Submits what `record` records, `count` times. Returns `None` if the timestamps were unusable.
    /// The timer has then fallen back, which it does at most twice, and the work must be repeated.
    fn repeat(
        &mut self,
        label: &str,
        count: u32,
        granularity: Granularity,
        progress: ProgressFn,
        mut record: impl FnMut(&mut Recorder) -> Result<()>,
    ) -> Result<Option<Series>> {
        let (gpu, began) = (&self.gpu, self.began);
        let mut timer = self.timer.as_mut().filter(|timer| timer.resolve() != Resolve::Never);
        if let Some(timer) = &mut timer {
            timer.granularity = granularity;
        }
        let now = || began.elapsed().as_secs_f64();
        let since = |start: f64| Span { label: label.into(), start, duration: now() - start };
        let (mut series, mut pacer) = (Series { count, ..Series::default() }, Pacer::new());
        gpu.wait(None)?;
        let first = now();
        for done in 1..=count {
            let start = now();
            let mut encoder = gpu.encoder(label);
            record(&mut Recorder::new(gpu, &mut encoder, timer.as_deref()))?;
            let mut submit = |encoder: wgpu::CommandEncoder| {
                let commands = encoder.finish();
                series.cpu.push(since(start));
                pacer.track(gpu, gpu.queue().submit([commands]), 1)
            };
            if let Some(timer) = &mut timer {
                timer.end_frame(encoder, submit)?;
                series.gpu.extend(timer.take_finished());
            } else {
                submit(encoder)?;
                pacer.drain(gpu)?;
                series.gpu.push(since(start));
            }
            progress(done.into(), count.into())?;
        }
        pacer.drain(gpu)?;
        series.wall_seconds = now() - first;

        let Some(timer) = timer else { return Ok(Some(series)) };
        series.gpu.extend(timer.take_finished());
        let (resolve, lost) = (timer.resolve(), timer.fall_back_if_failing(1));
        let is_usable = timer.resolve() == resolve;
        self.lost += if is_usable { lost } else { 0 };
        Ok(is_usable.then_some(series))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::profile::pass_times;
    use crate::{Overrides, Scene};

    #[test]
    fn zero_timestamps_are_resolved_later_or_given_up_with_a_note() {
        let gpu = crate::shader_tests::gpu();
        let scene =
            Scene::load("bench", &Overrides { fish: Some(10), ..Default::default() }).unwrap();
        let passes = ["grid", "flock", "integrate"];
        let cases: [(&[Resolve], &[&str], &str); 3] = [
            (&[], &passes, ""),
            (&[Resolve::WithFrame], &passes, "zero until their submission has finished"),
            (&[Resolve::WithFrame, Resolve::AfterFrame], &["step"], "came back as zero"),
        ];
        let mut plain = Simulation::new(&gpu, &scene).unwrap();
        plain.advance(17).unwrap();
        for (zero_when, names, note) in cases {
            let mut simulation = Simulation::new(&gpu, &scene).unwrap();
            let mut profiler = Profiler::new(&gpu, Some(Granularity::Dispatches)).unwrap();
            profiler.timer.as_mut().unwrap().zero_when = zero_when;
            let series = profiler.steps(&mut simulation, 17, &mut |_, _| Ok(())).unwrap();

            let times = pass_times(&[&series]);
            assert_eq!(Vec::from_iter(times.iter().map(|pass| &pass.name)), names);
            assert!(times.iter().all(|pass| pass.runs == 17 && pass.median_ms > 0.0), "{times:?}");
            assert_eq!(
                [profiler.has_timestamps(), !series.dispatches.is_empty()],
                [names == passes; 2]
            );
            let notes = profiler.notes();
            assert!(
                notes.len() == zero_when.len().min(1) && notes.concat().contains(note),
                "{notes:?}"
            );
            assert_eq!(simulation.state_hash().unwrap(), plain.state_hash().unwrap());
        }
    }
}
