//! Everything that a simulation needs to carry on bit for bit, as plain data.
//!
//! Checkpoints store these types as they are, so a change here is a change of that format.

use serde::{Deserialize, Serialize};

use super::reach::Survey;
use super::roster::Roster;
use crate::{Fish, Scene};

const ORIENTATION_SCALE: f32 = i16::MAX as f32;

/// All of one fish.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Record {
    pub id: u32,
    pub species: u16,
    /// In 65,536ths of a beat.
    pub tail_phase: u16,
    pub position: [f32; 3],
    pub velocity: [f32; 3],
    pub length: f32,
    pub radius: f32,
    pub orientation: [i16; 4],
    pub course: [f32; 3],
    pub meals: u32,
}

impl Record {
    fn newborn(scene: &Scene, fish: &Fish) -> Self {
        Self {
            id: fish.id,
            species: fish.species as u16,
            tail_phase: (scene.tail_phase(fish.id) * 65536.0) as u16,
            position: fish.position,
            velocity: fish.velocity,
            length: fish.length,
            radius: fish.radius,
            orientation: fish.orientation.map(|part| (part * ORIENTATION_SCALE).round() as i16),
            course: fish.velocity,
            meals: fish.meals,
        }
    }

    pub fn fish(&self) -> Fish {
        Fish {
            id: self.id,
            species: self.species.into(),
            position: self.position,
            velocity: self.velocity,
            length: self.length,
            radius: self.radius,
            orientation: self.orientation.map(|part| f32::from(part) / ORIENTATION_SCALE),
            meals: self.meals,
        }
    }
}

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
    /// The grid's layout follows from these three, and the order of float sums from the layout.
    pub(super) capacity: u32,
    pub(super) roster: Roster,
    pub(super) surveys: Vec<Survey>,
    /// In id order.
    #[serde(skip)]
    pub fish: Vec<Record>,
}

impl Snapshot {
    /// A scene's start, where at most `limit` fish can be alive.
    pub(super) fn start(scene: &Scene, limit: u32) -> Self {
        let fish: Vec<Record> =
            scene.start().iter().map(|fish| Record::newborn(scene, fish)).collect();
        let roster = Roster::new(&fish);
        Self {
            counts: Counts::default(),
            capacity: if scene.events.is_empty() { scene.fish } else { roster.generous(0, limit) },
            roster,
            surveys: Survey::of_each_species(scene, &fish),
            fish,
        }
    }

    pub fn with_fish(self, fish: Vec<Record>) -> Self {
        Self { fish, ..self }
    }

    /// Whether a simulation of `scene` could have come to this.
    pub fn suits(&self, scene: &Scene) -> bool {
        let is_sound = |fish: &Record| {
            let mut numbers =
                fish.position.iter().chain(&fish.velocity).chain([&fish.length, &fish.radius]);
            usize::from(fish.species) < scene.species.len()
                && numbers.all(|number| number.is_finite())
        };
        self.surveys.len() == scene.species.len()
            && self.roster.accounts_for(&self.fish, self.capacity)
            && self.fish.is_sorted_by(|a, b| a.id < b.id)
            && self.fish.iter().all(is_sound)
    }
}
