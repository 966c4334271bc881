//! Users as boids: their kernels, and how their fish begin. Mirrors `wgsl/dataviz/activity.wgsl`.

use glam::Vec3;

use super::activity::{Activity, BOIDS_PER_USER};
use super::entities::{Entity, EntityTable};
use crate::gpu::{storage_struct, uniform_struct};
use crate::pass::Pass;
use crate::random::{Random, Stream};
use crate::scene::{Model, population};
use crate::sim::{PassBuilder, Record};
use crate::{Fish, Result};

uniform_struct! {
    struct ActivityParams {
        spacing: f32,
        radius: f32,
        decay_time: f32,
        fading: f32,
        gone: f32,
        idle_speed: f32,
        busy_speed: f32,
        length: f32,
    }
}

storage_struct! {
    struct UserParams {
        region: u32,
        activity: f32,
        since: u32,
    }
}

impl UserParams {
    pub(super) fn new(&Entity { region, activity, since, .. }: &Entity) -> Self {
        Self { region, activity: activity as f32, since }
    }
}

pub(super) fn declare(builder: &mut PassBuilder, activity: &Activity, users: u32) {
    let [fading, gone] = activity.thresholds().map(|level| level as f32);
    let params = ActivityParams {
        spacing: activity.spacing as f32,
        radius: activity.radius() as f32,
        decay_time: activity.decay_time() as f32,
        fading,
        gone,
        idle_speed: activity.idle_speed as f32,
        busy_speed: activity.busy_speed as f32,
        length: builder.model.species[0].length as f32,
    };
    builder.bindings.uniform("activity_params", &params);
    builder.bindings.storage::<UserParams>("user_params", users);
}

pub(super) fn add_kernels(pass: Pass, builder: &mut PassBuilder) -> Result<()> {
    match pass {
        Pass::Fields => builder.kernel(pass, "dataviz/activity.wgsl", "activity_steer"),
        Pass::Integrate => builder.kernel(pass, "dataviz/activity.wgsl", "activity_update"),
        _ => Ok(()),
    }
}

/// The boids of the users who have just arrived, with each user's together on their page.
pub(super) fn spawn(model: &Model, activity: &Activity, table: &EntityTable) -> Vec<Record> {
    let length = model.species[0].length;
    let offset = |id, reach: f64| {
        let draw = Random::new(model.seed, Stream::Position, id);
        reach * libm::cbrt(draw.and(0).fractions().x) * draw.direction(model.world.flat)
    };
    let boids = |&index: &u32| {
        let (region, first) =
            (table.entities[index as usize].region, table.first_id(index, BOIDS_PER_USER));
        let centre = activity.region_centre(region) + offset(!first, 0.7 * activity.radius());
        (first..first + BOIDS_PER_USER).map(move |id| {
            let fish = population::newborn_at(
                model,
                id,
                region % model.species.len() as u32,
                centre + offset(id, 2.0 * length),
            );
            let heading: Vec3 = population::random_heading(model, first).as_vec3();
            let sized = Fish { length: length as f32, ..fish };
            let velocity = heading * activity.idle_speed as f32;
            Record::newborn(model, &sized.swimming(velocity, model.exact))
        })
    };
    table.arrived.iter().flat_map(boids).collect()
}
