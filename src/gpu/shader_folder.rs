//! The folder whose files replace the embedded shaders: finding it, and listing what it replaces.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::prelude::INCLUDE;
use crate::document::{FILE_LIMIT_MB, text};
use crate::{Error, Result};

/// The shaders that ship in the crate.
pub(super) static EMBEDDED: Dir = include_dir!("$CARGO_MANIFEST_DIR/wgsl");

const VARIABLE: &str = "BAITBALL_SHADERS";

/// Returns `asked`, or else the folder that the environment names. It is an error if that cannot be
/// read, since the embedded shaders would then run in place of the ones that were meant.
pub(crate) fn find(asked: Option<&Path>) -> Result<Option<PathBuf>> {
    let named = std::env::var_os(VARIABLE).filter(|value| !value.is_empty());
    let (folder, setting) = match (asked, named) {
        (Some(folder), _) => (folder.to_path_buf(), "`GpuOptions::shaders`"),
        (None, Some(folder)) => (folder.into(), VARIABLE),
        (None, None) => return Ok(None),
    };
    fs::read_dir(&folder).map_err(|error| {
        let problem = format!(
            "cannot read the shader folder that {setting} names: {error}. Correct the path, or \
             unset it"
        );
        Error::input(folder.display(), problem)
    })?;
    Ok(Some(folder))
}

/// Returns the paths under `folder`, in order, of the files that replace an embedded shader and of
/// the files that those include.
pub(crate) fn replacements(folder: &Path) -> Vec<String> {
    let (mut pending, mut found) = (embedded_paths(&EMBEDDED), BTreeSet::new());
    while let Some(path) = pending.pop() {
        let file = folder.join(&path);
        if file.is_file() && found.insert(path) {
            // The loader reports a file that cannot be read.
            let source = text::read(&file, FILE_LIMIT_MB).unwrap_or_default();
            let included = source.lines().filter_map(|line| line.strip_prefix(INCLUDE));
            pending.extend(included.map(|path| path.trim().into()));
        }
    }
    found.into_iter().collect()
}

fn embedded_paths(folder: &Dir) -> Vec<String> {
    let own = folder.files().map(|file| file.path().to_string_lossy().replace('\\', "/"));
    own.chain(folder.dirs().flat_map(embedded_paths)).collect()
}

/// Returns a warning for each file in `folder` that no shader would be loaded from.
pub(crate) fn unused_file_warnings(folder: &Path) -> Vec<String> {
    const MAX_NAMED: usize = 5;
    // Canonical paths still match on a file system that ignores case.
    let used = replacements(folder).into_iter().flat_map(|path| folder.join(path).canonicalize());
    let used = BTreeSet::from_iter(used);
    let mut unused = visible_files(folder);
    unused.retain(|file| !file.canonicalize().is_ok_and(|file| used.contains(&file)));
    // Shaders come first, so that other files do not crowd them out.
    unused.sort_by_key(|file| (file.extension() != Some("wgsl".as_ref()), file.clone()));

    let embedded = embedded_paths(&EMBEDDED);
    let embedded = Vec::from_iter(embedded.iter().map(String::as_str));
    let warning = |file: &PathBuf| {
        let within = file.strip_prefix(folder).unwrap_or(file).to_string_lossy();
        let namesake = embedded.iter().find(|path| Path::new(path).file_name() == file.file_name());
        let nearest = namesake.copied().or_else(|| text::nearest(&within, &embedded));
        format!(
            "{}: this replaces no shader, so it is ignored. Give it the path that a shader has \
             under wgsl/, such as `{}`, or move it out of the folder that {VARIABLE} names",
            file.display(),
            nearest.unwrap_or_default()
        )
    };
    let mut warnings = Vec::from_iter(unused.iter().take(MAX_NAMED).map(warning));
    if unused.len() > MAX_NAMED {
        warnings.push(format!("{}: other files here replace no shader either", folder.display()));
    }
    warnings
}

/// Returns the files in and below `folder`, without hidden ones and editors' backups. The search is
/// bounded, in case the folder is a whole disk or has a cycle of links.
fn visible_files(folder: &Path) -> Vec<PathBuf> {
    const MAX_FOLDERS: usize = 200;
    let (mut folders, mut files) = (vec![folder.to_path_buf()], Vec::new());
    for index in 0..MAX_FOLDERS {
        let Some(folder) = folders.get(index) else { break };
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (name, path) = (entry.file_name().display().to_string(), entry.path());
            if !name.starts_with('.') && !name.ends_with('~') {
                if path.is_dir() { &mut folders } else { &mut files }.push(path);
            }
        }
    }
    files
}
