//! Fetches the current contents of any kind of source.

use std::path::PathBuf;

use super::settings::Source;
use super::{FeedSettings, http, prometheus, stdin};
use crate::Result;
use crate::document::{gzip, text};

const FILE_LIMIT_MB: u64 = 256;

impl Source {
    /// Returns all that the source holds now. Prometheus's answers are joined into a JSON table.
    pub fn fetch(&self, settings: &FeedSettings) -> Result<Vec<u8>> {
        match self {
            Self::File(path) => text::read_bytes(path, FILE_LIMIT_MB),
            Self::Stdin => stdin::read_initial(settings.kind, FILE_LIMIT_MB),
            Self::Web(url) => http::get(url, &[], None, settings.timeout)?.into_success(url),
            Self::Prometheus(url) => prometheus::table(url, settings),
        }
    }

    /// Decodes the source's bytes as text, inflating them if they are gzip.
    pub fn decode(&self, bytes: &[u8]) -> Result<String> {
        let path = PathBuf::from(self.name());
        text::decode_file(&path, gzip::inflate(&path, bytes.into(), FILE_LIMIT_MB)?)
    }
}
