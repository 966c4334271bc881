//! A GPU-compute-first fish school simulator. The GPU owns the fish; the CPU only schedules.
//!
//! ```
//! use baitball::{Camera, Gpu, GpuOptions, Overrides, Picture, Scene, Simulation};
//!
//! let mut overrides = Overrides::default();
//! overrides.fish = Some(500);
//! let scene = Scene::load("bench", &overrides)?;
//! let mut simulation = Simulation::new(&Gpu::new(&GpuOptions::default())?, &scene)?;
//! simulation.advance(10)?;
//! assert_eq!(simulation.metrics()?.alive, 500);
//!
//! let picture = Picture::take(&simulation, &Camera::new(&scene), [320, 180])?;
//! assert_eq!(picture.pixels.len(), 320 * 180);
//! # Ok::<(), baitball::Error>(())
//! ```
//!
//! A program with its own device passes it to [`Gpu::from_device`], then adds steps and pictures to
//! its own encoders with [`Simulation::encode_step`] and [`Renderer::encode`]. Its own shaders can
//! read [`Simulation::buffers`]. `examples/embed.rs` does all three.

#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]
// Parts of the lower layers serve only the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// The modules that feed a simulation keep to arithmetic that is the same on every system, which
// `clippy.toml` enforces where they are marked below.
#[cfg(feature = "cli")]
mod cli;
mod colour;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod dataviz;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod distance_field;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod document;
#[cfg(all(feature = "viewer", not(target_arch = "wasm32")))]
mod editor;
mod error;
mod gpu;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod maths;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod mesh;
mod output;
mod pass;
mod platform;
mod profile;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod random;
mod regression;
mod render;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod scene;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod scene_file;
#[cfg(test)]
mod shader_tests;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod sim;
mod species;
#[warn(clippy::disallowed_methods, clippy::disallowed_types)]
mod tracks;
#[cfg(any(feature = "cli", feature = "web"))]
mod verify;
#[cfg(feature = "viewer")]
mod viewer;
#[cfg(any(all(feature = "web", target_arch = "wasm32"), all(feature = "cli", test)))]
mod web;
#[cfg(feature = "viewer")]
mod window;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use dataviz::FeedStatus;
pub use error::{Error, Result};
pub use gpu::{Gpu, GpuOptions, Reads, Search};
pub use output::{Checkpoint, Picture};
pub use regression::{Baseline, Check, CheckOptions, Failure, RecordOptions, Verdict};
pub use render::{Camera, Renderer};
pub use scene::{Fish, FishState, Follow, Scene, Spawn};
pub use scene_file::Overrides;
pub use sim::{FishBuffers, Groups, Metrics, Phase, SchoolMetrics, Simulation};
pub use species::FinMode;
pub use tracks::TrackOptions;
#[cfg(all(feature = "viewer", not(target_arch = "wasm32")))]
pub use viewer::view;
/// The version of wgpu whose types appear in this crate's API.
pub use wgpu;
