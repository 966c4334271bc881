//! Parses quantities as people write them, with units and in any locale.

use crate::document::decimal::Decimal;

/// A table of units, each with its spellings and its size in the base unit.
pub(super) type Units = &'static [(&'static [&'static str], f64)];

pub(super) const MILLISECONDS: Units = &[
    (&["ms", "msec", "msecs", "millis", "millisecond", "milliseconds"], 1.0),
    (&["s", "sec", "secs", "second", "seconds"], 1e3),
    (&["us", "µs", "μs", "microseconds"], 1e-3),
    (&["ns", "nanoseconds"], 1e-6),
    (&["min", "mins", "minute", "minutes"], 6e4),
    (&["h", "hr", "hour", "hours"], 3.6e6),
];
pub(super) const COUNTS: Units = &[
    (&["k", "thousand"], 1e3),
    (&["m", "mio", "million"], 1e6),
    (&["b", "bn", "g", "billion"], 1e9),
    (&["visits", "views", "hits", "users", "requests", "rps", "req/s", "/s"], 1.0),
];

pub(super) fn unit_size(units: Units, name: &str) -> Option<f64> {
    units.iter().find(|(names, _)| names.contains(&name)).map(|(_, size)| *size)
}

/// Returns whether a cell says that there is no value.
pub(super) fn is_blank(cell: &str) -> bool {
    let words = ["", "-", "–", "—", "?", "n/a", "#n/a", "na", "nan", "null", "none", "unknown"];
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// A non-negative number whose decimal mark may be ambiguous, as in `1,200`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Quantity {
    /// The value if the decimal mark is a point. At least one of this and `by_comma` is `Some`.
    by_point: Option<f64>,
    /// The value if the decimal mark is a comma.
    by_comma: Option<f64>,
    /// The size of its unit, when it names one.
    pub unit: Option<f64>,
}

impl Quantity {
    pub fn exact(number: f64) -> Option<Self> {
        let number = Some((0.0..=f64::MAX).contains(&number).then_some(number)?);
        Some(Self { by_point: number, by_comma: number, unit: None })
    }

    pub fn parse(cell: &str, units: Units) -> Option<Self> {
        let cell = cell.to_lowercase();
        let cell = cell.trim_start_matches(['+', '~', '<', '>', ' ']);
        let (digits, unit) = cell.split_at(cell.rfind(|c: char| c.is_ascii_digit())? + 1);
        let unit = match unit.trim().trim_end_matches('.') {
            "" => None,
            name => Some(unit_size(units, name)?),
        };
        let [by_point, by_comma] = [Decimal::Point, Decimal::Comma]
            .map(|mark| mark.parse(digits).filter(|number| (0.0..=f64::MAX).contains(number)));
        by_point.or(by_comma).map(|_| Self { by_point, by_comma, unit })
    }

    /// Returns the decimal mark, if the number is valid with only one of them.
    pub fn implied_mark(&self) -> Option<Decimal> {
        match (self.by_point, self.by_comma) {
            (Some(_), None) => Some(Decimal::Point),
            (None, _) => Some(Decimal::Comma),
            _ => None,
        }
    }

    /// Returns the two possible values, the smaller first. They are equal if it is unambiguous.
    pub fn candidates(&self) -> [f64; 2] {
        let [a, b] = [Decimal::Point, Decimal::Comma].map(|mark| self.value(mark));
        [a.min(b), a.max(b)]
    }

    /// Returns the value, with `mark` as the decimal mark if it is ambiguous.
    pub fn value(&self, mark: Decimal) -> f64 {
        let preferred = if mark == Decimal::Point { self.by_point } else { self.by_comma };
        preferred.or(self.by_point).or(self.by_comma).unwrap_or_default()
    }
}

/// Returns the decimal mark that some of `quantities` imply, unless another contradicts it.
pub(super) fn common_mark<'a>(quantities: impl Iterator<Item = &'a Quantity>) -> Option<Decimal> {
    Decimal::common(quantities.filter_map(Quantity::implied_mark))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_three_digits_after_one_mark_leave_a_doubt() {
        for (cell, candidates) in [
            ("1200", [1200.0; 2]),
            ("1,200", [1.2, 1200.0]),
            ("1.200", [1.2, 1200.0]),
            ("0,200", [0.2; 2]),
            ("1,25", [1.25; 2]),
            ("1200,500", [1200.5; 2]),
            ("1,200.5", [1200.5; 2]),
            ("1.200,5", [1200.5; 2]),
            ("1.200.000", [1.2e6; 2]),
            ("12,00,000", [1.2e6; 2]),
            ("1\u{a0}200,5", [1200.5; 2]),
            ("1'200", [1200.0; 2]),
            ("1.5E+03", [1500.0; 2]),
            ("1E3", [1000.0; 2]),
            (".5", [0.5; 2]),
        ] {
            assert_eq!(
                Quantity::parse(cell, COUNTS).map(|q| q.candidates()),
                Some(candidates),
                "{cell}"
            );
        }
        for cell in ["-3", "1,2,3", "1.2.3", "fast", "12 parsecs", "1e999", "1 2", "inf"] {
            assert_eq!(Quantity::parse(cell, COUNTS), None, "{cell}");
        }
    }
}
