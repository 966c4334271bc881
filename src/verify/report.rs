//! The result of a verification, with all that someone on another machine needs to act on it.

use std::collections::BTreeMap;
use std::env::consts::{ARCH, OS};
use std::fmt::{self, Display, Formatter};

use serde::Serialize;

use super::plan::{OPERATIONS, Options};
use super::trace::{Digest, INPUTS, UNINTERRUPTED};
use crate::platform::IS_BROWSER;
use crate::{Gpu, Reads, Search};

/// The environment variables that decide which driver runs.
const DRIVER_VARIABLES: [&str; 3] = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES", "WGPU_BACKEND"];

/// Its fields are those of `--json`.
#[derive(Debug, Serialize)]
pub(crate) struct Report {
    passed: bool,
    version: &'static str,
    os: &'static str,
    architecture: &'static str,
    adapter: String,
    backend: String,
    driver: String,
    /// The variables in force that choose the driver or replace shaders.
    environment: BTreeMap<&'static str, String>,
    checks: Vec<Check>,
    not_run: Vec<String>,
    first_failure: Option<FirstFailure>,
}

/// The operations, or one scene under one search and one kind of reads.
#[derive(Debug, Serialize)]
pub(super) struct Check {
    pub name: &'static str,
    pub search: Option<Search>,
    pub reads: Option<Reads>,
    /// Every operation that differs, or the first stage of a scene that does.
    pub failures: Vec<Failure>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Failure {
    /// `cpu` or `gpu`.
    source: &'static str,
    operation: Option<&'static str>,
    step: Option<u32>,
    pass: Option<&'static str>,
    /// A hash is missing where only the other side has that stage.
    expected: Option<String>,
    actual: Option<String>,
    message: String,
}

#[derive(Debug, Serialize)]
struct FirstFailure {
    check: &'static str,
    search: Option<Search>,
    reads: Option<Reads>,
    #[serde(flatten)]
    failure: Failure,
    /// A command that runs only this check again.
    command: String,
}

impl Failure {
    pub fn refusal(message: String) -> Self {
        Self { source: "gpu", message: format!("it could not run: {message}"), ..Self::default() }
    }

    /// `hashes` holds the expected hash of the stage `at`, and then the actual one.
    pub fn difference(check: &str, at: &Digest, hashes: [Option<u64>; 2]) -> Self {
        let [expected, actual] = hashes.map(|hash| hash.map(|hash| format!("{hash:016x}")));
        let (step, label) = (at.step, at.label);
        let message = match (label, step) {
            _ if check == OPERATIONS => format!("the operation `{label}` differs"),
            (INPUTS, 0) => "the start that the CPU computed differs".into(),
            (INPUTS, _) => format!("what the CPU computed for step {step} differs"),
            (UNINTERRUPTED, _) => format!(
                "the state after step {step} differs, but only when nothing is read back between \
                 passes"
            ),
            (_, 0) => format!("the pass `{label}` differs before the first step"),
            _ => format!("the pass `{label}` differs in step {step}"),
        };
        let is_operation = check == OPERATIONS;
        Self {
            source: if label == INPUTS { "cpu" } else { "gpu" },
            operation: is_operation.then_some(label),
            step: (!is_operation).then_some(step),
            pass: (!is_operation && ![INPUTS, UNINTERRUPTED].contains(&label)).then_some(label),
            expected,
            actual,
            message,
        }
    }
}

impl Check {
    /// The flags that select this check's search and reads.
    fn flags(&self) -> String {
        let flags = |(search, reads)| format!(" --search {search} --reads {reads}");
        self.search.zip(self.reads).map(flags).unwrap_or_default()
    }
}

impl Report {
    pub(super) fn new(
        gpu: &Gpu,
        options: &Options,
        checks: Vec<Check>,
        not_run: Vec<String>,
    ) -> Self {
        let first_failure = checks.iter().find_map(|check| {
            let adapter = options.adapter.clone().unwrap_or_else(|| gpu.description());
            let (name, mut flags) = (check.name, check.flags());
            if gpu.workgroup_size() != crate::gpu::WORKGROUP_SIZE {
                flags += &format!(" --workgroup-size {}", gpu.workgroup_size());
            }
            Some(FirstFailure {
                check: name,
                search: check.search,
                reads: check.reads,
                failure: check.failures.first()?.clone(),
                command: match IS_BROWSER {
                    true => format!("?run=verify&only={name}"),
                    false => {
                        format!("baitball verify --only {name}{flags} --adapter \"{adapter}\"")
                    }
                },
            })
        });
        let set = |name| Some((name, std::env::var(name).ok()?));
        let shaders =
            gpu.shader_folder().map(|folder| ("BAITBALL_SHADERS", folder.display().to_string()));
        Self {
            passed: first_failure.is_none(),
            version: env!("CARGO_PKG_VERSION"),
            os: if IS_BROWSER { "web" } else { OS },
            architecture: ARCH,
            adapter: gpu.description(),
            backend: gpu.device().adapter_info().backend.to_string(),
            driver: gpu.driver(),
            environment: DRIVER_VARIABLES.into_iter().filter_map(set).chain(shaders).collect(),
            checks,
            not_run,
            first_failure,
        }
    }

    /// The first failure in a few words, unless every check passed.
    pub fn failure_summary(&self) -> Option<String> {
        let FirstFailure { check, failure, .. } = self.first_failure.as_ref()?;
        Some(match *check {
            OPERATIONS => failure.message.clone(),
            scene => format!("in the scene `{scene}`, {}", failure.message),
        })
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let row = |out: &mut Formatter, name: &str, text: &str| writeln!(out, "{name:<12} {text}");
        row(out, "baitball", &format!("{} on {} {}", self.version, self.os, self.architecture))?;
        row(out, "adapter", &self.adapter)?;
        row(out, "backend", &self.backend)?;
        if !self.driver.is_empty() {
            row(out, "driver", &self.driver)?;
        }
        for (name, value) in &self.environment {
            row(out, "environment", &format!("{name}={value}"))?;
        }
        writeln!(out)?;
        for check in &self.checks {
            let name = format!("{}{}", check.name, check.flags());
            if check.failures.is_empty() {
                row(out, "ok", &name)?;
            }
            for failure in &check.failures {
                row(out, "FAILED", &format!("{name}: {}", failure.message))?;
            }
        }
        for what in &self.not_run {
            row(out, "not run", what)?;
        }
        writeln!(out)?;
        let Some((first, summary)) = self.first_failure.as_ref().zip(self.failure_summary()) else {
            return write!(out, "Every hash matches.");
        };
        row(out, "first", &summary)?;
        for (name, hash) in
            [("expected", &first.failure.expected), ("actual", &first.failure.actual)]
        {
            row(out, name, hash.as_deref().unwrap_or("none"))?;
        }
        write!(out, "{:<12} {}", "to repeat", first.command)
    }
}
