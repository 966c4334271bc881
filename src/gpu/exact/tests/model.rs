//! A model of exact arithmetic on the CPU. It shares only the formulas with the shaders: quotients,
//! roots and conversions are the processor's own, and angles are reduced with wide integers.

use std::f64::consts::{LN_2, PI};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A float with one zero, one NaN, and no denormals.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Real(pub f32);

pub const ZERO: Real = Real(0.0);
pub const ONE: Real = Real(1.0);
const NAN: Real = Real(f32::NAN);

/// Rounds `x` to 24 bits, and then makes it zero if it is below the normal numbers.
pub fn real(x: impl Into<f64>) -> Real {
    match x.into() {
        x if x.is_nan() => Real(f32::from_bits(0x7fc0_0000)),
        x if ((4.0 * x) as f32).abs() < 4.0 * f32::MIN_POSITIVE => ZERO,
        x => Real(x as f32),
    }
}

// A double has over twice the bits, so rounding to one first changes none of these results.
macro_rules! operator {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Real {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                real(f64::from(self.0).$method(f64::from(other.0)))
            }
        }
    )*};
}
operator!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Real {
    type Output = Self;
    fn neg(self) -> Self {
        real(-self.0)
    }
}

/// Evaluates `c0 + x * (c1 + x * …)`.
fn horner(x: Real, coefficients: impl DoubleEndedIterator<Item = f64>) -> Real {
    coefficients.rev().map(real).reduce(|tail, coefficient| coefficient + x * tail).unwrap()
}

fn factorial(n: u32) -> f64 {
    (1..=n).map(f64::from).product()
}

/// Returns 1, -1, 1, … for 0, 1, 2, ….
fn alternating(k: u32) -> f64 {
    if k.is_multiple_of(2) { 1.0 } else { -1.0 }
}

const LN_2_HIGH: f64 = 355.0 / 512.0;

impl Real {
    pub fn bits(self) -> u32 {
        real(self.0).0.to_bits()
    }

    pub fn map(self, function: fn(f32) -> f32) -> Self {
        real(function(self.0))
    }

    pub fn abs(self) -> Self {
        self.map(f32::abs)
    }

    pub fn sqrt(self) -> Self {
        self.map(f32::sqrt)
    }

    pub fn clamp(self, low: Self, high: Self) -> Self {
        real(self.0.max(low.0).min(high.0))
    }

    pub fn sign(self) -> Self {
        real(i32::from(self > ZERO) - i32::from(self < ZERO))
    }

    /// Makes an odd function from its positive half.
    fn odd(self, half: impl Fn(Self) -> Self) -> Self {
        if self < ZERO { -half(-self) } else { half(self) }
    }

    pub fn frexp(self) -> (Self, i32) {
        let (fraction, exponent) = libm::frexpf(self.0);
        (real(fraction), if self.0.is_finite() { exponent } else { 0 })
    }

    pub fn ldexp(self, power: i32) -> Self {
        real(libm::ldexp(self.0.into(), power.clamp(-500, 500)))
    }

    fn exp_series(self) -> Self {
        self + self * self * horner(self, (2..=7).map(|n| 1.0 / factorial(n)))
    }

    pub fn exp2(self) -> Self {
        let x = real(self.0.clamp(-160.0, 160.0));
        let power = x.map(f32::round_ties_even);
        (ONE + ((x - power) * real(LN_2)).exp_series()).ldexp(power.0 as i32)
    }

    pub fn exp(self) -> Self {
        let x = real(self.0.clamp(-110.0, 110.0));
        let power = (x * real(1.0 / LN_2)).map(f32::round_ties_even);
        let rest = x - power * real(LN_2_HIGH) - power * real(LN_2 - LN_2_HIGH);
        (ONE + rest.exp_series()).ldexp(power.0 as i32)
    }

    fn exp_m1(self) -> Self {
        if self.abs() < real(0.5 * LN_2) { self.exp_series() } else { self.exp() - ONE }
    }

    /// Calls `combine` on the power of two and the logarithm of the rest.
    fn logarithm(self, combine: impl Fn(Self, Self) -> Self) -> Self {
        if !(self.0.is_finite() && self > ZERO) {
            return self.map(libm::logf);
        }
        let (m, n) = self.frexp();
        let (m, n) = if m < real(0.5f64.sqrt()) { (m + m, n - 1) } else { (m, n) };
        let f = m - ONE;
        let s = f / (real(2) + f);
        let series = horner(s * s, (1..=4).map(|k| 2.0 / f64::from(2 * k + 1)));
        combine(real(n), f - s * (f - s * s * series))
    }

    pub fn log(self) -> Self {
        self.logarithm(|n, rest| n * real(LN_2_HIGH) + (n * real(LN_2 - LN_2_HIGH) + rest))
    }

    pub fn log2(self) -> Self {
        self.logarithm(|n, rest| n + rest * real(1.0 / LN_2))
    }

    fn log_1p(self) -> Self {
        let sum = ONE + self;
        if sum == ONE || self.0 == f32::INFINITY { self } else { sum.log() * (self / (sum - ONE)) }
    }

    pub fn pow(self, y: Self) -> Self {
        let is_one = y == ZERO || self.abs() == ONE;
        let size = if is_one { ONE } else { (y * self.abs().log2()).exp2() };
        match self < ZERO {
            true if y.0.floor() != y.0 => NAN,
            true if (y.0 % 2.0).abs() == 1.0 => -size,
            _ => size,
        }
    }

    fn half_exp(self) -> Self {
        let root = (real(0.5) * self).exp();
        real(0.5) * root * root
    }

    pub fn sinh(self) -> Self {
        self.odd(|x| {
            let t = x.exp_m1();
            if x > real(80) { x.half_exp() } else { real(0.5) * (t + t / (t + ONE)) }
        })
    }

    pub fn cosh(self) -> Self {
        let (x, t) = (self.abs(), self.abs().exp());
        if x > real(80) { x.half_exp() } else { real(0.5) * (t + ONE / t) }
    }

    pub fn tanh(self) -> Self {
        self.odd(|x| {
            let t = (real(2) * real(x.0.clamp(0.0, 10.0))).exp_m1();
            t / (t + real(2))
        })
    }

    pub fn asinh(self) -> Self {
        self.odd(|x| match x > real(4096) {
            true => x.log() + real(LN_2),
            false => (x + x * x / (ONE + (ONE + x * x).sqrt())).log_1p(),
        })
    }

    pub fn acosh(self) -> Self {
        match self - ONE {
            _ if self > real(4096) => self.log() + real(LN_2),
            t if t < ZERO => NAN,
            t => (t + (t * (t + real(2))).sqrt()).log_1p(),
        }
    }

    pub fn atanh(self) -> Self {
        self.odd(|x| real(0.5) * (real(2) * x / (ONE - x)).log_1p())
    }

    /// Returns the quarter turns in a positive angle, and the radians that are left.
    fn reduce(self) -> (u32, Self) {
        const TWO_OVER_PI: &str = "a2f9836e4e441529fc2757d1f534ddc0db6295993c439041fe5163ab";
        if self <= real(PI / 4.0) || !self.0.is_finite() {
            return (0, if self.0.is_finite() { self } else { NAN });
        }
        // The bit of 2/π that is worth 2^-place.
        let bit = |place: i32| {
            let Ok(index) = usize::try_from(place - 1) else { return 0 };
            u128::from_str_radix(&TWO_OVER_PI[index / 4..][..1], 16).unwrap() >> (3 - index % 4) & 1
        };
        let (fraction, exponent) = self.frexp();
        let window = (0..96).fold(0, |window, index| window << 1 | bit(exponent - 25 + index));
        let turns = ((fraction.ldexp(24).0 as u128 * window) >> 32) as u64;
        let quarters = turns.wrapping_add(1 << 61) >> 62;
        let rest = turns.wrapping_sub(quarters << 62) as i64;
        let sum = real((rest >> 32) as i32) + real(rest as u32).ldexp(-32);
        (quarters as u32, sum * real(PI / 2.0).ldexp(-30))
    }

    fn turned_sine(self, more_quarters: u32) -> Self {
        let (quarters, r) = self.reduce();
        let series = |first: u32, terms: u32| {
            horner(r * r, (0..terms).map(move |k| alternating(k) / factorial(first + 2 * k)))
        };
        let (sine, cosine) = (r - r * (r * r) * series(3, 4), series(0, 6));
        [sine, cosine, -sine, -cosine][(quarters + more_quarters) as usize % 4]
    }

    pub fn sin(self) -> Self {
        self.odd(|x| x.turned_sine(0))
    }

    pub fn cos(self) -> Self {
        self.abs().turned_sine(1)
    }

    pub fn tan(self) -> Self {
        self.odd(|x| x.sin() / x.cos())
    }

    pub fn atan2(self, x: Self) -> Self {
        let first_octant = |slope: Self| {
            let is_steep = slope > real(2f64.sqrt() - 1.0);
            let t = if is_steep { (slope - ONE) / (slope + ONE) } else { slope };
            let series = horner(t * t, (0..8).map(|k| alternating(k) / f64::from(2 * k + 3)));
            (if is_steep { real(PI / 4.0) } else { ZERO }) + (t - t * (t * t) * series)
        };
        self.odd(|y| {
            let acute = match x.abs() {
                run if run == y => first_octant(y.sign()),
                run if run < y => real(PI / 2.0) - first_octant(run / y),
                run => first_octant(y / run),
            };
            if x < ZERO { real(PI) - acute } else { acute }
        })
    }

    fn other_side(self) -> Self {
        ((ONE - self) * (ONE + self)).sqrt()
    }

    pub fn asin(self) -> Self {
        self.atan2(self.other_side())
    }

    pub fn acos(self) -> Self {
        self.other_side().atan2(self)
    }
}

pub fn dot(a: &[Real], b: &[Real]) -> Real {
    a.iter().zip(b).map(|(&a, &b)| a * b).reduce(Add::add).unwrap()
}

pub fn cross(a: &[Real], b: &[Real]) -> [Real; 3] {
    [[1, 2], [2, 0], [0, 1]].map(|[i, j]| a[i] * b[j] - a[j] * b[i])
}
