//! The records that every kind of source is parsed into.

use unicode_normalization::UnicodeNormalization;

/// The most sites in a table, and the most users who can be active at once.
pub(crate) const MAX_ENTITIES: u32 = 100_000;

/// The kind of record that a scene's feed holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FeedKind {
    Sites,
    Visits,
}

/// One measurement of a site. A field that is `None` keeps its previous value.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SiteSample {
    pub name: String,
    pub response_ms: Option<f64>,
    pub traffic: Option<f64>,
    pub is_up: Option<bool>,
}

/// One event from a user.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Visit {
    pub user: String,
    /// The page that the user is on. With `None` they stay on their previous page.
    pub page: Option<String>,
    /// Whether the event creates an asset.
    pub creates: bool,
}

/// One record from a feed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum FeedRecord {
    Site(SiteSample),
    Visit(Visit),
}

/// Composes a name's accents and makes its spaces plain, so that names which look alike are one.
pub(super) fn canonical_name(name: &str) -> String {
    let plain = |c: char| if c.is_whitespace() && !c.is_ascii() { ' ' } else { c };
    if name.is_ascii() { name.into() } else { name.nfc().map(plain).collect() }
}
