//! Helpers that more than one test file uses. A test file never imports from another.
//!
//! `process` runs the binary and `simulation` starts the library; the other files build on those
//! two. The helpers that most tests need are re-exported here.

mod compare;
pub mod damage;
#[cfg(all(feature = "full-tests", target_os = "linux"))]
pub mod desktop;
pub mod drawings;
#[cfg(feature = "full-tests")]
mod drivers;
pub mod feeds;
mod files;
pub mod neighbours;
mod process;
mod random;
pub mod reef;
#[cfg(all(feature = "full-tests", target_os = "linux"))]
pub mod renderdoc;
pub mod server;
mod simulation;

#[cfg(feature = "full-tests")]
pub use drivers::Driver;
#[cfg(unix)]
pub use files::manual_blocks;
pub use files::{CUBE, SWEEP, alarm_example, fixture, in_each_encoding, npy};
#[cfg(feature = "full-tests")]
pub use process::SWIFTSHADER;
#[cfg(unix)]
pub use process::interrupt;
pub use process::{Folder, Outcome, Row, eventually};
pub use random::Rng;
pub use simulation::{
    all_finite, bench, built_in, gpu, gpu_with, is_long_form, overrides, read_fish, start,
    start_scene, start_with, state_csv,
};
