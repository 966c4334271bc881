//! Everything that a simulation needs to carry on bit for bit, as plain data.
//!
//! Checkpoints store these types as they are, so a change here is a change of that format.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::diagnostics::Tally;
use super::ids::IdAllocator;
use super::record::Record;
use super::spatial::radii::Survey;
use crate::gpu::Search;
use crate::scene::Model;

/// The parts of the census that do not follow from the fish.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub step: u32,
    pub eaten: u32,
    pub refused: u32,
    pub most_over_budget: u32,
    pub predicted: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    pub counts: Counts,
    /// The grid's layout follows from the capacity, `ids` and `surveys`. They are stored because
    /// the order of float sums follows from that layout.
    pub capacity: u32,
    #[serde(rename = "roster")]
    pub(super) ids: IdAllocator,
    pub(super) surveys: Vec<Survey>,
    /// The search that ran. Files from before there was a choice have none, and used the walk.
    #[serde(default = "Search::original")]
    pub search: Search,
    /// A tally for each kind of diagnostic. It is empty when nothing has gone wrong.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) diagnostics: Vec<Tally>,
    /// The fish, in id order.
    #[serde(skip)]
    pub fish: Vec<Record>,
    /// The rule's state for each fish in turn, padded to whole vectors. It is empty when the rule
    /// keeps none.
    #[serde(skip)]
    pub rule_states: Vec<f32>,
    /// What the scene's extension saved. Without an extension it is ignored.
    #[serde(rename = "cast", default, skip_serializing_if = "Option::is_none")]
    pub extension: Option<Box<RawValue>>,
    /// The contents of the extension's persistent buffer.
    #[serde(skip)]
    pub extension_buffer: Vec<u8>,
}

impl Snapshot {
    pub fn with_fish(self, fish: Vec<Record>) -> Self {
        Self { fish, ..self }
    }

    /// What [`Simulation::state_hash`](crate::Simulation::state_hash) gave at this step.
    #[cfg(target_arch = "wasm32")]
    pub fn state_hash(&self) -> u64 {
        super::record::hash(&self.fish)
    }

    /// Whether the core's part holds together, and has the model's species and rule.
    pub(super) fn is_valid(&self, model: &Model) -> bool {
        let is_valid = |fish: &Record| {
            let mut numbers =
                fish.position.iter().chain(&fish.velocity).chain([&fish.length, &fish.radius]);
            usize::from(fish.species) < model.species.len()
                && numbers.all(|number| number.is_finite())
        };
        self.surveys.len() == model.species.len()
            && self.rule_states.len() == model.flock.rule.state_width() * self.fish.len()
            && self.ids.accounts_for(&self.fish, self.capacity)
            && self.fish.is_sorted_by(|a, b| a.id < b.id)
            && self.fish.iter().all(is_valid)
    }
}
