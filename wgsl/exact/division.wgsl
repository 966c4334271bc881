// Division and square roots that are correctly rounded, as IEEE 754 defines them.
//
// The adapter's own operation only estimates the significand, within the few units that WGSL allows
// it. The remainder is then small enough for 32-bit integers to hold exactly, although the products
// overflow, and it decides the answer. So the result does not depend on the estimate.

// @include exact/primitives.wgsl

const EXACT_FRACTION = 0x007fffffu;
const EXACT_ONE = 0x3f800000u;
// Adding this to a number in [1, 2), in units of 2^-23, gives the bits of its float.
const EXACT_UNITS_TO_BITS = EXACT_ONE - EXACT_LEADING_BIT;

// Returns the significand of `bits` as a float in [1, 2), or in [2, 4) if it `is_doubled`.
fn exact_significand(bits: u32, is_doubled: bool) -> f32 {
    return bitcast<f32>((bits & EXACT_FRACTION) | select(EXACT_ONE, EXACT_ONE + EXACT_LEADING_BIT, is_doubled));
}

// Returns the low 32 bits of that significand in units of 2^-46.
fn exact_scaled(bits: u32, is_doubled: bool) -> u32 {
    return select(bits << 23u, bits << 24u, is_doubled);
}

// Returns an estimate of a number in [1, 2), in units of 2^-23.
fn exact_units(estimate: f32) -> u32 {
    return max(bitcast<u32>(estimate), EXACT_ONE) - EXACT_UNITS_TO_BITS;
}

// Tests whether a dividend's significand must be doubled to bring the quotient into [1, 2).
fn exact_is_doubled(x: u32, y: u32) -> bool {
    return i32(x & EXACT_FRACTION) < i32(y & EXACT_FRACTION);
}

// Returns the quotient of two floats' significands, in [1, 2). WGSL allows the estimate to be out by
// 2.5 units, and this corrects up to 3.5. A quotient is never halfway between two floats.
fn exact_quotient_significand(x: u32, y: u32) -> f32 {
    let is_doubled = exact_is_doubled(x, y);
    let estimate = exact_units(exact_significand(x, is_doubled) / exact_significand(y, false));
    let divisor = i32((y & EXACT_FRACTION) | EXACT_LEADING_BIT);
    let remainder = i32(exact_scaled(x, is_doubled)) - i32(estimate) * divisor;
    let size = abs(remainder);
    let half = divisor >> 1u;
    let steps = u32(size > half) + u32(size > half + divisor) + u32(size > half + 2 * divisor);
    let bits = estimate + EXACT_UNITS_TO_BITS;
    return bitcast<f32>(select(bits + steps, bits - steps, remainder < 0));
}

// Returns the power of two that scales that significand, with the quotient's sign. Inverting the
// bits of an exponent turns 2^n into 2^(1 - n), and swaps zero and infinity. So the products here
// also give the quotients that are zero, infinite or undefined.
fn exact_quotient_scale(a: f32, b: f32) -> f32 {
    let x = bitcast<u32>(a);
    let y = bitcast<u32>(b);
    let sign = (x ^ select(y, 0u, exact_is_zero(b))) & EXACT_SIGN;
    let fraction = bitcast<u32>(select(0.5, 0.25, exact_is_doubled(x, y)));
    let factor = bitcast<f32>(select(EXACT_NAN, fraction, exact_are_ordered(a, b)) | sign);
    // The larger power takes the factor, so that nothing leaves the range unless the quotient does.
    let larger = bitcast<f32>(max(x & EXACT_INFINITY, ~y & EXACT_INFINITY));
    let smaller = bitcast<f32>(min(x & EXACT_INFINITY, ~y & EXACT_INFINITY));
    return exact_pin(exact_pin(larger) * exact_pin(factor)) * exact_pin(smaller);
}

fn exact_div(a: f32, b: f32) -> f32 {
    let significand = exact_quotient_significand(bitcast<u32>(a), bitcast<u32>(b));
    return exact_result(exact_pin(significand) * exact_operand(exact_quotient_scale(a, b)));
}

fn exact_sqrt(a: f32) -> f32 {
    let x = bitcast<u32>(a);

    // An odd power of two moves into the significand, which is then in [1, 4).
    let is_doubled = (x & EXACT_LEADING_BIT) == 0u;
    let square = exact_significand(x, is_doubled);
    let estimate = exact_units(sqrt(square));
    let scaled_square = exact_scaled(x, is_doubled);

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
