//! The integration tests: one binary, so that it links once and the tests share a device.

mod baselines;
#[cfg(feature = "full-tests")]
mod capture;
mod checkpoints;
mod commands;
mod crowds;
#[cfg(feature = "full-tests")]
mod faults;
mod fields;
mod flocking;
mod food_chain;
mod formats;
mod orientation;
mod pictures;
mod prediction;
mod profiles;
mod reference;
mod refusals;
mod repeatability;
mod spawning;
mod support;
#[cfg(feature = "full-tests")]
mod window;
