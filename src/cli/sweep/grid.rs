//! The lists of values on the command line, and the runs that they make.

use crate::document::{secrets, text};
use crate::{Error, Result};

const MAX_RUNS: usize = 100_000;

/// A key and the values that it takes.
#[derive(Debug, PartialEq)]
pub(super) struct Axis {
    pub key: String,
    /// The values for the table and the plot, which leave out the secrets in an address.
    pub values: Vec<String>,
    typed: Vec<String>,
}

/// Every combination of the keys' values. Each combination is a cell, and is run once for each
/// seed.
pub(super) struct Grid {
    /// One axis for each `--set`, in order. The last changes fastest from cell to cell.
    axes: Vec<Axis>,
    pub seeds: Vec<u32>,
}

impl Grid {
    /// Parses the flags. `seeds` is either a list, or the number of seeds to count up from
    /// `first_seed`.
    pub fn new(sets: &[String], seeds: Option<&str>, first_seed: u32) -> Result<Self> {
        let mut axes = sets.iter().map(|set| Axis::parse(set)).collect::<Result<Vec<_>>>()?;
        let is_seed = |axis: &mut Axis| axis.key.eq_ignore_ascii_case("seed");
        let set_seeds = axes.extract_if(.., is_seed).last().map(|axis| axis.values);
        for (index, axis) in axes.iter().enumerate() {
            let is_again = |later: &Axis| crate::document::same_key(&later.key, &axis.key);
            if axis.values.len() > 1 && axes[index + 1..].iter().any(is_again) {
                let problem =
                    "this key is given twice. List all its values at once, as in KEY=1,2,3";
                return Err(Error::input(format!("--set {}", text::excerpt(&axis.key)), problem));
            }
        }
        let advice = "write how many, as in 4, or whole numbers, as in 1,5,9 or 1:20";
        let refuse = || Error::input("--seeds", advice);
        let listed = match seeds.map(|typed| (typed, typed.trim().parse::<u32>())) {
            Some((_, Ok(0))) => return Err(refuse()),
            Some((_, Ok(count))) => values(
                &format!("{first_seed}:{}", u64::from(first_seed) + u64::from(count) - 1),
                "--seeds",
            )?,
            Some((typed, Err(_))) => values(typed, "--seeds")?,
            None => set_seeds.unwrap_or(vec![first_seed.to_string()]),
        };
        let seeds = listed.iter().map(|seed| seed.parse().map_err(|_| refuse()));
        let seeds = seeds.collect::<Result<Vec<_>>>()?;
        let lengths = axes.iter().map(|axis| axis.values.len());
        if lengths.fold(seeds.len(), usize::saturating_mul) > MAX_RUNS {
            return Err(too_many("the sweep"));
        }
        Ok(Self { axes, seeds })
    }

    /// Returns the axes that have more than one value.
    pub fn varied(&self) -> impl Iterator<Item = &Axis> {
        self.axes.iter().filter(|axis| axis.values.len() > 1)
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.axes.iter().map(|axis| axis.key.as_str())
    }

    /// Returns the number of combinations of values.
    pub fn cells(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// Returns each axis, with the index of its value in `cell`.
    pub fn place(&self, cell: usize) -> impl Iterator<Item = (&Axis, usize)> {
        self.axes.iter().scan(self.cells(), move |stride, axis| {
            *stride /= axis.values.len();
            Some((axis, cell / *stride % axis.values.len()))
        })
    }

    /// Returns the part of [`place`](Self::place) that lies along the axes that vary.
    pub fn varied_place(&self, cell: usize) -> impl Iterator<Item = (&Axis, usize)> {
        self.place(cell).filter(|(axis, _)| axis.values.len() > 1)
    }

    pub fn overrides(&self, cell: usize) -> Vec<String> {
        let assignment =
            |(axis, index): (&Axis, usize)| format!("{}={}", axis.key, axis.typed[index]);
        self.place(cell).map(assignment).collect()
    }
}

impl Axis {
    fn parse(set: &str) -> Result<Self> {
        let place = format!("--set {}", text::excerpt(set));
        let (key, list) = (set.split_once('=')).ok_or_else(|| {
            Error::input(&place, "write KEY=VALUES, as in flock.noise=1,2,3 or flock.noise=0:5:0.5")
        })?;
        let typed = values(list, &place)?;
        let values = typed.iter().map(|value| secrets::hide(value)).collect();
        Ok(Self { key: key.trim().into(), values, typed })
    }
}

fn too_many(place: &str) -> Error {
    Error::input(place, format!("this is past the limit of {MAX_RUNS} runs. Use fewer values"))
}

/// Returns the items of `list`, with each range expanded into its values.
fn values(list: &str, place: &str) -> Result<Vec<String>> {
    let mut values = Vec::new();
    for item in whole_addresses(items(list)) {
        let parts: Option<Vec<f64>> =
            item.split(':').map(|part| part.trim().parse().ok()).collect();
        let (first, last, step) = match parts.as_deref() {
            Some(&[first, last]) => (first, last, (last - first).signum()),
            Some(&[first, last, step]) => (first, last, step),
            _ => {
                values.push(item);
                continue;
            }
        };
        let steps = (last - first) / step;
        if !(steps >= 0.0 && steps.is_finite()) {
            let problem = format!("`{item}` never gets to its end. Write FIRST:LAST:STEP");
            return Err(Error::input(place, problem));
        }
        if values.len() as f64 + steps > MAX_RUNS as f64 {
            return Err(too_many(place));
        }
        // Rounding to twelve significant digits of the larger end hides the binary rounding error
        // of a decimal step.
        let decimals = (12.0 - libm::log10(first.abs().max(last.abs()))).clamp(0.0, 300.0) as usize;
        let tidy =
            |value: f64| (format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0).to_string();
        values
            .extend((0..=(steps + 1e-9) as u32).map(|index| tidy(first + f64::from(index) * step)));
    }
    if values.is_empty() {
        return Err(Error::input(place, "there is no value. Add one"));
    }
    Ok(values)
}

/// Splits at the commas outside brackets and quotes. An apostrophe within a word, as in the name of
/// a user's folder, opens no quote.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote, mut previous) = (0, None, ' ');
    let is_break = move |letter: char| {
        match (quote, letter) {
            (None, '[' | '{') => depth += 1,
            (None, ']' | '}') => depth -= 1,
            (None, '\'') if previous.is_alphanumeric() => {}
            (None, '"' | '\'') => quote = Some(letter),
            (Some(open), _) if open == letter => quote = None,
            _ => {}
        }
        previous = letter;
        letter == ',' && depth == 0 && quote.is_none()
    };
    list.split(is_break).map(str::trim).filter(|item| !item.is_empty())
}

/// Joins again the pieces of an address that has a comma in its query or its password. Apart, they
/// would be quoted in messages as the names of files.
fn whole_addresses<'a>(items: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for item in items {
        let is_unfinished = |last: &&mut String| {
            last.split_once("://").is_some_and(|(_, rest)| {
                let has_bare_colon = rest.split_once(':').is_some_and(|(_, after)| {
                    !rest.contains(['@', '/', ']']) && after.parse::<u16>().is_err()
                });
                rest.contains('?') || has_bare_colon || !rest.contains('/') && item.contains('@')
            })
        };
        match joined.last_mut().filter(is_unfinished).filter(|_| !item.contains("://")) {
            Some(address) => address.extend([",", item]),
            None => joined.push(item.into()),
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::values;

    #[test]
    fn lists_split_at_outer_commas_and_ranges_include_their_ends() {
        for (list, expected) in [
            ("1, 2,3,", &["1", "2", "3"][..]),
            ("-0.3:0.1:0.1,7", &["-0.3", "-0.2", "-0.1", "0", "0.1", "7"]),
            ("3:1", &["3", "2", "1"]),
            ("0:0", &["0"]),
            ("[1,2],[[0,1],[2,3]]", &["[1,2]", "[[0,1],[2,3]]"]),
            ("'a,b',wrap,C:/rule.wgsl", &["'a,b'", "wrap", "C:/rule.wgsl"]),
            (r"C:\O'Neil\a.wgsl,D:\b.wgsl", &[r"C:\O'Neil\a.wgsl", r"D:\b.wgsl"]),
            (
                "http://h/t?c=a,b&key=k,http://h/u,v.csv",
                &["http://h/t?c=a,b&key=k", "http://h/u", "v.csv"],
            ),
            ("http://me:a,b,c@h/t.csv,v.csv", &["http://me:a,b,c@h/t.csv", "v.csv"]),
        ] {
            assert_eq!(values(list, "").unwrap(), expected);
        }
        assert!(
            ["", "1:2:0", "1:2:-1", "0:1:1e-9", "nan:1"]
                .iter()
                .all(|list| values(list, "").is_err())
        );
    }
}
