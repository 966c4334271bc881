// The sorted fish that searches read, kept in storage buffers. `sorted_textures.wgsl` is its twin.

// @include common/fish.wgsl

// Each `new_` variable is the same buffer, as the grid writes it.
@group(0) @binding(24) var<storage, read> sketches: array<vec2u>;
@group(0) @binding(25) var<storage, read> sorted_positions: array<Position>;
@group(0) @binding(26) var<storage, read> sorted_motions: array<Motion>;
@group(0) @binding(27) var<storage, read_write> new_sketches: array<vec2u>;
@group(0) @binding(28) var<storage, read_write> new_positions: array<Position>;
@group(0) @binding(29) var<storage, read_write> new_motions: array<Motion>;

fn sketches_at(pair: u32) -> vec2u {
    return sketches[pair];
}

fn position_at(slot: u32) -> Position {
    return sorted_positions[slot];
}

fn motion_at(slot: u32) -> Motion {
    return sorted_motions[slot];
}

fn store_sketches(pair: u32, both: vec2u) {
    new_sketches[pair] = both;
}

fn store_sorted(slot: u32, position: Position, motion: Motion) {
    new_positions[slot] = position;
    new_motions[slot] = motion;
}
