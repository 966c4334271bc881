//! The windowing that the viewer and the species editor share, so that neither deals with winit or
//! a surface.
//!
//! [`shell`] runs the event loop and egui, and calls a [`shell::Program`] each frame. It presents
//! through [`surface`], and styles egui with [`theme`] and [`fonts`]. A program draws fish into a
//! [`viewport`], which egui shows as an image, and a [`clock`] decides how many steps a frame takes.
//! A [`job`] compiles shaders while the window goes on, and a [`dialog`] asks the user a question.

pub(crate) mod clock;
pub(crate) mod dialog;
mod fonts;
pub(crate) mod job;
pub(crate) mod shell;
mod surface;
pub(crate) mod theme;
pub(crate) mod viewport;
