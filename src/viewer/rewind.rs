//! The bookmarks that the user can rewind to.

use super::live_scene::LiveScene;
use crate::sim::Bookmark;

/// The real seconds between bookmarks, when the scene plays at its own speed.
const BOOKMARK_INTERVAL: f64 = 2.0;
const MAX_BOOKMARKS: u64 = 30;
/// The GPU memory that bookmarks may take. Two are kept even if they exceed it.
const MAX_BOOKMARK_BYTES: u64 = 256 << 20;

impl LiveScene {
    fn steps_between_bookmarks(&self) -> f64 {
        BOOKMARK_INTERVAL * self.running.scene.presentation.drawing.speed
            / self.running.scene.model.dt
    }

    /// Takes a bookmark if one is due.
    pub fn bookmark_if_due(&mut self) {
        let steps = self.steps_between_bookmarks().max(1.0) as u32;
        let step = self.simulation.step();
        if self.bookmarks.back().is_some_and(|last| step.wrapping_sub(last.step) < steps) {
            return;
        }
        let bookmark = Bookmark::take(&self.simulation);
        let capacity = (MAX_BOOKMARK_BYTES / bookmark.bytes).clamp(2, MAX_BOOKMARKS) as usize;
        self.bookmarks.retain(|earlier| earlier.can_restore(&self.simulation));
        self.bookmarks.push_back(bookmark);
        self.bookmarks.drain(..self.bookmarks.len().saturating_sub(capacity));
    }

    /// Returns the steps that the user can rewind to, latest first.
    pub fn rewind_steps(&self) -> impl Iterator<Item = u32> {
        let steps = self.bookmarks.iter().rev().map(|bookmark| bookmark.step);
        steps.filter(|&step| step < self.simulation.step())
    }

    /// Rewinds to `step`, or with `None` far enough for the user to notice. Returns false when
    /// there is no bookmark to go back to.
    pub fn rewind(&mut self, step: Option<u32>) -> bool {
        let gap = (0.5 * self.steps_between_bookmarks()) as u32;
        let noticeable = self.rewind_steps().find(|step| self.simulation.step() - step >= gap);
        let Some(step) = step.or(noticeable).or(self.rewind_steps().last()) else { return false };
        self.bookmarks.retain(|bookmark| bookmark.step <= step);
        self.bookmarks.back().is_some_and(|bookmark| bookmark.restore(&mut self.simulation))
    }
}
