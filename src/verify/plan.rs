//! Chooses what to run on an adapter, and lists what that adapter cannot run.

use super::cases::{CASES, Case};
use crate::{Gpu, Reads, Search};

/// The name of the check of the exact operations, beside those of the scenes.
pub(super) const OPERATIONS: &str = "operations";

const EVERY: [(Search, Reads); 4] = [
    (Search::Walk, Reads::Buffers),
    (Search::Tiles, Reads::Textures),
    (Search::Walk, Reads::Textures),
    (Search::Tiles, Reads::Buffers),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// The one check to run, from [`check_names`].
    pub only: Option<String>,
    /// Whether every scene runs under every search and reads.
    pub all: bool,
    /// These two replace the search and the reads of every run.
    pub search: Option<Search>,
    pub reads: Option<Reads>,
    /// The text that chose the adapter, for the command that repeats a check.
    pub adapter: Option<String>,
}

/// One scene under one search and one kind of reads.
pub(super) struct Run {
    pub case: &'static Case,
    pub gpu: Gpu,
}

pub(super) struct Plan {
    pub has_operations: bool,
    pub runs: Vec<Run>,
    /// What was wanted but cannot run here, each with its reason.
    pub not_run: Vec<String>,
}

/// The names of the checks, in the order that they run.
pub(crate) fn check_names() -> Vec<&'static str> {
    std::iter::once(OPERATIONS).chain(CASES.iter().map(|case| case.name)).collect()
}

impl Plan {
    pub fn new(gpu: &Gpu, options: &Options) -> Self {
        let is_wanted = |name: &str| options.only.as_deref().is_none_or(|only| only == name);
        let mut plan =
            Self { has_operations: is_wanted(OPERATIONS), runs: Vec::new(), not_run: Vec::new() };
        let usual = [(gpu.search(), gpu.reads())];
        for case in CASES.iter().filter(|case| is_wanted(case.name)) {
            let choices = match case.choices {
                _ if options.all => &EVERY[..],
                [] => &usual,
                own => own,
            };
            for &(search, reads) in choices {
                plan.add(
                    gpu,
                    case,
                    options.search.unwrap_or(search),
                    options.reads.unwrap_or(reads),
                );
            }
        }
        plan
    }

    /// Adds a run, with whatever the adapter uses in place of a choice that it lacks.
    fn add(&mut self, gpu: &Gpu, case: &'static Case, search: Search, reads: Reads) {
        let gpu = gpu.with_search(search).with_reads(reads);
        let lacking = [
            (gpu.search() != search, format!("the search `{search}`, which needs subgroups")),
            (gpu.reads() != reads, format!("reads from `{reads}`, which OpenGL cannot write")),
        ];
        for (lacks, what) in lacking {
            if lacks && !self.not_run.contains(&what) {
                self.not_run.push(what);
            }
        }
        let key = |case: &Case, gpu: &Gpu| (case.name, gpu.search(), gpu.reads());
        if self.runs.iter().all(|run| key(run.case, &run.gpu) != key(case, &gpu)) {
            self.runs.push(Run { case, gpu });
        }
    }
}
