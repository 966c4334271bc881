//! The fish as the GPU stores them, mirroring `wgsl/common/fish.wgsl`.

use bytemuck::Zeroable;
use wgpu::BufferUsages;

use super::snapshot::{Counts, Record};
use crate::gpu::{Bindings, Buffer, Gpu, storage_struct};
use crate::scene::MAX_SPECIES;
use crate::{Result, Scene};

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

storage_struct! {
    struct Census {
        groups: [u32; 3],
        fish: u32,
        step: u32,
        bottom_level: u32,
        born: u32,
        eaten: u32,
        refused: u32,
        most_over_budget: u32,
        predicted: u32,
        candidates: u32,
        neighbours: u32,
        padding: [u32; 3],
    }
}

storage_struct! {
    struct Tally {
        over_budget: [u32; 4],
        candidates: u32,
        neighbours: u32,
        predicted: u32,
        eaten: u32,
        deaths: u32,
        graves_dug: u32,
        graves_filled: u32,
        populations: [u32; MAX_SPECIES as usize],
    }
}

const SPECIES_MASK: u32 = 0xff;
const TAIL_SHIFT: u32 = 16;

/// Everything that carries over from one step to the next.
#[derive(Debug)]
pub(super) struct State {
    pub census: Buffer<Census>,
    pub tally: Buffer<Tally>,
    pub positions: Buffer<Position>,
    pub motions: Buffer<Motion>,
    bodies: Buffer<Body>,
    /// Without this, the memories are one unused element.
    pub remembers: bool,
    memories: Buffer<Memory>,
    sorted_memories: Buffer<Memory>,
}

impl State {
    /// The most fish whose arrays this adapter can bind.
    pub fn most_fish(gpu: &Gpu) -> u32 {
        // Shaders measure a buffer in 32-bit bytes.
        (gpu.largest_binding().min(1 << 31) / size_of::<Position>() as u64) as u32
    }

    pub fn new(bindings: &mut Bindings, scene: &Scene, capacity: u32) -> Self {
        let remembers =
            scene.has_eating() || scene.species.iter().any(|own| own.fields.course != 0.0);
        bindings.prelude.switch("REMEMBERS", remembers);
        let memories = if remembers { capacity } else { 0 };
        let census =
            bindings.storage_with("census", 1, BufferUsages::UNIFORM | BufferUsages::INDIRECT);
        bindings.alias("ledger", "census");
        Self {
            census,
            tally: bindings.storage("tally", 1),
            positions: bindings.storage("positions", capacity),
            motions: bindings.storage("motions", capacity),
            bodies: bindings.storage("bodies", capacity),
            remembers,
            memories: bindings.storage("memories", memories),
            sorted_memories: bindings.storage("sorted_memories", memories),
        }
    }

    pub fn capacity(&self) -> u32 {
        self.positions.len()
    }

    /// Replaces the state. The GPU works out the rest of the census from it.
    pub fn upload(&self, gpu: &Gpu, fish: &[Record], counts: Counts) {
        fn write<T: bytemuck::Pod>(
            gpu: &Gpu,
            buffer: &Buffer<T>,
            fish: &[Record],
            part: fn(&Record) -> T,
        ) {
            buffer.write(gpu, &fish.iter().map(part).collect::<Vec<_>>());
        }
        write(gpu, &self.positions, fish, |fish| Position { centre: fish.position, id: fish.id });
        write(gpu, &self.motions, fish, |fish| Motion {
            velocity: fish.velocity,
            traits: u32::from(fish.species) | u32::from(fish.tail_phase) << TAIL_SHIFT,
        });
        write(gpu, &self.bodies, fish, |&Record { orientation, length, radius, .. }| Body {
            orientation,
            length,
            radius,
        });
        if self.remembers {
            write(gpu, &self.memories, fish, |&Record { course, meals, .. }| Memory {
                course,
                meals,
            });
        }
        let mut tally = Tally::zeroed();
        fish.iter().for_each(|fish| tally.populations[usize::from(fish.species)] += 1);
        self.tally.write(gpu, &[tally]);
        let Counts { step, eaten, refused, most_over_budget, predicted } = counts;
        let born = eaten.wrapping_add(fish.len() as u32);
        self.census.write(
            gpu,
            &[Census {
                step,
                born,
                eaten,
                refused,
                most_over_budget,
                predicted,
                ..Census::zeroed()
            }],
        );
    }

    /// Puts the memories in the sorted order, which `integrate` leaves the other arrays in.
    pub fn adopt_sorted_memories(&self, encoder: &mut wgpu::CommandEncoder) {
        if self.remembers {
            encoder.copy_buffer_to_buffer(
                self.sorted_memories.raw(),
                0,
                self.memories.raw(),
                0,
                None,
            );
        }
    }

    /// Copies everything into a state with at least as much room.
    pub fn copy_to(&self, other: &Self, encoder: &mut wgpu::CommandEncoder) {
        for (from, to) in self.buffers().into_iter().zip(other.buffers()) {
            encoder.copy_buffer_to_buffer(from, 0, to, 0, from.size());
        }
    }

    fn buffers(&self) -> [&wgpu::Buffer; 6] {
        let Self { census, tally, positions, motions, bodies, memories, .. } = self;
        [census.raw(), tally.raw(), positions.raw(), motions.raw(), bodies.raw(), memories.raw()]
    }

    pub fn read_census(&self, gpu: &Gpu) -> Result<Census> {
        Ok(self.census.read(gpu, 1)?[0])
    }

    /// Every fish in id order, and the counts.
    pub fn read(&self, gpu: &Gpu) -> Result<(Vec<Record>, Counts)> {
        let Census { fish: count, step, eaten, refused, most_over_budget, predicted, .. } =
            self.read_census(gpu)?;
        // Only a broken shader can count more than there is room for.
        let count = count.min(self.capacity());
        let (positions, motions) =
            (self.positions.read(gpu, count)?, self.motions.read(gpu, count)?);
        let bodies = self.bodies.read(gpu, count)?;
        let memories = self.memories.read(gpu, if self.remembers { count } else { 0 })?;
        let fish_in = |slot: usize| Record {
            id: positions[slot].id,
            species: (motions[slot].traits & SPECIES_MASK) as u16,
            tail_phase: (motions[slot].traits >> TAIL_SHIFT) as u16,
            position: positions[slot].centre,
            velocity: motions[slot].velocity,
            length: bodies[slot].length,
            radius: bodies[slot].radius,
            orientation: bodies[slot].orientation,
            course: memories.get(slot).map_or(motions[slot].velocity, |memory| memory.course),
            meals: memories.get(slot).map_or(0, |memory| memory.meals),
        };
        let mut fish: Vec<Record> = (0..count as usize).map(fish_in).collect();
        fish.sort_unstable_by_key(|fish| fish.id);
        Ok((fish, Counts { step, eaten, refused, most_over_budget, predicted }))
    }
}
