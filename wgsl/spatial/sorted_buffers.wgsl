// Reads and writes the sorted fish in storage buffers. `sorted_textures.wgsl` offers the same
// functions for textures, and a shader includes one of the two.

// @include common/fish.wgsl

// These are the state's `positions` and `motions`, and the grid's `cell_starts`.
var<storage, read> unsorted_positions: array<Position>;
var<storage, read> unsorted_motions: array<Motion>;
var<storage, read> run_starts: array<u32>;
// Searches read these four buffers. The grid writes the same four through the `new_` variables.
var<storage, read> broad_phase_data: array<vec4u>;
var<storage, read> sorted_positions: array<Position>;
var<storage, read> sorted_motions: array<Motion>;
var<storage, read> sorted_bodies: array<Body>;
var<storage, read_write> new_broad_phase_data: array<vec4u>;
var<storage, read_write> new_positions: array<Position>;
var<storage, read_write> new_motions: array<Motion>;
var<storage, read_write> new_bodies: array<Body>;

fn unsorted_position(slot: u32) -> Position {
    return unsorted_positions[slot];
}

fn unsorted_motion(slot: u32) -> Motion {
    return unsorted_motions[slot];
}

// Returns the first sorted slot of the cell at this entry of the table.
fn start_of(entry: u32) -> u32 {
    return run_starts[entry];
}

// Returns the quantised positions of four slots from 4 × `element` on. `bounds.wgsl` describes the
// elements after those.
fn broad_phase_at(element: u32) -> vec4u {
    return broad_phase_data[element];
}

fn position_at(slot: u32) -> Position {
    return sorted_positions[slot];
}

fn motion_at(slot: u32) -> Motion {
    return sorted_motions[slot];
}

fn body_at(slot: u32) -> Body {
    return sorted_bodies[slot];
}

fn store_broad_phase(element: u32, words: vec4u) {
    new_broad_phase_data[element] = words;
}

fn store_position(slot: u32, position: Position) {
    new_positions[slot] = position;
}

fn store_motion(slot: u32, motion: Motion) {
    new_motions[slot] = motion;
}

fn store_body(slot: u32, body: Body) {
    new_bodies[slot] = body;
}
