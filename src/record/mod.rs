//! What a run leaves behind: tables, pictures, checkpoints, timings and baselines.

mod baseline;
mod checkpoint;
mod container;
mod output;
mod picture;
mod profile;
mod tables;

pub use baseline::{Baseline, Check, CheckOptions, Failure, RecordOptions, Verdict};
pub use checkpoint::Checkpoint;
pub(crate) use output::Output;
pub use picture::Picture;
pub(crate) use picture::Studio;
pub(crate) use profile::{PassTime, Profiler, Series, Watcher, pass_times};
pub(crate) use tables::{MetricsTable, StateTable};
