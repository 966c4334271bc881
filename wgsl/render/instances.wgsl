// Declares the simulation's fish buffers as drawing reads them, and the drawing constants of each
// species.

// @include common/fish.wgsl
// @include render/view.wgsl

struct Look {
    // The radius, in fish lengths, of a sphere that holds the mesh however it bends.
    @align(16) bounding_radius: f32,
    // The amplitude of the tail's swing, in fish lengths.
    tail_amplitude: f32,
    // This multiplies the fish's length when its level of detail is chosen. It exceeds 1 for a deep
    // body.
    detail_scale: f32,
    fin_opacity: f32,
    // Half the size of the bounding box of the mesh at rest, in fish lengths.
    half_size: vec3f,
}

// One visible fish.
struct Instance {
    slot: u32,
    // The fractions of sunlight and skylight that reach the fish, as two 16-bit unorms.
    light: u32,
}

// There is a list of instances for each level of detail of each species.
const LISTS = SPECIES_COUNT * DETAIL_LEVELS;

var<storage, read> positions: array<Position>;
var<storage, read> motions: array<Motion>;
var<storage, read> bodies: array<Body>;
var<uniform> all_looks: array<Look, MAX_SPECIES>;

// Returns a fish's position at the time of the picture, relative to `origin`.
fn relative_position(origin: vec3f, slot: u32) -> vec3f {
    return drawn_at(positions[slot].centre) - origin - view.lag * motions[slot].velocity;
}

// Returns the length of a fish's mesh in world units. For a pellet that is its diameter.
fn size_of(slot: u32) -> f32 {
    return select(bodies[slot].length, 2.0 * bodies[slot].radius, is_pellet(species_of(motions[slot])));
}
