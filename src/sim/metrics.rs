//! The `metrics` pass, which measures the school on request. Mirrors `wgsl/sim/metrics.wgsl`.

use super::state::{Census, State, Tally};
use crate::gpu::{Bindings, Buffer, Kernel, Readback, Recorder, WORKGROUP_SIZE, storage_struct};
use crate::{Result, Scene};

/// Enough to fill a large GPU, and few enough for one workgroup to add up their sums.
const MOST_WORKGROUPS: u32 = 1024;

storage_struct! {
    struct Totals {
        centroid: [f32; 3],
        polarisation: f32,
        rotation: f32,
        overlaps: f32,
        padding: [u32; 2],
    }
}

/// Three buffers, end to end, as they come back.
#[repr(C)]
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct Reading(Totals, Census, Tally);

/// Measurements of all the fish, pellets included, at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// Steps taken so far.
    pub step: u32,
    /// Simulated seconds so far.
    pub time: f64,
    /// The number of fish: always `born` − `eaten`.
    pub alive: u32,
    /// The length of the mean heading: 1 when all swim the same way.
    pub polarisation: f32,
    /// The length of the mean of `unit(position − centroid) × heading`: 1 for a perfect mill.
    pub rotation: f32,
    /// The mean position. It means little for a school that spans the seam of a wrapped world.
    pub centroid: [f32; 3],
    /// Pairs whose hit spheres overlap. Past the neighbour budget it is an estimate.
    pub overlaps: u64,
    /// Collisions that the last step predicted: pairs by time to collision, sightings by a view.
    pub predicted: u32,
    /// Fish so far, counting those at the start and each respawn.
    pub born: u32,
    /// Fish eaten so far.
    pub eaten: u32,
    /// Fish so far whose spawn was refused for lack of room.
    pub refused: u32,
    /// The number of each species, in the order of [`Scene::species_names`].
    pub populations: Vec<u32>,
}

impl Metrics {
    pub(super) fn new(Reading(totals, census, tally): Reading, scene: &Scene) -> Self {
        Self {
            step: census.step,
            time: f64::from(census.step) * scene.dt,
            alive: census.fish,
            polarisation: totals.polarisation,
            rotation: totals.rotation,
            centroid: totals.centroid,
            overlaps: totals.overlaps as u64,
            predicted: census.predicted,
            born: census.born,
            eaten: census.eaten,
            refused: census.refused,
            populations: tally.populations[..scene.species.len()].into(),
        }
    }
}

#[derive(Debug)]
pub(super) struct MetricsPass {
    workgroups: u32,
    totals: Buffer<Totals>,
    count_overlaps: Kernel,
    /// Pairs: a sum over the fish, then a sum over the workgroups.
    sums: [Kernel; 4],
}

impl MetricsPass {
    pub fn new(bindings: &mut Bindings, capacity: u32) -> Result<Self> {
        let workgroups = capacity.div_ceil(8 * WORKGROUP_SIZE).clamp(1, MOST_WORKGROUPS);
        bindings.storage::<[f32; 4]>("partial_sums", 2 * workgroups);
        let totals = bindings.storage("totals", 1);
        let [count_overlaps] = bindings.kernels("sim/overlaps.wgsl", ["count_overlaps"])?;
        let entries = ["sum_fish", "finish_means", "sum_turning", "finish_rotation"];
        Ok(Self {
            workgroups,
            totals,
            count_overlaps,
            sums: bindings.kernels("sim/metrics.wgsl", entries)?,
        })
    }

    /// Measures the sorted fish.
    pub fn record(&self, recorder: &mut Recorder, each_fish: &wgpu::Buffer) {
        recorder.compute("metrics", |pass| {
            self.count_overlaps.dispatch_indirect(pass, each_fish);
            for (kernel, groups) in self.sums.iter().zip([self.workgroups, 1].repeat(2)) {
                kernel.dispatch(pass, [groups, 1, 1]);
            }
        });
    }

    /// Asks for what was just recorded.
    pub fn request(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        state: &State,
        readback: &mut Readback<Reading>,
    ) {
        readback.request_with(encoder, |encoder, staging| {
            let mut offset = 0;
            for part in [self.totals.raw(), state.census.raw(), state.tally.raw()] {
                encoder.copy_buffer_to_buffer(part, 0, staging, offset, part.size());
                offset += part.size();
            }
        });
    }
}
