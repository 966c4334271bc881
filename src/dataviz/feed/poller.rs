//! Polls a feed in a background task, so that no frame waits for it.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender, TrySendError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::settings::Source;
use super::table_poller::TablePoller;
use super::tail::Tail;
use super::warnings::WarningFilter;
use super::{Feed, FeedKind, FeedMessage};
use crate::platform::{self, IS_BROWSER, Task};
use crate::{Error, Result};

/// The interval between polls doubles after each failure, up to this.
const MAX_BACKOFF: Duration = Duration::from_secs(60);
const MAX_FILE_BACKOFF: Duration = Duration::from_secs(2);
/// How long to wait for room in the channel, which is full while the simulation is paused.
const RETRY_DELAY: Duration = Duration::from_millis(50);

/// Reads a source once, and adds any warnings about it to the list.
type Poll<'a> = dyn FnMut(&mut Vec<String>) -> Result<Option<FeedMessage>> + 'a;

/// A handle to the polling task. The task ends once this is dropped and any poll in progress
/// has finished.
#[derive(Debug)]
pub(crate) struct FeedPoller {
    receiver: Mutex<Receiver<FeedMessage>>,
    /// Nothing is sent on this channel. Closing it wakes the task and stops it.
    _alive: SyncSender<()>,
}

impl FeedPoller {
    /// Starts the task, or returns `None` if there is nothing to poll or it cannot start. If the run
    /// `is_resumed`, events written since the feed was loaded are left out, and a table is applied
    /// afresh.
    pub fn start(feed: Arc<Feed>, is_resumed: bool) -> Option<Self> {
        let source = feed.settings.source.clone()?;
        let is_complete = match feed.settings.kind {
            // A table on standard input has already been read to its end.
            FeedKind::Sites => source == Source::Stdin,
            // Nothing appends to a page's files.
            FeedKind::Visits => IS_BROWSER,
        };
        if is_complete {
            return None;
        }
        let (sender, receiver) = mpsc::sync_channel(4);
        let (alive, dropped) = mpsc::sync_channel::<()>(0);
        let run = async move || {
            let mut poll: Box<Poll> = match feed.settings.kind {
                FeedKind::Sites => {
                    let mut table = TablePoller::new(&feed, &source, is_resumed);
                    Box::new(move |warnings| table.poll(warnings))
                }
                FeedKind::Visits => {
                    let mut tail = Tail::new(&feed, &source, is_resumed);
                    Box::new(move |warnings| tail.poll(warnings))
                }
            };
            let (interval, mut last_error) = (feed.settings.interval, None);
            // A file backs off less, since polling it is cheap and whoever fixes it is waiting to
            // see the result.
            let is_file = matches!(source, Source::File(_));
            let max_delay = interval.max(if is_file { MAX_FILE_BACKOFF } else { MAX_BACKOFF });
            let (mut delay, mut filter) = (interval, WarningFilter::new(&feed.warnings));
            let is_wanted_after = async |delay| {
                platform::receive(&dropped, delay).await == Err(RecvTimeoutError::Timeout)
            };
            while is_wanted_after(delay).await {
                let mut warnings = Vec::new();
                let outcome = poll(&mut warnings);
                let warnings = filter.keep_new(warnings);
                let warnings = (!warnings.is_empty()).then_some(FeedMessage::Warnings(warnings));
                delay = if outcome.is_ok() { interval } else { (2 * delay).min(max_delay) };
                let error = outcome.as_ref().err().map(Error::to_string);
                let change = (error != last_error).then(|| FeedMessage::Stale(error.clone()));
                last_error = error;
                for mut message in outcome.ok().flatten().into_iter().chain(warnings).chain(change)
                {
                    while let Err(TrySendError::Full(unsent)) = sender.try_send(message)
                        && is_wanted_after(RETRY_DELAY).await
                    {
                        message = unsent;
                    }
                }
            }
        };
        Task::spawn("feed", run).ok()?;
        Some(Self { receiver: receiver.into(), _alive: alive })
    }

    /// Returns the next message if one has arrived. It never blocks.
    pub fn try_recv(&mut self) -> Option<FeedMessage> {
        self.receiver.get_mut().unwrap_or_else(PoisonError::into_inner).try_recv().ok()
    }
}
