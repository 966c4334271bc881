//! Regression testing: recording a run as a [`Baseline`], and checking a later run against it.
//!
//! Only results are compared, never settings. On the adapter that recorded the baseline, every step
//! must be identical. On another, rounding differs and chaos soon magnifies it, so the check
//! compares a few steps from each checkpoint, and the statistics of the whole run.
//!
//! - `record` writes a baseline. `check` runs the comparisons of `checker` and `budgets` in turn.
//! - `baseline` is the stored folder, `manifest` its index, and `continuation` the steps that it
//!   keeps after each checkpoint.
//! - `tolerance`, `image_diff` and `statistics` decide whether fish, pictures and metrics agree.
//! - `options` holds what the caller asks for, and `verdict` what the caller gets back.

mod baseline;
mod budgets;
mod check;
mod checker;
mod continuation;
mod corrections;
mod image_diff;
mod manifest;
mod options;
mod record;
mod statistics;
mod tolerance;
mod verdict;

pub use baseline::Baseline;
pub use options::{CheckOptions, RecordOptions};
pub use verdict::{Check, Failure, Verdict};
