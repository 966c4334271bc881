//! Runs each exact operation by itself, on seeded inputs and on the edges of the float format.

use xxhash_rust::xxh3::xxh3_64;

use super::settings::{Exact, Underflow};
use crate::Result;
use crate::gpu::{Bindings, Gpu, Prelude, groups_for};

/// The bits of the vectors `u`, `v` and `w`. Their first components are also `a`, `b` and `c`.
pub(super) type Input = [[u32; 4]; 3];
/// The bits of a result, which is repeated or padded to four components.
pub(super) type Output = [u32; 4];

/// Each operation's name and its WGSL, as a `vec4u` of bits. They are in the order in which they
/// build on each other, so the first that differs on an adapter is the cause.
pub(super) const OPERATIONS: &[(&str, &str)] = &[
    ("bitcast", "bits(u)"),
    ("negate", "one(-a)"),
    ("abs", "one(abs(a))"),
    ("add", "one(a + b)"),
    ("subtract", "bits(vec4f(a - b, a - a, a + -a, 0.0 - a))"),
    ("multiply", "bits(vec4f(a * b, a * 0.0, a * 1.0, a * a))"),
    ("multiply and add", "bits(vec4f(a * b + c, fma(a, b, c), a * b - a * c, a + 1.0 - 1.0))"),
    ("compare", "vec4u(vec4((a < b), a <= b, (a > b), !(a >= b)))"),
    ("equal", "vec4u(vec4(a == b, a != b, a != a, bool(a)))"),
    ("min and max", "bits(vec4f(min(a, b), max(a, b), clamp(a, b, c), saturate(a)))"),
    ("rounding", "bits(vec4f(floor(a), ceil(a), round(a), trunc(a)))"),
    ("to integer", "vec4u(u32(i32(a)), u32(a), 0u, 0u)"),
    ("from integer", "bits(vec4f(f32(i32(n)), f32(n), 0.0, 0.0))"),
    ("integer division", "vec4u(n / m, n % m, u32(i32(n) / i32(m)), u32(i32(n) % i32(m)))"),
    ("shift and index", "vec4u(n << m, n >> m, u32(i32(n) >> m), input[2][m % 8u])"),
    ("divide", "one(a / b)"),
    ("sqrt", "one(sqrt(a))"),
    ("inverseSqrt", "one(inverseSqrt(a))"),
    ("remainder", "one(a % b)"),
    ("fract and modf", "bits(vec4f(fract(a), modf(a).fract, modf(u).whole.xy))"),
    ("sign and step", "bits(vec4f(sign(a), step(a, b), smoothstep(a, b, c), mix(a, b, c)))"),
    ("radians", "one(radians(a))"),
    ("degrees", "one(degrees(a))"),
    ("frexp", "vec4u(one(frexp(a).fract).x, vec3u(frexp(u.xyz).exp))"),
    ("ldexp", "bits(ldexp(u, vec4i(i32(m), i32(m % 600u) - 300, -1, 1)))"),
    ("exp2", "one(exp2(a))"),
    ("exp", "one(exp(a))"),
    ("log", "one(log(a))"),
    ("log2", "one(log2(a))"),
    ("pow", "one(pow(a, b))"),
    ("sinh", "one(sinh(a))"),
    ("cosh", "one(cosh(a))"),
    ("tanh", "one(tanh(a))"),
    ("asinh", "one(asinh(a))"),
    ("acosh", "one(acosh(a))"),
    ("atanh", "one(atanh(a))"),
    ("sin", "one(sin(a))"),
    ("cos", "one(cos(a))"),
    ("tan", "one(tan(a))"),
    ("atan2", "one(atan2(a, b))"),
    ("atan", "one(atan(a))"),
    ("asin", "one(asin(a))"),
    ("acos", "one(acos(a))"),
    ("dot", "bits(vec4f(dot(u.xy, v.xy), dot(u.xyz, v.xyz), dot(u, v), 0.0))"),
    ("cross", "bits(vec4f(cross(u.xyz, v.xyz), 0.0))"),
    ("length", "bits(vec4f(length(a), length(u.xyz), distance(a, b), distance(u, v)))"),
    ("normalize", "bits(vec4f(normalize(u.xyz), 0.0))"),
    ("faceForward", "bits(faceForward(u, v, w))"),
    ("reflect", "bits(reflect(u, v))"),
    ("refract", "bits(vec4f(refract(u.xy, v.xy, c), mix(u.xy, v.xy, c)))"),
    ("matrix and vector", "bits(vec4f(mat3x2f(u.xy, v.xy, w.xy) * u.wzy, u * mat2x4f(v, w)))"),
    ("matrix product", "square(transpose(matrix(u)) * matrix(v))"),
    ("matrix sum", "square(c * matrix(u) + matrix(v) * a - matrix(w))"),
    (
        "determinant",
        "bits(vec4f(determinant(matrix(u)), determinant(mat4x4f(u, v, w, u.wzyx)), 0.0, 0.0))",
    ),
    ("pack", "vec4u(pack4x8snorm(u), pack4x8unorm(u), pack2x16snorm(u.xy), pack2x16unorm(u.xy))"),
    ("unpack4x8snorm", "bits(unpack4x8snorm(n))"),
    ("unpack4x8unorm", "bits(unpack4x8unorm(n))"),
    ("unpack2x16", "bits(vec4f(unpack2x16snorm(n), unpack2x16unorm(n)))"),
    (
        "half precision",
        "vec4u(pack2x16float(u.xy), bits(vec4f(unpack2x16float(n), quantizeToF16(a), 0.0)).xyz)",
    ),
];

/// The operations that share a kernel. One kernel for each would take long to build, and one for
/// all would take longer.
const OPERATIONS_PER_KERNEL: usize = 10;
/// The seeded inputs that [`digests`] adds to the edges.
const DIGEST_INPUTS: u32 = 4096;

/// Zeros, denormals, factors of products next to the smallest normal number, ties, the limits of
/// the integers and of half precision, multiples of π/2, the largest float, infinity and a NaN.
#[rustfmt::skip]
const EDGES: [u32; 29] = [
    0x0000_0000, 0x0000_0001, 0x007f_ffff, 0x0080_0000, 0x0080_0001, 0x00ff_ffff, 0x0100_0000,
    0x1fff_ffff, 0x2000_0000, 0x3300_0000, 0x3880_0000, 0x3eff_ffff, 0x3f00_0000, 0x3f7f_fffe,
    0x3f7f_ffff, 0x3f80_0000, 0x3fc9_0fdb, 0x4000_0000, 0x4020_0000, 0x4040_0000, 0x4049_0fdb,
    0x42b1_7218, 0x477f_f000, 0x4b00_0001, 0x4f00_0000, 0x4f80_0000, 0x7f7f_ffff, 0x7f80_0000,
    0x7fff_ffff,
];

/// Returns the name of each operation, with a hash of its results on fixed inputs.
pub(crate) async fn digests(gpu: &Gpu) -> Result<Vec<(&'static str, u64)>> {
    let exact = Exact { keeps_bits: false, underflow: Underflow::of(gpu).await? };
    let results = evaluate(gpu, exact, OPERATIONS, &inputs(DIGEST_INPUTS)).await?;
    let hashes = results.iter().map(|outputs| xxh3_64(bytemuck::cast_slice(outputs)));
    Ok(OPERATIONS.iter().map(|(name, _)| *name).zip(hashes).collect())
}

/// Returns every pair of edges, with both signs, and then `seeded` inputs. A quarter of those have
/// any bits at all, and the others are within 2^±3, 2^±7 or 2^±31.
pub(super) fn inputs(seeded: u32) -> Vec<Input> {
    let edges = Vec::from_iter(EDGES.iter().flat_map(|&bits| [bits, bits | 1 << 31]));
    let pairs = edges.len().pow(2);
    let random =
        |case: usize, word: usize| xxh3_64(&(12 * case as u64 + word as u64).to_le_bytes());
    let word = |case: usize, word: usize| {
        let bits = random(case, word);
        match (case < pairs, word, case % 4) {
            (true, 0, _) => edges[case / edges.len()],
            (true, 4, _) => edges[case % edges.len()],
            (true, _, 0) => edges[(bits % edges.len() as u64) as usize],
            (false, _, 0) => bits as u32,
            (.., kind) => {
                let span = [3, 7, 31][kind - 1];
                let exponent = 127 - span + (bits >> 32) as u32 % (2 * span);
                bits as u32 & 0x807f_ffff | exponent << 23
            }
        }
    };
    let input =
        |case| std::array::from_fn(|row| std::array::from_fn(|at| word(case, 4 * row + at)));
    (0..pairs + seeded as usize).map(input).collect()
}

/// Returns the results of each of `operations`, on each of `inputs`.
pub(super) async fn evaluate(
    gpu: &Gpu,
    exact: Exact,
    operations: &[(&str, &str)],
    inputs: &[Input],
) -> Result<Vec<Vec<Output>>> {
    let count = inputs.len() as u32;
    let mut results = Vec::new();
    for batch in operations.chunks(OPERATIONS_PER_KERNEL) {
        let mut prelude = Prelude::new();
        prelude.exact = Some(exact);
        prelude.line("fn evaluate(case_index: u32, input: array<vec4u, 3>) {");
        prelude.line("let u = bitcast<vec4f>(input[0]); let a = u.x; let n = input[0].x;");
        prelude.line("let v = bitcast<vec4f>(input[1]); let b = v.x; let m = input[1].x;");
        prelude.line("let w = bitcast<vec4f>(input[2]); let c = w.x;");
        for (index, (_, wgsl)) in batch.iter().enumerate() {
            prelude
                .line(&format!("outputs[{index}u * arrayLength(&inputs) + case_index] = {wgsl};"));
        }
        prelude.line("}");
        let mut bindings = Bindings::new(gpu, prelude);
        bindings.storage::<Input>("inputs", count).write(gpu, inputs);
        let outputs = bindings.storage::<Output>("outputs", count * batch.len() as u32);
        let [kernel] = bindings.kernels("exact/operations.wgsl", ["run_operations"])?;
        gpu.record("operations", |recorder| {
            recorder.compute("operations", |pass| kernel.dispatch(pass, groups_for(count)));
        });
        let all = outputs.read_async(gpu, count * batch.len() as u32).await?;
        results.extend(all.chunks(inputs.len()).map(Vec::from));
    }
    Ok(results)
}
