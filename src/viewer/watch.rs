//! Notices when files are saved. It looks at them rather than being told, which also works on
//! network disks, and with editors that replace a file to save it.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

pub(super) const INTERVAL: Duration = Duration::from_millis(400);

/// When a file was written, and its length. `None` while it is missing.
type Stamp = Option<(SystemTime, u64)>;

#[derive(Default)]
pub(super) struct Watch(Vec<(PathBuf, Stamp)>);

impl Watch {
    /// Every shader in a folder shaped like `wgsl/`.
    pub fn of_shaders(folder: &Path) -> Self {
        let entries = |folder: PathBuf| folder.read_dir().into_iter().flatten().flatten();
        let files = entries(folder.into()).flat_map(|part| entries(part.path()));
        let mut watch = Self::default();
        let is_shader = |path: &PathBuf| path.extension().is_some_and(|end| end == "wgsl");
        watch.follow(files.map(|file| file.path()).filter(is_shader).collect());
        watch
    }

    /// Watches just these. One that was watched already keeps a change that is yet to be noticed.
    pub fn follow(&mut self, files: Vec<PathBuf>) {
        let known = |file: &PathBuf| self.0.iter().find(|(path, _)| path == file).cloned();
        let first_look =
            |file: PathBuf| known(&file).unwrap_or_else(|| (file.clone(), stamp(&file)));
        self.0 = files.into_iter().map(first_look).collect();
    }

    /// A file that has changed since the last look.
    pub fn saved(&mut self) -> Option<&Path> {
        let changed = self.0.iter_mut().filter_map(|(path, last)| {
            (std::mem::replace(last, stamp(path)) != *last).then_some(path.as_path())
        });
        // Every one is looked at, so that saving several at once is one change.
        changed.fold(None, |first, path| first.or(Some(path)))
    }
}

fn stamp(path: &Path) -> Stamp {
    let facts = path.metadata().ok()?;
    Some((facts.modified().ok()?, facts.len()))
}
