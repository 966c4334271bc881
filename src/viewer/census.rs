//! Follows the GPU's count of fish without holding a frame up.

use crate::gpu::Readback;
use crate::sim::Census;
use crate::{Gpu, Result, Simulation};

pub(super) struct Count {
    readback: Readback<Census>,
    pub fish: u32,
    pub refused: u32,
}

impl Count {
    pub fn new(gpu: &Gpu, fish: u32) -> Self {
        Self { readback: Readback::new(gpu, "census", 1), fish, refused: 0 }
    }

    pub fn request(&mut self, encoder: &mut wgpu::CommandEncoder, simulation: &Simulation) {
        self.readback.request(encoder, simulation.each_fish());
    }

    /// Takes in what has arrived.
    pub fn collect(&mut self, waits: bool) -> Result<()> {
        while let Some(copy) =
            if waits { self.readback.wait_for_oldest()? } else { self.readback.take_ready()? }
        {
            (self.fish, self.refused) = (copy[0].fish, copy[0].refused);
        }
        Ok(())
    }
}
