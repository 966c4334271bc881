//! From a site's figures to its fish's length and speed.

use std::ops::RangeInclusive;

use libm::{exp, log, pow};

/// The factor by which figures may change from those first seen, and still show it.
const HEADROOM: f64 = 2.0;

/// `unit · (figure / reference) ^ exponent`, within limits. Equal ratios of the figure give equal
/// ratios of the result, and an exponent of ±1 is the published proportion.
#[derive(Clone, Debug)]
pub(super) struct Mapping {
    /// The result at the reference, and for a site with no figure.
    pub unit: f64,
    pub reference: f64,
    pub exponent: f64,
    pub limits: RangeInclusive<f64>,
}

impl Mapping {
    pub fn of(&self, figure: Option<f64>) -> f64 {
        let ratio = figure.map_or(1.0, |figure| pow(figure / self.reference, self.exponent));
        (self.unit * ratio).clamp(*self.limits.start(), *self.limits.end())
    }

    /// Moves the reference as little as brings `figures` within the limits. When they span too
    /// much for that, it centres them.
    pub fn fit(&mut self, figures: impl Iterator<Item = f64>) {
        let mut logs = Vec::from_iter(figures.filter(|figure| figure.is_normal()).map(log));
        logs.sort_by(f64::total_cmp);
        // In a long table, a few outliers at either end do not decide for the rest.
        let outliers = logs.len() / 100;
        let Some((least, most)) = logs.get(outliers).zip(logs.iter().rev().nth(outliers)) else {
            return;
        };
        let [a, b] = [self.limits.start(), self.limits.end()]
            .map(|limit| log(limit / self.unit) / self.exponent);
        let (lowest, highest) = (most - a.max(b) + log(HEADROOM), least - a.min(b) - log(HEADROOM));
        let middle = 0.5 * (lowest + highest);
        self.reference =
            exp(if lowest > highest { middle } else { log(self.reference).clamp(lowest, highest) });
    }
}
