//! Timing the same steps under several settings.

use super::batched::{ProgressFn, time_steps};
use crate::{Checkpoint, Gpu, Result};

/// The settings take turns this many times, so that a GPU that warms up or is busy with other work
/// favours none of them.
pub(crate) const ROUNDS: usize = 5;

/// The milliseconds that a step took, over the rounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub min: f64,
    pub median: f64,
    pub max: f64,
}

/// Times `steps` steps from `checkpoint` on each of `gpus`, which are one device with different
/// settings. Every round takes the same steps, so the spread is noise alone. Only one simulation
/// exists at a time.
pub(crate) fn compare_step_times(
    checkpoint: &Checkpoint,
    gpus: &[Gpu],
    steps: u32,
    progress: ProgressFn,
) -> Result<Vec<Spread>> {
    let mut all_times = vec![[0.0; ROUNDS]; gpus.len()];
    for round in 0..ROUNDS {
        for (index, (gpu, times)) in gpus.iter().zip(&mut all_times).enumerate() {
            let mut simulation = checkpoint.resume(gpu)?;
            // The first step compiles the kernels and puts the fish in the grid's order.
            simulation.advance(1)?;
            let (turn, turns) = (round * gpus.len() + index, ROUNDS * gpus.len());
            let mut progress = |_, _| progress(turn as u64, turns as u64);
            times[round] = time_steps(&mut simulation, steps, &mut progress)?;
        }
    }
    let spread = |mut times: [f64; ROUNDS]| {
        times.sort_by(f64::total_cmp);
        Spread { min: times[0], median: times[ROUNDS / 2], max: times[ROUNDS - 1] }
    };
    Ok(all_times.into_iter().map(spread).collect())
}
