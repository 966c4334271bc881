//! Recording a baseline.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::baseline::Baseline;
use super::budgets::refuse_unknown_passes;
use super::close_ups::{CloseUp, CloseUpRenderer};
use super::continuation::Continuation;
use super::inputs::replaced_shaders;
use super::manifest::{
    DRAWING_VERSION, MEASURING_VERSION, METRICS, Manifest, STEPPING_VERSION, StepFile, VERSION,
};
use super::options::{CheckOptions, RecordOptions};
use super::origins::{Origins, START, absolute_path_warnings};
use super::school::School;
use super::statistics::{self, Averager, PERTURBED_RUNS};
use crate::output::{MetricsTable, OffscreenRenderer, Output};
use crate::platform::system;
use crate::profile::ProgressFn;
use crate::{Camera, Checkpoint, Error, Gpu, Result, Scene, Simulation};

/// At most this many timed events get a checkpoint of their own.
const MAX_EVENT_CHECKPOINTS: usize = 4;

impl Baseline {
    /// Runs `scene` for its steps, and stores it in `folder`, replacing any baseline there.
    pub fn record(
        gpu: &Gpu,
        scene: &Scene,
        folder: impl AsRef<Path>,
        options: &RecordOptions,
    ) -> Result<Self> {
        let simulation = Simulation::new(gpu, scene)?;
        Self::record_with_progress(simulation, folder.as_ref(), options, &mut |_, _| Ok(()))
    }

    /// Records what [`check`](Self::check) would run, in place of this baseline.
    pub fn accept(&self, gpu: &Gpu, options: &CheckOptions) -> Result<Self> {
        self.accept_with_progress(gpu, options, &mut |_, _| Ok(()))
    }

    /// Records a simulation that is at step 0.
    pub(crate) fn record_with_progress(
        simulation: Simulation,
        folder: &Path,
        options: &RecordOptions,
        progress: ProgressFn,
    ) -> Result<Self> {
        Self::replace(simulation, folder, options, Origins::default(), progress)
    }

    /// `origins` are those of any files that the scene took from an earlier baseline.
    fn replace(
        mut simulation: Simulation,
        folder: &Path,
        options: &RecordOptions,
        origins: Origins,
        progress: ProgressFn,
    ) -> Result<Self> {
        let problem = "a recording that is played has no baseline. Start a run from it with --init";
        simulation.scene().model.refuse_playback(problem)?;
        refuse_unknown_passes(&simulation, &options.budgets)?;
        let gpu = simulation.gpu();
        let mut manifest = Manifest {
            version: VERSION,
            drawing_version: DRAWING_VERSION,
            stepping_version: STEPPING_VERSION,
            measuring_version: MEASURING_VERSION,
            exact: simulation.scene().model.exact,
            search: simulation.search(),
            adapter: gpu.description(),
            driver: gpu.driver(),
            shaders: replaced_shaders(gpu),
            origins,
            has_start_file: simulation.scene().model.given.is_some(),
            even_checkpoints: options.checkpoints,
            checkpoints: checkpoint_steps(simulation.scene(), options.checkpoints),
            size: options.size,
            close_ups: Some(simulation.scene().species_names().map(Into::into).collect()),
            budgets_ms: options.budgets.clone(),
            statistics: Default::default(),
            rule_state_sizes: Default::default(),
            hashes: Vec::new(),
        };
        let earlier = earlier_files(folder, &manifest)?;

        // The files are written to a temporary folder first, so that a failure leaves the earlier
        // baseline whole.
        let failed = |source| Error::Output { path: folder.into(), source };
        fs::create_dir_all(folder).map_err(failed)?;
        manifest.origins = manifest.origins.updated(simulation.scene(), folder);
        let staging =
            tempfile::Builder::new().prefix(".baitball").tempdir_in(folder).map_err(failed)?;
        let mut warnings = write_files(staging.path(), &mut manifest, &mut simulation, progress)?;
        warnings.extend(absolute_path_warnings(simulation.scene()));
        let files = manifest.files();
        if let Some(held) =
            files.iter().map(|name| folder.join(name)).find(|path| system::is_held(path))
        {
            let problem = "it is read-only, or another program has it open, so the baseline is as it \
                           was. Close that program, and run this again";
            return Err(Error::input(held.display(), problem));
        }
        for name in &files {
            system::rename(&staging.path().join(name), &folder.join(name)).map_err(failed)?;
        }
        for name in earlier.iter().filter(|name| !files.contains(name)) {
            // It does not matter if the file has been removed already.
            fs::remove_file(folder.join(name)).ok();
        }
        Ok(Self { folder: folder.into(), manifest, warnings })
    }

    pub(crate) fn accept_with_progress(
        &self,
        gpu: &Gpu,
        options: &CheckOptions,
        progress: ProgressFn,
    ) -> Result<Self> {
        let Manifest { even_checkpoints: checkpoints, size, .. } = self.manifest;
        let recording = RecordOptions { checkpoints, size, budgets: self.budgets(options) };
        let (simulation, origins) =
            (self.start(gpu, options)?, self.manifest.origins.in_use(options));
        let mut warnings = origins.warnings(simulation.scene(), &self.folder);
        if self.manifest.exact && !simulation.scene().model.exact {
            let warning = "the baseline was exact and now is not, so another adapter checks it with \
                           tolerances. Set `exact = true` and accept it again to undo that";
            warnings.push(warning.into());
        }
        let mut accepted = Self::replace(simulation, &self.folder, &recording, origins, progress)?;
        accepted.warnings.extend(warnings);
        Ok(accepted)
    }
}

/// Returns the files of the baseline that is being replaced. It is an error if recording would
/// overwrite any other file.
fn earlier_files(folder: &Path, manifest: &Manifest) -> Result<Vec<std::path::PathBuf>> {
    let earlier = Manifest::read(folder).map(|earlier| earlier.files()).unwrap_or_default();
    let new = manifest.files().into_iter().filter(|name| !earlier.contains(name));
    if let Some(path) = new.map(|name| folder.join(name)).find(|path| path.exists()) {
        let problem = "this is in the way, and is no part of a readable baseline. Move it, or use another folder";
        return Err(Error::input(path.display(), problem));
    }
    Ok(earlier)
}

/// Returns evenly spaced steps from the first to the last, and the first steps of timed events.
fn checkpoint_steps(scene: &Scene, even_checkpoints: u32) -> Vec<u32> {
    let (steps, gaps) = (u64::from(scene.steps()), u64::from(even_checkpoints.max(2) - 1));
    let even = (0..=gaps.min(steps)).map(|index| index * steps / gaps.min(steps).max(1));
    let events = scene
        .model
        .events
        .iter()
        .filter_map(|event| event.first_step())
        .filter(|&step| step < steps);
    let all: BTreeSet<u64> = even.chain(events.take(MAX_EVENT_CHECKPOINTS)).collect();
    all.into_iter().map(|step| step as u32).collect()
}

/// Runs the scene, and its perturbed copies unless it is exact, and writes every file of the
/// baseline into `folder`. Returns the warnings about the run.
fn write_files(
    folder: &Path,
    manifest: &mut Manifest,
    simulation: &mut Simulation,
    progress: ProgressFn,
) -> Result<Vec<String>> {
    let scene = simulation.scene().clone();
    let (steps, start) = (scene.steps(), simulation.snapshot()?);
    let mut offscreen = OffscreenRenderer::new(simulation, manifest.size)?;
    let mut table = MetricsTable::create(&folder.join(METRICS), &scene)?;
    if let Some(given) = &scene.model.given {
        Output::write_whole(&folder.join(START), given.csv.as_bytes())?;
    }
    let mut averager = Averager::new(steps);
    let runs = if manifest.exact { 1 } else { 1 + PERTURBED_RUNS };
    let total = u64::from(runs) * u64::from(steps);

    let names = manifest.close_ups.as_deref().unwrap_or_default();
    let mut renderer = CloseUpRenderer::new(simulation.gpu(), &scene)?;
    for close_up in CloseUp::all(names.len()) {
        renderer.take(close_up)?.save(folder.join(close_up.file_name(names)))?;
        progress(0, total)?;
    }

    for step in 0..=steps {
        simulation.advance(u32::from(step > 0))?;
        let metrics = simulation.metrics()?;
        table.append(&metrics)?;
        averager.add(&metrics);
        let school = School::read(simulation)?;
        manifest.hashes.push(school.hash(VERSION));
        let sizes = school.rule_state_sizes();
        manifest.rule_state_sizes.resize(manifest.rule_state_sizes.len().max(sizes.len()), 0.0);
        for (largest, size) in manifest.rule_state_sizes.iter_mut().zip(sizes) {
            *largest = largest.max(size);
        }
        if manifest.checkpoints.contains(&step) {
            let checkpoint = Checkpoint::take(simulation)?;
            checkpoint.save(StepFile::Checkpoint.path(folder, step))?;
            // Blending depends on the order of the fish, so they are drawn in the checkpoint's
            // order, as a check will draw them.
            simulation.restore(&checkpoint.snapshot)?;
            let picture = offscreen.take(simulation, &Camera::new(&scene))?;
            picture.save(StepFile::Picture.path(folder, step))?;
            Continuation::observe(simulation)?.save(&StepFile::Continuation.path(folder, step))?;
            simulation.restore(&checkpoint.snapshot)?;
        }
        progress(step.into(), total)?;
    }
    table.finish()?;
    let warnings = simulation.warnings()?;

    let means = averager.means();
    manifest.statistics = if manifest.exact {
        statistics::uncalibrated(means)
    } else {
        let progress = &mut |done, _| progress(u64::from(steps) + done, total);
        statistics::calibrate(simulation, &start, steps, &means, progress)?
    };
    manifest.write(folder).map(|()| warnings)
}
