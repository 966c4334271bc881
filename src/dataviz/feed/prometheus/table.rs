//! Joins Prometheus's series into a site table, and reports those that say nothing of a site.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Value, json};

use super::reply::Series;
use crate::dataviz::feed::FeedSettings;
use crate::document::text;
use crate::{Error, Result};

/// A smaller value from a query of status codes is a count or a share, as from a comparison.
const MIN_HTTP_CODE: f64 = 100.0;

/// What a query gives for each site.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Status,
    Response,
    Traffic,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Status, Self::Response, Self::Traffic];

    /// Returns the scene key of this role's query, as a message quotes it.
    pub fn key(self) -> &'static str {
        match self {
            Self::Status => "`feed.prometheus.status`",
            Self::Response => "`feed.prometheus.response_seconds`",
            Self::Traffic => "`feed.prometheus.traffic`",
        }
    }

    pub fn query(self, settings: &FeedSettings) -> &str {
        match self {
            Self::Status => &settings.queries.status,
            Self::Response => &settings.queries.response_seconds,
            Self::Traffic => &settings.queries.traffic,
        }
    }

    /// Combines the values of two series that name one site. The site is down if either is, as slow
    /// as the slower, and has their total traffic.
    fn merge(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Status => a.min(b),
            Self::Response => a.max(b),
            Self::Traffic => a + b,
        }
    }
}

pub(super) struct Table<'a> {
    /// The name of the source, for messages.
    place: String,
    settings: &'a FeedSettings,
    /// Whether samples keep their times. Otherwise they all describe the present.
    pub is_history: bool,
    /// Each role's value, by the Unix time in milliseconds and the site. A status is 0 or 1.
    rows: BTreeMap<(Option<i64>, String), [Option<f64>; 3]>,
    /// The sites that have a number for their status.
    with_status: HashSet<String>,
}

impl<'a> Table<'a> {
    pub fn new(place: String, settings: &'a FeedSettings) -> Self {
        let (rows, with_status) = Default::default();
        Self { place, settings, is_history: false, rows, with_status }
    }

    /// Adds the series of one role. `subject` starts a sentence about them. If none can be used,
    /// that is an error for the status, without which an outage would be hidden, or else a warning.
    pub fn add(
        &mut self,
        role: Role,
        subject: &str,
        series: &[&Series],
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let place = self.place.clone();
        let mut warn = |problem: String| warnings.push(format!("{place}: {subject} {problem}"));
        let refuse = |problem| Err(Error::input(&place, format!("{subject} {problem}")));
        // A classic histogram is a series for each bucket. One bucket alone is a plain count.
        let bounds = HashSet::<_>::from_iter(series.iter().filter_map(|series| series.label("le")));
        let (histograms, plain): (Vec<&Series>, Vec<_>) = series.iter().partition(|series| {
            series.is_native_histogram || bounds.len() > 1 && series.label("le").is_some()
        });
        let problem = if !histograms.is_empty() {
            Some(
                "gives histograms, which are left out. Reduce each to a number, with histogram_quantile or histogram_count",
            )
        } else if plain.is_empty() && role == Role::Status {
            Some("has no series. Check that it is scraped")
        } else {
            plain
                .is_empty()
                .then_some("has no series. Check that it is scraped, or set the key to \"\"")
        };
        match problem {
            Some(problem) if role == Role::Status && plain.is_empty() => {
                return refuse(problem.into());
            }
            Some(problem) => warn(problem.into()),
            None => {}
        }

        let (label, mut is_all_nan, mut unusable) = (&self.settings.queries.label, true, None);
        let mut unknown_code = None;
        for series in &plain {
            let Some(name) = series.label(label) else {
                let labels = text::excerpt(&Vec::from_iter(series.label_names()).join(", "));
                return refuse(format!(
                    "gives a series with no label `{}`, only {{{labels}}}. Set \
                     `feed.prometheus.label` to one that names the site",
                    text::excerpt(label)
                ));
            };
            if role == Role::Status && series.samples.iter().any(|(_, value)| !value.is_nan()) {
                self.with_status.insert(name.into());
            }
            // An aggregate has lost its metric's name, but its query still has it.
            let metric = series.label("__name__").unwrap_or(role.query(self.settings));
            let holds_codes = metric.contains("status_code");
            for &(time, value) in &series.samples {
                let time = self.is_history.then(|| (time * 1e3).round() as i64);
                let known = &mut self.rows.entry((time, name.into())).or_default()[role as usize];
                is_all_nan &= value.is_nan();
                if (0.0..1e30).contains(&value) {
                    let value = match role {
                        // A value that a table's status could hold means what it would there.
                        Role::Status => match self.settings.statuses.is_up(&value.to_string()) {
                            Some(is_up) => is_up.map(f64::from),
                            None if holds_codes && value >= MIN_HTTP_CODE => {
                                unknown_code.get_or_insert((name, value));
                                Some(0.0)
                            }
                            None => Some(f64::from(value > 0.0)),
                        },
                        Role::Response | Role::Traffic => Some(value),
                    };
                    *known = value.into_iter().chain(*known).reduce(|a, b| role.merge(a, b));
                } else if !value.is_nan() {
                    unusable.get_or_insert((name, value));
                }
            }
        }
        if let Some((name, code)) = unknown_code {
            warn(format!(
                "gives {code} for `{}`, which is no HTTP code, so that site is shown as down. \
                 `feed.status.up` can list it",
                text::excerpt(name)
            ));
        }
        if let Some((name, value)) = unusable {
            let name = text::excerpt(name);
            warn(format!("gives {value} for `{name}`. Negative and infinite values are left out"));
        } else if is_all_nan && !plain.is_empty() {
            warn("gives only NaN, which says nothing of a site. Check the query".into());
        }
        Ok(())
    }

    /// Returns the table as JSON.
    pub fn finish(self, warnings: &mut Vec<String>) -> Result<String> {
        if self.rows.is_empty() {
            let problem = "no query gives a site. Check those under `feed.prometheus`";
            return Err(Error::input(self.place, problem));
        }
        let mut names = self.rows.keys().map(|(_, name)| name);
        if !self.with_status.is_empty()
            && let Some(name) = names.find(|name| !self.with_status.contains(*name))
        {
            warnings.push(format!(
                "{}: `{}` has figures but no status, so it would not be shown as down. Check that \
                 every query gives a site the same `{}`",
                self.place,
                text::excerpt(name),
                text::excerpt(&self.settings.queries.label)
            ));
        }
        let row =
            |((time, name), [status, seconds, traffic]): ((Option<i64>, _), [Option<f64>; 3])| {
                let is_up = status.map(|status| status > 0.0);
                // A failed probe's duration is that of the failure.
                let response_ms =
                    seconds.filter(|_| is_up != Some(false)).map(|seconds| 1e3 * seconds);
                let mut row = json!({
                    "name": name, "status": is_up, "response_ms": response_ms, "traffic": traffic
                });
                if let Some(time) = time {
                    row["timestamp"] = (time as f64 / 1e3).into();
                }
                row
            };
        Ok(Value::from_iter(self.rows.into_iter().map(row)).to_string())
    }
}
