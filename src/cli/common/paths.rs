//! Checks on the paths of outputs, which run before anything is written.

use std::path::{Path, PathBuf};

use crate::output::{Output, wrong_extension};
use crate::platform::system::{self, System};
use crate::{Error, Result, tracks};

/// Refuses a path whose extension is not `wanted`. A path with none, such as a pipe, is accepted.
pub(crate) fn require_extension(path: &Path, wanted: &str) -> Result<()> {
    match path.extension() {
        Some(other) if !other.eq_ignore_ascii_case(wanted) => {
            Err(wrong_extension(path, other.display(), &format!(".{wanted}")))
        }
        _ => Ok(()),
    }
}

/// Refuses an output that would overwrite one of `inputs`, or another output. The inputs of a
/// folder are its tables of tracks.
pub(crate) fn refuse_overwriting<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    outputs: &[&Option<PathBuf>],
) -> Result<()> {
    let mut taken = Vec::from_iter(inputs.into_iter().filter_map(|path| system::resolved(path)));
    for path in outputs.iter().copied().flatten().filter(|path| !Output::is_stream(path)) {
        // A path that cannot be resolved is reported later, when it is opened.
        let Ok(destination) = Output::destination(path) else { continue };
        // An existing file may have been named by its short name, on Windows.
        let destination = destination.canonicalize().unwrap_or(destination);
        let is_track = taken.iter().any(|own| tracks::is_track_in(own, &destination));
        if is_track || taken.iter().any(|own| System::CURRENT.is_same_file(own, &destination)) {
            let problem = "this is also an input or another output. Give each its own file";
            return Err(Error::input(path.display(), problem));
        }
        taken.push(destination);
    }
    Ok(())
}
