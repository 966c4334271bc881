//! Measuring where the time and the memory of a frame go.
//!
//! The profiler times the same steps and pictures that any run submits, so profiling changes no
//! result. `baitball profile` and the time budgets of baselines both use it.
//!
//! - `batched` times steps as a run takes them. `profiler` takes them again with timestamps, and
//!   `timings` reduces its spans to statistics for each pass and dispatch.
//! - `report` joins those with memory and grid occupancy into a [`Profile`], which `trace` exports.
//! - `compare` times several settings against each other, and `against` sets a profile beside an
//!   earlier one.
//! - `scaling` searches for the most fish that hold a frame rate, and tabulates profiles by count.

mod against;
mod batched;
mod compare;
mod profiler;
mod report;
mod scaling;
mod timings;
mod trace;

pub(crate) use against::Earlier;
pub(crate) use batched::{ProgressFn, time_steps};
pub(crate) use compare::{ROUNDS, Spread, compare_step_times};
pub(crate) use profiler::Profiler;
pub(crate) use report::Profile;
pub(crate) use scaling::{CountSearch, FRAME_RATE, scaling_table};
pub(crate) use timings::pass_times;
pub(crate) use trace::encode_trace;
