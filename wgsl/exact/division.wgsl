// Division and square roots that are correctly rounded, as IEEE 754 defines them.
//
// The adapter's own operation only estimates the significand, within the few units that WGSL allows
// it. The remainder is then small enough for 32-bit integers to hold exactly, although the products
// overflow, and it decides the answer. So the result does not depend on the estimate.

// @include exact/primitives.wgsl

const EXACT_FRACTION = 0x007fffffu;
const EXACT_ONE = 0x3f800000u;

// Returns the significand of `bits` as a float in [1, 2), or in [2, 4) if `doubled` is 1.
fn exact_significand(bits: u32, doubled: u32) -> f32 {
    return bitcast<f32>(((bits & EXACT_FRACTION) | EXACT_ONE) + (doubled << 23u));
}

// Returns an estimate of a number in [1, 2), in units of 2^-23.
fn exact_units(estimate: f32) -> u32 {
    return max(bitcast<u32>(estimate), EXACT_ONE) - (EXACT_ONE - EXACT_LEADING_BIT);
}

fn exact_div(a: f32, b: f32) -> f32 {
    let x = exact_magnitude_bits(a);
    let y = exact_magnitude_bits(b);

    // A smaller dividend is doubled, so that the quotient is in [1, 2). WGSL allows the estimate to
    // be out by 2.5 units, and this corrects up to 3.5. A quotient is never halfway between two.
    let doubled = u32((x & EXACT_FRACTION) < (y & EXACT_FRACTION));
    let estimate = exact_units(exact_significand(x, doubled) / exact_significand(y, 0u));
    let divisor = (y & EXACT_FRACTION) | EXACT_LEADING_BIT;
    let remainder = i32((x << (23u + doubled)) - estimate * divisor);
    let size = u32(abs(remainder));
    let half = divisor >> 1u;
    let steps = u32(size > half) + u32(size > half + divisor) + u32(size > half + 2u * divisor);

    let sign = (bitcast<u32>(a) ^ bitcast<u32>(b)) & EXACT_SIGN;
    let exponent = i32((x >> 23u) - (y >> 23u) + 127u - doubled);
    let estimated = ((u32(exponent - 1) << 23u) | sign) + estimate;
    let quotient = select(estimated + steps, estimated - steps, remainder < 0);

    let is_zero = exact_is_zero(a) | (y == EXACT_INFINITY) | (exponent <= 0);
    let is_infinite = exact_is_zero(b) | (x == EXACT_INFINITY) | (exponent >= 255);
    // 0 / 0 and ∞ / ∞ are both at once.
    let is_undefined = !exact_are_ordered(a, b) | (is_zero & is_infinite);
    let infinity = EXACT_INFINITY | select(sign, bitcast<u32>(a) & EXACT_SIGN, exact_is_zero(b));
    let special = select(select(0u, infinity, is_infinite), EXACT_NAN, is_undefined);
    return bitcast<f32>(select(quotient, special, is_zero | is_infinite | is_undefined));
}

fn exact_sqrt(a: f32) -> f32 {
    let x = bitcast<u32>(a);

    // An odd power of two moves into the significand, which is then in [1, 4).
    let doubled = ~(x >> 23u) & 1u;
    let square = exact_significand(x, doubled);
    let estimate = exact_units(sqrt(square));
    let scaled_square = x << (23u + doubled);

    // One Newton step, with a slope from the bits of `square` that is right within 3.5%, comes within
    // half a unit from up to 14 away. Adding 1.5 × 2^15 leaves 256ths in the low bits of a float.
    let slope = bitcast<f32>(0x5f375a86u - 24u * EXACT_LEADING_BIT - (bitcast<u32>(square) >> 1u));
    let step = exact_pin(f32(i32(scaled_square - estimate * estimate))) * exact_pin(slope);
    let below = estimate + u32((bitcast<i32>(exact_pin(step) + 49152.0) - 0x47400000) >> 8u);
    let root = below + u32(i32(scaled_square - below * below) > i32(below));

    let special = select(select(EXACT_NAN, x, x == EXACT_INFINITY), 0u, exact_is_zero(a));
    let is_special = x - EXACT_LEADING_BIT >= EXACT_INFINITY - EXACT_LEADING_BIT;
    return bitcast<f32>(select(((((x >> 23u) + 125u) >> 1u) << 23u) + root, special, is_special));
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
