// Exponentials, logarithms, powers and the hyperbolic functions. Each reduces its argument by a power
// of two, and sums a Taylor series.

// @include exact/numeric.wgsl

const EXACT_LN_TWO = 0.6931471805599453;
// The first nine bits of ln 2, whose product with any exponent needs no rounding, and the rest.
const EXACT_LN_TWO_HIGH = 0.693359375;
const EXACT_LN_TWO_LOW = EXACT_LN_TWO - EXACT_LN_TWO_HIGH;

// Returns e^r - 1, for |r| up to ln 2 / 2.
fn exact_exp_series(r: f32) -> f32 {
    let tail = 1.0 / 120.0 + r * (1.0 / 720.0 + r * (1.0 / 5040.0));
    return r + r * r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * tail)));
}

fn exact_exp2(x: f32) -> f32 {
    let within = clamp(x, -160.0, 160.0);
    let power = round(within);
    return exact_unless_nan(x, ldexp(1.0 + exact_exp_series((within - power) * EXACT_LN_TWO), i32(power)));
}

fn exact_exp(x: f32) -> f32 {
    let within = clamp(x, -110.0, 110.0);
    let power = round(within * (1.0 / EXACT_LN_TWO));
    let rest = within - power * EXACT_LN_TWO_HIGH - power * EXACT_LN_TWO_LOW;
    return exact_unless_nan(x, ldexp(1.0 + exact_exp_series(rest), i32(power)));
}

// Returns e^x - 1, without cancellation when `x` is small.
fn exact_exp_minus_one(x: f32) -> f32 {
    return select(exp(x) - 1.0, exact_exp_series(x), abs(x) < 0.5 * EXACT_LN_TWO);
}

// Writes `x` as m × 2^n with m in [√½, √2), and returns (n, ln m). The second is the whole answer
// if `x` is not a positive, finite number.
fn exact_log_parts(x: f32) -> vec2f {
    let parts = frexp(x);
    let is_low = parts.fract < 0.70710678;
    let f = select(parts.fract, 2.0 * parts.fract, is_low) - 1.0;
    // ln(1 + f) is 2 atanh(s), whose first term, 2s, equals f - sf.
    let s = f / (2.0 + f);
    let z = s * s;
    let series = f - s * (f - z * (2.0 / 3.0 + z * (2.0 / 5.0 + z * (2.0 / 7.0 + z * (2.0 / 9.0)))));
    let special = select(select(exact_nan(), exact_infinity(), x > 0.0), -exact_infinity(), x == 0.0);
    return vec2f(f32(parts.exp - i32(is_low)), select(special, series, exact_is_normal(x) & (x > 0.0)));
}

fn exact_log(x: f32) -> f32 {
    let parts = exact_log_parts(x);
    return parts.x * EXACT_LN_TWO_HIGH + (parts.x * EXACT_LN_TWO_LOW + parts.y);
}

fn exact_log2(x: f32) -> f32 {
    let parts = exact_log_parts(x);
    return parts.x + parts.y * (1.0 / EXACT_LN_TWO);
}

// Returns ln(1 + x). The quotient makes up for the rounding of the sum.
fn exact_log_one_plus(x: f32) -> f32 {
    let sum = 1.0 + x;
    return select(log(sum) * (x / (sum - 1.0)), x, (sum == 1.0) | (x == exact_infinity()));
}

// WGSL leaves a negative base undefined. Compilers turn `pow(x, 2.0)` into a product, and rules
// rely on that, so a whole exponent is accepted here.
fn exact_pow(x: f32, y: f32) -> f32 {
    let size = select(exp2(y * log2(abs(x))), 1.0, (y == 0.0) | (abs(x) == 1.0));
    let is_odd = floor(0.5 * y) != 0.5 * y;
    return select(size, select(select(size, -size, is_odd), exact_nan(), floor(y) != y), x < 0.0);
}

// Returns e^x / 2, for an `x` whose exponential may overflow.
fn exact_half_exp(x: f32) -> f32 {
    let root = exp(0.5 * x);
    return 0.5 * root * root;
}

fn exact_sinh(x: f32) -> f32 {
    let t = exact_exp_minus_one(abs(x));
    return exact_with_sign_of(x, select(0.5 * (t + t / (t + 1.0)), exact_half_exp(abs(x)), abs(x) > 80.0));
}

fn exact_cosh(x: f32) -> f32 {
    let t = exp(abs(x));
    return select(0.5 * (t + 1.0 / t), exact_half_exp(abs(x)), abs(x) > 80.0);
}

fn exact_tanh(x: f32) -> f32 {
    let t = exact_exp_minus_one(2.0 * min(abs(x), 10.0));
    return exact_unless_nan(x, exact_with_sign_of(x, t / (t + 2.0)));
}

// Past 4,096, adding 1 to a square changes nothing, and the square may overflow.
fn exact_asinh(x: f32) -> f32 {
    let near = exact_log_one_plus(abs(x) + x * x / (1.0 + sqrt(1.0 + x * x)));
    return exact_with_sign_of(x, select(near, log(abs(x)) + EXACT_LN_TWO, abs(x) > 4096.0));
}

fn exact_acosh(x: f32) -> f32 {
    let t = x - 1.0;
    let near = select(exact_log_one_plus(t + sqrt(t * (t + 2.0))), exact_nan(), x < 1.0);
    return select(near, log(x) + EXACT_LN_TWO, x > 4096.0);
}

fn exact_atanh(x: f32) -> f32 {
    return exact_with_sign_of(x, 0.5 * exact_log_one_plus(2.0 * abs(x) / (1.0 - abs(x))));
}
