//! Reads the data that a data view shows: site tables, Prometheus queries and event streams.
//!
//! A feed is read once when its scene loads, and those bytes are kept in checkpoints, so a run can
//! be repeated. A live view then polls the source on a background thread, so that no frame waits
//! for a disk or a server. Nothing here touches the GPU.
//!
//! - [`settings`] reads the `[feed]` table, and [`load`] makes a [`Feed`] from it.
//! - [`fetch`] gets a source's bytes from a file, [`stdin`], [`http`] or [`prometheus`].
//! - [`sites`] parses a table, with [`rows`], [`columns`], [`numbers`] and [`timestamps`].
//!   [`events`] parses an event stream, and [`demo`] generates data when there is no source.
//!   All three produce [`records`], which a [`timeline`] orders by simulated time.
//! - [`poller`] is the background thread. It runs [`table_poller`] for sites or [`tail`] for
//!   events, and sends each change as a [`message`]. It passes on each of its [`warnings`] once.

mod columns;
mod demo;
mod events;
mod fetch;
mod http;
mod load;
mod message;
mod numbers;
mod poller;
mod prometheus;
mod records;
mod rows;
mod settings;
mod sites;
mod stdin;
mod table_poller;
mod tail;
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
