//! Checking a baseline: the order that the comparisons run in.

use super::baseline::Baseline;
use super::budgets::{self, refuse_unknown_passes};
use super::checker::Checker;
use super::corrections;
use super::inputs::Inputs;
use super::options::CheckOptions;
use super::origins::absolute_path_warnings;
use super::plan::Plan;
use super::verdict::Verdict;
use crate::gpu::shader_folder;
use crate::output::OffscreenRenderer;
use crate::profile::ProgressFn;
use crate::{Gpu, Result};

impl Baseline {
    /// Runs the scene again and compares. Every step must be identical if the scene is exact, or on
    /// the adapter that recorded it. Otherwise a few steps from each checkpoint and the long-run
    /// statistics must be within tolerances. An error means that the check could not be made, not
    /// that it failed.
    pub fn check(&self, gpu: &Gpu, options: &CheckOptions) -> Result<Verdict> {
        self.check_with_progress(gpu, options, &mut |_, _| Ok(()))
    }

    pub(crate) fn check_with_progress(
        &self,
        gpu: &Gpu,
        options: &CheckOptions,
        progress: ProgressFn,
    ) -> Result<Verdict> {
        let simulation = self.start(gpu, options)?;
        refuse_unknown_passes(&simulation, &options.budgets)?;
        let mut notes = Vec::new();
        let plan = Plan::new(self, gpu, &simulation, options, &mut notes);
        // Such a file may be the change that the check was meant to test.
        notes.extend(gpu.shader_folder().into_iter().flat_map(shader_folder::unused_file_warnings));
        let origins = self.manifest.origins.in_use(options);
        let mut warnings = origins.warnings(simulation.scene(), &self.folder);
        warnings.extend(absolute_path_warnings(simulation.scene()));
        let verdict = Verdict {
            exact: plan.demands_identity,
            checks: Vec::new(),
            notes,
            warnings,
            search: simulation.search(),
            reads: simulation.reads(),
            inputs: Inputs::new(&simulation, options),
            suggested_budgets: Vec::new(),
            name: self.folder.display().to_string(),
            pictures: None,
        };
        let mut checker = Checker {
            baseline: self,
            plan,
            start: simulation.snapshot()?,
            offscreen: OffscreenRenderer::new(&simulation, self.manifest.size)?,
            simulation,
            verdict,
        };

        checker.check_start()?;
        // The close-ups come before the other pictures, because they show a drawing fault best.
        if checker.plan.compares_pictures {
            checker.check_close_ups(progress)?;
        }
        for step in checker.checkpoints() {
            checker.check_from(step)?;
            progress(0, checker.plan.steps.into())?;
        }
        if checker.plan.demands_identity {
            checker.check_every_step(progress)?;
        } else {
            checker.check_statistics(progress)?;
        }
        let Checker { plan, simulation, offscreen, verdict, .. } = &mut checker;
        corrections::explain_failures(self, simulation.scene(), verdict)?;
        verdict.notes.extend_from_slice(simulation.scene().warnings());
        verdict.notes.extend(simulation.warnings()?);
        if !plan.budgets.is_empty() {
            // The passes are timed from where the check of the whole run left the simulation.
            budgets::check(&plan.budgets, simulation, offscreen, verdict)?;
        }
        checker.attach_pictures(progress)?;
        Ok(checker.verdict)
    }
}
