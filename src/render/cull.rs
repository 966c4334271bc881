//! Records the `cull` pass, which lists the visible fish and writes the indirect draws. Its shader
//! is `wgsl/render/cull.wgsl`.

use wgpu::BufferUsages;

use super::draw_args::DrawIndexedArgs;
use super::meshes::Meshes;
use crate::gpu::{Bindings, Buffer, Gpu, Kernel, Recorder, Scan, storage_struct};
use crate::pass::Pass;
use crate::species::DETAIL_LEVELS;
use crate::{Result, Scene};

storage_struct! {
    struct Instance {
        slot: u32,
        light: u32,
    }
}

/// The fish geometry that one picture submitted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Workload {
    pub fish_by_level: [u32; DETAIL_LEVELS as usize],
    pub triangles: u64,
    /// The number of draw calls for fish. Other draws are not counted.
    pub draw_calls: u32,
}

#[derive(Debug)]
pub(super) struct CullPass {
    /// The indirect draws, in the order of `Meshes::draws`.
    pub draws: Buffer<DrawIndexedArgs>,
    tiles: u32,
    scan: Scan,
    kernels: [Kernel; 3],
}

impl CullPass {
    pub fn new(
        bindings: &mut Bindings,
        scene: &Scene,
        meshes: &Meshes,
        capacity: u32,
        tiles: u32,
    ) -> Result<Self> {
        let lists = meshes.draws.len() as u32 / 2;
        let draws = bindings.storage_with("draws", 2 * lists, BufferUsages::INDIRECT);
        draws.write(&bindings.gpu, &meshes.draws);
        bindings.storage::<Instance>("visible", capacity);
        bindings.storage::<u32>("list_starts", lists);
        // The extra entry receives the end of the last list.
        let scan = Scan::new(bindings, ["tile_counts", "tile_block_sums"], tiles * lists + 1)?;
        bindings
            .prelude
            .switch("CULLS", scene.presentation.drawing.culls)
            .real("DETAIL_BIAS", scene.presentation.drawing.quality.detail.into());
        let kernels =
            bindings.kernels("render/cull.wgsl", ["cull", "write_draws", "fill_lists"])?;
        Ok(Self { draws, tiles, scan, kernels })
    }

    pub fn record(&self, recorder: &mut Recorder) {
        let [cull, write_draws, fill_lists] = &self.kernels;
        recorder.compute(Pass::Cull.label(), |pass| {
            cull.dispatch(pass, [self.tiles, 1, 1]);
            self.scan.record(pass);
            write_draws.dispatch(pass, [1, 1, 1]);
            fill_lists.dispatch(pass, [self.tiles, 1, 1]);
        });
    }

    /// Reads back what the last picture submitted. This blocks until the GPU has finished.
    pub fn workload(&self, gpu: &Gpu) -> Result<Workload> {
        let mut workload = Workload::default();
        for (index, draw) in self.draws.read(gpu, self.draws.len())?.iter().enumerate() {
            if index % 2 == 0 {
                workload.fish_by_level[index / 2 % DETAIL_LEVELS as usize] += draw.instance_count;
            }
            workload.triangles += u64::from(draw.index_count / 3) * u64::from(draw.instance_count);
            workload.draw_calls += u32::from(draw.index_count > 0);
        }
        Ok(workload)
    }
}
