//! A stored baseline, and reading the parts of it. `record` and `check` add its other methods.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::continuation::Continuation;
use super::manifest::{Manifest, StepFile};
use super::options::CheckOptions;
use super::origins::START;
use super::school::School;
use crate::profile::ProgressFn;
use crate::{Checkpoint, Error, Gpu, Result, Search, Simulation, scene_file};

/// A folder that holds a recorded run.
///
/// ```no_run
/// use baitball::{Baseline, CheckOptions, Gpu, GpuOptions};
///
/// let gpu = Gpu::new(&GpuOptions::default())?;
/// let verdict = Baseline::open("baselines/reef")?.check(&gpu, &CheckOptions::default())?;
/// verdict.write_evidence("target/reef")?;
/// assert!(verdict.passed(), "{verdict}");
/// # Ok::<(), baitball::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Baseline {
    pub(super) folder: PathBuf,
    pub(super) manifest: Manifest,
    /// The warnings about the run, if it has just been recorded.
    pub(crate) warnings: Vec<String>,
}

impl Baseline {
    /// Reads the baseline in `folder`.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let manifest = Manifest::read(folder.as_ref())?;
        Ok(Self { folder: folder.as_ref().into(), manifest, warnings: Vec::new() })
    }

    /// Returns the paths of all the baseline's files.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        self.manifest.files().iter().map(|name| self.folder.join(name)).collect()
    }

    /// Returns the steps that have a checkpoint and a picture.
    pub fn checkpoints(&self) -> &[u32] {
        &self.manifest.checkpoints
    }

    /// Returns the neighbour search that it was recorded with.
    pub fn search(&self) -> Search {
        self.manifest.search
    }

    /// Creates the simulation to be checked, at step 0.
    pub(super) fn start(&self, gpu: &Gpu, options: &CheckOptions) -> Result<Simulation> {
        let mut overrides = options.overrides.clone();
        let recorded = self.manifest.has_start_file.then(|| self.folder.join(START));
        overrides.init = overrides.init.or(recorded);
        let source = self.checkpoint(0)?.scene.source;
        let scene = scene_file::amended(&source, options.scene.as_deref(), &overrides)?;
        Simulation::new(&gpu.or_search(self.manifest.search), &scene)
    }

    /// Returns the recorded time budgets, with those of `options` added or put in their place.
    pub(super) fn budgets(&self, options: &CheckOptions) -> BTreeMap<String, f64> {
        self.manifest.budgets_ms.clone().into_iter().chain(options.budgets.clone()).collect()
    }

    pub(super) fn continuation(&self, step: u32) -> Result<Continuation> {
        Continuation::load(&StepFile::Continuation.path(&self.folder, step))
    }

    /// Loads the checkpoint of `step`, and refuses one that does not match the manifest's hash.
    pub(super) fn checkpoint(&self, step: u32) -> Result<Checkpoint> {
        let path = StepFile::Checkpoint.path(&self.folder, step);
        let checkpoint = Checkpoint::load(&path)?;
        if !self.manifest.has(step, &School::of(&checkpoint.snapshot)) {
            let problem = "this is from another run than the rest of the baseline. Record it again";
            return Err(Error::input(path.display(), problem));
        }
        Ok(checkpoint)
    }

    /// Runs the recorded scene to `step` from the checkpoint before it, with the embedded shaders.
    /// Returns its fish only if they are the ones that were recorded.
    pub(super) fn replay(
        &self,
        gpu: &Gpu,
        step: u32,
        progress: ProgressFn,
    ) -> Result<Option<School>> {
        let from = self.checkpoints().iter().copied().rfind(|&from| from <= step).unwrap_or(0);
        let mut simulation = self.checkpoint(from)?.resume(&gpu.without_shaders())?;
        while simulation.step() < step {
            simulation.advance_batch(step - simulation.step())?;
            progress(simulation.step().into(), step.into())?;
        }
        Ok(Some(School::read(&simulation)?).filter(|school| self.manifest.has(step, school)))
    }
}
