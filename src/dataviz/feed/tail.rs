//! Reads the events that are appended to a file or to standard input, as `tail -f` does.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::events::EventReader;
use super::settings::Source;
use super::{Feed, FeedMessage, SkippedEvents, stdin};
use crate::document::gzip;
use crate::{Error, Result};

/// The most bytes that one poll reads from a file. A line that grows past this is parsed without
/// waiting for its end.
const MAX_CHUNK_BYTES: usize = 1 << 20;
/// The number of bytes that are read again at each poll, to tell whether the file was replaced.
const OVERLAP_BYTES: usize = 64;

pub(super) struct Tail<'a> {
    feed: &'a Feed,
    source: &'a Source,
    /// The file offset of the next byte to read.
    offset: u64,
    /// The bytes of a line whose line break has not yet arrived.
    pending: Vec<u8>,
    /// The number of the next line, for error messages.
    line: usize,
    /// The last bytes before `offset`.
    overlap: Vec<u8>,
    /// The length of a last row that the history has played without waiting for its line break.
    played: usize,
    reader: EventReader,
    /// Whether a compressed source has changed since it was read.
    is_outdated: bool,
}

impl<'a> Tail<'a> {
    pub fn new(feed: &'a Feed, source: &'a Source, skips_backlog: bool) -> Self {
        let initial_bytes = &feed.initial_bytes[..];
        let mut tail = Self {
            feed,
            source,
            offset: initial_bytes.len() as u64,
            pending: Vec::new(),
            line: 1 + initial_bytes.iter().filter(|&&byte| byte == b'\n').count(),
            overlap: last_bytes(initial_bytes).into(),
            played: 0,
            reader: feed.events.clone(),
            is_outdated: false,
        };
        let unfinished = &initial_bytes[complete_lines_len(initial_bytes)..];
        match source {
            _ if gzip::is_gzip(initial_bytes) => {}
            Source::File(path) if skips_backlog => {
                tail.offset = path.metadata().map_or(0, |metadata| metadata.len());
                tail.overlap.clear();
            }
            _ if serde_json::from_slice::<serde_json::Value>(unfinished).is_ok() => {}
            _ => (tail.pending, tail.played) = (unfinished.into(), unfinished.len()),
        }
        tail
    }

    /// Returns the events on the lines that have been completed since the last poll.
    pub fn poll(&mut self, warnings: &mut Vec<String>) -> Result<Option<FeedMessage>> {
        let (mut unusable, name) = (SkippedEvents::default(), self.source.name());
        let mut is_replaced = false;
        match self.source {
            Source::File(path) => {
                is_replaced = self.read_file(path).map_err(|error| {
                    Error::input(&name, format!("cannot read: {error}. Check the path"))
                })?;
            }
            _ => self.pending.extend(stdin::read_available()),
        }
        if gzip::is_gzip(&self.feed.initial_bytes) {
            self.is_outdated |= !std::mem::take(&mut self.pending).is_empty();
            let problem =
                "this has changed, but gzip is read only once. Give the events uncompressed";
            return if self.is_outdated { Err(Error::input(name, problem)) } else { Ok(None) };
        }
        if is_replaced {
            warnings.push(format!(
                "{name}: the file was rewritten, so all of its events count as new. Append to it \
                 to have each count once"
            ));
        }
        if self.played > 0 && self.pending.len() > self.played {
            let played = std::mem::take(&mut self.played);
            if b"\r\n".contains(&self.pending[played]) {
                self.pending.drain(..played);
            }
        }
        let end = complete_lines_len(&self.pending);
        let end =
            if end == 0 && self.pending.len() > MAX_CHUNK_BYTES { self.pending.len() } else { end };
        if end == 0 {
            return Ok(None);
        }
        let lines = Vec::from_iter(self.pending.drain(..end));
        let text =
            self.source.decode(&lines).unwrap_or_else(|_| String::from_utf8_lossy(&lines).into());
        let settings = &self.feed.settings;
        let visits = self.reader.read_live(&text, self.line, settings, &mut unusable, warnings);
        self.line += text.lines().count();
        Ok(Some(FeedMessage::Visits(visits, unusable)))
    }

    /// Reads what has been appended. It starts again if the file has shrunk, as a log does when it
    /// is rotated, or has been rewritten. It returns whether it has been rewritten.
    fn read_file(&mut self, path: &Path) -> std::io::Result<bool> {
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Ok(false);
        }
        let mut file = std::fs::File::open(path)?;
        let mut read_from = |offset: u64| {
            let mut bytes = Vec::new();
            file.seek(SeekFrom::Start(offset))?;
            (&file).take(MAX_CHUNK_BYTES as u64).read_to_end(&mut bytes).map(|_| bytes)
        };
        let mut bytes = read_from(self.offset - self.overlap.len() as u64)?;
        let has_shrunk = metadata.len() < self.offset;
        let is_rewritten = !has_shrunk && !bytes.starts_with(&self.overlap);
        if has_shrunk || is_rewritten {
            bytes = read_from(0)?;
            (self.offset, self.line, self.played) = (0, 1, 0);
            (self.pending, self.overlap) = Default::default();
        }
        let new = &bytes[self.overlap.len()..];
        self.pending.extend(new);
        self.offset += new.len() as u64;
        self.overlap = last_bytes(&bytes).into();
        Ok(is_rewritten)
    }
}

fn last_bytes(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len().saturating_sub(OVERLAP_BYTES)..]
}

/// Returns the length up to and including the last line break. In little-endian UTF-16 that
/// includes the zero byte after it.
fn complete_lines_len(bytes: &[u8]) -> usize {
    let end = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
    end + usize::from(end % 2 == 1 && bytes.get(end) == Some(&0))
}
