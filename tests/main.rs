//! The integration tests. They are one binary, so that it links once and they share a device.
//!
//! Each folder covers one area, and its name selects it: `scripts/test --test integration sim::`.
//! `reference` holds the double-precision models and `support` the shared helpers. The data is in
//! `fixtures`, which releases wrote and nobody edits, and `baselines`, one for each built-in scene.

mod cli;
mod dataviz;
mod formats;
mod public_api;
mod reference;
mod render;
mod sim;
mod support;
mod tracks;
#[cfg(all(feature = "full-tests", target_os = "linux"))]
mod ui;
