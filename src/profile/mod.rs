//! Measuring where the time and the memory of a frame go.
//!
//! The profiler times the same steps and pictures that any run submits, so profiling changes no
//! result. `baitball profile` and the time budgets of baselines both use it.
//!
//! `profiler` submits the work and collects spans, and `timings` reduces them to statistics for
//! each pass. `report` joins those with memory and grid occupancy into a [`Profile`], which `trace`
//! can export. `compare` times several simulations against each other.

mod batched;
mod compare;
mod profiler;
mod report;
mod timings;
mod trace;

pub(crate) use batched::time_steps;
pub(crate) use compare::{ROUNDS, compare_step_times};
pub(crate) use profiler::{Profiler, ProgressFn};
pub(crate) use report::{Profile, scaling_table};
pub(crate) use timings::pass_times;
pub(crate) use trace::trace_events;
