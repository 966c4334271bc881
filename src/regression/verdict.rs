//! The outcome of a check, for people and for CI.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::image_diff::ImageDiff;
use super::inputs::Inputs;
use crate::output::Output;
use crate::{Error, Reads, Result, Search};

/// The opening tag of every JUnit report, by which this program knows its own.
pub(super) const SUITES: &str = "<testsuites name=\"baitball\">";

/// The results of [`Baseline::check`](crate::Baseline::check). It prints as a report.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether identical state was demanded.
    pub exact: bool,
    /// Everything that was compared.
    pub checks: Vec<Check>,
    /// Notes on what was left out of the check, and why.
    pub notes: Vec<String>,
    /// A warning for each file whose recorded copy was checked, and which has changed since.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The neighbour search that ran.
    #[serde(skip)]
    pub search: Search,
    /// What that search read from.
    #[serde(skip)]
    pub reads: Reads,
    #[serde(skip)]
    pub(crate) inputs: Inputs,
    /// Each pass that missed its time budget, with one that it would meet, in milliseconds.
    #[serde(skip)]
    pub(crate) suggested_budgets: Vec<(String, f64)>,
    /// The baseline's folder, which names the JUnit test suite.
    #[serde(skip)]
    pub(super) name: String,
    #[serde(skip)]
    pub(super) pictures: Option<ImageDiff>,
}

/// The result of one comparison with the baseline.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// What was compared, such as `picture at step 50`.
    pub name: String,
    /// What differed, or `None` when the comparison passed.
    pub failure: Option<Failure>,
}

/// A description of what differed. The step, fish and pass are given when the check can tell them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The first step that was seen to differ.
    pub step: Option<u32>,
    /// The id of the fish that differs most.
    pub fish: Option<u32>,
    /// The species whose close-up differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub species: Option<String>,
    /// The first pass whose results differ.
    pub pass: Option<String>,
    /// The difference in words, with the expected and actual values.
    pub message: String,
}

impl Failure {
    pub(super) fn new(step: Option<u32>, pass: Option<&str>, message: String) -> Self {
        Self { step, fish: None, species: None, pass: pass.map(Into::into), message }
    }

    pub(crate) fn place(&self) -> String {
        let step = self.step.map(|step| format!("step {step}"));
        let fish = self.fish.map(|id| format!("fish {id}"));
        let species = self.species.as_ref().map(|name| format!("species {name}"));
        let pass = self.pass.as_ref().map(|pass| format!("pass {pass}"));
        Vec::from_iter([step, fish, species, pass].into_iter().flatten()).join(", ")
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.place(), self.message)
    }
}

impl Verdict {
    /// Returns whether every check passed.
    pub fn passed(&self) -> bool {
        self.first_failure().is_none()
    }

    /// Returns the failure that is most likely the cause of the others. Differences in fish come
    /// first, because a fault in the simulation changes pictures and metrics too. Among those the
    /// earliest wins, and then one that names a pass.
    pub fn first_failure(&self) -> Option<&Failure> {
        let failures = self.checks.iter().filter_map(|check| check.failure.as_ref());
        failures.min_by_key(|failure| {
            (failure.fish.is_none(), failure.step.unwrap_or(u32::MAX), failure.pass.is_none())
        })
    }

    /// After a failure, writes `junit.xml` and the `expected`, `actual` and `difference` PNGs into
    /// `folder`, and returns their paths. After a pass it removes those of an earlier failure.
    pub fn write_evidence(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let folder = folder.as_ref();
        let paths = ["expected.png", "actual.png", "difference.png", "junit.xml"]
            .map(|name| folder.join(name));
        let Some(pictures) = self.pictures.as_ref().filter(|_| !self.passed()) else {
            // Files are removed only if this program's own junit.xml shows that it wrote them.
            if std::fs::read_to_string(&paths[3]).is_ok_and(|xml| xml.contains(SUITES)) {
                for path in &paths {
                    std::fs::remove_file(path).ok();
                }
                std::fs::remove_dir(folder).ok();
            }
            return Ok(Vec::new());
        };
        std::fs::create_dir_all(folder)
            .map_err(|source| Error::Output { path: folder.into(), source })?;
        let ImageDiff { expected, actual, difference, .. } = pictures;
        for (picture, path) in [expected, actual, difference].into_iter().zip(&paths) {
            picture.save(path)?;
        }
        Output::write_whole(&paths[3], self.junit().as_bytes())?;
        Ok(paths.into())
    }

    pub(super) fn failures(&self) -> usize {
        self.checks.iter().filter(|check| check.failure.is_some()).count()
    }

    pub(super) fn add(&mut self, name: String, failure: Option<Failure>) {
        self.checks.push(Check { name, failure });
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (name, value) in self.inputs.lines() {
            writeln!(f, "{name:<7} {value}")?;
        }
        writeln!(f)?;
        for Check { name, failure } in &self.checks {
            match failure.as_ref().map(Failure::to_string) {
                None => writeln!(f, "ok      {name}")?,
                Some(text) => {
                    let headline = text.lines().next().unwrap_or_default().trim_end_matches(':');
                    writeln!(f, "FAILED  {name}: {headline}")?;
                }
            }
        }
        for note in &self.notes {
            writeln!(f, "note    {note}")?;
        }
        for warning in &self.warnings {
            writeln!(f, "warning {warning}")?;
        }
        let (count, failures) = (self.checks.len(), self.failures());
        let manner = if self.exact { "exactly" } else { "within tolerances" };
        let Some(first) = self.first_failure() else {
            return write!(f, "\nAll {count} checks passed, compared {manner}.");
        };
        write!(
            f,
            "\n{failures} of {count} checks failed, compared {manner}. The first is at {first}"
        )
    }
}
