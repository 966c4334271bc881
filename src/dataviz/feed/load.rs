//! Reads and parses a feed once, when its scene is loaded.

use std::path::Path;

use super::events::EventReader;
use super::settings::Source;
use super::{FeedKind, FeedSettings, SkippedEvents, Timeline, demo, sites};
use crate::Result;
use crate::document::Attachments;

/// The key under which a scene's attachments keep the feed's initial bytes.
pub(crate) const FEED_KEY: &str = "feed.source";

/// A feed as it was when the scene was loaded. A checkpoint keeps its bytes, so a run can be
/// repeated.
#[derive(Debug)]
pub(crate) struct Feed {
    pub(super) settings: FeedSettings,
    pub timeline: Timeline,
    pub unusable: SkippedEvents,
    pub warnings: Vec<String>,
    /// The bytes that were first read. Polling compares a table with them, or continues an event
    /// stream after them.
    pub(super) initial_bytes: std::sync::Arc<[u8]>,
    /// What those bytes have shown about an event stream, such as its header.
    pub(super) events: EventReader,
}

impl Feed {
    /// Reads the source, unless `files` already holds its bytes. With no source, it generates
    /// `demo_count` sites or users.
    pub fn open(
        settings: FeedSettings,
        [demo_count, seed]: [u32; 2],
        files: &mut Attachments,
    ) -> Result<Self> {
        let (mut unusable, mut warnings) = (SkippedEvents::default(), Vec::new());
        let Some(source) = &settings.source else {
            let timeline = demo::timeline(settings.kind, demo_count, seed);
            let (initial_bytes, events) = Default::default();
            return Ok(Self { settings, timeline, unusable, warnings, initial_bytes, events });
        };
        let initial_bytes = files.fetched(FEED_KEY, || source.fetch(&settings, &mut warnings))?;
        if let Source::File(path) = source
            && !files.paths.contains(path)
        {
            files.paths.push(path.clone());
        }
        let text = source.decode(&initial_bytes)?;
        let mut events = EventReader::new(source.name());
        let timeline = match settings.kind {
            FeedKind::Sites => sites::parse(&source.name(), text, &settings, &mut warnings)?,
            FeedKind::Visits => {
                events.read_history(&text, &settings, &mut unusable, &mut warnings)?
            }
        };
        Ok(Self { settings, timeline, unusable, warnings, initial_bytes, events })
    }

    pub fn is_demo(&self) -> bool {
        self.settings.source.is_none()
    }

    pub fn is_piped(&self) -> bool {
        self.settings.source == Some(Source::Stdin)
    }

    /// Returns whether `typed` is this feed's address, with the parts that a checkpoint left out.
    #[cfg(feature = "cli")]
    pub fn is_completed_by(&self, typed: &str) -> bool {
        let Some(own @ (Source::Web(address) | Source::Prometheus(address))) =
            &self.settings.source
        else {
            return false;
        };
        let hidden = crate::document::secrets::hide(typed);
        address.is_incomplete() && Source::parse(&hidden, &Default::default()).as_ref() == Ok(own)
    }

    pub fn file(&self) -> Option<&Path> {
        let Some(Source::File(path)) = &self.settings.source else { return None };
        Some(path)
    }

    /// Returns a short name for the source, for display.
    pub fn title(&self) -> String {
        match &self.settings.source {
            None => "Demo data".into(),
            Some(Source::File(path)) => path.file_name().unwrap_or_default().display().to_string(),
            Some(other) => other.name(),
        }
    }
}
