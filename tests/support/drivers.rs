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
        let adapter = match self {
            Self::Lavapipe | Self::CurrentLavapipe => "lavapipe",
            Self::SwiftShader => "SwiftShader",
            Self::OpenGl => "llvmpipe",
        };
        let mut command = folder.command(&format!("{arguments} --adapter {adapter}"));
        self.select(&mut command);
        command
    }

    /// Sets the environment in which any program finds this driver.
    pub fn select(self, command: &mut Command) -> &mut Command {
        let current = || {
            std::env::var("BAITBALL_CURRENT_LAVAPIPE")
                .expect("`scripts/test --full` sets BAITBALL_CURRENT_LAVAPIPE to a Vulkan manifest")
        };
        let (backend, manifest) = match self {
            Self::Lavapipe => ("vulkan", None),
            Self::CurrentLavapipe => ("vulkan", Some(current())),
            Self::SwiftShader => ("vulkan", Some(SWIFTSHADER.into())),
            Self::OpenGl => ("gl", None),
        };
        command.env("WGPU_BACKEND", backend).env_remove("VK_ICD_FILENAMES");
        command.envs(manifest.map(|manifest| ("VK_ICD_FILENAMES", manifest)))
    }
}
