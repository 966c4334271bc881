//! What the subcommands share, so that a flag or a report field means the same in all of them.
//!
//! A command reads its `flags`, loads its `start`, checks its output `paths`, steps the simulation
//! in the `run_loop`, and prints the `report`. Before any of that, `shaders` checks the folder of
//! replacement shaders.

mod flags;
mod paths;
mod report;
mod run_loop;
mod shaders;
mod start;

pub(super) use flags::{SimFlags, note_fallbacks, picture_size, workgroup_sizes};
pub(super) use paths::{refuse_overwriting, require_extension};
pub(super) use report::summary;
pub(super) use run_loop::{Observer, Pace, run_to, simulate};
pub(super) use shaders::check_shader_folder;
pub(super) use start::SourceFlags;
