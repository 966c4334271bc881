//! Each pass's change since an earlier report, and whether it is more than noise.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::timings::PassTime;
use crate::document::text;
use crate::{Error, Result};

const FILE_LIMIT_MB: u64 = 16;
/// A pass that was timed fewer times than this has no spread worth the name.
const MIN_RUNS: usize = 5;
/// Separate runs differ by at least this share of a pass's time, however steady each of them is.
const MIN_NOISE: f64 = 0.02;
/// The fields of a report that say what was timed. A difference in one is pointed out.
const CONDITIONS: [&str; 10] = [
    "adapter",
    "driver",
    "fish",
    "steps",
    "timed_steps",
    "picture_size",
    "search",
    "reads",
    "workgroup_size",
    "timestamps",
];

/// A report that `profile --json` printed.
pub(crate) struct Earlier {
    name: String,
    fields: Value,
    passes: Vec<EarlierPass>,
}

#[derive(Deserialize)]
struct EarlierPass {
    name: String,
    median_ms: f64,
    p95_ms: f64,
    /// The first releases recorded neither of these two.
    iqr_ms: Option<f64>,
    runs: Option<usize>,
}

impl EarlierPass {
    /// The spread of its times, if there were enough of them to have one.
    fn spread_ms(&self) -> Option<f64> {
        match self.iqr_ms.zip(self.runs) {
            Some((iqr_ms, runs)) => (runs >= MIN_RUNS).then_some(iqr_ms),
            None => Some(self.p95_ms - self.median_ms).filter(|&spread| spread > 0.0),
        }
    }
}

/// One pass in two reports. A field is `None` when the pass is in only one of them, and the last two
/// are also `None` when it was timed too few times.
#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Change {
    name: String,
    old_ms: Option<f64>,
    new_ms: Option<f64>,
    noise_ms: Option<f64>,
    exceeds_noise: Option<bool>,
}

impl Earlier {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path.display().to_string(), &text::read(path, FILE_LIMIT_MB)?)
    }

    fn parse(name: String, json: &str) -> Result<Self> {
        let fix = "Make it with `baitball profile SCENE --json > OLD.json`";
        let refuse = |problem: &str| Error::input(&name, format!("{problem}. {fix}"));
        let fields: Value = serde_json::from_str(json)
            .map_err(|error| refuse(&format!("this is not one JSON report: {error}")))?;
        let passes = match fields.get("passes") {
            Some(passes) => Vec::<EarlierPass>::deserialize(passes)
                .map_err(|error| refuse(&format!("`passes` is not a list of passes: {error}")))?,
            None if fields.get("scaling").is_some() => {
                return Err(refuse("this is a table of several counts, not one profile"));
            }
            None => return Err(refuse("this report has no `passes`")),
        };
        if passes.is_empty() {
            return Err(refuse("this report timed no pass"));
        }
        if let Some(pass) = passes.iter().find(|pass| pass.median_ms < 0.0) {
            return Err(refuse(&format!("`{}` has a negative time", text::excerpt(&pass.name))));
        }
        Ok(Self { name, fields, passes })
    }

    /// Says how the conditions of a new report differ from this one's.
    pub fn differences(&self, new: &Value) -> Vec<String> {
        let difference = |field: &str| {
            let (old, new) =
                self.fields.get(field).zip(new.get(field)).filter(|(old, new)| old != new)?;
            let old = text::excerpt(&old.to_string()).to_string();
            Some(format!("`{field}` is {old} in {}, and {new} in this run", self.name))
        };
        CONDITIONS.into_iter().filter_map(difference).collect()
    }

    /// Returns a change for each of `passes`, and then for each pass that only this report has.
    pub fn changes(&self, passes: &[PassTime]) -> Vec<Change> {
        let change = |new: &PassTime| {
            let old = self.passes.iter().find(|old| old.name == new.name);
            let noise_ms = old.filter(|_| new.runs >= MIN_RUNS).and_then(|old| {
                Some((old.spread_ms()? + new.iqr_ms).max(MIN_NOISE * old.median_ms))
            });
            let old_ms = old.map(|old| old.median_ms);
            let exceeds_noise =
                old_ms.zip(noise_ms).map(|(old, noise)| (new.median_ms - old).abs() > noise);
            Change {
                name: new.name.clone(),
                old_ms,
                new_ms: Some(new.median_ms),
                noise_ms,
                exceeds_noise,
            }
        };
        let gone = self.passes.iter().filter(|old| passes.iter().all(|new| new.name != old.name));
        let gone = gone.map(|old| Change {
            name: old.name.clone(),
            old_ms: Some(old.median_ms),
            new_ms: None,
            noise_ms: None,
            exceeds_noise: None,
        });
        passes.iter().map(change).chain(gone).collect()
    }

    /// Formats [`changes`](Self::changes) as a table.
    pub fn table(&self, passes: &[PassTime]) -> String {
        let row = |[name, old, new, change, noise, verdict]: [&str; 6]| {
            format!("{name:<25} {old:>10} {new:>10} {change:>8} {noise:>8}   {verdict}")
                .trim_end()
                .to_owned()
        };
        let mut lines = vec![
            format!("Against {}:", self.name),
            row(["pass", "old ms", "new ms", "change", "noise", ""]),
        ];
        for Change { name, old_ms, new_ms, noise_ms, exceeds_noise } in self.changes(passes) {
            let verdict = match (old_ms, new_ms, exceeds_noise) {
                (None, ..) => "new",
                (_, None, _) => "gone",
                (.., None) => "timed too few times to tell",
                (.., Some(false)) => "within the noise",
                (old, new, Some(true)) => {
                    if new > old {
                        "slower"
                    } else {
                        "faster"
                    }
                }
            };
            let percent = |ms: Option<f64>| Some(100.0 * ms? / old_ms.filter(|&old| old > 0.0)?);
            let [old, new] = [old_ms, new_ms].map(|ms| ms.map(|ms| format!("{ms:.3}")));
            let change = percent(new_ms).map(|new| format!("{:+.1}%", new - 100.0));
            let noise = percent(noise_ms).map(|noise| format!("±{noise:.1}%"));
            let [old, new, change, noise] =
                [old, new, change, noise].map(Option::unwrap_or_default);
            lines.push(row([&text::excerpt(&name), &old, &new, &change, &noise, verdict]));
        }
        lines.join("\n")
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_change_counts_only_when_it_exceeds_both_spreads_together() {
        let old = |name, iqr_ms| json!({ "name": name, "median_ms": 10.0, "p95_ms": 99.0, "iqr_ms": iqr_ms, "runs": 20 });
        let released = json!({ "name": "released", "median_ms": 10.0, "p95_ms": 13.0 });
        let passes = [
            old("up", 1),
            old("down", 1),
            old("level", 1),
            old("steady", 0),
            old("rare", 1),
            released,
            old("gone", 1),
        ];
        let report = json!({ "fish": 5, "steps": 9, "passes": passes }).to_string();
        let earlier = Earlier::parse("old.json".into(), &report).unwrap();
        let new = [
            ("up", 11.6, 0.5, 20),
            ("down", 8.4, 0.5, 20),
            ("level", 11.4, 0.5, 20),
            ("steady", 10.1, 0.0, 20),
            ("rare", 30.0, 0.0, 4),
            ("released", 13.4, 0.5, 20),
            ("added", 1.0, 0.0, 20),
        ];
        let new = new.map(|(name, median_ms, iqr_ms, runs)| PassTime {
            name: name.into(),
            median_ms,
            iqr_ms,
            runs,
            ..PassTime::default()
        });
        let table = earlier.table(&new);
        let rows =
            table.lines().skip(2).map(|row| Vec::from_iter(row.split_whitespace()).join(" "));
        assert_eq!(
            Vec::from_iter(rows),
            [
                "up 10.000 11.600 +16.0% ±15.0% slower",
                "down 10.000 8.400 -16.0% ±15.0% faster",
                "level 10.000 11.400 +14.0% ±15.0% within the noise",
                "steady 10.000 10.100 +1.0% ±2.0% within the noise",
                "rare 10.000 30.000 +200.0% timed too few times to tell",
                "released 10.000 13.400 +34.0% ±35.0% within the noise",
                "added 1.000 new",
                "gone 10.000 gone",
            ]
        );
        assert_eq!(
            earlier.differences(&json!({ "fish": 6, "steps": 9, "search": "walk" })),
            ["`fish` is 5 in old.json, and 6 in this run"]
        );
    }
}
