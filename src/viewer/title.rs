//! The window's title, which follows the GPU's count of fish without holding a frame up.

use winit::window::Window;

use crate::gpu::Readback;
use crate::sim::Census;
use crate::{Gpu, Result, Simulation};

pub(super) struct Title {
    readback: Readback<Census>,
    latest: Option<Census>,
    /// The last letter pressed, if the scene has no event on it.
    pub unbound_key: Option<char>,
    shown: String,
}

impl Title {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            readback: Readback::new(gpu, "census", 1),
            latest: None,
            unbound_key: None,
            shown: String::new(),
        }
    }

    pub fn request(&mut self, encoder: &mut wgpu::CommandEncoder, simulation: &Simulation) {
        self.readback.request(encoder, simulation.each_fish());
    }

    /// While paused no later frame will bring the count, so this waits for it.
    pub fn show(
        &mut self,
        window: &Window,
        simulation: &Simulation,
        is_paused: bool,
    ) -> Result<()> {
        while let Some(census) =
            if is_paused { self.readback.wait_for_oldest()? } else { self.readback.take_ready()? }
        {
            self.latest = census.first().copied();
        }
        let (fish, refused) = self
            .latest
            .map_or((simulation.scene().fish, 0), |census| (census.fish, census.refused));
        let parts = [
            Some(format!("baitball - {fish} fish")),
            simulation.gpu().is_software().then(|| "software adapter".into()),
            is_paused.then(|| "paused".into()),
            (refused > 0).then(|| simulation.refusal(refused)),
            self.unbound_key.map(|key| {
                format!("this scene has no [[event]] on key {}", key.to_ascii_uppercase())
            }),
        ];
        let title = parts.into_iter().flatten().collect::<Vec<String>>().join(" - ");
        if title != self.shown {
            window.set_title(&title);
            self.shown = title;
        }
        Ok(())
    }
}
