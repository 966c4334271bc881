// Stateless randomness: a hash of the seed, a fish's id and a counter such as the step.
// `src/scene/random.rs` is its twin.

// An integer mixer with the multipliers of MurmurHash3's finaliser. It is a bijection.
fn mix_bits(value: u32) -> u32 {
    var x = value;
    x = (x ^ (x >> 16u)) * 0x85ebca6bu;
    x = (x ^ (x >> 13u)) * 0xc2b2ae35u;
    return x ^ (x >> 16u);
}

// Extends a hash by one value. The constant keeps all-zero input from hashing to zero.
fn hash(state: u32, value: u32) -> u32 {
    return mix_bits(state + 0x9e3779b9u + mix_bits(value));
}

// Uniform in [0, 1).
fn to_fraction(bits: u32) -> f32 {
    return f32(bits >> 8u) / 16777216.0;
}

fn to_fractions(bits: u32) -> vec3f {
    return vec3f(to_fraction(hash(bits, 0u)), to_fraction(hash(bits, 1u)), to_fraction(hash(bits, 2u)));
}

// Uniform on the unit sphere, or on the XZ circle when `flat`.
fn to_direction(bits: u32, flat: bool) -> vec3f {
    let angle = (to_fraction(hash(bits, 0u)) - 0.5) * 6.28318531;
    let y = select(2.0 * to_fraction(hash(bits, 1u)) - 1.0, 0.0, flat);
    let across = sqrt(1.0 - y * y);
    return vec3f(across * cos(angle), y, across * sin(angle));
}
