//! Timing the passes of real steps and pictures.

use std::time::Instant;

use super::timings::Series;
use crate::gpu::{Gpu, Pacer, Recorder, Span, Timer};
use crate::output::OffscreenRenderer;
use crate::{Camera, Result, Simulation};

/// A callback that receives the work done so far and the total. An error from it stops the work.
pub(crate) type ProgressFn<'a> = &'a mut dyn FnMut(u64, u64) -> Result<()>;

/// Submits steps or pictures one at a time, and collects their timings.
pub(crate) struct Profiler {
    gpu: Gpu,
    /// This is `None` when timestamps are unwanted or the adapter lacks them.
    timer: Option<Timer>,
    began: Instant,
}

impl Profiler {
    pub fn new(gpu: &Gpu, wants_timestamps: bool) -> Result<Self> {
        let timer = if wants_timestamps { Timer::new(gpu)? } else { None };
        Ok(Self { gpu: gpu.clone(), timer, began: Instant::now() })
    }

    pub fn has_timestamps(&self) -> bool {
        self.timer.is_some()
    }

    /// Takes and times `count` steps.
    pub fn steps(
        &mut self,
        simulation: &mut Simulation,
        count: u32,
        progress: ProgressFn,
    ) -> Result<Series> {
        self.repeat("step", count, progress, |recorder| simulation.record_step(recorder))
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
        self.repeat("picture", count.min(1), &mut |_, _| Ok(()), &mut draw)?;
        self.repeat("picture", count, progress, draw)
    }

    fn repeat(
        &mut self,
        label: &str,
        count: u32,
        progress: ProgressFn,
        mut record: impl FnMut(&mut Recorder) -> Result<()>,
    ) -> Result<Series> {
        let (gpu, began) = (&self.gpu, self.began);
        let now = || began.elapsed().as_secs_f64();
        let since = |start: f64| Span { label: label.into(), start, duration: now() - start };
        let (mut series, mut pacer) = (Series { count, ..Series::default() }, Pacer::new());
        gpu.wait(None)?;
        let first = now();
        for done in 1..=count {
            let start = now();
            let mut encoder = gpu.encoder(label);
            record(&mut Recorder::new(gpu, &mut encoder, self.timer.as_ref()))?;
            let mut submit = |encoder: wgpu::CommandEncoder| {
                let commands = encoder.finish();
                series.cpu.push(since(start));
                pacer.track(gpu, gpu.queue().submit([commands]), 1)
            };
            if let Some(timer) = &mut self.timer {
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
        series.wall_ms = (now() - first) * 1e3 / f64::from(count.max(1));
        series.gpu.extend(self.timer.iter_mut().flat_map(Timer::take_finished));
        Ok(series)
    }
}
