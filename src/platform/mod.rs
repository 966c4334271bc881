//! All that depends on where baitball runs.
//!
//! - [`system`] has the differences between Linux, Windows and macOS.
//! - `native.rs` and `browser.rs` have those between a program and a page: waiting, background work,
//!   files and the device's errors. One of them is compiled, and each has all that the shared code
//!   calls.
//!
//! A page has one thread, which must never wait. So whatever needs an answer from the GPU is an
//! `async fn`. In a program such a function blocks and is ready at its first poll, and the blocking
//! API is that same function inside [`block_on`].

#[cfg_attr(not(target_arch = "wasm32"), path = "native.rs")]
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
mod host;
pub(crate) mod system;

pub(crate) use host::*;
/// The standard library's own, except in a browser.
pub(crate) use web_time::Instant;

/// What tells a file from its earlier versions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    pub bytes: u64,
    /// Whether it is an ordinary file, and not a folder, a pipe or a device.
    pub is_file: bool,
    version: Version,
}
