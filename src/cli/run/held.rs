//! Keeps one output that another program holds open, as a spreadsheet does on Windows, from costing a
//! run its other outputs.

use std::io::ErrorKind;

use crate::cli::console;
use crate::{Error, Result};

/// The error of the last such file. Its contents have been kept under another name.
#[derive(Default)]
pub(super) struct HeldFiles(Option<Error>);

impl HeldFiles {
    /// Passes on the outcome of finishing a file, unless the only trouble is that it was held.
    pub fn pass(&mut self, outcome: Result<()>) -> Result<()> {
        match &outcome {
            Err(Error::Output { source, .. }) if source.kind() == ErrorKind::ResourceBusy => {
                let earlier = std::mem::replace(&mut self.0, outcome.err());
                console::warn_all(earlier.map(|error| error.to_string()));
                Ok(())
            }
            _ => outcome,
        }
    }

    pub fn finish(self) -> Result<()> {
        self.0.map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_file_fails_the_run_only_after_the_others_and_a_full_disk_does_at_once() {
        let failure =
            |kind: ErrorKind| Err(Error::Output { path: "m.csv".into(), source: kind.into() });
        let mut held = HeldFiles::default();
        assert!(held.pass(failure(ErrorKind::ResourceBusy)).is_ok() && held.pass(Ok(())).is_ok());
        assert!(held.pass(failure(ErrorKind::StorageFull)).is_err());
        assert!(held.finish().unwrap_err().to_string().starts_with("m.csv"));
    }
}
