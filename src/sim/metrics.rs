//! The `metrics` pass, which measures the school on request. Mirrors `wgsl/sim/metrics.wgsl`.

use crate::Result;
use crate::gpu::{Bindings, Buffer, Kernel, Readback, Recorder, WORKGROUP_SIZE, storage_struct};

/// Enough to fill a large GPU, and few enough for one workgroup to add up their sums.
const MOST_WORKGROUPS: u32 = 1024;

storage_struct! {
    struct Totals {
        centroid: [f32; 3],
        polarisation: f32,
        mean_heading: [f32; 3],
        rotation: f32,
        step: u32,
        alive: u32,
        spare: [u32; 2],
    }
}

/// Measurements of all the fish after one step.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// Steps taken so far.
    pub step: u32,
    /// Simulated seconds so far.
    pub time: f64,
    /// The number of fish.
    pub alive: u32,
    /// The length of the mean heading: 1 when all swim the same way.
    pub polarisation: f32,
    /// The length of the mean of `unit(position − centroid) × heading`: 1 for a perfect mill.
    pub rotation: f32,
    /// The mean position. It means little for a school that spans the seam of a wrapped world.
    pub centroid: [f32; 3],
}

#[derive(Debug)]
pub(super) struct MetricsPass {
    dt: f64,
    workgroups: u32,
    totals: Buffer<Totals>,
    readback: Readback<Totals>,
    /// Pairs: a sum over the fish, then a sum over the workgroups.
    kernels: [Kernel; 4],
}

impl MetricsPass {
    pub fn new(bindings: &mut Bindings, dt: f64, capacity: u32) -> Result<Self> {
        let workgroups = capacity.div_ceil(8 * WORKGROUP_SIZE).clamp(1, MOST_WORKGROUPS);
        bindings.storage::<[f32; 4]>("partial_sums", 2 * workgroups);
        let totals = bindings.storage("totals", 1);
        let entries = ["sum_fish", "finish_means", "sum_turning", "finish_rotation"];
        let kernels = bindings.kernels("sim/metrics.wgsl", entries)?;
        Ok(Self {
            dt,
            workgroups,
            totals,
            readback: Readback::new(&bindings.gpu, "totals", 1),
            kernels,
        })
    }

    /// Measures the fish as they are at this point, and asks for the result.
    pub fn record(&mut self, recorder: &mut Recorder) {
        recorder.compute("metrics", |pass| {
            for (kernel, groups) in self.kernels.iter().zip([self.workgroups, 1].repeat(2)) {
                kernel.dispatch(pass, [groups, 1, 1]);
            }
        });
        self.readback.request(recorder.encoder, self.totals.raw());
    }

    /// The oldest measurement not yet taken. Without `wait`, only if it has arrived.
    pub fn take(&mut self, wait: bool) -> Result<Option<Metrics>> {
        let arrived =
            if wait { self.readback.wait_for_oldest()? } else { self.readback.take_ready()? };
        Ok(arrived.map(|totals| totals[0]).map(|totals| Metrics {
            step: totals.step,
            time: f64::from(totals.step) * self.dt,
            alive: totals.alive,
            polarisation: totals.polarisation,
            rotation: totals.rotation,
            centroid: totals.centroid,
        }))
    }
}
