//! The page: the viewer, `verify` and a timing run, in a browser. It stands where `cli` does in the
//! program, and `web/` has its HTML and JavaScript.
//!
//! - `entry` is what the page calls. It reads the [`address`], and runs `viewer`, `verify` or
//!   `timing`.
//! - `feed` fetches a table from the page's own site.
//! - `bridge` declares the functions of `web/bridge.js`, which are all that touch the document.

mod address;
#[cfg(target_arch = "wasm32")]
mod bridge;
#[cfg(target_arch = "wasm32")]
mod entry;
#[cfg(target_arch = "wasm32")]
mod feed;
#[cfg(target_arch = "wasm32")]
mod timing;
#[cfg(target_arch = "wasm32")]
mod viewer;
