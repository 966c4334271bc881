//! What the CPU can know of the number of fish without asking the GPU: ids, and room enough.

use crate::{Fish, Scene};

/// Room for this many more fish comes with any growth, so that small spawns seldom cause one.
const HEADROOM: u32 = 4096;

#[derive(Debug)]
pub(super) struct Roster {
    next_id: u32,
    /// Bounds on the living fish. They are equal where nothing is eaten.
    fewest: u32,
    most: u32,
    has_deaths: bool,
    pub limit: u32,
}

impl Roster {
    pub fn new(scene: &Scene, start: &[Fish], adapter_limit: u32) -> Self {
        let has_deaths = scene.has_eating();
        Self {
            next_id: start.last().map_or(0, |last| last.id + 1),
            fewest: if has_deaths { 0 } else { scene.fish },
            most: scene.fish,
            has_deaths,
            limit: scene.max_fish.min(adapter_limit),
        }
    }

    /// The first id for `count` more fish. `None` when they certainly do not fit.
    pub fn admit(&mut self, count: u32) -> Option<u32> {
        let next_id =
            self.next_id.checked_add(count).filter(|_| count <= self.limit - self.fewest)?;
        self.most = (self.most + count).min(self.limit);
        if !self.has_deaths {
            self.fewest = self.most;
        }
        Some(std::mem::replace(&mut self.next_id, next_id))
    }

    /// The room that there must be.
    pub fn needed(&self) -> u32 {
        self.most
    }

    /// The room to make when there is too little. It depends on commands alone, never on timing,
    /// because the grid's layout follows from it.
    pub fn generous(&self, capacity: u32) -> u32 {
        (self.most + HEADROOM).max(capacity + capacity / 2).min(self.limit)
    }
}
