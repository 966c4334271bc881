//! The commands as a user or a script meets them: reports, files written, messages and exit codes.
//!
//! `commands`, `refusals`, `limits`, `pipeline_cache` and `shader_folders` hold for every command.
//! The other files each cover one: `baseline`, `capture`, `profile`, `schema` and `sweep` (with
//! `clusters`, which shares one among processes). `baseline` also has `blame`, `check_reports` and
//! `exact_baselines`, and `faults` and `close_ups` check that it catches broken shaders.
//! `verify` covers that command, and `exact` compares whole runs across drivers.

mod baselines;
#[cfg(feature = "full-tests")]
mod blame;
#[cfg(all(feature = "full-tests", target_os = "linux"))]
mod capture;
#[cfg(feature = "full-tests")]
mod check_reports;
#[cfg(feature = "full-tests")]
mod close_ups;
#[cfg(feature = "full-tests")]
mod clusters;
mod commands;
#[cfg(feature = "full-tests")]
mod exact;
#[cfg(feature = "full-tests")]
mod exact_baselines;
#[cfg(feature = "full-tests")]
mod faults;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod pipeline_cache;
mod profiles;
mod refusals;
mod schemas;
mod shader_folders;
mod sweeps;
#[cfg(feature = "full-tests")]
mod verify;
