// A fish is one element of each of three arrays, split by who reads them. At 16 bytes an element,
// one 128 MiB binding holds eight million. A fish's slot changes every step; its id never does.

struct Position {
    centre: vec3f,
    id: u32,
}

struct Motion {
    velocity: vec3f,
    // Bits 0-7: species. Bits 16-31: tail phase, in 65,536ths of a beat, so it never loses precision.
    traits: u32,
}

struct Body {
    // A quaternion in four 16-bit fractions. It turns +Z to the nose and +Y to the back.
    orientation: vec2u,
    length: f32,
    radius: f32,
}

// What the GPU alone knows. Kernels read it as a uniform, and are dispatched from `groups`.
struct Census {
    groups: vec3u,
    fish: u32,
    step: u32,
    // The largest level that any fish has now, or 0.
    bottom_level: u32,
    // Totals since the start. `fish` is always `born` - `eaten`.
    born: u32,
    eaten: u32,
    refused: u32,
    // The most fish that one search found past the neighbour budget in any step.
    most_over_budget: u32,
    // Totals of the last step. The search's two are kept only under COUNT_CANDIDATES.
    predicted: u32,
    candidates: u32,
    neighbours: u32,
}

fn species_of(motion: Motion) -> u32 {
    return select(0u, motion.traits & 0xffu, SPECIES_COUNT > 1u);
}

// A set of species has a bit for each.
fn is_among(species: u32, all: vec2u) -> bool {
    return ((select(all.x, all.y, species >= 32u) >> (species % 32u)) & 1u) != 0u;
}

fn is_pellet(species: u32) -> bool {
    return any(PELLETS != vec2u()) && is_among(species, PELLETS);
}

// In beats, within [0, 1).
fn tail_phase(motion: Motion) -> f32 {
    return f32(motion.traits >> 16u) / 65536.0;
}

fn advance_tail(traits: u32, beats: f32) -> u32 {
    return traits + (u32(fract(beats) * 65536.0 + 0.5) << 16u);
}

// Beats a second. A real fish covers about 0.7 of its length with each; slow ones still idle.
fn tail_rate(speed: f32, length: f32) -> f32 {
    return clamp(speed / (0.7 * length), 0.4, 6.0);
}

fn orientation_of(body: Body) -> vec4f {
    return normalize(vec4f(unpack2x16snorm(body.orientation.x), unpack2x16snorm(body.orientation.y)));
}

fn pack_orientation(q: vec4f) -> vec2u {
    return vec2u(pack2x16snorm(q.xy), pack2x16snorm(q.zw));
}
