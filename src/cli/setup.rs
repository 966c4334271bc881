//! What the commands that simulate have in common: their flags, their loop and their report.

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::{Value, json};

use super::console::{self, Progress};
use crate::{Error, Gpu, GpuOptions, Overrides, Reads, Result, Scene, Simulation};

#[derive(clap::Args)]
#[command(next_help_heading = "Simulation")]
pub(super) struct Setup {
    /// The number of fish. A world given by its density grows to suit
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    fish: Option<u64>,
    /// The number of steps
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub steps: Option<u64>,
    /// The seed of all randomness
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// Change a scene key, as in flock.cohesion=0.5. May be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Start from a state CSV, which sets the number of fish
    #[arg(long, value_name = "STATE.csv")]
    init: Option<PathBuf>,
    /// Use the adapter whose description contains this text
    #[arg(long, value_name = "TEXT")]
    adapter: Option<String>,
    /// Where searches read neighbours from. The default suits the adapter
    #[arg(long, value_name = "FROM", ignore_case = true)]
    reads: Option<Reads>,
    /// Print the results as one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Setup {
    pub fn scene(&self, source: &Path) -> Result<Scene> {
        let Self { fish, steps, seed, .. } = *self;
        let overrides =
            Overrides { fish, steps, seed, set: self.set.clone(), init: self.init.clone() };
        let scene = Scene::load(source, &overrides)?;
        for warning in scene.warnings() {
            console::tell(format!("warning: {warning}"));
        }
        Ok(scene)
    }

    pub fn gpu_options(&self) -> GpuOptions {
        GpuOptions { adapter: self.adapter.clone(), reads: self.reads, ..GpuOptions::default() }
    }

    pub fn start(&self, scene: &Scene) -> Result<Simulation> {
        Simulation::new(&Gpu::new(&self.gpu_options())?, scene)
    }
}

/// Takes the scene's steps, and returns the milliseconds that each took. `observe` is called at the
/// start, every `every` steps and at the end.
pub(super) fn simulate(
    simulation: &mut Simulation,
    every: u32,
    mut observe: impl FnMut(&mut Simulation) -> Result<()>,
) -> Result<f64> {
    let steps = simulation.scene().steps();
    let mut progress = Progress::new(steps);
    observe(simulation)?;
    let mut began = Instant::now();
    while simulation.step() < steps {
        let step = simulation.step();
        let until_observed = (every - step % every).min(steps - step);
        if simulation.advance_briefly(if step == 0 { 1 } else { until_observed })? == until_observed
        {
            observe(simulation)?;
        }
        // Drivers compile kernels during the first step, so it is timed only when it is alone.
        if step == 0 && steps > 1 {
            simulation.wait()?;
            began = Instant::now();
        }
        progress.reach(simulation.step())?;
    }
    simulation.wait()?;
    let timed = if steps > 1 { steps - 1 } else { steps };
    let elapsed_ms = began.elapsed().as_secs_f64() * 1e3;
    progress.reach(steps)?;
    Ok(if timed == 0 { 0.0 } else { elapsed_ms / f64::from(timed) })
}

/// The fields that every report has.
pub(super) fn summary(simulation: &mut Simulation, ms_per_step: f64) -> Result<Value> {
    let (metrics, over_budget) = (simulation.metrics()?, simulation.over_budget()?);
    if over_budget > 0 {
        console::tell(format!(
            "note: up to {over_budget} fish had more than {} candidates to search, and took a \
             sample. `flock.budget` sets that limit",
            simulation.scene().flock.budget
        ));
    }
    if metrics.refused > 0 {
        console::tell(format!("warning: {}", simulation.refusal(metrics.refused)));
    }
    let populations = simulation.scene().species_names().zip(&metrics.populations);
    let populations: serde_json::Map<_, _> =
        populations.map(|(name, &count)| (name.into(), count.into())).collect();
    Ok(json!({
        "adapter": simulation.bindings().gpu.description(),
        "fish": metrics.alive,
        "steps": metrics.step,
        "ms_per_step": ms_per_step,
        "gpu_bytes": simulation.gpu_bytes(),
        "state_hash": format!("{:016x}", simulation.state_hash()?),
        "over_budget": over_budget,
        "polarisation": metrics.polarisation,
        "rotation": metrics.rotation,
        "overlaps": metrics.overlaps,
        "born": metrics.born,
        "eaten": metrics.eaten,
        "refused": metrics.refused,
        "species": populations,
    }))
}

/// Refuses a path whose extension is not `wanted`. One with none, such as a pipe, will do.
pub(super) fn require_extension(path: &Path, wanted: &str) -> Result<()> {
    match path.extension() {
        Some(other) if !other.eq_ignore_ascii_case(wanted) => {
            let problem =
                format!("cannot write a .{} file here. End the name in .{wanted}", other.display());
            Err(Error::input(path.display(), problem))
        }
        _ => Ok(()),
    }
}

/// Parses `--size`.
pub(super) fn picture_size(typed: &str) -> Result<[u32; 2], String> {
    const LONGEST_SIDE: u32 = 8192;
    let side =
        |text: &str| text.trim().parse().ok().filter(|side| (1..=LONGEST_SIDE).contains(side));
    (typed.split_once(['x', 'X', '×']))
        .and_then(|(width, height)| Some([side(width)?, side(height)?]))
        .ok_or(format!("write WxH, as in 1280x720, each from 1 to the limit of {LONGEST_SIDE}"))
}
