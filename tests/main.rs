//! The integration tests: one binary, so that it links once and the tests share a device.

mod commands;
mod crowds;
mod fields;
mod flocking;
mod food_chain;
mod formats;
mod orientation;
mod pictures;
mod prediction;
mod reference;
mod refusals;
mod repeatability;
mod spawning;
mod support;
#[cfg(feature = "full-tests")]
mod window;
