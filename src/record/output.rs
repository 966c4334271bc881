//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// Writes beside its destination, and replaces it on [`finish`](Self::finish). Dropped before
/// that, it leaves the destination as it was.
#[derive(Debug)]
pub(crate) struct Output {
    asked_for: PathBuf,
    file: BufWriter<File>,
    /// The temporary file and where it goes. A pipe or a device has none: it is written directly.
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
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            let file = BufWriter::new(File::options().write(true).open(path)?);
            return Ok(Self { asked_for: path.into(), file, rename: None });
        }
        // Through a link, it is the file at the far end that is replaced.
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = destination.parent().unwrap_or(Path::new("."));
        // Asking first keeps the temporary name out of the commonest message.
        fs::metadata(folder)?;
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".baitball").make_in(folder, create)?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self {
            asked_for: path.into(),
            file: BufWriter::new(file),
            rename: Some((temporary, destination)),
        })
    }

    /// Names this file in an error from writing it.
    pub fn failed(&self, source: impl Into<io::Error>) -> Error {
        Error::Output { path: self.asked_for.clone(), source: source.into() }
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush().map_err(|error| self.failed(error))?;
        if let Some((temporary, destination)) = self.rename.take() {
            self.file.get_ref().sync_all().map_err(|error| self.failed(error))?;
            temporary.persist(destination).map_err(|error| self.failed(error))?;
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
