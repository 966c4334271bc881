// The circular functions and their inverses, which are accurate for arguments of any size.

// @include exact/numeric.wgsl

const EXACT_PI = 3.141592653589793;

// Returns 32 bits of 2/π. Bit 32 is the first after the point.
fn exact_two_over_pi(first_bit: u32) -> u32 {
    const words = array(0u, 0xa2f9836eu, 0x4e441529u, 0xfc2757d1u, 0xf534ddc0u, 0xdb629599u, 0x3c439041u, 0xfe5163abu);
    let word = first_bit / 32u;
    let shift = first_bit % 32u;
    return (words[word] << shift) | ((words[word + 1u] >> 1u) >> (31u - shift));
}

// Returns the high word of the 64-bit product.
fn exact_high_product(a: u32, b: u32) -> u32 {
    let middle = (a >> 16u) * (b & 0xffffu) + (((a & 0xffffu) * (b & 0xffffu)) >> 16u);
    let other_middle = (a & 0xffffu) * (b >> 16u) + (middle & 0xffffu);
    return (a >> 16u) * (b >> 16u) + (middle >> 16u) + (other_middle >> 16u);
}

struct ExactAngle {
    quarter_turns: u32,
    // What is left over, in radians within ±π/4.
    rest: f32,
}

// Reduces |x| by Payne and Hanek's method. The significand is multiplied by only those 96 bits of
// 2/π that affect the last turn, which gives the quarter turns with 62 bits after the point.
fn exact_reduce_angle(x: f32) -> ExactAngle {
    let bits = exact_canonical_bits(x) & ~EXACT_SIGN;
    let significand = (bits & EXACT_FRACTION) | EXACT_LEADING_BIT;
    let first_bit = max(bits >> 23u, 120u) - 120u;
    let middle = exact_two_over_pi(first_bit + 32u);
    let low = significand * middle + exact_high_product(significand, exact_two_over_pi(first_bit + 64u));
    let carry = u32(low < significand * middle);
    let high = significand * exact_two_over_pi(first_bit) + exact_high_product(significand, middle) + carry;

    let quarter_turns = (high + 0x20000000u) >> 30u;
    let fraction = f32(i32(high - (quarter_turns << 30u))) + f32(low) * 0x1p-32;
    let rest = select(fraction * (0.5 * EXACT_PI * 0x1p-30), exact_nan(), bits >= EXACT_INFINITY);
    let is_small = abs(x) <= 0.25 * EXACT_PI;
    return ExactAngle(select(quarter_turns, 0u, is_small), select(rest, abs(x), is_small));
}

// Returns the sine of an angle that is turned on by `more` quarter turns.
fn exact_sine_of(angle: ExactAngle, more: u32) -> f32 {
    let r = angle.rest;
    let z = r * r;
    let sine = r - r * z * (1.0 / 6.0 - z * (1.0 / 120.0 - z * (1.0 / 5040.0 - z * (1.0 / 362880.0))));
    let cosine = 1.0 - z * (0.5 - z * (1.0 / 24.0 - z * (1.0 / 720.0 - z * (1.0 / 40320.0 - z * (1.0 / 3628800.0)))));
    let quadrant = angle.quarter_turns + more;
    let size = select(sine, cosine, (quadrant & 1u) != 0u);
    return select(size, -size, (quadrant & 2u) != 0u);
}

fn exact_sin(x: f32) -> f32 {
    return exact_with_sign_of(x, exact_sine_of(exact_reduce_angle(x), 0u));
}

fn exact_cos(x: f32) -> f32 {
    return exact_sine_of(exact_reduce_angle(x), 1u);
}

fn exact_tan(x: f32) -> f32 {
    let angle = exact_reduce_angle(x);
    return exact_with_sign_of(x, exact_sine_of(angle, 0u) / exact_sine_of(angle, 1u));
}

// Returns the arctangent of a slope from 0 to 1. One above tan(π/8) is measured from the diagonal.
fn exact_atan_series(slope: f32) -> f32 {
    let is_steep = slope > 0.41421356;
    let t = select(slope, (slope - 1.0) / (slope + 1.0), is_steep);
    let z = t * t;
    let tail = 1.0 / 11.0 - z * (1.0 / 13.0 - z * (1.0 / 15.0 - z * (1.0 / 17.0)));
    let series = t - t * z * (1.0 / 3.0 - z * (1.0 / 5.0 - z * (1.0 / 7.0 - z * (1.0 / 9.0 - z * tail))));
    return select(0.0, 0.25 * EXACT_PI, is_steep) + series;
}

// The angle of the origin is 0.
fn exact_atan2(y: f32, x: f32) -> f32 {
    let is_upright = abs(y) > abs(x);
    let slope = select(abs(y), abs(x), is_upright) / select(abs(x), abs(y), is_upright);
    let least = exact_atan_series(select(slope, sign(abs(x)), abs(x) == abs(y)));
    let acute = select(least, 0.5 * EXACT_PI - least, is_upright);
    return exact_with_sign_of(y, select(acute, EXACT_PI - acute, x < 0.0));
}

fn exact_atan(x: f32) -> f32 {
    return atan2(x, 1.0);
}

fn exact_asin(x: f32) -> f32 {
    return atan2(x, sqrt((1.0 - x) * (1.0 + x)));
}

fn exact_acos(x: f32) -> f32 {
    return atan2(sqrt((1.0 - x) * (1.0 + x)), x);
}
