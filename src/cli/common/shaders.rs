//! The check of `BAITBALL_SHADERS` that comes before any command that opens a GPU.

use crate::Result;
use crate::cli::console;
use crate::gpu::shader_folder;

/// Refuses a folder that is missing, and warns of each file in it that replaces nothing.
pub(crate) fn check_shader_folder() -> Result<()> {
    if let Some(folder) = shader_folder::find(None)? {
        console::warn_all(shader_folder::unused_file_warnings(&folder));
    }
    Ok(())
}
