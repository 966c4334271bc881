//! Where the sorted fish are kept. Mirrors `wgsl/spatial/sorted_buffers.wgsl` and its twin for
//! textures.

use wgpu::TextureFormat::{R32Uint, Rgba32Uint};

use crate::gpu::{Bindings, Buffer, Reads};
use crate::sim::state::State;

const TEXELS_ACROSS: u32 = 2048;
/// The slots in the largest block of `wgsl/spatial/bounds.wgsl`, and the blocks of all sizes in it.
pub(super) const SLOTS_PER_ROOT: u32 = 1024;
const NODES_PER_ROOT: u32 = 64 + 8 + 1;

/// A buffer, and the texture that kernels read its elements from.
#[derive(Debug)]
pub(crate) struct Mirror(wgpu::Buffer, wgpu::Texture);

/// What has to be copied for the grid and the searches to read textures.
#[derive(Debug)]
pub(crate) struct Mirrors {
    /// The positions, which are copied before the grid is built.
    pub positions: Mirror,
    /// The cell table, which is copied after the grid is built.
    pub cell_starts: Mirror,
}

/// Declares the sorted arrays. Returns `None` if they are buffers, which need no copying.
pub(crate) fn declare(
    bindings: &mut Bindings,
    state: &State,
    cell_starts: &Buffer<u32>,
) -> Option<Mirrors> {
    let (capacity, entries) = (state.capacity().max(1), (cell_starts.raw().size() / 4) as u32);
    let most_texels = TEXELS_ACROSS * bindings.gpu.device().limits().max_texture_dimension_2d;
    let in_textures =
        bindings.gpu.reads() == Reads::Textures && capacity.max(entries) <= most_texels;
    let access =
        if in_textures { "spatial/sorted_textures.wgsl" } else { "spatial/sorted_buffers.wgsl" };
    bindings.prelude.number("TEXELS_ACROSS", TEXELS_ACROSS).include(access);
    bindings
        .prelude
        .number("SLOTS_PER_ROOT", SLOTS_PER_ROOT)
        .number("NODES_PER_ROOT", NODES_PER_ROOT);
    // An element holds four quantised positions, or half of a block's bounds.
    let broad_phase = capacity.div_ceil(4) + 2 * NODES_PER_ROOT * capacity.div_ceil(SLOTS_PER_ROOT);

    let size = |len: u32| [len.min(TEXELS_ACROSS), len.div_ceil(TEXELS_ACROSS)];
    let [.., bodies] = [
        ("broad_phase_data", "new_broad_phase_data", broad_phase),
        ("sorted_positions", "new_positions", capacity),
        ("sorted_motions", "new_motions", capacity),
        ("sorted_bodies", "new_bodies", capacity),
    ]
    .map(|(name, written_name, len)| {
        let texture = in_textures.then(|| bindings.texture(name, size(len), Rgba32Uint));
        if !in_textures {
            bindings.storage::<[u32; 4]>(name, len);
        }
        bindings.alias(written_name, name);
        texture
    });

    bindings.alias("unsorted_motions", "motions");
    let Some(bodies) = bodies else {
        bindings.alias("unsorted_positions", "positions");
        bindings.alias("run_starts", "cell_starts");
        return None;
    };
    bindings.alias("unsorted_positions", "sorted_bodies");
    let run_starts = bindings.texture("run_starts", size(entries), R32Uint);
    Some(Mirrors {
        positions: Mirror(state.positions.raw().clone(), bodies),
        cell_starts: Mirror(cell_starts.raw().clone(), run_starts),
    })
}

impl Mirror {
    pub fn update(&self, encoder: &mut wgpu::CommandEncoder) {
        let Self(buffer, texture) = self;
        let element = 4 * u32::from(texture.format().components());
        let len = (buffer.size() / u64::from(element)) as u32;
        let (rows, bytes_per_row) = (len / TEXELS_ACROSS, TEXELS_ACROSS * element);
        // One copy takes the whole rows, and another the part of a row that is left.
        for (y, width, height) in [(0, TEXELS_ACROSS, rows), (rows, len % TEXELS_ACROSS, 1)] {
            if width * height > 0 {
                let layout = wgpu::TexelCopyBufferLayout {
                    offset: u64::from(y) * u64::from(bytes_per_row),
                    bytes_per_row: Some(bytes_per_row),
                    rows_per_image: None,
                };
                let origin = wgpu::Origin3d { x: 0, y, z: 0 };
                encoder.copy_buffer_to_texture(
                    wgpu::TexelCopyBufferInfo { buffer, layout },
                    wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                    wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                );
            }
        }
    }
}
