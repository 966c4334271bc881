//! Detects saved files by polling. Unlike change notifications, polling also works on network
//! disks, and with editors that replace a file to save it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::platform::{Stamp, stamp};

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(400);

/// Each file, with its stamp unless it is missing.
#[derive(Default)]
pub(super) struct FileWatcher(Vec<(PathBuf, Option<Stamp>)>);

impl FileWatcher {
    /// Watches every shader in a folder that is laid out like `wgsl/`.
    pub fn for_shaders(folder: &Path) -> Self {
        let entries = |folder: PathBuf| folder.read_dir().into_iter().flatten().flatten();
        let files = entries(folder.into()).flat_map(|subfolder| entries(subfolder.path()));
        let mut watcher = Self::default();
        let is_shader =
            |path: &PathBuf| path.extension().is_some_and(|extension| extension == "wgsl");
        watcher.set_files(files.map(|file| file.path()).filter(is_shader).collect());
        watcher
    }

    /// Replaces the list of watched files. A file that was already watched keeps its stamp, so that
    /// a change since the last poll is not missed.
    pub fn set_files(&mut self, files: Vec<PathBuf>) {
        let known = |file: &PathBuf| self.0.iter().find(|(path, _)| path == file).cloned();
        let with_stamp =
            |file: PathBuf| known(&file).unwrap_or_else(|| (file.clone(), stamp(&file)));
        self.0 = files.into_iter().map(with_stamp).collect();
    }

    /// Keeps the next poll from reporting the change that a file of this name has had.
    pub fn ignore_change(&mut self, name: &std::ffi::OsStr) {
        for (path, last) in self.0.iter_mut().filter(|(path, _)| path.file_name() == Some(name)) {
            *last = stamp(path);
        }
    }

    /// Returns the first file that has changed since the last poll.
    pub fn poll(&mut self) -> Option<&Path> {
        let mut first_changed = None;
        // Every stamp is updated, so that saving several files at once counts as one change.
        for (path, last) in &mut self.0 {
            if std::mem::replace(last, stamp(path)) != *last {
                first_changed.get_or_insert(path.as_path());
            }
        }
        first_changed
    }
}
