//! The options for recording and checking a baseline.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::Overrides;

/// How to record a [`Baseline`](crate::Baseline).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RecordOptions {
    /// The number of checkpoints to spread evenly from the first step to the last, which is 5 by
    /// default. The first steps of timed events get a checkpoint too.
    pub checkpoints: u32,
    /// The width and height of the pictures in pixels, which are 640 × 360 by default.
    pub size: [u32; 2],
    /// The most milliseconds that each named pass may take on this adapter.
    pub budgets: BTreeMap<String, f64>,
}

impl Default for RecordOptions {
    fn default() -> Self {
        Self { checkpoints: 5, size: [640, 360], budgets: BTreeMap::new() }
    }
}

/// How to check against a [`Baseline`](crate::Baseline).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// A scene to use instead of the recorded one. The overrides that were recorded still apply.
    pub scene: Option<PathBuf>,
    /// Further changes to the scene. If `steps` is set, the check stops at that step.
    pub overrides: Overrides,
    /// Whether to use the tolerances for another adapter even on the one that recorded the
    /// baseline, and to apply no time budget. An exact scene must still be identical.
    pub portable: bool,
    /// Time budgets in milliseconds, which add to the recorded ones or replace those of the same
    /// name.
    pub budgets: BTreeMap<String, f64>,
}
