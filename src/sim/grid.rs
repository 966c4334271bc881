//! The `grid` pass, which sorts the fish by cell. Mirrors `wgsl/sim/grid.wgsl`.

use wgpu::BufferUsages;

use super::cells::CellTable;
use super::reach::Reaches;
use super::scan::Scan;
use super::sorted;
use super::state::{Body, State};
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
    reorder: Vec<Kernel>,
}

impl GridPass {
    pub fn new(
        bindings: &mut Bindings,
        scene: &Scene,
        reaches: &Reaches,
        state: &State,
    ) -> Result<Self> {
        let capacity = state.capacity();
        let table = CellTable::new(scene, &reaches.cell_heights, capacity);
        bindings
            .prelude
            .number("LAYERS", reaches.cell_heights.len() as u32)
            .set("WIDE_SPECIES", reaches.layers.iter().map(|&layer| layer > 0))
            .switch("HASHED", table.is_hashed)
            .number("FISH_PER_BUCKET", FISH_PER_BUCKET);
        bindings.uniform("layers", &table.layers);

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
        // Once the fish are sorted, later passes use the scratch under their own names.
        for (name, scratch) in
            [("eaters", "tickets"), ("graves", "scattered_ids"), ("overlap_counts", "sources")]
        {
            bindings.alias(name, scratch);
        }
        sorted::declare(bindings, capacity);
        bindings.storage::<Body>("sorted_bodies", capacity);

        let entries = ["count_cells", "count_buckets", "scatter", "place", "gather"];
        let [count_cells, count_buckets, reorder @ ..] =
            bindings.kernels("sim/grid.wgsl", entries)?;
        let mut reorder = Vec::from(reorder);
        if state.remembers {
            reorder.extend(bindings.kernels("sim/grid.wgsl", ["gather_memories"])?);
        }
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
