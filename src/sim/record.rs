//! One fish: in parts, as the GPU's arrays hold it, and whole, as a [`Record`].

use crate::gpu::storage_struct;
use crate::scene::{Model, population};
use crate::{Fish, FishState};

const ORIENTATION_SCALE: f32 = i16::MAX as f32;

storage_struct! {
    struct Position {
        centre: [f32; 3],
        id: u32,
    }
}

storage_struct! {
    struct Motion {
        velocity: [f32; 3],
        traits: u32,
    }
}

storage_struct! {
    struct Body {
        orientation: [i16; 4],
        length: f32,
        radius: f32,
    }
}

storage_struct! {
    struct Memory {
        course: [f32; 3],
        meals: u32,
    }
}

/// Checkpoints and baselines store this as it is, so a change here changes those formats.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Record {
    pub id: u32,
    pub species: u8,
    /// The state in the low four bits, and its phase in the high four.
    pub state_bits: u8,
    /// The tail's phase, in 65,536ths of a beat.
    pub tail_phase: u16,
    pub position: [f32; 3],
    pub velocity: [f32; 3],
    pub length: f32,
    pub radius: f32,
    pub orientation: [i16; 4],
    /// The velocity that it was born with.
    pub course: [f32; 3],
    pub meals: u32,
}

impl Record {
    pub fn newborn(model: &Model, fish: &Fish) -> Self {
        Self {
            id: fish.id,
            species: fish.species as u8,
            state_bits: fish.state as u8 | fish.phase << 4,
            tail_phase: (population::tail_phase(model, fish.id) * 65536.0) as u16,
            position: fish.position,
            velocity: fish.velocity,
            length: fish.length,
            radius: fish.radius,
            orientation: fish.orientation.map(|part| (part * ORIENTATION_SCALE).round() as i16),
            course: fish.velocity,
            meals: fish.meals,
        }
    }

    /// A fish without a memory has had no meals, and its course is its velocity.
    pub fn join(position: Position, motion: Motion, body: Body, memory: Option<Memory>) -> Self {
        let [species, state_bits, tail_phase @ ..] = motion.traits.to_le_bytes();
        Self {
            id: position.id,
            species,
            state_bits,
            tail_phase: u16::from_le_bytes(tail_phase),
            position: position.centre,
            velocity: motion.velocity,
            length: body.length,
            radius: body.radius,
            orientation: body.orientation,
            course: memory.map_or(motion.velocity, |memory| memory.course),
            meals: memory.map_or(0, |memory| memory.meals),
        }
    }

    pub fn position(&self) -> Position {
        Position { centre: self.position, id: self.id }
    }

    pub fn motion(&self) -> Motion {
        let [low, high] = self.tail_phase.to_le_bytes();
        let traits = u32::from_le_bytes([self.species, self.state_bits, low, high]);
        Motion { velocity: self.velocity, traits }
    }

    pub fn body(&self) -> Body {
        Body { orientation: self.orientation, length: self.length, radius: self.radius }
    }

    pub fn memory(&self) -> Memory {
        Memory { course: self.course, meals: self.meals }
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
            state: FishState::from_bits(self.state_bits),
            phase: self.state_bits >> 4,
        }
    }
}

/// Returns the hash that reports give for these fish, which must be in id order.
pub(super) fn hash(records: &[Record]) -> u64 {
    let mut hasher = xxhash_rust::xxh3::Xxh3::new();
    for fish in records.iter().map(Record::fish) {
        let floats =
            fish.position.into_iter().chain(fish.velocity).chain([fish.length, fish.radius]);
        for word in [fish.id, fish.species].into_iter().chain(floats.map(f32::to_bits)) {
            hasher.update(&word.to_le_bytes());
        }
        if fish.state != FishState::Swimming {
            hasher.update(&[fish.state as u8]);
        }
    }
    hasher.digest()
}
