//! What a run leaves on disk: states, trajectories, metrics and pictures.

mod output;
mod picture;
mod tables;

pub(crate) use output::Output;
pub(crate) use picture::PICTURE_FORMAT;
pub use picture::Picture;
pub(crate) use tables::{MetricsTable, StateTable};
