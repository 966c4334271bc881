//! Reads the reply of Prometheus's HTTP API to a query.

use serde_json::{Map, Value};

use crate::dataviz::feed::credentials::Credentials;

/// The most warnings that are passed on from one reply.
const MAX_WARNINGS: usize = 10;

pub(super) struct Reply {
    pub series: Vec<Series>,
    /// Whether the series hold samples over a range of time, and not one each.
    pub is_history: bool,
    /// The server's warnings, each as the rest of a sentence about the query.
    pub warnings: Vec<String>,
}

pub(super) struct Series {
    labels: Map<String, Value>,
    /// Each sample's Unix time in seconds, and its value. One that is no number is NaN.
    pub samples: Vec<(f64, f64)>,
    pub is_native_histogram: bool,
}

impl Reply {
    /// Returns `None` if `body` is not Prometheus's. An error is the rest of a sentence about the
    /// query. The server's own words are quoted without `credentials`, which they may echo.
    pub fn parse(body: &[u8], credentials: &Credentials) -> Option<Result<Self, String>> {
        let answer: Value = serde_json::from_slice(body).ok()?;
        let quote = |text: &Value| credentials.quote(text.as_str().unwrap_or_default());
        let result = match (answer["status"].as_str(), answer["data"]["resultType"].as_str()) {
            (Some("success"), Some("vector" | "matrix")) => &answer["data"]["result"],
            (Some("success"), Some(_)) => {
                return Some(Err(format!(
                    "gives a {}. Make it an instant vector, with a series for each site",
                    quote(&answer["data"]["resultType"])
                )));
            }
            (Some("error"), _) => {
                return Some(Err(format!("failed: {}. Check the query", quote(&answer["error"]))));
            }
            // `promtool query -o json` prints the result alone.
            _ if answer[0]["metric"].is_object() => &answer,
            _ => return None,
        };
        let result = result.as_array().map_or(&[][..], Vec::as_slice);
        let notes = ["warnings", "infos"].iter().filter_map(|field| answer[field].as_array());
        let warning = |note| format!("has a warning from Prometheus: `{}`", quote(note));
        Some(Ok(Self {
            series: result.iter().map(Series::read).collect(),
            is_history: result.iter().any(|series| series["values"].is_array()),
            warnings: notes.flatten().take(MAX_WARNINGS).map(warning).collect(),
        }))
    }
}

impl Series {
    fn read(series: &Value) -> Self {
        let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
        let sample = |pair: &Value| Some((number(&pair[0])?, number(&pair[1]).unwrap_or(f64::NAN)));
        let pairs = series["values"].as_array().into_iter().flatten().chain(series.get("value"));
        Self {
            labels: series["metric"].as_object().cloned().unwrap_or_default(),
            samples: pairs.filter_map(sample).collect(),
            is_native_histogram: series.get("histogram").or(series.get("histograms")).is_some(),
        }
    }

    pub fn label(&self, name: &str) -> Option<&str> {
        self.labels.get(name)?.as_str()
    }

    pub fn label_names(&self) -> impl Iterator<Item = &str> {
        self.labels.keys().map(String::as_str).filter(|name| *name != "__name__")
    }
}
