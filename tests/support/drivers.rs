//! The four software drivers on which exact scenes must agree.

use std::process::Command;

use super::process::{Folder, SWIFTSHADER};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Driver {
    /// The system's lavapipe.
    Lavapipe,
    /// The lavapipe that `scripts/test --full` installs.
    CurrentLavapipe,
    SwiftShader,
    /// The system's llvmpipe, which has no subgroups and reads only buffers.
    OpenGl,
}

impl Driver {
    pub const ALL: [Self; 4] =
        [Self::Lavapipe, Self::CurrentLavapipe, Self::SwiftShader, Self::OpenGl];

    /// Returns a command that runs the binary in `folder`, on this driver or not at all.
    pub fn command(self, folder: &Folder, arguments: &str) -> Command {
        let current = || {
            std::env::var("BAITBALL_CURRENT_LAVAPIPE")
                .expect("`scripts/test --full` sets BAITBALL_CURRENT_LAVAPIPE to a Vulkan manifest")
        };
        let (backend, manifest, adapter) = match self {
            Self::Lavapipe => ("vulkan", None, "lavapipe"),
            Self::CurrentLavapipe => ("vulkan", Some(current()), "lavapipe"),
            Self::SwiftShader => ("vulkan", Some(SWIFTSHADER.into()), "SwiftShader"),
            Self::OpenGl => ("gl", None, "llvmpipe"),
        };
        let mut command = folder.command(&format!("{arguments} --adapter {adapter}"));
        command.env("WGPU_BACKEND", backend).env_remove("VK_ICD_FILENAMES");
        command.envs(manifest.map(|manifest| ("VK_ICD_FILENAMES", manifest)));
        command
    }
}
