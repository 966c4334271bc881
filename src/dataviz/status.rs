//! What a program or the viewer can ask of a simulation that shows data.

use std::any::Any;

use super::feed::FeedPoller;
use super::player::{FeedPlayer, FeedStatus};
use super::view::ViewKind;
use crate::Simulation;

impl Simulation {
    /// Keeps reading the scene's feed, on a thread of its own. What comes takes effect at the next
    /// step. Without this, a simulation plays the feed as it was when the scene was loaded.
    pub fn follow_feed(&mut self) {
        let is_resumed = self.step() > 0;
        if let Some(player) = player_mut(self) {
            player.live.poller = FeedPoller::start(player.view.feed.clone(), is_resumed);
        }
    }

    /// How the scene's data stands, or `None` for a scene that shows no data.
    pub fn feed_status(&self) -> Option<FeedStatus> {
        FeedPlayer::of(self.view()).map(FeedPlayer::status)
    }
}

/// Has `next` carry on from where `earlier` had got to in the same feed.
pub(crate) fn hand_over_feed(earlier: &mut Simulation, next: &mut Simulation) {
    if let (Some(earlier), Some(next)) = (player_mut(earlier), player_mut(next)) {
        next.live = std::mem::take(&mut earlier.live);
    }
}

/// Has a copy of a simulation say that its data is stale, as the original does.
pub(crate) fn set_stale(copy: &mut Simulation, stale: Option<String>) {
    if let Some(player) = player_mut(copy) {
        player.live.stale = stale;
    }
}

/// What the data says of the site or the user that a fish stands for, as headings and values.
pub(crate) fn describe(simulation: &Simulation, id: u32) -> Vec<(&'static str, String)> {
    let Some(FeedPlayer { view, table, .. }) = FeedPlayer::of(simulation.view()) else {
        return Vec::new();
    };
    let Some(entity) = table.entity_of(id, view.fish_per_entity()) else { return Vec::new() };
    let rows = match view.kind {
        ViewKind::Sites(_) => vec![
            Some(("status", if entity.is_down { "down" } else { "up" }.into())),
            entity.response_ms.map(|ms| ("response", format!("{ms:.0} ms"))),
            entity.traffic.map(|traffic| ("traffic", format!("{traffic:.1}"))),
        ],
        ViewKind::Activity(_) => {
            vec![table.regions.get(entity.region as usize).map(|page| ("page", page.name.clone()))]
        }
    };
    rows.into_iter().flatten().collect()
}

fn player_mut(simulation: &mut Simulation) -> Option<&mut FeedPlayer> {
    (simulation.extension_mut()? as &mut dyn Any).downcast_mut()
}
