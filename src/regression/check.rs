//! Checking a baseline: which comparisons apply, and the order that they run in.

use super::baseline::Baseline;
use super::budgets::{self, refuse_unknown_passes};
use super::checker::Checker;
use super::corrections;
use super::manifest::{DRAWING_VERSION, Manifest, STEPPING_VERSION};
use super::options::CheckOptions;
use super::verdict::Verdict;
use crate::output::OffscreenRenderer;
use crate::pass::Pass;
use crate::profile::ProgressFn;
use crate::{Gpu, Result};

impl Baseline {
    /// Runs the scene again and compares. On the adapter that recorded it, every step must be
    /// identical. On another, a few steps from each checkpoint and the long-run statistics must be
    /// within tolerances. An error means that the check could not be made, not that it failed.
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
        let mut budgets = self.budgets(options);
        refuse_unknown_passes(&simulation, &options.budgets)?;
        let is_same_adapter = self.manifest.is_from(gpu);
        let (search, reads) = (simulation.search(), simulation.reads());
        let is_same_arithmetic =
            self.manifest.stepping_version == STEPPING_VERSION && self.manifest.search == search;
        let last_step = options.overrides.steps.map_or(u32::MAX, |_| simulation.scene().steps());
        let (left_out, why_left_out) = corrections::outdated_metrics(self, simulation.scene());
        let mut checker = Checker {
            baseline: self,
            left_out,
            steps: last_step.min(self.manifest.steps()),
            start: simulation.snapshot()?,
            offscreen: OffscreenRenderer::new(&simulation, self.manifest.size)?,
            simulation,
            verdict: Verdict {
                exact: is_same_adapter && is_same_arithmetic && !options.portable,
                checks: Vec::new(),
                notes: Vec::new(),
                search,
                reads,
                name: self.folder.display().to_string(),
                pictures: None,
            },
        };
        if !is_same_adapter {
            let Manifest { adapter, driver, .. } = &self.manifest;
            let (this, its_driver) = (gpu.description(), gpu.driver());
            let note = format!("recorded on {adapter}, {driver}; this is {this}, {its_driver}");
            checker.verdict.notes.push(note);
        }
        if self.manifest.stepping_version != STEPPING_VERSION {
            let note = "a release that adds up neighbours in another order recorded this, so the \
                        portable tolerances apply. `baseline check --accept` renews it";
            checker.verdict.notes.push(note.into());
        }
        checker.verdict.notes.extend(why_left_out);
        let recorded = self.manifest.search;
        if recorded != search {
            // A search that the caller asked for and did not get is the caller's to report.
            let fallback = checker.simulation.gpu().search_fallback();
            let why = fallback.filter(|_| gpu.search_fallback().is_none()).unwrap_or_else(|| {
                format!("recorded with the search `{recorded}`, but this is `{search}`")
            });
            checker.verdict.notes.push(format!("{why}. The portable tolerances apply"));
        }
        if self.manifest.drawing_version != DRAWING_VERSION {
            let note = "a release that draws differently recorded this, so its pictures and its \
                        budgets for drawing are left out. `baseline check --accept` renews them";
            checker.verdict.notes.push(note.into());
            budgets.retain(|pass, _| {
                options.budgets.contains_key(pass) || Pass::drawing().all(|own| own.label() != pass)
            });
        }
        if options.overrides.steps.is_some_and(|steps| steps > checker.steps.into()) {
            checker.verdict.notes.push(format!("only {} steps were recorded", checker.steps));
        }

        checker.check_start()?;
        for step in checker.checkpoints() {
            checker.check_from(step)?;
            progress(0, checker.steps.into())?;
        }
        if checker.verdict.exact {
            checker.check_every_step(progress)?;
        } else {
            checker.check_statistics(progress)?;
        }
        corrections::explain_failures(self, checker.simulation.scene(), &mut checker.verdict)?;
        checker.verdict.notes.extend_from_slice(checker.simulation.scene().warnings());
        checker.verdict.notes.extend(checker.simulation.warnings()?);
        if !budgets.is_empty() && is_same_adapter {
            // The passes are timed from where the check of the whole run left the simulation.
            let Checker { simulation, offscreen, verdict, .. } = &mut checker;
            budgets::check(&budgets, simulation, offscreen, verdict)?;
        } else if !budgets.is_empty() {
            let note = "time budgets apply only on the adapter that recorded them";
            checker.verdict.notes.push(note.into());
        }
        checker.attach_pictures(progress)?;
        Ok(checker.verdict)
    }
}
