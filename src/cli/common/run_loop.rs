//! The loop that steps a simulation without a window, times it, and shows its progress.

use std::time::{Duration, Instant};

use crate::cli::console::{self, Progress};
use crate::gpu::Recorder;
use crate::{FeedStatus, Result, Simulation};

/// What reads a run's results back. It never waits for a step that is still running.
pub(crate) trait Observer {
    /// Requests what is due at the simulation's present step, in that step's own submission.
    /// Returns the bytes of staging memory that this takes.
    fn record(&mut self, simulation: &mut Simulation, recorder: &mut Recorder) -> u64;

    /// Takes the results that have arrived. With `wait`, it blocks until all are written.
    fn collect(&mut self, simulation: &mut Simulation, wait: bool) -> Result<()>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    Fastest,
    /// One step at a time, and none before the scene's clock would reach it.
    RealTime,
}

/// Runs to step `last`, and returns the mean milliseconds that a step took. The observer sees the
/// start and every step.
pub(crate) fn simulate(
    simulation: &mut Simulation,
    last: u32,
    pace: Pace,
    mut observer: Option<&mut dyn Observer>,
) -> Result<f64> {
    let (mut progress, mut reporter) = (Progress::new("step"), FeedReporter::default());
    let first = simulation.step();
    if let Some(observer) = &mut observer {
        simulation.submit_with(|simulation, recorder| Ok(observer.record(simulation, recorder)))?;
    }
    let started = Instant::now();
    let (mut began, mut timed) = (started, last - first);
    while simulation.step() < last {
        let is_first = simulation.step() == first;
        let most = if is_first || pace == Pace::RealTime { 1 } else { last - simulation.step() };
        simulation.advance_batch_with(most, |simulation, recorder| {
            Ok(observer.as_mut().map_or(0, |observer| observer.record(simulation, recorder)))
        })?;
        if pace == Pace::RealTime {
            sleep_until_due(started, simulation.step() - first, simulation)?;
        }
        if let Some(observer) = &mut observer {
            observer.collect(simulation, false)?;
        }
        reporter.observe(simulation);
        // Drivers compile kernels during the first step, so it is timed only when it is the only
        // step.
        if is_first && timed > 1 {
            simulation.wait()?;
            (began, timed) = (Instant::now(), timed - 1);
        }
        progress.update(simulation.step().into(), last.into())?;
    }
    simulation.wait()?;
    if let Some(observer) = &mut observer {
        observer.collect(simulation, true)?;
    }
    let elapsed_ms = began.elapsed().as_secs_f64() * 1e3;
    progress.update(last.into(), last.into())?;
    Ok(if timed == 0 { 0.0 } else { elapsed_ms / f64::from(timed) })
}

/// Calls [`simulate`] with nothing to observe.
pub(crate) fn run_to(simulation: &mut Simulation, last: u32) -> Result<f64> {
    simulate(simulation, last, Pace::Fastest, None)
}

/// Sleeps until `steps` steps, played at the scene's own speed from `started`, would have ended.
fn sleep_until_due(started: Instant, steps: u32, simulation: &Simulation) -> Result<()> {
    let scene = simulation.scene();
    let due = f64::from(steps) * scene.dt() / scene.presentation.drawing.speed;
    while started.elapsed().as_secs_f64() < due {
        std::thread::sleep(Duration::from_millis(2));
        console::stop_if_interrupted()?;
    }
    Ok(())
}

/// Prints a feed's new warnings, and a message when it fails and when it recovers.
#[derive(Default)]
struct FeedReporter {
    /// The last cause of failure.
    stale: Option<String>,
    /// The number of warnings that have been printed.
    warnings: usize,
}

impl FeedReporter {
    pub fn observe(&mut self, simulation: &Simulation) {
        let Some(FeedStatus { stale, warnings, .. }) = simulation.feed_status() else { return };
        console::warn_all(warnings.iter().skip(self.warnings));
        self.warnings = warnings.len();
        match &stale {
            _ if stale == self.stale => {}
            Some(why) => console::warn(format!(
                "the data is stale, and is kept while this is retried: {why}"
            )),
            None => console::log("note: the feed is back"),
        }
        self.stale = stale;
    }
}
