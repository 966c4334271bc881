//! The comparisons of a simulation's results with a baseline's. Each adds a line to the verdict.

use super::baseline::Baseline;
use super::continuation::{Continuation, HORIZON};
use super::image_diff::{ImageDiff, ImageTolerance};
use super::manifest::{DRAWING_VERSION, StepFile, hash_of};
use super::statistics::{measuring_tolerance, out_of_bounds, run_for_means};
use super::tolerance::Tolerance;
use super::verdict::{Failure, Verdict};
use crate::output::OffscreenRenderer;
use crate::pass::Pass;
use crate::profile::ProgressFn;
use crate::sim::{self, Snapshot};
use crate::{Camera, Error, Picture, Result, Simulation};

/// The state that the comparisons of one check share.
pub(super) struct Checker<'a> {
    pub baseline: &'a Baseline,
    /// The recorded metrics that are not compared.
    pub left_out: &'static [&'static str],
    /// The last step to check.
    pub steps: u32,
    pub simulation: Simulation,
    /// The state at step 0, which the checks of the whole run go back to.
    pub start: Snapshot,
    pub offscreen: OffscreenRenderer,
    pub verdict: Verdict,
}

impl Checker<'_> {
    pub fn checkpoints(&self) -> Vec<u32> {
        self.baseline.checkpoints().iter().copied().filter(|&step| step <= self.steps).collect()
    }

    fn compares(&self, metric: &str) -> bool {
        !self.left_out.contains(&metric)
    }

    fn tolerance(&self, portable: Tolerance) -> Tolerance {
        if self.verdict.exact { Tolerance::EXACT } else { portable }
    }

    fn image_tolerance(&self) -> ImageTolerance {
        if self.verdict.exact { ImageTolerance::SAME_ADAPTER } else { ImageTolerance::ANY_ADAPTER }
    }

    /// Compares the fish that the scene starts with.
    pub fn check_start(&mut self) -> Result<()> {
        let expected = self.baseline.checkpoint(0)?.snapshot.fish;
        let tolerance = self.tolerance(Tolerance::ONE_STEP);
        let failure = tolerance.compare(self.simulation.scene(), 0, &expected, &self.start.fish);
        self.verdict.add("start".into(), failure);
        Ok(())
    }

    /// Restores a recorded checkpoint, and compares its picture, its metrics and the next few
    /// steps.
    pub fn check_from(&mut self, step: u32) -> Result<()> {
        let snapshot = self.baseline.checkpoint(step)?.snapshot;
        let name = format!("{HORIZON} steps from step {step}");
        if !sim::is_compatible(&snapshot, self.simulation.scene()) {
            let message =
                "the recorded fish have other species, rule state or layout than the scene";
            self.verdict.add(name, Some(Failure::new(Some(step), None, message.into())));
            return Ok(());
        }
        self.simulation.restore(&snapshot)?;
        if self.baseline.manifest.drawing_version == DRAWING_VERSION {
            self.check_picture(step)?;
        }

        let expected = self.baseline.continuation(step)?;
        let actual = Continuation::observe(&mut self.simulation)?;
        let tolerance = |name: &str, value| {
            (value, if self.verdict.exact { 0.0 } else { measuring_tolerance(name, value) })
        };
        let compared = expected.measures.iter().filter(|(name, _)| self.compares(name));
        let bounds = compared.map(|(name, &value)| (name, tolerance(name, value)));
        let failure = out_of_bounds(bounds, &actual.measures)
            .map(|message| Failure::new(Some(step), Some(Pass::Metrics.label()), message));
        self.verdict.add(format!("metrics at step {step}"), failure);

        let (scene, first) = (self.simulation.scene(), self.tolerance(Tolerance::ONE_STEP));
        let pass =
            || first.first_differing_pass(scene, &snapshot.fish, &expected.probe, &actual.probe);
        let with_pass = |failure| Failure { pass: Some(pass().to_string()), ..failure };
        let last = self.tolerance(Tolerance::HORIZON);
        let failure = first
            .compare(scene, step + 1, &expected.fish[0], &actual.fish[0])
            .map(with_pass)
            .or_else(|| last.compare(scene, step + HORIZON, &expected.fish[1], &actual.fish[1]));
        self.verdict.add(name, failure);
        Ok(())
    }

    fn check_picture(&mut self, step: u32) -> Result<()> {
        let pictures = self.compare_picture(step)?;
        let allowed = self.image_tolerance().allowed;
        let failure = (pictures.differing > allowed).then(|| {
            let message = format!(
                "{:.2}% of the pixels look different, where {}% may",
                100.0 * pictures.differing,
                100.0 * allowed
            );
            self.verdict.pictures.get_or_insert(pictures);
            Failure::new(Some(step), Some("cull or draw"), message)
        });
        self.verdict.add(format!("picture at step {step}"), failure);
        Ok(())
    }

    fn compare_picture(&mut self, step: u32) -> Result<ImageDiff> {
        let path = StepFile::Picture.path(&self.baseline.folder, step);
        let expected = Picture::load(&path)?;
        if expected.size != self.baseline.manifest.size {
            let problem = "this is not the size that was recorded. Record the baseline again";
            return Err(Error::input(path.display(), problem));
        }
        let actual =
            self.offscreen.take(&self.simulation, &Camera::new(self.simulation.scene()))?;
        Ok(ImageDiff::new(expected, actual, self.image_tolerance()))
    }

    /// Runs from the start, and compares the hash of every step.
    pub fn check_every_step(&mut self, progress: ProgressFn) -> Result<()> {
        self.simulation.restore(&self.start)?;
        let mut failure = None;
        for step in 0..=self.steps {
            self.run_to(step, progress)?;
            if hash_of(&self.simulation.records()?) != self.baseline.manifest.hashes[step as usize]
            {
                failure = Some(self.explain_divergence(step, progress)?);
                break;
            }
        }
        self.verdict.add(format!("every step to {}", self.steps), failure);
        Ok(())
    }

    /// Describes a difference that begins at `step`. Most steps are stored only as a hash, so this
    /// runs on to the next step whose fish are stored, and compares them there.
    fn explain_divergence(&mut self, step: u32, progress: ProgressFn) -> Result<Failure> {
        let all = self.baseline.checkpoints();
        let stored = all.iter().flat_map(|&from| [0, 1, HORIZON].map(|later| (from + later, from)));
        let (at, from) =
            stored.filter(|&(at, _)| at >= step).min().expect("the last step has a checkpoint");
        let expected = match at - from {
            0 => self.baseline.checkpoint(from)?.snapshot.fish,
            later => self.baseline.continuation(from)?.fish[usize::from(later > 1)].clone(),
        };
        self.run_to(at, progress)?;
        let actual = self.simulation.records()?;
        let found = Tolerance::EXACT.compare(self.simulation.scene(), step, &expected, &actual);
        let mut failure =
            found.unwrap_or_else(|| Failure::new(Some(step), None, "they agree again".into()));
        if at > step {
            failure.message =
                format!("the fish first differ here. By step {at}, {}", failure.message);
        }
        Ok(failure)
    }

    /// Runs from the start, and compares the means of the metrics over the second half of the run.
    pub fn check_statistics(&mut self, progress: ProgressFn) -> Result<()> {
        if self.steps < self.baseline.manifest.steps() {
            self.verdict.notes.push("long-run statistics need all the recorded steps".into());
            return Ok(());
        }
        self.simulation.restore(&self.start)?;
        let means = run_for_means(&mut self.simulation, self.steps, progress)?;
        let statistics =
            self.baseline.manifest.statistics.iter().filter(|(name, _)| self.compares(name));
        let bounds = statistics.map(|(name, bound)| (name, (bound.mean, bound.tolerance)));
        let failure = out_of_bounds(bounds, &means)
            .map(|message| Failure::new(Some(self.steps), None, format!("the mean of {message}")));
        self.verdict
            .add(format!("statistics of steps {} to {}", self.steps / 2, self.steps), failure);
        Ok(())
    }

    /// Gives a failed verdict pictures to show, if no picture has failed. They show the run at the
    /// first checkpoint at or after the failure.
    pub fn attach_pictures(&mut self, progress: ProgressFn) -> Result<()> {
        if let (Some(failure), None) = (self.verdict.first_failure(), &self.verdict.pictures) {
            let all = self.checkpoints();
            let after = all.iter().find(|&&step| step >= failure.step.unwrap_or(0)).or(all.last());
            let step = after.copied().unwrap_or(0);
            self.simulation.restore(&self.start)?;
            self.run_to(step, progress)?;
            self.verdict.pictures = Some(self.compare_picture(step)?);
        }
        Ok(())
    }

    fn run_to(&mut self, step: u32, progress: ProgressFn) -> Result<()> {
        while self.simulation.step() < step {
            self.simulation.advance_batch(step - self.simulation.step())?;
            progress(self.simulation.step().into(), self.steps.into())?;
        }
        Ok(())
    }
}
