//! A scene's parameters as uniforms and shader constants, mirroring `wgsl/sim/world.wgsl`.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, Vec2, Vec3};

use crate::Scene;
use crate::gpu::{Bindings, Prelude, uniform_struct};
use crate::scene::{self, Boundary, MAX_SPECIES};

/// Seconds between the random directions that wander blends.
const WANDER_TIME: f64 = 1.0;
/// Seconds in which a body closes most of the angle to its heading.
const SWING_TIME: f64 = 0.08;
/// A search past its budget reads this many times fewer candidates.
const BUDGET_PER_SAMPLE: u32 = 8;

uniform_struct! {
    struct World {
        size: Vec3,
        dt: f32,
        inverse_size: Vec3,
        range: f32,
        seed: u32,
        budget: u32,
        sample: u32,
        wander_steps: u32,
    }
}

uniform_struct! {
    struct Species {
        min_speed: f32,
        max_speed: f32,
        turn: Vec2,
        view_cosine: f32,
        wander: f32,
        agility: f32,
        speed: f32,
    }
}

/// The constants that any shader which reads fish needs.
pub(crate) fn prelude(scene: &Scene) -> Prelude {
    let any = |has: fn(&scene::Species) -> bool| scene.species.iter().any(has);
    let mut prelude = Prelude::new();
    prelude
        .number("MAX_SPECIES", MAX_SPECIES)
        .number("SPECIES_COUNT", scene.species.len() as u32)
        .switch("WRAPPED", scene.world.boundary == Boundary::Wrap)
        .switch("REFLECTING", scene.world.boundary == Boundary::Reflect)
        .switch("FLAT", scene.world.flat)
        .switch("VIEW_LIMITED", any(|species| species.view_angle.is_some()))
        .switch("TURN_LIMITED", any(|species| species.turn_rate.is_some()))
        .switch("WANDERING", any(|species| species.wander > 0.0));
    prelude
}

/// A uniform array with an element for each species, and defaults for the rest.
pub(crate) fn per_species<T: Default>(
    scene: &Scene,
    convert: impl Fn(&scene::Species) -> T,
) -> [T; MAX_SPECIES as usize] {
    std::array::from_fn(|index| scene.species.get(index).map(&convert).unwrap_or_default())
}

pub(super) fn declare(bindings: &mut Bindings, scene: &Scene) {
    let size = scene.world.size;
    let world = World {
        size: size.as_vec3(),
        dt: scene.dt as f32,
        inverse_size: DVec3::select(size.cmpgt(DVec3::ZERO), size.recip(), DVec3::ZERO).as_vec3(),
        range: scene.flock.range as f32,
        seed: scene.seed,
        budget: scene.flock.budget,
        sample: scene.flock.budget / BUDGET_PER_SAMPLE,
        wander_steps: (WANDER_TIME / scene.dt).round().max(1.0) as u32,
    };
    bindings.uniform("world", &world);
    let species = per_species(scene, |species| Species {
        min_speed: species.min_speed as f32,
        max_speed: species.max_speed as f32,
        turn: match species.turn_rate.map(|rate| rate * scene.dt) {
            Some(angle) if angle < PI => DVec2::from_angle(angle).as_vec2(),
            _ => Vec2::NEG_X,
        },
        // Below -1, so that rounding never hides a fish that is dead astern.
        view_cosine: species.view_angle.map_or(-2.0, |angle| (0.5 * angle).cos() as f32),
        wander: species.wander as f32,
        agility: -(-scene.dt / SWING_TIME).exp_m1() as f32,
        speed: species.speed as f32,
    });
    bindings.uniform("all_species", &species);
}
