//! Importing one table, or a folder that has one for each fish.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::detect::may_be_one_track;
use super::import::Import;
use super::labels;
use super::layout::{Identity, Layout};
use crate::document::numbers::Numbers;
use crate::document::text;
use crate::{Error, Result};

pub(super) fn read(path: &Path, body_part: Option<&str>) -> Result<(Import, Layout)> {
    let files = if path.is_dir() { files_in(path)? } else { [("0".into(), path.into())].into() };
    let read_all = |numbers, is_one_fish| {
        let (mut import, mut first) = (Import::new(numbers)?, None::<Layout>);
        for (label, file) in &files {
            let layout = import.add(file, label, body_part, is_one_fish)?;
            let kind = |own: &Layout| (own.frame.is_some(), own.time.is_some(), own.is_flat());
            let is_alike = first.as_ref().is_none_or(|first| kind(first) == kind(&layout));
            if path.is_dir() && !(is_alike && layout.subjects[0].identity == Identity::File) {
                let problem = "in a folder, each file needs the frames of one fish, under the same \
                    headings. Name one file, or move this one out";
                return Err(Error::input(file.display(), problem));
            }
            first.get_or_insert(layout);
        }
        // Values are found by their lines, which several files share.
        import.values.take_if(|_| path.is_dir());
        let numbers = import.numbers.clone();
        Ok(((import, first.expect("there is a file")), numbers))
    };
    let read_settled = |is_one_fish| {
        Numbers::settling(path, |numbers| read_all(numbers, is_one_fish)).map(|(table, _)| table)
    };
    let (mut import, mut layout) = read_settled(false)?;
    // SLEAP gives a lone animal no track.
    if import.labels.len() == 0 && import.untracked > 0 {
        (import, layout) = read_settled(true)?;
    }
    let problem = match (import.labels.len(), layout.part) {
        (0, Some(_)) => "no row has that body part. Check --body-part",
        (0, None) => "there are no rows under the header. Export the tracks again",
        _ => return Ok((import, layout)),
    };
    Err(Error::input(path.display(), problem))
}

/// Whether `file`, whose links have been followed, is one of the tables of a recording in `folder`.
pub(crate) fn is_track_in(folder: &Path, file: &Path) -> bool {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut tables = paths.filter(|path| fish_number(path).is_some());
    tables.any(|path| crate::platform::system::resolved(&path).is_some_and(|own| own == file))
        && may_be_one_track(file)
}

/// Returns the number that a table's name ends in, as TRex's `video_id3.csv` does.
fn fish_number(path: &Path) -> Option<u64> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let stem = name.trim_end_matches(".gz").strip_suffix(".csv")?;
    labels::split_number(stem).1.parse().ok().filter(|_| !name.starts_with('.'))
}

/// Returns the tables of a folder whose names end in a number, by that number.
fn files_in(folder: &Path) -> Result<BTreeMap<String, PathBuf>> {
    let unreadable = |error| text::unreadable(folder, error);
    let mut files = BTreeMap::<String, PathBuf>::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        let Some(number) = fish_number(&path) else { continue };
        if let Some(other) = files.insert(number.to_string(), path.clone()) {
            let problem = format!(
                "{} is fish {number} too. Keep one video's files in the folder",
                other.display()
            );
            return Err(Error::input(path.display(), problem));
        }
    }
    if files.is_empty() {
        let problem = "this folder has no table for each fish, such as video_id0.csv. Name a file";
        return Err(Error::input(folder.display(), problem));
    }
    Ok(files)
}
