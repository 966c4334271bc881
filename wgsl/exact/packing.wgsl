// Conversions between floats and packed fields. The first component goes in the lowest bits.

// @include exact/division.wgsl

// Returns the nearest of `steps` steps from 0 to 1. A signed field has as many below 0.
fn exact_to_steps(x: f32, lowest: f32, steps: f32) -> u32 {
    return u32(i32(floor(0.5 + steps * clamp(x, lowest, 1.0))));
}

fn exact_pack_bytes(v: vec4f, lowest: f32, steps: f32) -> u32 {
    return (exact_to_steps(v.x, lowest, steps) & 0xffu)
        | ((exact_to_steps(v.y, lowest, steps) & 0xffu) << 8u)
        | ((exact_to_steps(v.z, lowest, steps) & 0xffu) << 16u)
        | (exact_to_steps(v.w, lowest, steps) << 24u);
}

fn exact_pack_halves(v: vec2f, lowest: f32, steps: f32) -> u32 {
    return (exact_to_steps(v.x, lowest, steps) & 0xffffu) | (exact_to_steps(v.y, lowest, steps) << 16u);
}

fn exact_pack4x8snorm(v: vec4f) -> u32 {
    return exact_pack_bytes(v, -1.0, 127.0);
}

fn exact_pack4x8unorm(v: vec4f) -> u32 {
    return exact_pack_bytes(v, 0.0, 255.0);
}

fn exact_pack2x16snorm(v: vec2f) -> u32 {
    return exact_pack_halves(v, -1.0, 32767.0);
}

fn exact_pack2x16unorm(v: vec2f) -> u32 {
    return exact_pack_halves(v, 0.0, 65535.0);
}

// Multiplying is cheaper than dividing, and the largest field still gives exactly 1.
fn exact_unpack4x8snorm(word: u32) -> vec4f {
    let steps = vec4i(vec4u(word) << vec4u(24u, 16u, 8u, 0u)) >> vec4u(24u);
    return vec4f(max(steps, vec4i(-127))) * (1.0 / 127.0);
}

fn exact_unpack4x8unorm(word: u32) -> vec4f {
    return vec4f(vec4i((vec4u(word) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(0xffu))) * (1.0 / 255.0);
}

fn exact_unpack2x16snorm(word: u32) -> vec2f {
    let steps = vec2i(vec2u(word << 16u, word)) >> vec2u(16u);
    return vec2f(max(steps, vec2i(-32767))) * (1.0 / 32767.0);
}

fn exact_unpack2x16unorm(word: u32) -> vec2f {
    return vec2f(vec2i(vec2u(word & 0xffffu, word >> 16u))) * (1.0 / 65535.0);
}

// The exponents of a float and of a half-precision float differ by this bias, in place.
const EXACT_HALF_BIAS = 112u << 23u;

// Returns the bits of the nearest half-precision float. A tie goes to the even one.
fn exact_to_half(x: f32) -> u32 {
    let bits = exact_canonical_bits(x);
    let size = bits & ~EXACT_SIGN;
    let normal = (size - EXACT_HALF_BIAS + 0xfffu + ((size >> 13u) & 1u)) >> 13u;
    // The floats from 0.5 up are as far apart as the denormal halves, so the sum does the rounding.
    let denormal = exact_canonical_bits(abs(x) + 0.5) & EXACT_FRACTION;
    let half = select(min(normal, 0x7c00u), denormal, abs(x) < 0x1p-14);
    return select(half | ((bits & EXACT_SIGN) >> 16u), 0x7e00u, exact_is_nan(x));
}

fn exact_from_half(half: u32) -> f32 {
    let size = half & 0x7fffu;
    var x = select(bitcast<f32>((size << 13u) + EXACT_HALF_BIAS), f32(i32(size)) * 0x1p-24, size < 0x400u);
    x = select(x, select(exact_nan(), exact_infinity(), size == 0x7c00u), size >= 0x7c00u);
    return select(x, -x, (half & 0x8000u) != 0u);
}

fn exact_pack2x16float(v: vec2f) -> u32 {
    return exact_to_half(v.x) | (exact_to_half(v.y) << 16u);
}

fn exact_unpack2x16float(word: u32) -> vec2f {
    return vec2f(exact_from_half(word), exact_from_half(word >> 16u));
}

fn exact_quantizeToF16(x: f32) -> f32 {
    return exact_from_half(exact_to_half(x));
}
