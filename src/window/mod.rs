//! The windowing that the viewer and the species editor share, so that neither deals with winit or
//! a surface.
//!
//! `desktop` opens a window, and `canvas` does so in a page. Both run the same [`event_loop`].
//! [`shell`] runs egui, and calls a [`shell::Program`] each frame. It presents through [`surface`],
//! and styles egui with [`theme`] and [`fonts`]. A program draws fish into a [`viewport`], which egui
//! shows as an image, and a [`clock`] decides how many steps a frame takes. A [`job`] compiles shaders
//! while the window goes on, and a [`dialog`] asks the user a question.

#[cfg(all(feature = "web", target_arch = "wasm32"))]
pub(crate) mod canvas;
pub(crate) mod clock;
#[cfg(not(target_arch = "wasm32"))]
pub(crate) mod desktop;
pub(crate) mod dialog;
mod event_loop;
mod fonts;
pub(crate) mod job;
pub(crate) mod shell;
mod surface;
pub(crate) mod theme;
pub(crate) mod viewport;
