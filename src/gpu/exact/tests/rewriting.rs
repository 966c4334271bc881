//! What the rewrite does with the constructs of WGSL that the built-in scenes do not use.

use std::sync::Arc;

use super::super::{Exact, Underflow};
use crate::Result;
use crate::gpu::{Bindings, Prelude, UserShader};
use crate::shader_tests::gpu;

/// Runs `answer` of a user's shader on the input (1, 2, 3, 4), exactly or not.
fn run(text: &str, is_exact: bool) -> Result<[u32; 4]> {
    let (gpu, mut prelude) = (gpu(), Prelude::new());
    prelude.exact = is_exact.then_some(Exact { keeps_bits: false, underflow: Underflow::Emulated });
    prelude.line("fn evaluate(index: u32, input: array<vec4u, 3>) {");
    prelude.line("outputs[index] = bits(answer(bitcast<vec4f>(input[0]))); }");
    let exports = &[("answer", "fn answer(v: vec4f) -> vec4f")];
    prelude.user_shader =
        Some(UserShader { file: "mine.wgsl".into(), text: Arc::from(text), exports });
    let mut bindings = Bindings::new(&gpu, prelude);
    bindings.storage::<[f32; 4]>("inputs", 3).write(&gpu, &[[1.0, 2.0, 3.0, 4.0]; 3]);
    let outputs = bindings.storage::<[u32; 4]>("outputs", 1);
    let [kernel] = bindings.kernels("exact/operations.wgsl", ["run_operations"])?;
    gpu.record("run", |recorder| recorder.compute("run", |pass| kernel.dispatch(pass, [1, 1, 1])));
    Ok(outputs.read(&gpu, 1)?[0])
}

/// Every number here is a small multiple of a power of two, so the adapter's own arithmetic is exact
/// too.
#[test]
fn statements_keep_their_meaning_and_their_order() {
    let text = "
        struct Pair { @align(16) first: f32, @size(32) second: vec2f }
        @id(7) override HALF_GAIN = 1;
        override GAIN: f32 = 2.0 * f32((HALF_GAIN * 65536 * 65536 + 1) % 3);
        override UNUSED: f32;
        var<private> total = Pair(0.5, vec2f(GAIN));
        fn bump(p: ptr<function, f32>) -> f32 { *p += 1.0; total.first *= 2.0; return *p; }
        fn exact_next(a: f32, b: f32, c: f32) -> f32 { total.first += 1.0; return a + b + c; }
        fn answer(v: vec4f) -> vec4f {
            var x = v.x;
            total.second.y = total.first * exact_next(x * x * x, x * x * x, x * x * x);
            var list = array(1.0, 2.0, 4.0);
            // The first load must stay before the call that changes it.
            let min = x * total.first + bump(&x) + x * total.first;
            let exact_add = -min - -x;
            var parts = modf(v.xy * 0.75);
            var i = 0;
            loop {
                if x > 3.0 && bump(&x) > 5.0 || i < 0 { list[i % 3] -= 0.25; }
                switch i { case 0, 2: { x += list[i]; } case 1: { let x = x * 2.0; total.second += x; } default: { continue; } }
                continuing { i++; let next = f32(i) * 0.5; break if next >= 2.5; }
            }
            for (var t = 0.0; t < v.w; t += 0.5) { let was = x; x = list[u32(t) % 3u]; list[0] += was; }
            _ = sqrt(x);
            var m = mat2x2f(v.xy, v.zw);
            m *= m;
            m[i & 1] /= 4.0;
            return vec4f(exact_add + parts.fract.y, x + list[0], total.second.y * GAIN, (m * total.second).x);
        }";
    assert_eq!(run(text, true).unwrap(), run(text, false).unwrap());
}

#[test]
fn constant_calls_are_evaluated_without_the_systems_maths_library() {
    let text = "
        const ANGLE: f32 = 0.75;
        const_assert cos(0.0) == 1.0;
        const PAIR = cos(vec2f(ANGLE, sin(ANGLE)));
        fn answer(v: vec4f) -> vec4f {
            const k = 2.0f;
            { const ANGLE = 100.0; }
            for (const ANGLE = 3.0; v.x > ANGLE; ) { if v.y > 0.0 { break; } }
            {
                const k = k * 0.5;
                return vec4f(PAIR, pow(
                    ANGLE + k, 3,
                ), -sinh(array<f32, 2>(-k * ANGLE, 0.0)[0]));
            }
        }";
    let [cos, sin] = [libm::cos, libm::sin].map(|function| move |x: f32| function(x.into()) as f32);
    let expected = [cos(0.75), cos(sin(0.75)), 1.75 * 1.75 * 1.75, libm::sinh(0.75) as f32];
    assert_eq!(run(text, true).unwrap(), expected.map(f32::to_bits));

    let module = naga::front::wgsl::parse_str(text).unwrap();
    let portable = super::super::with_portable_constants(text, &module).unwrap().unwrap();
    assert!(["cos", "sin", "pow"].iter().all(|name| !portable.contains(name)), "{portable}");
    assert_eq!(portable.lines().count(), text.lines().count());
}

#[test]
fn a_constant_call_keeps_its_precision() {
    let text = "
        const DECAY = 0.99999999;
        fn answer(v: vec4f) -> vec4f {
            return vec4f(log(0.5)/log(DECAY), f32(u32(log(1000f) / log(10f))), 1.0-cos(1e-5), atan2(-0.0, -1));
        }";
    let expected =
        [libm::log(0.5) / libm::log(0.99999999), 3.0, 1.0 - libm::cos(1e-5), std::f64::consts::PI];
    assert_eq!(run(text, true).unwrap(), expected.map(|value| (value as f32).to_bits()));
}

#[test]
fn integers_and_indices_out_of_range_have_one_result() {
    let text = "fn answer(v: vec4f) -> vec4f {
        let n = u32(v.w);
        let past_the_end = bitcast<f32>(inputs[0][1][n + 1u]);
        return vec4f(past_the_end, f32(abs(0xfffffff0u + n) & 255u), f32(clamp(n, n + 2u, n - 2u)), v[-i32(n)]);
    }";
    assert_eq!(run(text, true).unwrap(), [4.0, 244.0, 2.0, 4.0].map(f32::to_bits));
}

#[test]
fn a_function_too_long_for_the_compiler_is_blamed_on_its_file() {
    let branches = "if v.x < 0.0 { return v; } else ".repeat(150);
    let text = format!("fn answer(v: vec4f) -> vec4f {{ {branches} {{}} return -v; }}");
    let message = run(&text, true).unwrap_err().to_string();
    assert!(
        message.starts_with("mine.wgsl: ") && message.contains("Split") && message.len() < 200,
        "{message}"
    );
}

#[test]
fn what_cannot_be_exact_is_refused_by_name_and_line() {
    let many = "x += sin(1.0f);\n".repeat(300);
    for (declaration, statement, name, line) in [
        ("", "x = subgroupAdd(x);", "subgroupAdd", 4),
        ("", "x = f32(subgroupMax(u32(x)));", "subgroupMax", 4),
        ("", "workgroupBarrier();", "workgroupBarrier", 4),
        ("var<workgroup> common_sum: f32;", "common_sum += x;", "common_sum", 4),
        ("var<workgroup> count: atomic<u32>;", "atomicAdd(&count, 1u);", "atomicAdd", 4),
        ("", "x = f32(outputs[0].x);", "outputs", 4),
        ("", "x = log(1e-50);", "log", 4),
        ("", &many, "sin", 260),
    ] {
        let text = format!(
            "{declaration}\nfn answer(v: vec4f) -> vec4f {{\nvar x = v.x;\n{statement}\nreturn vec4f(x); }}"
        );
        let message = run(&text, true).unwrap_err().to_string();
        let start = format!("mine.wgsl:{line}: `{name}` cannot be made exact, because ");
        assert!(message.starts_with(&start) && message.contains("`exact = false`"), "{message}");
    }
}
