//! A file that appears whole or not at all.

use std::fmt::Display;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::Explained;
use crate::platform::system::{self, System};
use crate::{Error, Result};

/// A file that is written under a temporary name, and replaces its destination on
/// [`finish`](Self::finish). If it is dropped before that, the destination stays as it was.
#[derive(Debug)]
pub(crate) struct Output {
    /// The path as the user gave it, for error messages.
    path: PathBuf,
    file: BufWriter<File>,
    /// The temporary file and its destination. A pipe or a device has neither, and is written
    /// directly.
    rename: Option<(TempPath, PathBuf)>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|source| Error::Output { path: path.into(), source })
    }

    pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
        Self::create(path)?.finish_with(bytes)
    }

    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).map_err(|error| self.failed(error))?;
        self.finish()
    }

    fn open(path: &Path) -> io::Result<Self> {
        if Self::is_stream(path) {
            let file = BufWriter::new(open_stream(path)?);
            return Ok(Self { path: path.into(), file, rename: None });
        }
        let destination = Self::destination(path)?;
        let existing = fs::metadata(&destination).ok();
        check_replaceable(System::CURRENT, &destination, existing.as_ref())?;
        let folder = destination.parent().unwrap_or(Path::new("."));
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".baitball").make_in(folder, create)?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        let rename = Some((temporary, destination));
        Ok(Self { path: path.into(), file: BufWriter::new(file), rename })
    }

    /// Returns whether `path` is a pipe, a device or an open descriptor. Those are written in place
    /// and never replaced.
    pub fn is_stream(path: &Path) -> bool {
        let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
        descriptors.iter().any(|known| path.starts_with(known))
            // This comes first, because asking about a pipe of Windows connects to it.
            || std::path::absolute(path).is_ok_and(|path| System::CURRENT.is_device(&path))
            || (path.exists() && !path.is_file())
    }

    /// Returns the absolute path of the file that writing to `path` replaces or creates, after
    /// following any symbolic links.
    pub fn destination(path: &Path) -> io::Result<PathBuf> {
        const MAX_LINKS: usize = 40;
        let mut path = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let (folder, name) =
                path.parent().zip(path.file_name()).ok_or(ErrorKind::IsADirectory)?;
            let folder = match folder.canonicalize() {
                // Some RAM disks and virtual drives of Windows have no canonical paths.
                Err(_) if folder.is_dir() => folder.into(),
                canonical => canonical?,
            };
            match folder.join(name).read_link() {
                Ok(target) => path = folder.join(target),
                Err(_) => return Ok(folder.join(name)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    /// Creates an unnamed file on the destination's disk, since the system's temporary folder may
    /// be in memory.
    pub fn scratch_file(&self) -> Result<File> {
        let folder = self.rename.as_ref().and_then(|(_, destination)| destination.parent());
        folder
            .map_or_else(tempfile::tempfile, tempfile::tempfile_in)
            .map_err(|error| self.failed(error))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Wraps an error from writing this file, so that the message names it.
    pub fn failed(&self, source: impl Into<io::Error>) -> Error {
        Error::Output { path: self.path.clone(), source: source.into() }
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush().map_err(|error| self.failed(error))?;
        let Self { path, file, rename } = self;
        let Some((temporary, destination)) = rename else { return Ok(()) };
        let synced = system::sync(file.get_ref());
        // Some network drives cannot rename a file that is open.
        drop(file);
        synced
            .and_then(|()| replace(System::CURRENT, temporary, &destination, system::rename))
            .map_err(|source| Error::Output { path, source })
    }
}

/// Refuses at the start of a run what Windows would refuse only at its end, in the rename.
fn check_replaceable(system: System, path: &Path, existing: Option<&Metadata>) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if let Some(letter) = system.forbidden_in(&name) {
        let problem = format!("Windows allows no {letter:?} in a file's name. Choose another name");
        return Err(Explained::error(ErrorKind::InvalidFilename, problem));
    }
    if system == System::Windows && existing.is_some_and(|file| file.permissions().readonly()) {
        let problem = "it is read-only. Clear that in its properties, or choose another name";
        return Err(Explained::error(ErrorKind::PermissionDenied, problem));
    }
    Ok(())
}

/// Renames a finished file to `destination`. If another program holds that open, as a spreadsheet
/// does on Windows, the work is kept under a numbered name, which the error gives.
fn replace(
    system: System,
    mut temporary: TempPath,
    destination: &Path,
    rename: impl Fn(&Path, &Path) -> io::Result<()>,
) -> io::Result<()> {
    match rename(&temporary, destination) {
        Err(error) if system::is_in_use(system, &error) && destination.exists() => {
            let spare = spare_name(destination);
            rename(&temporary, &spare).map_err(|_| error)?;
            temporary.disable_cleanup(true);
            let problem = format!(
                "another program seems to have it open, so the new file is {} in the same folder. \
                 Close that program, and rename the file",
                spare.file_name().unwrap_or_default().display()
            );
            Err(Explained::error(ErrorKind::ResourceBusy, problem))
        }
        outcome => outcome.map(|()| temporary.disable_cleanup(true)),
    }
}

/// Returns the first of `NAME-1.EXT`, `NAME-2.EXT` and so on that does not exist.
fn spare_name(path: &Path) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().display();
    let extension = path.extension().map(|it| format!(".{}", it.display())).unwrap_or_default();
    let numbered = |number: u32| path.with_file_name(format!("{stem}-{number}{extension}"));
    (1..).map(numbered).find(|path| !path.exists()).unwrap_or_default()
}

/// Returns the extension that chooses an output's format, in lower case.
pub(crate) fn extension(path: &Path) -> Option<String> {
    path.extension().map(|text| text.to_string_lossy().to_lowercase())
}

/// Returns the error for an output whose extension is `found`, where `wanted` lists the choices.
pub(crate) fn wrong_extension(path: &Path, found: impl Display, wanted: &str) -> Error {
    let problem = format!("cannot write a .{found} file here. End the name in {wanted}");
    Error::input(path.display(), problem)
}

/// Opens a stream for appending. Standard output is shared rather than opened again, so that a
/// report printed later follows the file's content and does not overwrite it.
fn open_stream(path: &Path) -> io::Result<File> {
    if path == Path::new("/dev/stdout") {
        return system::standard_output();
    }
    // On Windows, appending drops the right to write, which its console and its pipes ask for.
    File::options().write(true).append(System::CURRENT != System::Windows).open(path)
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_windows_would_refuse_at_the_end_is_refused_at_the_start() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.csv");
        let file = File::create(&path).unwrap();
        let check = |system, path: &Path| {
            check_replaceable(system, path, file.metadata().ok().as_ref())
                .map_err(|source| Error::Output { path: "a.csv".into(), source }.to_string())
        };
        assert_eq!(check(System::Windows, &path), Ok(()));
        let expected =
            "a.csv: cannot write: Windows allows no ':' in a file's name. Choose another name";
        assert_eq!(check(System::Windows, "12:30.csv".as_ref()).unwrap_err(), expected);

        let mut permissions = file.metadata().unwrap().permissions();
        permissions.set_readonly(true);
        file.set_permissions(permissions).unwrap();
        assert!(check(System::Windows, &path).unwrap_err().contains("it is read-only"));
        assert_eq!(check(System::Linux, "12:30.csv".as_ref()), Ok(()));
    }

    #[test]
    fn work_is_kept_beside_a_file_that_another_program_holds() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        let finish = |system, content: &str| {
            let temporary = tempfile::NamedTempFile::new_in(&folder).unwrap().into_temp_path();
            fs::write(&temporary, content).unwrap();
            let rename = |from: &Path, to: &Path| match to == path("a.csv") {
                true => Err(io::Error::from_raw_os_error(32)),
                false => fs::rename(from, to),
            };
            replace(system, temporary, &path("a.csv"), rename).unwrap_err().to_string()
        };
        fs::write(path("a.csv"), "old").unwrap();
        assert!(finish(System::Windows, "first").contains("the new file is a-1.csv"));
        assert!(finish(System::Windows, "second").contains("the new file is a-2.csv"));
        assert!(!finish(System::Linux, "third").contains("the new file"));
        let read = |name| fs::read_to_string(path(name)).unwrap();
        assert_eq!(["a.csv", "a-1.csv", "a-2.csv"].map(read), ["old", "first", "second"]);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    }
}
