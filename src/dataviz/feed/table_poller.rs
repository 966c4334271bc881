//! Reads a site table again when it changes. A site that goes missing is kept for a grace period,
//! since it may only have been left out of one export or scrape.

use std::collections::BTreeMap;

use super::settings::Source;
use super::{Feed, FeedMessage, FeedRecord, Timeline, sites};
use crate::platform::{self, Instant, Stamp};
use crate::{Error, Result};

pub(super) struct TablePoller<'a> {
    feed: &'a Feed,
    source: &'a Source,
    /// The file's stamp at the last poll. A file is read only once its stamp has held still.
    polled_stamp: Option<Stamp>,
    /// The file's stamp when it was last read without an error.
    read_stamp: Option<Stamp>,
    text: String,
    timeline: Timeline,
    /// Every known site, with the time at which it went missing if it has.
    known: BTreeMap<String, Option<Instant>>,
}

fn names(timeline: &Timeline) -> impl Iterator<Item = &String> {
    timeline.records().filter_map(|record| {
        if let FeedRecord::Site(site) = record { Some(&site.name) } else { None }
    })
}

impl<'a> TablePoller<'a> {
    /// A run that `is_resumed` may show something other than the feed's first reading, so its first
    /// poll counts as a change.
    pub fn new(feed: &'a Feed, source: &'a Source, is_resumed: bool) -> Self {
        let shown = source.decode(&feed.initial_bytes).ok().filter(|_| !is_resumed);
        Self {
            feed,
            source,
            polled_stamp: None,
            read_stamp: None,
            text: shown.unwrap_or_default(),
            timeline: feed.timeline.clone(),
            known: names(&feed.timeline).map(|name| (name.clone(), None)).collect(),
        }
    }

    /// Returns the table if it has changed, or if a missing site's grace period has ended. It adds
    /// every warning about this reading to `warnings`, whether or not an earlier one gave it too.
    pub fn poll(&mut self, warnings: &mut Vec<String>) -> Result<Option<FeedMessage>> {
        let has_changed = self.reload(warnings)?;
        let (before, grace) = (self.known.len(), self.feed.settings.grace);
        self.known.retain(|_, missing| missing.is_none_or(|since| since.elapsed() < grace));
        Ok((has_changed || self.known.len() < before).then(|| {
            let mut timeline = self.timeline.clone();
            let missing = self.known.iter().filter(|(_, missing)| missing.is_some());
            timeline.add_placeholders(missing.map(|(name, _)| name.clone()));
            FeedMessage::Table(timeline)
        }))
    }

    /// Reads and parses the source if needed, and returns whether its text has changed.
    fn reload(&mut self, warnings: &mut Vec<String>) -> Result<bool> {
        let settings = &self.feed.settings;
        if let Source::File(path) = self.source {
            let stamp = platform::stamp(path);
            // A named pipe has already been read to its end.
            if stamp.is_some_and(|stamp| !stamp.is_file) {
                return Ok(false);
            }
            let is_being_written = std::mem::replace(&mut self.polled_stamp, stamp) != stamp;
            if stamp.is_some() && (is_being_written || stamp == self.read_stamp) {
                return Ok(false);
            }
        }
        let text = self.source.decode(&self.source.fetch(settings, warnings)?)?;
        let has_changed = text != self.text;
        if has_changed {
            if is_truncated(&self.text, &text) {
                let problem = "the last row is cut short. Finish it, and end it with a line break";
                return Err(Error::input(self.source.name(), problem));
            }
            self.timeline = sites::parse(&self.source.name(), text.clone(), settings, warnings)?;
            self.timeline.align(self.feed.timeline.origin, settings);
            for missing_since in self.known.values_mut() {
                missing_since.get_or_insert_with(Instant::now);
            }
            self.known.extend(names(&self.timeline).map(|name| (name.clone(), None)));
            self.text = text;
        }
        self.read_stamp = self.polled_stamp;
        Ok(has_changed)
    }
}

/// Returns whether delimited text stops in the middle of a row. Truncated JSON needs no such check,
/// because it fails to parse.
fn is_truncated(before: &str, now: &str) -> bool {
    let last = now.rsplit('\n').next().unwrap_or_default();
    if last.trim().is_empty() || last.trim_end().ends_with([']', '}']) {
        return false;
    }
    before.ends_with('\n') && !before.lines().any(|line| line == last)
        || before.lines().any(|line| line.len() > last.len() && line.starts_with(last))
}
