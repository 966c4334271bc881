//! Reads the data that a data view shows: site tables, Prometheus queries and event streams.
//!
//! A feed is read once when its scene loads, and those bytes are kept in checkpoints, so a run can
//! be repeated. A live view then polls the source in a background task, so that no frame waits
//! for a disk or a server. Nothing here touches the GPU.
//!
//! - [`settings`] reads the `[feed]` table, and [`load`] makes a [`Feed`] from it.
//! - [`fetch`] gets a source's bytes from a file, [`stdin`], [`http`] or [`prometheus`]. The
//!   last two take an [`address`] and its [`credentials`].
//! - [`sites`] parses a table. [`rows`] extracts its cells, in JSON through [`entries`] and
//!   [`monitors`]. [`columns`] gives them roles, and [`non_data`] removes rows such as totals.
//!   [`site_status`] and [`site_times`] read those two columns.
//! - [`events`] parses an event stream, with [`event_text`], [`event_fields`] and [`event_times`].
//! - [`numbers`], [`status`], [`timestamps`] and [`json`] read single values for those two, and
//!   [`history`] checks their times as a whole.
//! - [`demo`] generates data when there is no source. Like the parsers it produces [`records`],
//!   which a [`timeline`] orders by simulated time.
//! - [`poller`] is the background task. It runs [`table_poller`] for sites or [`tail`] for
//!   events, and sends each change as a [`message`]. It passes on each of its [`warnings`] once.

mod address;
mod columns;
mod credentials;
mod demo;
mod entries;
mod event_fields;
mod event_text;
mod event_times;
mod events;
mod fetch;
mod history;
mod http;
mod json;
mod load;
mod message;
mod monitors;
mod non_data;
mod numbers;
mod poller;
mod prometheus;
mod records;
mod rows;
mod settings;
mod site_status;
mod site_times;
mod sites;
mod status;
mod stdin;
mod table_poller;
mod tail;
#[cfg(test)]
mod tests;
mod timeline;
mod timestamps;
mod warnings;

pub(crate) use events::SkippedEvents;
pub(crate) use load::{FEED_KEY, Feed};
pub(crate) use message::FeedMessage;
pub(crate) use poller::FeedPoller;
pub(crate) use records::{FeedKind, FeedRecord, MAX_ENTITIES, SiteSample, Visit};
pub(crate) use settings::FeedSettings;
pub(crate) use timeline::Timeline;
