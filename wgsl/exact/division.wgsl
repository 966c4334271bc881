// Division and square roots that are correctly rounded, as IEEE 754 defines them.
//
// Newton's method, from a seed that integer arithmetic makes, gives a significand within a few
// dozen units of the answer. Its remainder is then small enough for 32-bit integers to hold
// exactly, although the products overflow, and that decides the last bit.

// @include exact/primitives.wgsl

const EXACT_FRACTION = 0x007fffffu;
// A significand's leading bit, which is also the lowest bit of a float's exponent.
const EXACT_LEADING_BIT = 0x00800000u;
const EXACT_ONE = 0x3f800000u;

// These two are for operands that are known to be normal numbers.
fn exact_product(a: f32, b: f32) -> f32 {
    return exact_pin(a) * exact_pin(b);
}

fn exact_difference(a: f32, b: f32) -> f32 {
    return exact_pin(a) - exact_pin(b);
}

// Returns a number near the range [1, 2] in units of 2^-23.
fn exact_significand(x: f32) -> u32 {
    return bitcast<u32>(x) - (EXACT_ONE - EXACT_LEADING_BIT);
}

// Returns `remainder` × `factor` / 2^`shift`, to the nearest 1/256 and then rounded down. Adding
// 1.5 × 2^15 leaves the 256ths in the low bits of a float.
fn exact_correction(remainder: u32, factor: f32, shift: u32) -> u32 {
    let scale = bitcast<f32>(bitcast<u32>(factor) - shift * EXACT_LEADING_BIT);
    let sum = exact_difference(exact_product(f32(i32(remainder)), scale), -49152.0);
    return u32((bitcast<i32>(sum) - 0x47400000) >> 8u);
}

// Returns 1 / `d` within 2 × 10^-6 of itself, for `d` in [1, 2). A Newton step always falls short,
// so the first aims a little high.
fn exact_reciprocal_estimate(d: f32) -> f32 {
    let seed = bitcast<f32>(0x7ef311c7u - bitcast<u32>(d));
    let better = exact_product(seed, exact_difference(2.0013, exact_product(d, seed)));
    return exact_product(better, exact_difference(2.0, exact_product(d, better)));
}

fn exact_div(a: f32, b: f32) -> f32 {
    let sign = (bitcast<u32>(exact_operand(a)) ^ bitcast<u32>(exact_operand(b))) & EXACT_SIGN;
    let x = bitcast<u32>(exact_operand(a)) & ~EXACT_SIGN;
    let y = bitcast<u32>(exact_operand(b)) & ~EXACT_SIGN;

    // A smaller dividend is doubled, so that the quotient is in [1, 2).
    let doubled = u32((x & EXACT_FRACTION) < (y & EXACT_FRACTION));
    let dividend = bitcast<f32>(((x & EXACT_FRACTION) | EXACT_ONE) + (doubled << 23u));
    let divisor = (y & EXACT_FRACTION) | EXACT_LEADING_BIT;
    let reciprocal = exact_reciprocal_estimate(bitcast<f32>((y & EXACT_FRACTION) | EXACT_ONE));
    let scaled_dividend = x << (23u + doubled);
    let estimate = exact_significand(exact_product(dividend, reciprocal));
    let below = estimate + exact_correction(scaled_dividend - estimate * divisor, reciprocal, 23u);
    let quotient = below + u32(2 * i32(scaled_dividend - below * divisor) > i32(divisor));

    let exponent = i32((x >> 23u) - (y >> 23u) + 127u - doubled);
    let usual = ((u32(exponent - 1) << 23u) + quotient) | sign;
    let finite = select(usual, 0u, (exponent <= 1) | (x == 0u) | (y == EXACT_INFINITY));
    let number = select(finite, EXACT_INFINITY | sign, (exponent >= 255) | (y == 0u) | (x == EXACT_INFINITY));
    let is_undefined = (max(x, y) > EXACT_INFINITY) | ((x == y) & ((y == 0u) | (y == EXACT_INFINITY)));
    return bitcast<f32>(select(number, EXACT_NAN, is_undefined));
}

// Returns 1 / √`m` within 2 × 10^-6 of itself, for `m` in [1, 4).
fn exact_inverse_root_estimate(m: f32) -> f32 {
    let half = bitcast<f32>(bitcast<u32>(m) - EXACT_LEADING_BIT);
    let seed = bitcast<f32>(0x5f375a86u - (bitcast<u32>(m) >> 1u));
    let better = exact_product(seed, exact_difference(1.50088, exact_product(exact_product(half, seed), seed)));
    return exact_product(better, exact_difference(1.5, exact_product(exact_product(half, better), better)));
}

fn exact_sqrt(a: f32) -> f32 {
    let x = bitcast<u32>(exact_operand(a));

    // An odd power of two moves into the significand, which is then in [1, 4).
    let doubled = ~(x >> 23u) & 1u;
    let m = bitcast<f32>(((x & EXACT_FRACTION) | EXACT_ONE) + (doubled << 23u));
    let inverse_root = exact_inverse_root_estimate(m);
    let scaled_square = x << (23u + doubled);
    let estimate = exact_significand(exact_product(m, inverse_root));
    let below = estimate + exact_correction(scaled_square - estimate * estimate, inverse_root, 24u);
    let root = below + u32(i32(scaled_square - below * below) > i32(below));

    let bits = ((((x >> 23u) + 125u) >> 1u) << 23u) + root;
    return bitcast<f32>(select(select(bits, x, (x == 0u) | (x == EXACT_INFINITY)), EXACT_NAN, x > EXACT_INFINITY));
}

// WGSL defines integer division by zero, and the sign of a remainder, but OpenGL does not.
fn exact_uint_div(a: u32, b: u32) -> u32 {
    return a / max(b, 1u);
}

fn exact_uint_rem(a: u32, b: u32) -> u32 {
    return a % max(b, 1u);
}

fn exact_int_div(a: i32, b: i32) -> i32 {
    return a / select(b, 1, (b == 0) | ((b == -1) & (bitcast<u32>(a) == EXACT_SIGN)));
}

fn exact_int_rem(a: i32, b: i32) -> i32 {
    return select(a - b * exact_int_div(a, b), 0, b == 0);
}
