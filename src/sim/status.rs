//! The counts that the GPU keeps about a run, read back together, and the warnings that follow from
//! them.

use strum::IntoEnumIterator;

use super::diagnostics::Diagnostic;
use super::record::Record;
use super::simulation::Simulation;
use super::state::{Census, Counters};
use crate::gpu::Readback;
use crate::scene::{Boundary, precision};
use crate::{Result, platform};

/// The `census` and `counters` buffers, copied end to end into one readback.
#[repr(C)]
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Status {
    pub census: Census,
    counters: Counters,
}

impl Status {
    /// Starts reading back the status as it is at this point of `encoder`.
    pub fn request(
        simulation: &Simulation,
        encoder: &mut wgpu::CommandEncoder,
        readback: &mut Readback<Self>,
    ) {
        let state = simulation.engine.resources.fish.state();
        readback.request_joined(encoder, &[state.census.raw(), state.counters.raw()]);
    }

    /// Reads the status back. Blocks.
    pub fn read(simulation: &Simulation) -> Result<Self> {
        platform::block_on(Self::read_async(simulation))
    }

    async fn read_async(simulation: &Simulation) -> Result<Self> {
        let mut readback = Readback::new(simulation.gpu(), "status", 1);
        (simulation.gpu()).record("status", |recorder| {
            Self::request(simulation, recorder.encoder, &mut readback)
        });
        Ok(readback.next().await?.expect("it was just requested")[0])
    }

    pub fn occurrences(&self, kind: Diagnostic) -> u32 {
        self.counters.diagnostics[kind as usize].occurrences()
    }

    /// Returns each diagnostic that deserves a warning, with that warning.
    pub fn diagnostics(&self, simulation: &Simulation) -> Vec<(Diagnostic, String)> {
        let (steps, populations) = (self.census.step, &self.counters.populations);
        let tallies = Diagnostic::iter().zip(&self.counters.diagnostics);
        (tallies.filter(|(kind, tally)| kind.is_notable(tally, steps, populations)))
            .map(|(kind, tally)| (kind, kind.warning(tally, &simulation.scene().model)))
            .collect()
    }
}

impl Simulation {
    /// What has gone wrong in the steps so far without stopping them, such as a rule's result that
    /// was not finite, or a loop that the driver cut short. [`Scene::warnings`] has those that were
    /// known at the start. Blocks.
    ///
    /// [`Scene::warnings`]: crate::Scene::warnings
    pub fn warnings(&self) -> Result<Vec<String>> {
        platform::block_on(self.warnings_async())
    }

    pub(crate) async fn warnings_async(&self) -> Result<Vec<String>> {
        let (status, model) = (Status::read_async(self).await?, &self.scene().model);
        let mut warnings = Vec::from_iter(status.diagnostics(self).into_iter().map(|(_, it)| it));
        let refused = status.census.refused;
        warnings.extend((refused > 0).then(|| self.refusal(refused)));
        warnings.extend(self.first_estimated_groups.map(|step| {
            format!(
                "`groups` may be too high, first at step {step}, because fish past the neighbour \
                 budget may have missed a link. Raise `flock.budget`, or lower \
                 `metrics.group_distance`"
            )
        }));
        // Only in an open world can a fish get farther out than the scene has warned of.
        if model.world.boundary.any(Boundary::Open) && precision::at_start(model).is_none() {
            let fish = Vec::from_iter(self.request_snapshot().await?.fish.iter().map(Record::fish));
            warnings.extend(precision::of_fish(model, &fish).map(|coarse| {
                format!("by step {}, {coarse}. Keep them nearer, or raise `dt`", self.step())
            }));
        }
        Ok(warnings)
    }
}
