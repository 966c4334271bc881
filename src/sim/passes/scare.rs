//! The `scare` pass, which turns fish out of a cone. Mirrors `wgsl/sim/scare.wgsl`.

use glam::Vec3;

use crate::Result;
use crate::gpu::{Bindings, Kernel, Recorder, Uniform, uniform_struct};
use crate::pass::Pass;
use crate::sim::store::FishStore;

uniform_struct! {
    /// Its WGSL twin describes the fields.
    struct ScareCone {
        apex: Vec3,
        slope: f32,
        axis: Vec3,
        camera_target: Vec3,
        period: Vec3,
    }
}

#[derive(Debug)]
pub(crate) struct ScarePass {
    cone: Uniform<ScareCone>,
    kernel: Kernel,
}

impl ScarePass {
    pub fn new(mut bindings: Bindings) -> Result<Self> {
        let cone = bindings.uniform("scare_cone", &ScareCone::default());
        let [kernel] = bindings.kernels("sim/scare.wgsl", ["scare"])?;
        Ok(Self { cone, kernel })
    }

    pub fn record(&self, recorder: &mut Recorder, fish: &mut FishStore, cone: &ScareCone) {
        recorder.write(&self.cone, cone);
        fish.modify(recorder, Pass::Scare, |pass, census| {
            self.kernel.dispatch_indirect(pass, census)
        });
    }
}
