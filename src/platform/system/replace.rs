//! Puts a finished file in place of another.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::Duration;

use super::System;

/// The pauses between tries at a rename, in milliseconds. A virus scanner or an indexer holds a new
/// file for a moment, whereas a spreadsheet holds it until its user closes it.
const PAUSES_MS: [u64; 8] = [10, 20, 40, 80, 150, 300, 600, 800];

/// Renames `from` over `to`. On Windows, it waits two seconds for other programs to let go of them.
///
/// This is to be used in place of `tempfile`'s `persist`, which on Windows fails while any program
/// has `to` open. The standard library's rename does so only if that program forbids deletion.
pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    retry(System::CURRENT, || fs::rename(from, to), std::thread::sleep)
}

fn retry(
    system: System,
    mut attempt: impl FnMut() -> io::Result<()>,
    mut pause: impl FnMut(Duration),
) -> io::Result<()> {
    for milliseconds in PAUSES_MS {
        match attempt() {
            Err(error) if is_in_use(system, &error) => pause(Duration::from_millis(milliseconds)),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Returns whether a rename may have failed because another program has one of the files open.
pub(crate) fn is_in_use(system: System, error: &io::Error) -> bool {
    // These are ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
    system == System::Windows && matches!(error.raw_os_error(), Some(5 | 32 | 33))
}

/// Returns whether a rename over `path` would fail, because it is read-only or open in another program.
pub(crate) fn is_held(path: &Path) -> bool {
    let open = || File::options().write(true).open(path);
    System::CURRENT == System::Windows
        && open().is_err_and(|error| is_in_use(System::CURRENT, &error))
}

/// Waits for a file to reach its disk, if that disk can tell.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if cannot_sync(System::CURRENT, &error) => Ok(()),
        outcome => outcome,
    }
}

/// On macOS the standard library asks for `F_FULLFSYNC`, which SMB shares and FUSE disks refuse.
fn cannot_sync(system: System, error: &io::Error) -> bool {
    // These are EINVAL, ENOTTY, ENOTSUP and EOPNOTSUPP.
    system == System::MacOs && matches!(error.raw_os_error(), Some(22 | 25 | 45 | 102))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the last error's code and the time waited, when the first tries fail with `code`.
    fn after(system: System, code: i32, mut failures: u32) -> (Option<i32>, u128) {
        let attempt = || match failures.checked_sub(1) {
            Some(left) => {
                failures = left;
                Err(io::Error::from_raw_os_error(code))
            }
            None => Ok(()),
        };
        let mut waited = Duration::ZERO;
        let outcome = retry(system, attempt, |pause| waited += pause);
        (outcome.err().and_then(|error| error.raw_os_error()), waited.as_millis())
    }

    #[test]
    fn only_a_file_that_is_in_use_on_windows_is_waited_for() {
        assert_eq!(after(System::Windows, 32, 0), (None, 0));
        assert_eq!(after(System::Windows, 32, 3), (None, 70));
        assert_eq!(after(System::Windows, 5, u32::MAX), (Some(5), 2000));
        assert_eq!(after(System::Windows, 112, 1), (Some(112), 0));
        assert_eq!(after(System::Linux, 5, 1), (Some(5), 0));
    }

    #[test]
    fn a_share_that_cannot_sync_is_excused_and_a_full_disk_is_not() {
        let excused = |system, code| cannot_sync(system, &io::Error::from_raw_os_error(code));
        assert!(excused(System::MacOs, 45));
        assert!(!excused(System::MacOs, 28) && !excused(System::Linux, 45));
    }
}
