//! What the model gives for each of `OPERATIONS`.

use std::array::from_fn;
use std::f64::consts::PI;

use half::f16;

use super::super::operations::{Input, Output};
use super::model::{ONE, Real, ZERO, cross, dot, real};

type Vector = [Real; 4];

/// The model of an operation that takes one or two numbers and gives one.
pub fn scalar(name: &str) -> Option<fn(Real, Real) -> Real> {
    Some(match name {
        "negate" => |a, _| -a,
        "abs" => |a, _| a.abs(),
        "add" => |a, b| a + b,
        "divide" => |a, b| a / b,
        "sqrt" => |a, _| a.sqrt(),
        "inverseSqrt" => |a, _| ONE / a.sqrt(),
        "remainder" => |a, b| a - b * (a / b).map(f32::trunc),
        "radians" => |a, _| a * real(PI / 180.0),
        "degrees" => |a, _| a * real(180.0 / PI),
        "exp2" => |a, _| a.exp2(),
        "exp" => |a, _| a.exp(),
        "log" => |a, _| a.log(),
        "log2" => |a, _| a.log2(),
        "pow" => Real::pow,
        "sinh" => |a, _| a.sinh(),
        "cosh" => |a, _| a.cosh(),
        "tanh" => |a, _| a.tanh(),
        "asinh" => |a, _| a.asinh(),
        "acosh" => |a, _| a.acosh(),
        "atanh" => |a, _| a.atanh(),
        "sin" => |a, _| a.sin(),
        "cos" => |a, _| a.cos(),
        "tan" => |a, _| a.tan(),
        "atan2" => Real::atan2,
        "atan" => |a, _| a.atan2(ONE),
        "asin" => |a, _| a.asin(),
        "acos" => |a, _| a.acos(),
        _ => return None,
    })
}

pub fn expected(name: &str, input: &Input) -> Output {
    let [u, v, w] = input.map(|bits| bits.map(|bits| real(f32::from_bits(bits))));
    match scalar(name) {
        Some(function) => [function(u[0], v[0]).bits(); 4],
        None => integers(name, input, u, v)
            .unwrap_or_else(|| floats(name, input, u, v, w).map(Real::bits)),
    }
}

/// The operations whose results are not all floats.
fn integers(name: &str, input: &Input, u: Vector, v: Vector) -> Option<Output> {
    let (a, b, n, m) = (u[0], v[0], input[0][0], input[1][0]);
    let (signed_n, signed_m) = (n as i32, m as i32);
    let pack = |fields: &[Real], lowest: f64, steps: u32| {
        let width = 32 / fields.len();
        fields.iter().rev().fold(0, |word: u32, field| {
            let nearest = (real(0.5) + real(steps) * field.clamp(real(lowest), ONE)).0.floor();
            word << width | nearest as i32 as u32 & ((1 << width) - 1)
        })
    };
    let half = |x: Real| f16::from_f32(x.0);
    let widened = |bits: u32| real(f16::from_bits(bits as u16).to_f32()).bits();
    let [low, high] = [a, u[1]].map(|x| u32::from(half(x).to_bits()));
    Some(match name {
        "compare" => [a < b, a <= b, a > b, a.partial_cmp(&b).is_none_or(|order| order.is_lt())]
            .map(u32::from),
        "equal" => [a == b, a != b, a.0.is_nan(), a != ZERO].map(u32::from),
        "to integer" => {
            [(a.0 as i32).min(i32::MAX - 127) as u32, (a.0 as u32).min(u32::MAX - 255), 0, 0]
        }
        "integer division" => [
            n.checked_div(m).unwrap_or(n),
            n.checked_rem(m).unwrap_or(0),
            signed_n.checked_div(signed_m).unwrap_or(signed_n) as u32,
            signed_n.checked_rem(signed_m).unwrap_or(0) as u32,
        ],
        "shift and index" => [
            n.wrapping_shl(m),
            n.wrapping_shr(m),
            signed_n.wrapping_shr(m) as u32,
            input[2][(m as usize % 8).min(3)],
        ],
        "frexp" => from_fn(|i| if i == 0 { a.frexp().0.bits() } else { u[i - 1].frexp().1 as u32 }),
        "pack" => [
            pack(&u, -1.0, 127),
            pack(&u, 0.0, 255),
            pack(&u[..2], -1.0, 32767),
            pack(&u[..2], 0.0, 65535),
        ],
        "half precision" => [low | high << 16, widened(n), widened(n >> 16), widened(low)],
        _ => return None,
    })
}

fn floats(name: &str, input: &Input, u: Vector, v: Vector, w: Vector) -> Vector {
    let (a, b, c, n, m) = (u[0], v[0], w[0], input[0][0], input[1][0]);
    let padded = |some: &[Real]| from_fn(|i| some.get(i).copied().unwrap_or(ZERO));
    let mix = |a, b| a * (ONE - c) + b * c;
    let length = |v: &[Real]| dot(v, v).sqrt();
    let unpacked = |field: i32, steps: i32| real(field.max(-steps)) * real(1.0 / f64::from(steps));
    match name {
        "bitcast" => u,
        "subtract" => [a - b, a + -a, a + -a, -a],
        "multiply" => [a * b, a * ZERO, a, a * a],
        "multiply and add" => [a * b + c, a * b + c, a * b - a * c, a + ONE - ONE],
        "min and max" => {
            [real(a.0.min(b.0)), real(a.0.max(b.0)), a.clamp(b, c), a.clamp(ZERO, ONE)]
        }
        "rounding" => {
            [f32::floor, f32::ceil, f32::round_ties_even, f32::trunc].map(|round| a.map(round))
        }
        "from integer" => padded(&[real(n as i32), real(n)]),
        "fract and modf" => {
            [a - a.map(f32::floor), a - a.map(f32::trunc), a.map(f32::trunc), u[1].map(f32::trunc)]
        }
        "sign and step" => {
            let t = ((c - a) / (b - a)).clamp(ZERO, ONE);
            [a.sign(), real(u8::from(a <= b)), t * t * (real(3) - real(2) * t), mix(a, b)]
        }
        "ldexp" => from_fn(|i| u[i].ldexp([m as i32, (m % 600) as i32 - 300, -1, 1][i])),
        "dot" => padded(&[2, 3, 4].map(|size| dot(&u[..size], &v))),
        "cross" => padded(&cross(&u, &v)),
        "length" => {
            [a.abs(), length(&u[..3]), (a - b).abs(), length(&from_fn::<_, 4, _>(|i| u[i] - v[i]))]
        }
        "normalize" => padded(&u.map(|x| x / length(&u[..3]))[..3]),
        "faceForward" => u.map(|x| if dot(&v, &w) < ZERO { x } else { -x }),
        "reflect" => from_fn(|i| u[i] - real(2) * dot(&v, &u) * v[i]),
        "refract" => {
            let cosine = dot(&v[..2], &u);
            let k = ONE - c * c * (ONE - cosine * cosine);
            let bent =
                |i: usize| if k < ZERO { ZERO } else { c * u[i] - (c * cosine + k.sqrt()) * v[i] };
            [bent(0), bent(1), mix(a, b), mix(u[1], v[1])]
        }
        "matrix and vector" => {
            let row = |i: usize| dot(&[u[i], v[i], w[i]], &[u[3], u[2], u[1]]);
            [row(0), row(1), dot(&u, &v), dot(&u, &w)]
        }
        "matrix product" => from_fn(|i| dot(&u[2 * (i % 2)..][..2], &v[2 * (i / 2)..])),
        "matrix sum" => from_fn(|i| c * u[i] + v[i] * a - w[i]),
        "determinant" => {
            let cofactor = |row: usize| {
                let [p, q, r] = [v, w, [u[3], u[2], u[1], u[0]]]
                    .map(|column| [&column[..row], &column[row + 1..]].concat());
                let minor = dot(&p, &cross(&q, &r));
                if row.is_multiple_of(2) { minor } else { -minor }
            };
            padded(&[u[0] * u[3] - u[1] * u[2], dot(&u, &[0, 1, 2, 3].map(cofactor))])
        }
        "unpack4x8snorm" => n.to_le_bytes().map(|byte| unpacked((byte as i8).into(), 127)),
        "unpack4x8unorm" => n.to_le_bytes().map(|byte| unpacked(byte.into(), 255)),
        "unpack2x16" => {
            let halves = [n as u16, (n >> 16) as u16];
            let signed = halves.map(|half| unpacked((half as i16).into(), 32767));
            padded(&[signed, halves.map(|half| unpacked(half.into(), 65535))].concat())
        }
        _ => panic!("`{name}` has no model"),
    }
}
