//! The obstacles as a uniform, and their meshes as distance fields. Mirrors `wgsl/common/surface.wgsl`
//! and `mesh_distance.wgsl`.

use glam::{DVec3, UVec3, Vec3};

use super::builder::PassBuilder;
use super::padding::{BOUNDLESS, padded};
use crate::gpu::{Exact, Gpu, Prelude, TEXELS_PER_ROW, TexelArray, uniform_bytes, uniform_struct};
use crate::scene::{self, CLEARANCE_CELLS, MAX_FIXTURES, MAX_LAP, MAX_WRAPS, MeshShape, Model};
use crate::{Error, Result, distance_field, platform};

/// A generous bound on the error of a distance, as a fraction of the coordinates.
const ROUNDING: f64 = 4e-6;

uniform_struct! {
    struct Obstacle {
        centre: Vec3,
        radius: f32,
        half_size: Vec3,
        cell: f32,
        half_axis: Vec3,
        scale: f32,
        rotation_vector: Vec3,
        rotation_scalar: f32,
        velocity: Vec3,
        clearance: f32,
        extent: Vec3,
        first_node: u32,
        nodes: UVec3,
    }
}

pub(super) fn add_constants(prelude: &mut Prelude, model: &Model) {
    let any = |has: fn(&scene::Obstacle) -> bool| model.obstacles.iter().any(has);
    let has_meshes = any(|own| own.mesh.is_some());
    prelude
        .number("OBSTACLES", model.obstacles.len() as u32)
        .real("MAX_LAP", MAX_LAP)
        .switch("ANY_MESHES", has_meshes)
        .switch("ANY_ROTATIONS", any(|own| own.rotation.turns()))
        .switch("ANY_PATHS", any(|own| own.path.is_some()))
        .switch("ALL_ALIGNED", !any(|own| !own.is_aligned()));
    if !has_meshes {
        prelude.redirect("common/mesh_distance.wgsl", "common/no_mesh_distance.wgsl");
    }
    if model.obstacles.is_empty() {
        prelude.redirect("sim/collide.wgsl", "sim/collide_walls.wgsl");
    }
}

/// This blocks while it bakes any mesh that the device has not baked lately.
pub(crate) fn declare(builder: &mut PassBuilder) -> Result<()> {
    builder.uniform("obstacles", |model, _| uniform_bytes(&obstacles(model)));
    let (gpu, exact) = (&builder.bindings.gpu, builder.bindings.prelude.exact);
    if let Some(fields) = platform::block_on(distance_fields(gpu, exact, builder.model))? {
        builder.bindings.bind_texture("distance_fields", fields.view());
    }
    Ok(())
}

/// Returns the distance fields of the model's meshes, if it has any. The device keeps them.
pub(crate) async fn distance_fields(
    gpu: &Gpu,
    exact: Option<Exact>,
    model: &Model,
) -> Result<Option<TexelArray>> {
    let shapes = scene::distinct_meshes(&model.obstacles);
    if shapes.is_empty() {
        return Ok(None);
    }
    let key = format!("{:?}", (Vec::from_iter(shapes.iter().map(|shape| shape.hash)), exact));
    let bake_all = async || {
        let len = shapes.iter().map(|shape| padded_len(shape)).sum();
        let fields = TexelArray::new(gpu, "distance_fields", wgpu::TextureFormat::R32Uint, len);
        for shape in &shapes {
            let MeshShape { name, mesh, lattice, is_solid, .. } = shape;
            let baked = distance_field::bake(gpu, exact, mesh, lattice, *is_solid).await;
            let distances = baked.map_err(|error| match error {
                Error::Input(problem) => Error::input(name, problem),
                other => other,
            })?;
            fields.copy_from(gpu, distances.raw(), first_node(&shapes, shape), lattice.len());
        }
        Ok(fields)
    };
    TexelArray::cached(gpu, &key, bake_all).await.map(Some)
}

/// Each field starts a row of the texture.
fn padded_len(shape: &MeshShape) -> u32 {
    shape.lattice.len().next_multiple_of(TEXELS_PER_ROW)
}

fn first_node(shapes: &[&MeshShape], shape: &MeshShape) -> u32 {
    shapes.iter().take_while(|other| other.hash != shape.hash).map(|other| padded_len(other)).sum()
}

/// The least distance at which neither rounding nor interpolation can hide an obstacle's surface.
fn clearance(obstacle: &scene::Obstacle) -> f64 {
    let error = ROUNDING * (obstacle.extent() + obstacle.centre.abs()).max_element();
    // Near a capsule's axis that error tilts the tangent plane, which must still miss its far end.
    let from_axis = (2.0 * error * obstacle.half_axis.length()).sqrt();
    error.max(from_axis - obstacle.radius) + CLEARANCE_CELLS * obstacle.cell().unwrap_or(0.0)
}

fn obstacles(model: &Model) -> [Obstacle; MAX_FIXTURES as usize] {
    let (world, shapes) = (&model.world, scene::distinct_meshes(&model.obstacles));
    padded(model.obstacles.iter().map(|obstacle| {
        let (mesh, cell) = (obstacle.mesh.as_ref(), obstacle.cell().unwrap_or(0.0));
        // In 2D a box has no top or bottom to leave it by.
        let height = DVec3::Y * if world.flat && mesh.is_none() { BOUNDLESS } else { 0.0 };
        // An aligned shape is hidden by its own next image beyond half a side.
        let wraps = if obstacle.is_aligned() { 0.5 } else { MAX_WRAPS };
        Obstacle {
            centre: obstacle.centre.as_vec3(),
            radius: obstacle.radius as f32,
            half_size: (obstacle.half_size + height).as_vec3(),
            cell: cell as f32,
            half_axis: obstacle.half_axis.as_vec3(),
            scale: mesh.map_or(1.0, |(_, scale)| *scale as f32),
            rotation_vector: obstacle.rotation.vector.as_vec3(),
            rotation_scalar: obstacle.rotation.scalar as f32,
            velocity: obstacle.velocity.as_vec3(),
            clearance: clearance(obstacle) as f32,
            extent: obstacle.extent().min(wraps * world.size).as_vec3(),
            first_node: mesh.map_or(0, |(shape, _)| first_node(&shapes, shape)),
            nodes: mesh.map_or(UVec3::ZERO, |(shape, _)| shape.lattice.nodes),
        }
    }))
}
