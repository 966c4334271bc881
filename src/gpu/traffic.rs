//! Counts a thread's use of the queue, for tests.

use std::cell::Cell;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traffic {
    pub submissions: u32,
    /// The waits for everything that had been submitted, each of which leaves a GPU idle.
    pub drains: u32,
}

thread_local!(static TRAFFIC: Cell<Traffic> = Cell::default());

impl Traffic {
    pub fn of_this_thread() -> Self {
        TRAFFIC.get()
    }

    pub(super) fn count(submissions: u32, drains: u32) {
        let old = TRAFFIC.get();
        TRAFFIC
            .set(Self { submissions: old.submissions + submissions, drains: old.drains + drains });
    }
}
