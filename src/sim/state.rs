//! The fish as the GPU stores them, mirroring `wgsl/common/fish.wgsl`.

use glam::{Quat, Vec3};
use wgpu::BufferUsages;

use crate::gpu::{Bindings, Buffer, Gpu, groups_for, storage_struct};
use crate::{Fish, Result, Scene};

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
    struct Census {
        groups: [u32; 3],
        fish: u32,
        step: u32,
        most_over_budget: u32,
        candidates: u32,
        neighbours: u32,
    }
}

storage_struct! {
    struct Tally {
        over_budget: u32,
        candidates: u32,
        neighbours: u32,
    }
}

const SPECIES_MASK: u32 = 0xff;
const TAIL_SHIFT: u32 = 16;

/// Everything that carries over from one step to the next.
#[derive(Debug)]
pub(super) struct State {
    pub census: Buffer<Census>,
    positions: Buffer<Position>,
    motions: Buffer<Motion>,
    bodies: Buffer<Body>,
}

impl State {
    /// The most fish whose arrays this adapter can bind.
    pub fn most_fish(gpu: &Gpu) -> u32 {
        // Shaders measure a buffer in 32-bit bytes.
        (gpu.largest_binding().min(1 << 31) / size_of::<Position>() as u64) as u32
    }

    pub fn new(bindings: &mut Bindings, capacity: u32) -> Self {
        bindings.storage::<Tally>("tally", 1);
        Self {
            census: bindings.storage_with(
                "census",
                1,
                BufferUsages::UNIFORM | BufferUsages::INDIRECT,
            ),
            positions: bindings.storage("positions", capacity),
            motions: bindings.storage("motions", capacity),
            bodies: bindings.storage("bodies", capacity),
        }
    }

    pub fn capacity(&self) -> u32 {
        self.positions.len()
    }

    /// Uploads the scene's start state.
    pub fn start(&self, gpu: &Gpu, scene: &Scene) {
        let fish = scene.start();
        let position = |fish: &Fish| Position { centre: fish.position, id: fish.id };
        let motion = |fish: &Fish| {
            let tail = (scene.tail_phase(fish.id) * 65536.0) as u32;
            Motion { velocity: fish.velocity, traits: fish.species | tail << TAIL_SHIFT }
        };
        let body = |fish: &Fish| Body {
            orientation: facing(fish.velocity.into()),
            length: fish.length,
            radius: fish.radius,
        };
        self.positions.write(gpu, &fish.iter().map(position).collect::<Vec<_>>());
        self.motions.write(gpu, &fish.iter().map(motion).collect::<Vec<_>>());
        self.bodies.write(gpu, &fish.iter().map(body).collect::<Vec<_>>());
        let count = fish.len() as u32;
        self.census
            .write(gpu, &[Census { groups: groups_for(count), fish: count, ..Census::default() }]);
    }

    /// Copies everything into a state with at least as much room.
    pub fn copy_to(&self, other: &Self, encoder: &mut wgpu::CommandEncoder) {
        for (from, to) in self.buffers().into_iter().zip(other.buffers()) {
            encoder.copy_buffer_to_buffer(from, 0, to, 0, from.size());
        }
    }

    fn buffers(&self) -> [&wgpu::Buffer; 4] {
        [self.census.raw(), self.positions.raw(), self.motions.raw(), self.bodies.raw()]
    }

    pub fn read_census(&self, gpu: &Gpu) -> Result<Census> {
        Ok(self.census.read(gpu, 1)?[0])
    }

    /// Every fish, in id order.
    pub fn read_fish(&self, gpu: &Gpu) -> Result<Vec<Fish>> {
        let count = self.read_census(gpu)?.fish;
        let parts = (self.positions.read(gpu, count)?.into_iter())
            .zip(self.motions.read(gpu, count)?)
            .zip(self.bodies.read(gpu, count)?);
        let mut fish: Vec<Fish> = parts
            .map(|((position, motion), body)| Fish {
                id: position.id,
                species: motion.traits & SPECIES_MASK,
                position: position.centre,
                velocity: motion.velocity,
                length: body.length,
                radius: body.radius,
            })
            .collect();
        fish.sort_unstable_by_key(|fish| fish.id);
        Ok(fish)
    }
}

/// The packed orientation of an upright fish with its nose along `velocity`.
fn facing(velocity: Vec3) -> [i16; 4] {
    let yaw = Quat::from_rotation_y(velocity.x.atan2(velocity.z));
    let pitch = Quat::from_rotation_x(-velocity.y.atan2(velocity.x.hypot(velocity.z)));
    (yaw * pitch).to_array().map(|part| (part * f32::from(i16::MAX)).round() as i16)
}
