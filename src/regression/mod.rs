//! Regression testing: recording a run as a [`Baseline`], and checking a later run against it.
//!
//! Only results are compared, never settings. Every step must be identical if the scene is exact, or
//! on the adapter that recorded the baseline. Otherwise rounding differs and chaos soon magnifies
//! it, so the check compares a few steps from each checkpoint, and the statistics of the whole run.
//!
//! - `record` writes a baseline. `check` makes a `plan`, and runs the comparisons of `checker`,
//!   `pictures` and `budgets` in turn. `corrections` allows for the faults of earlier releases.
//! - `baseline` is the stored folder, and `manifest` its index. It keeps a `school` for some steps,
//!   a `continuation` after each checkpoint, `close_ups`, and the `origins` of its scene's files.
//! - `tolerance`, `image_diff` and `statistics` decide whether fish, pictures and metrics agree, and
//!   `blame` finds the pass when fish do not.
//! - `options` holds what the caller asks for, and `verdict` what the caller gets back. That names
//!   its `inputs`, and `junit` writes it for CI.

mod baseline;
mod blame;
mod budgets;
mod check;
mod checker;
mod close_ups;
mod continuation;
mod corrections;
mod image_diff;
mod inputs;
mod junit;
mod manifest;
mod options;
mod origins;
mod pictures;
mod plan;
mod record;
mod school;
mod statistics;
mod tolerance;
mod verdict;

pub use baseline::Baseline;
pub use options::{CheckOptions, RecordOptions};
pub use verdict::{Check, Failure, Verdict};
