// The operations that adapters already round alike, each isolated so that no compiler can alter it.
//
// Every operand passes through an integer operation with a number that the compiler cannot know.
// It therefore cannot fuse two float operations, reorder them, or assume anything of their values.
//
// A denormal counts as zero, and so does a result that is below 2^-126 once it is rounded to 24
// bits. Many adapters do that by themselves, and `src/gpu/exact/underflow.rs` finds out whether this
// one needs help:
//
//   EXACT_FLUSHES_OPERANDS  is set if it keeps denormals
//   EXACT_MENDS_PRODUCTS    is set if it rounds a product just below 2^-126 in another way
//
// Until its bits are seen, a result may be a denormal, either zero, or any NaN.

const EXACT_SIGN = 0x80000000u;
// These are also the bits of the exponent.
const EXACT_INFINITY = 0x7f800000u;
const EXACT_NAN = 0x7fc00000u;
// A significand's leading bit, which is also the lowest bit of a float's exponent.
const EXACT_LEADING_BIT = 0x00800000u;

// Each entry point sets this to `workgroup_id.z`, which is 0 in every dispatch.
var<private> exact_zero: u32;

fn exact_pin(x: f32) -> f32 {
    return bitcast<f32>(bitcast<u32>(x) | exact_zero);
}

// Pins `-x`. It differs from a pinned `x`, so that a compiler cannot take `x - x` to be 0.
fn exact_opposite(x: f32) -> f32 {
    return bitcast<f32>(bitcast<u32>(x) ^ (EXACT_SIGN | exact_zero));
}

fn exact_is_zero(x: f32) -> bool {
    return (bitcast<u32>(x) & EXACT_INFINITY) == 0u;
}

// A compiler that assumes there is no NaN would drop this test if it could recognise it. The
// comparison is signed because processors with AVX2 have no unsigned one.
fn exact_is_nan(x: f32) -> bool {
    return i32(bitcast<u32>(x) & ~(EXACT_SIGN ^ exact_zero)) > i32(EXACT_INFINITY);
}

fn exact_flushed(x: f32) -> f32 {
    return select(x, bitcast<f32>(select(bitcast<u32>(x), 0u, exact_is_zero(x))), EXACT_FLUSHES_OPERANDS);
}

fn exact_operand(x: f32) -> f32 {
    return exact_pin(exact_flushed(x));
}

fn exact_nan() -> f32 {
    return bitcast<f32>(EXACT_NAN | exact_zero);
}

fn exact_infinity() -> f32 {
    return bitcast<f32>(EXACT_INFINITY | exact_zero);
}

// Returns bits that are the same on every adapter: there is one zero and one NaN, and no denormal.
fn exact_canonical_bits(x: f32) -> u32 {
    return select(select(bitcast<u32>(x), 0u, exact_is_zero(x)), EXACT_NAN, exact_is_nan(x));
}

// A result must be made canonical before its bits are seen. That is usually left until it is stored
// in a buffer or cast. A shader that keeps integers in floats needs those two to change nothing, so
// with EXACT_KEEPS_BITS every result is made canonical at once, which is slower.
fn exact_result(x: f32) -> f32 {
    return select(x, bitcast<f32>(exact_canonical_bits(x)), EXACT_KEEPS_BITS);
}

// Even then -0 is not kept, because Mesa makes one from `select(0.0, -1.0, false)`.
fn exact_to_bits(x: f32) -> u32 {
    let kept = select(bitcast<u32>(x), 0u, bitcast<u32>(x) == (EXACT_SIGN | exact_zero));
    return select(exact_canonical_bits(x), kept, EXACT_KEEPS_BITS);
}

fn exact_to_int_bits(x: f32) -> i32 {
    return bitcast<i32>(exact_to_bits(x));
}

fn exact_stored(x: f32) -> f32 {
    return bitcast<f32>(exact_to_bits(x));
}

fn exact_add(a: f32, b: f32) -> f32 {
    return exact_result(exact_operand(a) + exact_operand(b));
}

fn exact_sub(a: f32, b: f32) -> f32 {
    return exact_result(exact_operand(a) + exact_opposite(exact_flushed(b)));
}

// Near 2^-126, half of the doubled product is rounded to 24 bits on every adapter. A half that is
// too small has the bits of a denormal.
fn exact_mul(a: f32, b: f32) -> f32 {
    let product = exact_operand(a) * exact_operand(b);
    let halved = bitcast<u32>(exact_pin(exact_operand(a) + exact_operand(a)) * exact_operand(b)) - EXACT_LEADING_BIT;
    let mended = select(product, bitcast<f32>(halved), (halved & 0x7f000000u) == 0u);
    return exact_result(select(product, mended, EXACT_MENDS_PRODUCTS));
}

fn exact_negate(x: f32) -> f32 {
    return exact_result(exact_opposite(x));
}

fn exact_abs(x: f32) -> f32 {
    return exact_result(bitcast<f32>(bitcast<u32>(x) & ~EXACT_SIGN));
}

// A compiler may assume that there is no NaN, so the comparisons test for one by its bits.
fn exact_are_ordered(a: f32, b: f32) -> bool {
    return !(exact_is_nan(a) | exact_is_nan(b));
}

fn exact_less(a: f32, b: f32) -> bool {
    return (exact_operand(a) < exact_operand(b)) & exact_are_ordered(a, b);
}

fn exact_less_equal(a: f32, b: f32) -> bool {
    return (exact_operand(a) <= exact_operand(b)) & exact_are_ordered(a, b);
}

fn exact_greater(a: f32, b: f32) -> bool {
    return exact_less(b, a);
}

fn exact_greater_equal(a: f32, b: f32) -> bool {
    return exact_less_equal(b, a);
}

fn exact_equal(a: f32, b: f32) -> bool {
    return (exact_operand(a) == exact_operand(b)) & exact_are_ordered(a, b);
}

fn exact_not_equal(a: f32, b: f32) -> bool {
    return !exact_equal(a, b);
}

// Returns the operand that is a number if the other is a NaN, and `usual` otherwise.
fn exact_ignoring_nan(a: f32, b: f32, usual: f32) -> f32 {
    return exact_result(select(select(usual, a, exact_is_nan(b)), b, exact_is_nan(a)));
}

fn exact_min(a: f32, b: f32) -> f32 {
    return exact_ignoring_nan(a, b, min(exact_operand(a), exact_operand(b)));
}

fn exact_max(a: f32, b: f32) -> f32 {
    return exact_ignoring_nan(a, b, max(exact_operand(a), exact_operand(b)));
}

fn exact_clamp(x: f32, low: f32, high: f32) -> f32 {
    return exact_min(exact_max(x, low), high);
}

fn exact_floor(x: f32) -> f32 {
    return exact_result(floor(exact_operand(x)));
}

fn exact_ceil(x: f32) -> f32 {
    return exact_result(ceil(exact_operand(x)));
}

fn exact_round(x: f32) -> f32 {
    return exact_result(round(exact_operand(x)));
}

fn exact_trunc(x: f32) -> f32 {
    return exact_result(trunc(exact_operand(x)));
}

// A NaN becomes 0. The limits are the last floats that the integer holds.
fn exact_to_int(x: f32) -> i32 {
    let within = exact_clamp(x, -2147483648.0, 2147483520.0);
    return select(i32(exact_operand(within)), 0, exact_is_nan(x));
}

fn exact_to_uint(x: f32) -> u32 {
    return u32(exact_operand(exact_clamp(x, 0.0, 4294967040.0)));
}

fn exact_from_int(n: i32) -> f32 {
    return f32(n);
}

// Processors have no unsigned conversion of their own, and a substitute may round twice. Each half
// is converted without rounding here, so only the sum rounds.
fn exact_from_uint(n: u32) -> f32 {
    return exact_add(exact_mul(f32(i32(n >> 16u)), 65536.0), f32(i32(n & 0xffffu)));
}
