//! Keeps the GPU busy without tripping its watchdog, by keeping a few short submissions in flight.

use std::collections::VecDeque;
use std::time::Duration;

use super::Gpu;
use crate::Result;
use crate::platform::{IS_BROWSER, Instant};

const MAX_IN_FLIGHT: usize = 3;
/// The most units of work in a submission. It also bounds the host's memory, because each of wgpu's
/// command pools keeps the size of the longest submission that it has held.
const MAX_BATCH: u32 = 64;
/// The target duration of a submission. It is long enough to hide the cost of submitting, and short
/// enough for Ctrl-C to feel immediate.
const SUBMISSION_TIME: Duration = Duration::from_millis(20);

#[derive(Debug)]
pub(crate) struct Pacer {
    in_flight: VecDeque<wgpu::SubmissionIndex>,
    batch: u32,
    last_submission: Instant,
}

impl Pacer {
    pub fn new() -> Self {
        Self { in_flight: VecDeque::new(), batch: 1, last_submission: Instant::now() }
    }

    /// Returns how many units of work the next submission should hold.
    pub fn batch(&self) -> u32 {
        self.batch
    }

    /// Tracks a submission of `units` of work, blocks while too many are in flight, and adapts the
    /// batch size. A browser cannot block, so there the caller paces its own work.
    pub fn track(
        &mut self,
        gpu: &Gpu,
        submission: wgpu::SubmissionIndex,
        units: u32,
    ) -> Result<()> {
        if IS_BROWSER {
            return gpu.check();
        }
        self.in_flight.push_back(submission);
        if self.in_flight.len() > MAX_IN_FLIGHT {
            gpu.wait(self.in_flight.pop_front())?;
            // With the queue full, submissions leave at the rate that the GPU finishes them.
            let elapsed = self.last_submission.elapsed();
            if elapsed > 2 * SUBMISSION_TIME {
                self.batch = self.batch.div_ceil(2);
            } else if elapsed < SUBMISSION_TIME && units >= self.batch {
                // The submission that has just finished is some way behind this one, so the batch
                // grows by half only while there is plenty of room.
                let growth = if elapsed < SUBMISSION_TIME / 8 { self.batch.div_ceil(2) } else { 1 };
                self.batch = (self.batch + growth).min(MAX_BATCH);
            }
        }
        self.last_submission = Instant::now();
        gpu.check()
    }

    /// Blocks until everything submitted has run.
    pub fn drain(&mut self, gpu: &Gpu) -> Result<()> {
        self.in_flight.clear();
        gpu.wait(None)
    }
}
