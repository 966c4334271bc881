//! The `grid` pass, which sorts the fish by cell. Mirrors `wgsl/sim/grid.wgsl`.

use wgpu::BufferUsages;

use super::cells::CellTable;
use super::scan::Scan;
use super::sorted;
use super::state::Body;
use crate::gpu::{Bindings, Buffer, Kernel, Recorder};
use crate::{Result, Scene};

const FISH_PER_BUCKET: u32 = 8;

#[derive(Debug)]
pub(super) struct GridPass {
    cells: Scan,
    buckets: Scan,
    crowd_groups: Buffer<u32>,
    count_cells: Kernel,
    count_buckets: Kernel,
    reorder: [Kernel; 3],
}

impl GridPass {
    pub fn new(bindings: &mut Bindings, scene: &Scene, capacity: u32) -> Result<Self> {
        let table = CellTable::new(scene, capacity);
        bindings
            .prelude
            .switch("HASHED", table.is_hashed)
            .number("FISH_PER_BUCKET", FISH_PER_BUCKET);
        bindings.uniform("grid", &table.grid);

        // Each has one more entry, which holds the end of the last span.
        let cells = Scan::new(bindings, ["cell_starts", "cell_block_sums"], table.len + 1)?;
        let buckets = capacity.div_ceil(FISH_PER_BUCKET) + 1;
        let buckets = Scan::new(bindings, ["bucket_starts", "bucket_block_sums"], buckets)?;
        bindings.alias("cell_counts", "cell_starts");
        bindings.alias("bucket_counts", "bucket_starts");
        let crowd_groups = bindings.storage_with("crowd_groups", 3, BufferUsages::INDIRECT);
        for name in ["tickets", "scattered_ids", "sources"] {
            bindings.storage::<u32>(name, capacity);
        }
        sorted::declare(bindings, capacity);
        bindings.storage::<Body>("sorted_bodies", capacity);

        let entries = ["count_cells", "count_buckets", "scatter", "place", "gather"];
        let [count_cells, count_buckets, reorder @ ..] =
            bindings.kernels("sim/grid.wgsl", entries)?;
        Ok(Self { cells, buckets, crowd_groups, count_cells, count_buckets, reorder })
    }

    pub fn record(&self, recorder: &mut Recorder, each_fish: &wgpu::Buffer) {
        for counts in [&self.cells.values, &self.buckets.values, &self.crowd_groups] {
            counts.clear(recorder.encoder);
        }
        recorder.compute("grid", |pass| {
            self.count_cells.dispatch_indirect(pass, each_fish);
            self.cells.record(pass);
            self.count_buckets.dispatch_indirect(pass, self.crowd_groups.raw());
            self.buckets.record(pass);
            for kernel in &self.reorder {
                kernel.dispatch_indirect(pass, each_fish);
            }
        });
    }
}
