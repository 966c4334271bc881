//! Plays a feed into the entity table, step by step.

use std::any::Any;

use super::entities::EntityTable;
use super::feed::{FeedMessage, FeedPoller, FeedRecord, Timeline};
use super::view::DataView;
use crate::sim::FishView;

/// How a scene's data stands.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedStatus {
    /// Whether the data is made up, because the scene has no feed.
    pub is_demo: bool,
    /// Why the last poll of the feed failed. The fish keep to the last good data.
    pub stale: Option<String>,
    /// How many events could not be used.
    pub unusable: u64,
    /// The place and the cause of the first of those.
    pub first_unusable: Option<String>,
    /// The warnings from polls of the feed, each given once, oldest first. Those from the first
    /// reading are among [`Scene::warnings`](crate::Scene::warnings).
    pub warnings: Vec<String>,
}

#[derive(Debug)]
pub(super) struct FeedPlayer {
    pub view: DataView,
    pub table: EntityTable,
    /// Counts the changes to the table, so that labels are redrawn only after one.
    pub revision: u64,
    pub live: LiveFeed,
}

/// What has come from the source since the scene was loaded. Checkpoints do not keep it.
#[derive(Debug, Default)]
pub(super) struct LiveFeed {
    pub poller: Option<FeedPoller>,
    /// The table of sites as it was last read, which replaces the scene's own.
    timeline: Option<Timeline>,
    /// Why the last poll failed.
    pub stale: Option<String>,
    warnings: Vec<String>,
    /// Whether the entities have been rewound to a time that may be before `timeline` was read.
    is_ahead: bool,
    /// Whether the entities have been restored since the last step.
    is_restored: bool,
}

impl FeedPlayer {
    pub fn new(view: &DataView) -> Self {
        let (table, live) = Default::default();
        Self { view: view.clone(), table, revision: 0, live }
    }

    /// The player of a simulation whose scene shows data.
    pub fn of(fish: FishView<'_>) -> Option<&Self> {
        (fish.extension()? as &dyn Any).downcast_ref()
    }

    pub fn status(&self) -> FeedStatus {
        FeedStatus {
            is_demo: self.view.feed.is_demo(),
            stale: self.live.stale.clone(),
            unusable: self.table.unusable.count,
            first_unusable: self.table.unusable.first.clone(),
            warnings: self.live.warnings.clone(),
        }
    }

    /// Replaces the table with an earlier one. The next step applies any newer live data to it.
    pub fn rewind(&mut self, table: EntityTable) {
        self.table = table;
        self.revision += 1;
        self.live.is_restored = true;
        self.live.is_ahead = self.live.timeline.is_some();
    }

    /// Applies the records that fall due at `step`, and anything that the poller has sent.
    pub fn play(&mut self, step: u32, dt: f64) {
        let Self { view, table, live, .. } = self;
        let now = f64::from(step) * dt;
        let timeline = live.timeline.as_ref().unwrap_or(&view.feed.timeline);
        // An earlier release replayed a snapshot by its times, so its checkpoint may lack sites.
        if std::mem::take(&mut live.is_restored) {
            table.add_unseen_sites(view, &view.feed.timeline.sites_at(0.0));
        }
        if step > 0 {
            for (_, record) in timeline.between(f64::from(step - 1) * dt, now) {
                table.apply(view, dt, record, step, 0.0);
            }
        }
        if std::mem::take(&mut live.is_ahead) {
            table.replace_sites(view, dt, &timeline.sites_at(now), step);
        }
        match live.poller.as_mut().and_then(FeedPoller::try_recv) {
            None => {}
            Some(FeedMessage::Stale(why)) => live.stale = why,
            Some(FeedMessage::Warnings(warnings)) => live.warnings.extend(warnings),
            Some(FeedMessage::Table(mut timeline)) => {
                timeline.start_no_later_than(now);
                table.replace_sites(view, dt, &timeline.sites_at(now), step);
                live.timeline = Some(timeline);
            }
            Some(FeedMessage::Visits(visits, unusable)) => {
                for visit in visits {
                    table.apply(view, dt, &FeedRecord::Visit(visit), step, 0.0);
                }
                table.unusable.add(unusable);
            }
        }
    }
}
