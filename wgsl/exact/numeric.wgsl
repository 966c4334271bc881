// The scalar built-ins that WGSL defines by a formula, and those that take a float apart.

// @include exact/division.wgsl

fn exact_rem(a: f32, b: f32) -> f32 {
    return a - b * trunc(a / b);
}

fn exact_to_bool(x: f32) -> bool {
    return x != 0.0;
}

fn exact_saturate(x: f32) -> f32 {
    return clamp(x, 0.0, 1.0);
}

fn exact_sign(x: f32) -> f32 {
    return select(select(0.0, -1.0, x < 0.0), 1.0, x > 0.0);
}

fn exact_step(edge: f32, x: f32) -> f32 {
    return select(0.0, 1.0, edge <= x);
}

fn exact_smoothstep(low: f32, high: f32, x: f32) -> f32 {
    let t = saturate((x - low) / (high - low));
    return t * t * (3.0 - 2.0 * t);
}

fn exact_mix(a: f32, b: f32, t: f32) -> f32 {
    return a * (1.0 - t) + b * t;
}

// This rounds twice, as WGSL allows.
fn exact_fma(a: f32, b: f32, c: f32) -> f32 {
    return a * b + c;
}

fn exact_fract(x: f32) -> f32 {
    return x - floor(x);
}

fn exact_modf_fract(x: f32) -> f32 {
    return x - trunc(x);
}

fn exact_radians(x: f32) -> f32 {
    return x * 0.017453292519943295;
}

fn exact_degrees(x: f32) -> f32 {
    return x * 57.29577951308232;
}

fn exact_inverseSqrt(x: f32) -> f32 {
    return 1.0 / sqrt(x);
}

// Tests whether `x` is anything but zero, an infinity or a NaN.
fn exact_is_normal(x: f32) -> bool {
    let exponent = exact_canonical_bits(x) & EXACT_INFINITY;
    return (exponent != 0u) & (exponent != EXACT_INFINITY);
}

fn exact_frexp_exp(x: f32) -> i32 {
    return select(0, i32((exact_canonical_bits(x) >> 23u) & 0xffu) - 126, exact_is_normal(x));
}

fn exact_frexp_fract(x: f32) -> f32 {
    return bitcast<f32>(exact_canonical_bits(x) - (u32(exact_frexp_exp(x)) << 23u));
}

fn exact_ldexp(x: f32, power: i32) -> f32 {
    let bits = exact_canonical_bits(x);
    let exponent = i32((bits >> 23u) & 0xffu) + clamp(power, -256, 256);
    var scaled = (bits & ~EXACT_INFINITY) | (u32(exponent) << 23u);
    scaled = select(scaled, (bits & EXACT_SIGN) | EXACT_INFINITY, exponent >= 255);
    scaled = select(scaled, 0u, exponent <= 0);
    return bitcast<f32>(select(bits, scaled, exact_is_normal(x)));
}

// Returns `y`, negated if `x` is negative. This makes an odd function from its positive half.
fn exact_with_sign_of(x: f32, y: f32) -> f32 {
    return select(y, -y, x < 0.0);
}

// Returns `y`, or a NaN if `x` is one. `min`, `max` and `clamp` would otherwise lose it.
fn exact_unless_nan(x: f32, y: f32) -> f32 {
    return select(y, exact_nan(), exact_is_nan(x));
}
