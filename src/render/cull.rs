//! The `cull` pass, which writes the indirect draws. Mirrors `wgsl/render/cull.wgsl`.

use bytemuck::Zeroable;
use wgpu::BufferUsages;

use super::mesh::{DETAIL_LEVELS, Mesh};
use crate::Result;
use crate::gpu::{Bindings, Buffer, Kernel, Recorder, storage_struct};

storage_struct! {
    struct Draw {
        index_count: u32,
        instance_count: u32,
        first_index: u32,
        base_vertex: i32,
        first_instance: u32,
    }
}

#[derive(Debug)]
pub(super) struct CullPass {
    pub draws: Buffer<Draw>,
    /// The draws with no instances, which each frame starts from.
    empty_draws: Buffer<Draw>,
    visible: Buffer<u32>,
    cull: Kernel,
}

impl CullPass {
    pub fn new(bindings: &mut Bindings, mesh: &Mesh, capacity: u32) -> Result<Self> {
        let empty: Vec<Draw> = (mesh.levels.iter())
            .map(|level| Draw {
                index_count: level.len() as u32,
                first_index: level.start,
                ..Draw::zeroed()
            })
            .collect();
        let empty_draws =
            Buffer::from_slice(&bindings.gpu, "empty_draws", &empty, BufferUsages::empty());
        let draws = bindings.storage_with("draws", DETAIL_LEVELS, BufferUsages::INDIRECT);
        let visible =
            bindings.storage_with("visible", DETAIL_LEVELS * capacity, BufferUsages::VERTEX);
        let [cull] = bindings.kernels("render/cull.wgsl", ["cull"])?;
        Ok(Self { draws, empty_draws, visible, cull })
    }

    pub fn record(&self, recorder: &mut Recorder, each_fish: &wgpu::Buffer) {
        recorder.encoder.copy_buffer_to_buffer(
            self.empty_draws.raw(),
            0,
            self.draws.raw(),
            0,
            None,
        );
        recorder.compute("cull", |pass| self.cull.dispatch_indirect(pass, each_fish));
    }

    /// One draw for each level. Its list is bound as vertex buffer `slot` at an offset, because a
    /// nonzero `first_instance` needs an optional feature.
    pub fn draw_visible(&self, pass: &mut wgpu::RenderPass, slot: u32) {
        let list_bytes = self.visible.raw().size() / u64::from(DETAIL_LEVELS);
        for level in 0..u64::from(DETAIL_LEVELS) {
            pass.set_vertex_buffer(slot, self.visible.raw().slice(level * list_bytes..));
            pass.draw_indexed_indirect(self.draws.raw(), level * size_of::<Draw>() as u64);
        }
    }
}
