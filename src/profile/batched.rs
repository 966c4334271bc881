//! Timing steps as a run takes them: several to a submission, and with no timestamps.

use std::time::Instant;

use crate::{Result, Simulation};

/// A callback that receives the work done so far and the total. An error from it stops the work.
pub(crate) type ProgressFn<'a> = &'a mut dyn FnMut(u64, u64) -> Result<()>;

/// Takes `count` steps with nothing else in the queue, and returns the mean wall time of one, in
/// milliseconds.
pub(crate) fn time_steps(
    simulation: &mut Simulation,
    count: u32,
    progress: ProgressFn,
) -> Result<f64> {
    simulation.wait()?;
    let (began, mut done) = (Instant::now(), 0);
    while done < count {
        done += simulation.advance_batch(count - done)?;
        progress(done.into(), count.into())?;
    }
    simulation.wait()?;
    Ok(if count == 0 { 0.0 } else { began.elapsed().as_secs_f64() * 1e3 / f64::from(count) })
}
