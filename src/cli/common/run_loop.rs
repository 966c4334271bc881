//! The loop that steps a simulation without a window, times it, and shows its progress.

use std::time::Instant;

use crate::cli::console::{self, Progress};
use crate::{FeedStatus, Result, Simulation};

/// Runs to step `last`, and returns the mean milliseconds that a step took. `observe` is called at
/// the start and after each submission. A submission always ends at each multiple of any of
/// `periods`.
pub(crate) fn simulate(
    simulation: &mut Simulation,
    last: u32,
    periods: &[u32],
    mut observe: impl FnMut(&mut Simulation) -> Result<()>,
) -> Result<f64> {
    let (mut progress, mut reporter) = (Progress::new("step"), FeedReporter::default());
    let first = simulation.step();
    observe(simulation)?;
    let (mut began, mut timed) = (Instant::now(), last - first);
    while simulation.step() < last {
        let step = simulation.step();
        let most = periods.iter().map(|period| period - step % period).fold(last - step, u32::min);
        simulation.advance_batch(if step == first { 1 } else { most })?;
        observe(simulation)?;
        reporter.observe(simulation);
        // Drivers compile kernels during the first step, so it is timed only when it is the only
        // step.
        if step == first && timed > 1 {
            simulation.wait()?;
            (began, timed) = (Instant::now(), timed - 1);
        }
        progress.update(simulation.step().into(), last.into())?;
    }
    simulation.wait()?;
    let elapsed_ms = began.elapsed().as_secs_f64() * 1e3;
    progress.update(last.into(), last.into())?;
    Ok(if timed == 0 { 0.0 } else { elapsed_ms / f64::from(timed) })
}

/// Calls [`simulate`] with nothing to observe.
pub(crate) fn run_to(simulation: &mut Simulation, last: u32) -> Result<f64> {
    simulate(simulation, last, &[], |_| Ok(()))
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
