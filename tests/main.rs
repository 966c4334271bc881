//! The integration tests: one binary, so that it links once and the tests share a device.

mod commands;
mod crowds;
mod flocking;
mod formats;
mod pictures;
mod reference;
mod refusals;
mod repeatability;
mod support;
#[cfg(feature = "full-tests")]
mod window;
