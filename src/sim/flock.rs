//! The `flock` pass, which runs the scene's rule. Mirrors `wgsl/sim/flock.wgsl`.

use wgpu::BufferUsages;

use super::steering::Steering;
use crate::gpu::Bindings;
use crate::scene::MAX_SPECIES;
use crate::{Result, Scene};

pub(super) fn add(steering: &mut Steering, bindings: &mut Bindings, scene: &Scene) -> Result<()> {
    let Some(rule) = scene.flock.rule else { return Ok(()) };
    // The elements of a uniform array lie a multiple of four floats apart.
    let stride = scene.flock.weights.len().max(1).next_multiple_of(4);
    let mut weights = vec![0.0_f32; stride * MAX_SPECIES as usize];
    for (row, species) in weights.chunks_mut(stride).zip(&scene.species) {
        row.iter_mut().zip(&species.weights).for_each(|(slot, weight)| *slot = weight.1 as f32);
    }
    let buffer = bindings.storage_with("all_weights", weights.len() as u32, BufferUsages::UNIFORM);
    buffer.write(&bindings.gpu, &weights);

    let field = |index: usize| match scene.flock.weights.get(index) {
        Some((name, _)) => format!("{name}: f32"),
        None => format!("padding_{index}: f32"),
    };
    let fields: Vec<String> = (0..stride).map(field).collect();
    steering.add("flock", bindings, "flock", |prelude| {
        prelude
            .line(&format!("struct Weights {{ @align(16) {} }}", fields.join(", ")))
            .include(&format!("rules/{rule}.wgsl"));
    })
}
