// Reading and writing the packed parts of a fish.

// @include common/layout.wgsl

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
