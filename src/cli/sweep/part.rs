//! A fraction of a sweep's runs, as `--part` writes it.

use std::fmt;

/// Every `count`-th run, starting with the one at `index`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Part {
    pub index: usize,
    pub count: usize,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Parses `I/N`, counting from 1.
    pub fn parse(typed: &str) -> Result<Self, &'static str> {
        let parse = |(index, count): (&str, &str)| {
            Some((index.trim().parse().ok()?, count.trim().parse().ok()?))
        };
        match typed.split_once('/').and_then(parse) {
            Some((index, count)) if (1..=count).contains(&index) => {
                Ok(Self { index: index - 1, count })
            }
            _ => Err("write I/N with I from 1 to N, as in 2/8"),
        }
    }

    /// Returns the part `inner` of this part. Both numbers saturate far beyond the last run.
    pub fn divided(self, inner: Self) -> Self {
        Self {
            index: self.count.saturating_mul(inner.index).saturating_add(self.index),
            count: self.count.saturating_mul(inner.count),
        }
    }

    pub fn has(&self, run: usize) -> bool {
        run % self.count == self.index
    }
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.index + 1, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::Part;

    #[test]
    fn parts_of_parts_hold_each_run_once() {
        let parts = |count| (0..count).map(move |index| Part { index, count });
        let all = Vec::from_iter(parts(3).flat_map(|task| parts(4).map(move |r| task.divided(r))));
        assert!((0..50).all(|run| all.iter().filter(|part| part.has(run)).count() == 1));
        let last = Part::parse(&format!("{0}/{0}", usize::MAX)).unwrap();
        assert!(!last.divided(Part { index: 1, count: 2 }).has(0));
    }
}
