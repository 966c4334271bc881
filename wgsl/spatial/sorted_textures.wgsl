// Reads and writes the sorted fish in textures, which hold the same bits as the buffers of
// `sorted_buffers.wgsl`. lavapipe fetches texels with vector instructions, but reads a buffer one
// lane and one word at a time. Storage textures are its fastest kind because they have no mip
// levels, but a kernel may read only four.

// @include common/fish.wgsl

// This is a copy of the state's `positions`, in the texture that the grid later fills with bodies.
var unsorted_positions: texture_storage_2d<rgba32uint, read>;
// This is the state's `motions`.
var<storage, read> unsorted_motions: array<Motion>;
// This is a copy of the grid's `cell_starts`.
var run_starts: texture_storage_2d<r32uint, read>;
// Searches read these four textures. The grid writes the same four through the `new_` variables.
var broad_phase_data: texture_storage_2d<rgba32uint, read>;
var sorted_positions: texture_storage_2d<rgba32uint, read>;
var sorted_motions: texture_storage_2d<rgba32uint, read>;
var sorted_bodies: texture_2d<u32>;
var new_broad_phase_data: texture_storage_2d<rgba32uint, write>;
var new_positions: texture_storage_2d<rgba32uint, write>;
var new_motions: texture_storage_2d<rgba32uint, write>;
var new_bodies: texture_storage_2d<rgba32uint, write>;

fn texel_of(index: u32) -> vec2u {
    return vec2u(index % TEXELS_ACROSS, index / TEXELS_ACROSS);
}

fn as_position(words: vec4u) -> Position {
    return Position(bitcast<vec3f>(words.xyz), words.w);
}

fn as_motion(words: vec4u) -> Motion {
    return Motion(bitcast<vec3f>(words.xyz), words.w);
}

fn unsorted_position(slot: u32) -> Position {
    return as_position(textureLoad(unsorted_positions, texel_of(slot)));
}

fn unsorted_motion(slot: u32) -> Motion {
    return unsorted_motions[slot];
}

fn start_of(entry: u32) -> u32 {
    return textureLoad(run_starts, texel_of(entry)).x;
}

// Returns the quantised positions of four slots from 4 × `element` on. `bounds.wgsl` describes the
// elements after those.
fn broad_phase_at(element: u32) -> vec4u {
    return textureLoad(broad_phase_data, texel_of(element));
}

fn position_at(slot: u32) -> Position {
    return as_position(textureLoad(sorted_positions, texel_of(slot)));
}

fn motion_at(slot: u32) -> Motion {
    return as_motion(textureLoad(sorted_motions, texel_of(slot)));
}

fn body_at(slot: u32) -> Body {
    let words = textureLoad(sorted_bodies, texel_of(slot), 0);
    return Body(words.xy, bitcast<f32>(words.z), bitcast<f32>(words.w));
}

fn store_broad_phase(element: u32, words: vec4u) {
    textureStore(new_broad_phase_data, texel_of(element), words);
}

fn store_position(slot: u32, position: Position) {
    textureStore(new_positions, texel_of(slot), vec4u(bitcast<vec3u>(position.centre), position.id));
}

fn store_motion(slot: u32, motion: Motion) {
    textureStore(new_motions, texel_of(slot), vec4u(bitcast<vec3u>(motion.velocity), motion.traits));
}

fn store_body(slot: u32, body: Body) {
    let sizes = bitcast<vec2u>(vec2f(body.length, body.radius));
    textureStore(new_bodies, texel_of(slot), vec4u(body.orientation, sizes));
}
