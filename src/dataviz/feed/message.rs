//! The messages that the polling thread sends to the simulation.

use super::{SkippedEvents, Timeline, Visit};

#[derive(Debug)]
pub(crate) enum FeedMessage {
    /// A site table that replaces the previous one.
    Table(Timeline),
    /// New events, and a tally of those that could not be used.
    Visits(Vec<Visit>, SkippedEvents),
    /// Warnings that the user has not been given yet.
    Warnings(Vec<String>),
    /// Why the data is stale, or `None` when it is fresh again.
    Stale(Option<String>),
}
