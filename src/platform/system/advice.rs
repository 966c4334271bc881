//! The fixes that messages offer, in each system's terms. None ends in a full stop.

use super::System;

impl System {
    /// What to do when there is no adapter.
    pub fn adapter_advice(self) -> &'static str {
        match self {
            Self::Linux => {
                "Install your graphics card's Vulkan driver, or the software one: on Debian and \
                 Ubuntu `sudo apt install mesa-vulkan-drivers libvulkan1`, on Fedora `sudo dnf \
                 install mesa-vulkan-drivers`. If WGPU_BACKEND or VK_ICD_FILENAMES is set, check it too"
            }
            Self::Windows => {
                "Install the current driver from your graphics card's maker. If WGPU_BACKEND or \
                 WGPU_DX12_COMPILER is set, check it too"
            }
            Self::MacOs => {
                "It needs Metal, which some virtual machines lack. If WGPU_BACKEND is set, unset it"
            }
        }
    }

    /// What to do when no window opens.
    pub fn display_advice(self) -> &'static str {
        match self {
            Self::Linux => "Check DISPLAY or WAYLAND_DISPLAY",
            Self::Windows | Self::MacOs => "Start it from the desktop and not over SSH",
        }
    }

    /// How to install ffmpeg.
    pub fn ffmpeg_advice(self) -> &'static str {
        match self {
            Self::Linux => "on Debian, apt install ffmpeg",
            Self::Windows => "winget install Gyan.FFmpeg",
            Self::MacOs => "brew install ffmpeg",
        }
    }

    /// Why RenderDoc may be missing, and what to do about that.
    pub fn renderdoc_advice(self) -> &'static str {
        match self {
            Self::Linux => {
                "RenderDoc is not installed, or not on the PATH. On Debian and Ubuntu `sudo apt \
                 install renderdoccmd`; for other Linux systems see https://renderdoc.org"
            }
            Self::Windows => {
                "RenderDoc is neither on the PATH nor in Program Files. Install it from \
                 https://renderdoc.org, or add the folder of a portable copy to the PATH"
            }
            Self::MacOs => {
                "RenderDoc has no macOS version. Capture a frame with Xcode's Metal debugger, or \
                 time the passes with `baitball profile`"
            }
        }
    }

    /// Returns a path as one word of a command. On Windows that suits both cmd and PowerShell.
    pub fn shell_word(self, path: &str) -> String {
        let plain = if self == Self::Windows { r"/._-\:" } else { "/._-" };
        match self {
            _ if path.chars().all(|c| c.is_alphanumeric() || plain.contains(c)) => path.into(),
            // No path there can hold a double quote.
            Self::Windows => format!("\"{path}\""),
            Self::Linux | Self::MacOs => format!("'{}'", path.replace('\'', r"'\''")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::System::{Linux, MacOs, Windows};

    #[test]
    fn only_linux_is_told_of_its_packages_and_variables() {
        for system in [Linux, Windows, MacOs] {
            for advice in [
                system.adapter_advice(),
                system.display_advice(),
                system.ffmpeg_advice(),
                system.renderdoc_advice(),
            ] {
                let is_for_linux = advice.contains("apt ") || advice.contains("DISPLAY");
                assert_eq!(is_for_linux, system == Linux, "{advice}");
            }
        }
    }

    #[test]
    fn a_path_is_quoted_for_the_systems_shell() {
        assert_eq!(Linux.shell_word("../a/b.toml"), "../a/b.toml");
        assert_eq!(MacOs.shell_word("it's a.toml"), r"'it'\''s a.toml'");
        assert_eq!(Windows.shell_word(r"C:\a\b.toml"), r"C:\a\b.toml");
        assert_eq!(Windows.shell_word(r"..\it's a.toml"), r#""..\it's a.toml""#);
    }
}
