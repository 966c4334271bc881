//! Each exact function on the GPU against the model, and the model against double precision.

use super::super::operations::{self, Input, OPERATIONS, inputs};
use super::super::{Exact, Underflow};
use super::expected::{expected, scalar};
use super::model::real;
use crate::platform::block_on;
use crate::shader_tests::gpu;
use crate::{Gpu, Result};

fn usual() -> Exact {
    Exact { keeps_bits: false, underflow: block_on(Underflow::of(&gpu())).unwrap() }
}

fn evaluate(
    gpu: &Gpu,
    exact: Exact,
    all: &[(&str, &str)],
    inputs: &[Input],
) -> Result<Vec<Vec<[u32; 4]>>> {
    block_on(operations::evaluate(gpu, exact, all, inputs))
}

#[track_caller]
fn assert_modelled(exact: Exact, operations: &[(&str, &str)], inputs: &[Input]) {
    let results = evaluate(&gpu(), exact, operations, inputs).unwrap();
    let mut faults = Vec::new();
    for ((name, _), outputs) in operations.iter().zip(results) {
        let mut wrong =
            inputs.iter().zip(outputs).filter(|(input, output)| *output != expected(name, input));
        faults.extend(wrong.next().map(|(input, output)| {
            let (right, others) = (expected(name, input), wrong.count());
            format!("{name} of {input:x?} is {output:x?}, not {right:x?}, and {others} more differ")
        }));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_operation_matches_the_model_bit_for_bit() {
    assert_modelled(usual(), OPERATIONS, &inputs(8192));
}

#[cfg(feature = "full-tests")]
#[test]
fn keeping_bits_changes_no_result_and_no_bit_that_is_only_cast() {
    let (cast, others) = OPERATIONS.split_at(1);
    let inputs = inputs(8192);
    assert_modelled(Exact { keeps_bits: true, ..usual() }, others, &inputs);
    let outputs = evaluate(&gpu(), Exact { keeps_bits: true, ..usual() }, cast, &inputs).unwrap();
    let kept = |input: &Input| input[0].map(|bits| if bits == 1 << 31 { 0 } else { bits });
    assert!(inputs.iter().map(kept).eq(outputs[0].iter().copied()));
}

/// This tries every significand of a square, and of a divisor. The dividends are the two that give
/// the largest quotients, and two that are arbitrary.
#[cfg(feature = "full-tests")]
#[test]
fn division_and_roots_are_correctly_rounded_for_every_significand() {
    let operations = [
        ("divide", "bits(v / u.x)"),
        ("sqrt", "bits(sqrt(vec4f(a, 2.0 * a, 0x1p-100 * a, 0x1p101 * a)))"),
    ];
    for chunk in 0..16 {
        let inputs = Vec::from_iter((0x3f80_0000u32 + (chunk << 19)..).take(1 << 19).map(|bits| {
            let arbitrary = |factor: u32| 0x3f80_0000 | bits.wrapping_mul(factor) >> 9;
            [
                [bits; 4],
                [0x3fff_ffff, bits - 1, arbitrary(0x9e37_79b9), arbitrary(0x85eb_ca6b)],
                [0; 4],
            ]
        }));
        let results = evaluate(&gpu(), usual(), &operations, &inputs).unwrap();
        for (index, [u, v, _]) in inputs.iter().enumerate() {
            let a = f32::from_bits(u[0]);
            assert_eq!(
                results[0][index],
                v.map(|bits| (f32::from_bits(bits) / a).to_bits()),
                "{a}"
            );
            let squares = [0, 1, -100, 101].map(|power| libm::ldexpf(a, power));
            assert_eq!(results[1][index], squares.map(|square| square.sqrt().to_bits()), "{a}");
        }
    }
}

/// A quotient's exponent is worked out apart from its significand, so this tries every pair of
/// exponents. The significands give quotients of 1, just under 2, and just under 1.
#[test]
fn division_is_right_for_every_pair_of_exponents() {
    let fractions = [(0, 0), (0x7f_ffff, 0), (0, 1), (0x7f_fffe, 0x7f_ffff)];
    let inputs = (0..1 << 18).flat_map(|pair: u32| {
        let [x, y] = [pair >> 9 << 23, pair << 23];
        fractions.map(|(of_x, of_y)| [[x | of_x; 4], [y | of_y; 4], [0; 4]])
    });
    assert_modelled(usual(), &[("divide", "one(a / b)")], &Vec::from_iter(inputs));
}

/// The drivers that the tests run on round both operations correctly, so this spoils the estimates
/// by as much as WGSL allows a GPU to.
#[cfg(feature = "full-tests")]
#[test]
fn division_and_roots_do_not_depend_on_the_adapters_estimate() {
    let original = include_str!("../../../../wgsl/exact/division.wgsl");
    let estimates =
        ["(exact_significand(x, is_doubled) / exact_significand(y, false))", "(sqrt(square))"];
    assert!(estimates.iter().all(|estimate| original.contains(estimate)));
    // Each takes its error from the low bits of an operand: up to 3 units, and up to 7.
    let spoiled = |estimate: &str, most: u32| {
        format!("(bitcast<f32>(bitcast<u32>{estimate} + (x >> 3u) % {}u - {most}u))", 2 * most + 1)
    };
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("exact")).unwrap();
    let text = original
        .replace(estimates[0], &spoiled(estimates[0], 3))
        .replace(estimates[1], &spoiled(estimates[1], 7));
    std::fs::write(folder.path().join("exact/division.wgsl"), text).unwrap();

    let operations = Vec::from_iter(
        OPERATIONS.iter().copied().filter(|(name, _)| ["divide", "sqrt"].contains(name)),
    );
    let (exact, inputs) = (usual(), inputs(1 << 18));
    let results = |gpu| evaluate(&gpu, exact, &operations, &inputs).unwrap();
    assert!(results(gpu().with_shaders(folder.path().into())) == results(gpu()));
}

/// Each kind of help is right wherever less of it is, so this runs all that the driver allows.
#[cfg(feature = "full-tests")]
#[test]
fn more_help_with_underflow_changes_no_result() {
    let all = [Underflow::Native, Underflow::MendedProducts, Underflow::Emulated];
    for underflow in all.into_iter().skip_while(|&help| help != usual().underflow) {
        assert_modelled(Exact { underflow, ..usual() }, &OPERATIONS[..20], &inputs(8192));
    }
}

type Double = fn(f64, f64) -> f64;

const DOUBLES: [(&str, Double); 22] = [
    ("sqrt", |a, _| a.sqrt()),
    ("inverseSqrt", |a, _| 1.0 / a.sqrt()),
    ("radians", |a, _| a.to_radians()),
    ("degrees", |a, _| a.to_degrees()),
    ("exp2", |a, _| libm::exp2(a)),
    ("exp", |a, _| libm::exp(a)),
    ("log", |a, _| libm::log(a)),
    ("log2", |a, _| libm::log2(a)),
    ("pow", libm::pow),
    ("sinh", |a, _| libm::sinh(a)),
    ("cosh", |a, _| libm::cosh(a)),
    ("tanh", |a, _| libm::tanh(a)),
    ("asinh", |a, _| libm::asinh(a)),
    ("acosh", |a, _| if a < 1.0 { f64::NAN } else { libm::acosh(a) }),
    ("atanh", |a, _| libm::atanh(a)),
    ("sin", |a, _| libm::sin(a)),
    ("cos", |a, _| libm::cos(a)),
    ("tan", |a, _| libm::tan(a)),
    ("atan2", libm::atan2),
    ("atan", |a, _| libm::atan(a)),
    ("asin", |a, _| libm::asin(a)),
    ("acos", |a, _| libm::acos(a)),
];

/// Returns the largest error of the model over `inputs`, in units in the last place.
fn largest_error(name: &str, double: Double, inputs: &[Input]) -> f64 {
    let errors = inputs.iter().map(|input| {
        let [a, b] = [input[0][0], input[1][0]].map(|bits| real(f32::from_bits(bits)));
        let (actual, truth) = (scalar(name).unwrap()(a, b), double(a.0.into(), b.0.into()));
        // C gives a power of minus infinity a value even where WGSL's formula has none.
        if actual.bits() == real(truth).bits() && !actual.0.is_normal()
            || name == "pow" && a.0 == f32::NEG_INFINITY
        {
            return 0.0;
        }
        // Both are limited to the range, so that rounding across one of its ends is a small error.
        let within = |x: f64| {
            x.abs().clamp(libm::ldexp(1.0, -126), f32::MAX.into()).copysign(if x == 0.0 {
                truth
            } else {
                x
            })
        };
        let (actual, truth) = (within(actual.0.into()), within(truth));
        let exponent = libm::frexp(truth).1;
        let scale = if name == "pow" { 1.0 + libm::log2(truth.abs()).abs() } else { 1.0 };
        let error = (actual - truth).abs() / libm::ldexp(scale, exponent - 24);
        assert!(error < 100.0, "{name}({a:?}, {b:?}) is {actual}, not {truth}");
        error
    });
    errors.fold(0.0, f64::max)
}

/// The manual's figures come from the longer form of this test, and are rounded up.
#[test]
fn the_manual_gives_each_functions_error_against_double_precision() {
    let is_full = cfg!(feature = "full-tests");
    let (manual, inputs) = (
        include_str!("../../../../docs/exact.md"),
        inputs(if is_full { 1 << 20 } else { 1 << 12 }),
    );
    let rows = manual.lines().filter_map(|line| line.strip_prefix("| ")?.split_once(" | "));
    let rows =
        Vec::from_iter(rows.filter_map(|(names, rest)| {
            Some((names, rest.split(' ').next()?.parse::<f64>().ok()?))
        }));
    let wrong = DOUBLES.iter().filter_map(|&(name, double)| {
        let measured = largest_error(name, double, &inputs);
        let stated = rows.iter().find(|(names, _)| names.contains(&format!("`{name}`")));
        let is_right = stated
            .is_some_and(|&(_, bound)| measured <= bound && (!is_full || measured > bound - 1.0));
        (!is_right).then(|| format!("{name}: {measured:.2}"))
    });
    assert_eq!(Vec::from_iter(wrong), [""; 0]);
}
