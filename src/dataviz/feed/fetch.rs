//! Fetches the current contents of any kind of source.

use std::path::{Path, PathBuf};

use super::address::Address;
use super::credentials::Credentials;
use super::settings::Source;
use super::{FeedSettings, http, prometheus, stdin};
use crate::document::{gzip, text};
use crate::{Error, Result, platform};

const FILE_LIMIT_MB: u64 = 256;

impl Source {
    /// Returns all that the source holds now. Prometheus's answers are joined into a JSON table.
    pub fn fetch(&self, settings: &FeedSettings, warnings: &mut Vec<String>) -> Result<Vec<u8>> {
        match self {
            Self::File(path) if is_address_without_scheme(path) => {
                let problem = "this is no file, and looks like an address. Start it with https://";
                Err(Error::input(super::FEED_KEY, problem))
            }
            Self::File(path) => text::read_bytes(path, FILE_LIMIT_MB),
            _ if platform::IS_BROWSER => {
                let problem = "a page reads only a dropped file, or one on its own site. Drop the \
                               table here, or add `&feed=PATH` to the page's address";
                Err(Error::input(super::FEED_KEY, problem))
            }
            Self::Stdin => stdin::read_initial(settings.kind, FILE_LIMIT_MB),
            Self::Web(address) | Self::Prometheus(address) if address.is_incomplete() => {
                let problem = "a checkpoint does not store an address's password or query. To \
                               follow the feed, give the whole address again with --feed";
                Err(Error::input(address, problem))
            }
            Self::Web(address) if prometheus::is_query(address) => {
                prometheus::fetch_reply(address, settings)
            }
            Self::Web(address) => fetch_table(address, settings, warnings),
            Self::Prometheus(address) => match prometheus::fetch(address, settings, warnings)? {
                prometheus::Fetched::Table(table) => Ok(table),
                // A path with no Prometheus under it may be that of a table with no extension.
                prometheus::Fetched::Absent(error) if address.path.len() > 1 => {
                    fetch_table(address, settings, warnings)
                        .map_err(|other| Error::Input(format!("{error}. Read as a table, {other}")))
                }
                prometheus::Fetched::Absent(error) => Err(error),
            },
        }
    }

    /// Decodes the source's bytes as text, inflating them if they are gzip.
    pub fn decode(&self, bytes: &[u8]) -> Result<String> {
        let path = PathBuf::from(self.name());
        text::decode_file(&path, gzip::inflate(&path, bytes.into(), FILE_LIMIT_MB)?)
    }
}

fn fetch_table(
    address: &Address,
    settings: &FeedSettings,
    warnings: &mut Vec<String>,
) -> Result<Vec<u8>> {
    let (credentials, refuse) =
        (Credentials::of(address), |problem| Error::input(address, problem));
    let response = http::get(address, &credentials, settings.timeout).map_err(refuse)?;
    let how_to_log_in = "Put a valid USER:PASSWORD@ before the host, or a valid key in the query";
    if let Some(problem) = response.failure(how_to_log_in) {
        return Err(refuse(problem));
    }
    warnings.extend(response.warning().map(|warning| format!("{address}: {warning}")));
    // The table is inflated here, so that an echo of the credentials can be found in it.
    let body = gzip::inflate(Path::new(&address.to_string()), response.body, FILE_LIMIT_MB)?;
    let start = body.trim_ascii_start();
    let starts_with =
        |tag: &[u8]| start.get(..tag.len()).is_some_and(|s| s.eq_ignore_ascii_case(tag));
    if starts_with(b"<!doctype html") || starts_with(b"<html") {
        let problem = "this is a web page, such as one to sign in at. Give the address of the data \
                       itself, or of the Prometheus server";
        return Err(refuse(problem.into()));
    }
    Ok(credentials.remove_from(body))
}

/// Returns whether a path that does not exist seems to hold a password or a query, which the usual
/// message about a missing file would quote.
fn is_address_without_scheme(path: &Path) -> bool {
    let typed = path.to_string_lossy();
    // A colon after one letter is that of a drive.
    let has = |first, second| {
        typed.split_once(first).is_some_and(|(a, b)| a.len() > 1 && b.contains(second))
    };
    (has(':', '@') || has('?', '=')) && platform::stamp(path).is_none()
}
