//! The `integrate` pass, which moves the fish and ends the step. Mirrors `wgsl/sim/integrate.wgsl`.

use crate::Result;
use crate::gpu::{Bindings, Kernel, Recorder};

#[derive(Debug)]
pub(super) struct IntegratePass {
    integrate: Kernel,
    close_step: Kernel,
}

impl IntegratePass {
    pub fn new(bindings: &Bindings) -> Result<Self> {
        let [integrate] = bindings.kernels("sim/integrate.wgsl", ["integrate"])?;
        let [close_step] = bindings.kernels("sim/census.wgsl", ["close_step"])?;
        Ok(Self { integrate, close_step })
    }

    pub fn record(&self, recorder: &mut Recorder, each_fish: &wgpu::Buffer) {
        recorder.compute("integrate", |pass| {
            self.integrate.dispatch_indirect(pass, each_fish);
            self.close_step.dispatch(pass, [1, 1, 1]);
        });
    }
}
