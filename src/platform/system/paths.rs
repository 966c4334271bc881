//! Each system's rules for the names of files.

use std::path::Path;

use super::System;

/// Returns a path as a scene should hold it: with forward slashes, and without the `\\?\` that
/// Windows puts before a canonical path.
pub(crate) fn portable(path: &str) -> String {
    let plain = match path.strip_prefix(r"\\?\") {
        Some(rest) if starts_with_drive(rest) => rest.into(),
        Some(rest) if rest.starts_with(r"UNC\") => rest.replacen("UNC", r"\", 1),
        _ => path.to_owned(),
    };
    plain.replace('\\', "/")
}

fn starts_with_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

impl System {
    /// Returns whether an absolute path is that of a device or a pipe of Windows. In making a path
    /// absolute, Windows turns `NUL`, `CON` and whichever other names it reserves into this form.
    pub fn is_device(self, absolute: &Path) -> bool {
        let text = absolute.to_string_lossy();
        self == Self::Windows
            && text.strip_prefix(r"\\.\").is_some_and(|rest| !starts_with_drive(rest))
    }

    /// Returns the first character of a file's name that the system does not allow there.
    pub fn forbidden_in(self, name: &str) -> Option<char> {
        let is_forbidden = |&letter: &char| letter < ' ' || r#"<>:"|?*"#.contains(letter);
        name.chars().find(is_forbidden).filter(|_| self == Self::Windows)
    }

    /// Returns whether two canonical paths are taken to be one file. The disks of Windows and macOS
    /// ignore letter case, unless they were set up not to.
    pub fn is_same_file(self, a: &Path, b: &Path) -> bool {
        let folded = |path: &Path| path.to_string_lossy().to_lowercase();
        a == b || self != Self::Linux && folded(a) == folded(b)
    }
}

/// Returns the absolute path of a file that exists, with its links followed. Some RAM disks and virtual
/// drives of Windows have no canonical paths, and there it is only made absolute.
pub(crate) fn resolved(path: &Path) -> Option<std::path::PathBuf> {
    path.canonicalize()
        .ok()
        .or_else(|| std::path::absolute(path).ok().filter(|_| path.is_file() || path.is_dir()))
}

#[cfg(test)]
mod tests {
    use super::System::{Linux, MacOs, Windows};
    use super::*;

    #[test]
    fn a_canonical_path_loses_its_prefix() {
        for (path, expected) in [
            (r"\\?\D:\fish\a.wgsl", "D:/fish/a.wgsl"),
            (r"\\?\UNC\server\share\a.wgsl", "//server/share/a.wgsl"),
            (r"\\server\share\a.wgsl", "//server/share/a.wgsl"),
            (r"\\?\Volume{1}\a.wgsl", "//?/Volume{1}/a.wgsl"),
            (r"..\rules\a.wgsl", "../rules/a.wgsl"),
            ("/home/a.wgsl", "/home/a.wgsl"),
        ] {
            assert_eq!(portable(path), expected);
        }
    }

    #[test]
    fn devices_and_forbidden_characters_are_those_of_windows_alone() {
        for (path, is_device) in [
            (r"\\.\NUL", true),
            (r"\\.\CON", true),
            (r"\\.\pipe\fish", true),
            (r"\\.\C:\a.csv", false),
            (r"C:\null.csv", false),
            (r"\\server\share\a.csv", false),
        ] {
            assert_eq!(Windows.is_device(path.as_ref()), is_device, "{path}");
            assert!(!Linux.is_device(path.as_ref()));
        }
        assert_eq!(Windows.forbidden_in("run 12:30.csv"), Some(':'));
        assert_eq!(Windows.forbidden_in("café #1 [a=2].csv"), None);
        assert_eq!(MacOs.forbidden_in("run 12:30.csv"), None);
    }

    #[test]
    fn letter_case_tells_files_apart_on_linux_alone() {
        let same = |a: &str, b: &str| {
            [Linux, Windows, MacOs].map(|system| system.is_same_file(a.as_ref(), b.as_ref()))
        };
        assert_eq!(same("/a/É.csv", "/a/é.CSV"), [false, true, true]);
        assert_eq!(same("/a/b.csv", "/a/b.csv"), [true; 3]);
        assert_eq!(same("/a/b.csv", "/a/c.csv"), [false; 3]);
    }
}
