// Turns floats into bits and back by arithmetic alone, as most rules would.
//
// @weight denormal = 1e-40

fn bits_of(x: f32) -> u32 {
    let parts = frexp(x);
    let kind = u32(x != x) + 2u * u32(x > 3.4e38) + 4u * u32(x < -3.4e38) + 8u * u32(1.0 / x < 0.0);
    return u32(i32(16777216.0 * parts.fract)) + 0x2000000u * u32(parts.exp) + 0x9e3779b1u * kind;
}

fn float_of(fish: Fish, bits: u32) -> f32 {
    let exponent = i32((bits >> 23u) & 255u);
    let fraction = bits & 0x7fffffu;
    var size = ldexp(f32(fraction | 0x800000u), exponent - 150);
    if exponent == 0 {
        size = select(fish.weights.denormal, 0.0, fraction == 0u);
    } else if exponent == 255 && fraction != 0u {
        size -= size;
    }
    return select(size, -size, bits >= 0x80000000u);
}
