//! Finds the other programs that baitball runs, which some installers leave off the `PATH`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

use super::System;

#[derive(Clone, Copy)]
pub(crate) enum Program {
    Ffmpeg,
    /// RenderDoc's launcher.
    RenderDoc,
}

impl Program {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ffmpeg => "ffmpeg",
            Self::RenderDoc => "renderdoccmd",
        }
    }

    /// Returns a command that runs the program. If it is not installed, that fails with `NotFound`.
    pub fn command(self) -> Command {
        Command::new(self.find(System::CURRENT, |name| std::env::var_os(name)))
    }

    /// Returns the program's path in an installer's folder. If it is on the `PATH`, or in no such
    /// folder, this returns its bare name for the system to look up.
    fn find(self, system: System, variable: impl Fn(&str) -> Option<OsString>) -> PathBuf {
        let under =
            |name, folder| Vec::from_iter(variable(name).map(|it| PathBuf::from(it).join(folder)));
        let usual = match (system, self) {
            (System::Windows, Self::RenderDoc) => under("ProgramFiles", "RenderDoc"),
            (System::Windows, Self::Ffmpeg) => under("LOCALAPPDATA", "Microsoft/WinGet/Links"),
            // Homebrew's and MacPorts' folders are on the PATH only of what a shell starts.
            (System::MacOs, Self::Ffmpeg) => {
                ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"].map(PathBuf::from).into()
            }
            _ => return self.name().into(),
        };
        let file =
            format!("{}{}", self.name(), if system == System::Windows { ".exe" } else { "" });
        let within = |folder: PathBuf| Some(folder.join(&file)).filter(|path| path.is_file());
        let is_on_path = variable("PATH")
            .is_some_and(|all| std::env::split_paths(&all).find_map(within).is_some());
        usual.into_iter().find_map(within).filter(|_| !is_on_path).unwrap_or(self.name().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_path_comes_first_and_then_the_installers_folder() {
        for (program, installed) in [
            (Program::RenderDoc, "ProgramFiles/RenderDoc/renderdoccmd.exe"),
            (Program::Ffmpeg, "LOCALAPPDATA/Microsoft/WinGet/Links/ffmpeg.exe"),
        ] {
            let root = tempfile::tempdir().unwrap();
            let find = |system| program.find(system, |name| Some(root.path().join(name).into()));
            let install = |path: &str| {
                let path = root.path().join(path);
                std::fs::create_dir_all(path.parent().unwrap()).unwrap();
                std::fs::write(&path, "").map(|()| path).unwrap()
            };
            let bare = PathBuf::from(program.name());
            assert_eq!(find(System::Windows), bare);
            let installed = install(installed);
            assert_eq!([find(System::Windows), find(System::Linux)], [installed, bare.clone()]);
            install(&format!("PATH/{}.exe", program.name()));
            assert_eq!(find(System::Windows), bare);
        }
    }
}
