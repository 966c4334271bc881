// The shapes that overlays are made of. Each has its place in the world, and its width on screen.

// @include render/view.wgsl

struct Stroke {
    // Offsets from the eye.
    start: vec3f,
    // Linear RGB and opacity, in a byte each. A stroke of all zeros draws nothing.
    colour: u32,
    // A round shape has its radius in X, and the least pixels for that in Y.
    end: vec3f,
    // Bits 0-3: the shape. 4: ON_TOP. From 8: the width, in quarters of a pixel at 720 rows.
    style: u32,
}

const LINE = 0u;
const ARROW = 1u;
// A line with a dot at its end.
const PIN = 2u;
// The round shapes, which face the eye.
const BUBBLE = 3u;
const DOT = 4u;
const BULLSEYE = 5u;
const BRACKETS = 6u;
// Nothing hides it, and it has a dark edge.
const ON_TOP = 16u;

fn stroke_of(shape: u32, start: vec3f, end: vec3f, colour: vec4f, width: f32) -> Stroke {
    return Stroke(start, pack4x8unorm(colour), end, shape | (u32(4.0 * width) << 8u));
}

fn round_stroke(shape: u32, centre: vec3f, radius: f32, least_pixels: f32, colour: vec4f, width: f32) -> Stroke {
    return stroke_of(shape, centre, vec3f(radius, least_pixels, 0.0), colour, width);
}
