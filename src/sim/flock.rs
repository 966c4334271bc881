//! The `flock` pass, which runs the scene's rule. Mirrors `wgsl/sim/flock.wgsl`.

use wgpu::BufferUsages;

use crate::gpu::{Bindings, Kernel, Recorder};
use crate::scene::MAX_SPECIES;
use crate::{Result, Scene};

#[derive(Debug)]
pub(super) struct FlockPass(Kernel);

impl FlockPass {
    pub fn new(bindings: &mut Bindings, scene: &Scene) -> Result<Self> {
        // The elements of a uniform array lie a multiple of four floats apart.
        let stride = scene.flock.weights.len().max(1).next_multiple_of(4);
        let mut weights = vec![0.0_f32; stride * MAX_SPECIES as usize];
        for (row, species) in weights.chunks_mut(stride).zip(&scene.species) {
            row.iter_mut().zip(&species.weights).for_each(|(slot, weight)| *slot = weight.1 as f32);
        }
        let buffer =
            bindings.storage_with("all_weights", weights.len() as u32, BufferUsages::UNIFORM);
        buffer.write(&bindings.gpu, &weights);

        let field = |index: usize| match scene.flock.weights.get(index) {
            Some((name, _)) => format!("{name}: f32"),
            None => format!("padding_{index}: f32"),
        };
        let fields: Vec<String> = (0..stride).map(field).collect();
        let mut own = bindings.clone();
        own.prelude
            .line(&format!("struct Weights {{ @align(16) {} }}", fields.join(", ")))
            .include(&format!("rules/{}.wgsl", scene.flock.rule));
        let [flock] = own.kernels("sim/flock.wgsl", ["flock"])?;
        Ok(Self(flock))
    }

    pub fn record(&self, recorder: &mut Recorder, each_fish: &wgpu::Buffer) {
        recorder.compute("flock", |pass| self.0.dispatch_indirect(pass, each_fish));
    }
}
