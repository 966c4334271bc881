//! Ids for new fish, and the bound on living fish that the CPU keeps without asking the GPU.

use serde::{Deserialize, Serialize};

use super::record::Record;
use crate::scene::Birth;

/// Room for this many more fish comes with any growth, so that small spawns seldom cause one.
const HEADROOM: u32 = 4096;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct IdAllocator {
    pub next_id: u32,
    /// The most fish that can be alive. Where nothing is eaten, it is exactly those that are.
    #[serde(rename = "most")]
    pub max_alive: u32,
}

impl IdAllocator {
    pub fn new(start: &[Record]) -> Self {
        Self { next_id: start.last().map_or(0, |last| last.id + 1), max_alive: start.len() as u32 }
    }

    /// An allocator with no ids to give, for up to `capacity` fish whose ids come from elsewhere.
    pub fn exhausted(capacity: u32) -> Self {
        Self { next_id: u32::MAX, max_alive: capacity }
    }

    /// Takes ids for as many of a birth's repeats as may fit under `limit`, and returns the first.
    /// It returns `None` when certainly none of them does.
    pub fn allocate(&mut self, birth: &Birth, limit: u32, has_deaths: bool) -> Option<u32> {
        let room = if has_deaths { limit } else { limit.saturating_sub(self.max_alive) };
        let count = birth.total().min(room - room % birth.count.max(1));
        let next_id = self.next_id.checked_add(count).filter(|_| birth.count <= room)?;
        self.max_alive = (self.max_alive + count).min(limit).max(self.max_alive);
        Some(std::mem::replace(&mut self.next_id, next_id))
    }

    /// The capacity to grow to. It depends on commands alone, never on timing,
    /// because the grid's layout follows from it.
    pub fn grown_capacity(&self, capacity: u32, limit: u32) -> u32 {
        (self.max_alive + HEADROOM).max(capacity + capacity / 2).min(limit)
    }

    pub fn accounts_for(&self, fish: &[Record], capacity: u32) -> bool {
        let ids_are_taken = fish.last().is_none_or(|last| last.id < self.next_id);
        ids_are_taken && fish.len() <= self.max_alive as usize && self.max_alive <= capacity
    }
}
