//! What a run leaves behind: tables, pictures, films, checkpoints, timings and baselines.

mod baseline;
mod checkpoint;
mod container;
#[cfg(feature = "viewer")]
mod film;
#[cfg(feature = "cli")]
mod lettering;
pub(crate) mod measures;
mod output;
mod picture;
mod profile;
mod tables;
mod trajectory;

pub use baseline::{Baseline, Check, CheckOptions, Failure, RecordOptions, Verdict};
pub use checkpoint::Checkpoint;
#[cfg(feature = "viewer")]
pub(crate) use film::Film;
pub(crate) use output::Output;
pub use picture::Picture;
pub(crate) use picture::Studio;
pub(crate) use profile::{PassTime, Profiler, Series, Watcher, pass_times};
pub(crate) use tables::{MetricsTable, StateTable, Table, tidy_time};
pub(crate) use trajectory::Trajectory;
