// The sorted fish that searches read, kept in textures: the same bits as in `sorted_buffers.wgsl`.
// lavapipe fetches texels with vector instructions, but reads a buffer one lane at a time.

// @include common/fish.wgsl

// Each `new_` variable is the same texture, as the grid writes it.
@group(0) @binding(24) var sketches: texture_2d<u32>;
@group(0) @binding(25) var sorted_positions: texture_2d<u32>;
@group(0) @binding(26) var sorted_motions: texture_2d<u32>;
@group(0) @binding(27) var new_sketches: texture_storage_2d<rg32uint, write>;
@group(0) @binding(28) var new_positions: texture_storage_2d<rgba32uint, write>;
@group(0) @binding(29) var new_motions: texture_storage_2d<rgba32uint, write>;

fn texel_of(index: u32) -> vec2u {
    return vec2u(index % TEXELS_ACROSS, index / TEXELS_ACROSS);
}

fn sketches_at(pair: u32) -> vec2u {
    return textureLoad(sketches, texel_of(pair), 0).xy;
}

fn position_at(slot: u32) -> Position {
    let words = textureLoad(sorted_positions, texel_of(slot), 0);
    return Position(bitcast<vec3f>(words.xyz), words.w);
}

fn motion_at(slot: u32) -> Motion {
    let words = textureLoad(sorted_motions, texel_of(slot), 0);
    return Motion(bitcast<vec3f>(words.xyz), words.w);
}

fn store_sketches(pair: u32, both: vec2u) {
    textureStore(new_sketches, texel_of(pair), both.xyxy);
}

fn store_sorted(slot: u32, position: Position, motion: Motion) {
    textureStore(new_positions, texel_of(slot), vec4u(bitcast<vec3u>(position.centre), position.id));
    textureStore(new_motions, texel_of(slot), vec4u(bitcast<vec3u>(motion.velocity), motion.traits));
}
