//! Where the sorted fish are kept. Mirrors `wgsl/sim/sorted_buffers.wgsl` and its twin for textures.

use wgpu::TextureFormat::{Rg32Uint, Rgba32Uint};

use crate::gpu::{Bindings, Reads};

const TEXELS_ACROSS: u32 = 2048;

pub(super) fn declare(bindings: &mut Bindings, capacity: u32) {
    let capacity = capacity.max(1);
    let most_texels = TEXELS_ACROSS * bindings.gpu.device().limits().max_texture_dimension_2d;
    let in_textures = bindings.gpu.reads() == Reads::Textures && capacity <= most_texels;
    for (name, written_name, element, len) in [
        ("sketches", "new_sketches", Rg32Uint, capacity.div_ceil(2)),
        ("sorted_positions", "new_positions", Rgba32Uint, capacity),
        ("sorted_motions", "new_motions", Rgba32Uint, capacity),
    ] {
        if in_textures {
            bindings.texture(name, [len.min(TEXELS_ACROSS), len.div_ceil(TEXELS_ACROSS)], element);
        } else {
            bindings.storage::<u32>(name, len * u32::from(element.components()));
        }
        bindings.alias(written_name, name);
    }
    let access = if in_textures { "sim/sorted_textures.wgsl" } else { "sim/sorted_buffers.wgsl" };
    bindings.prelude.number("TEXELS_ACROSS", TEXELS_ACROSS).include(access);
}
