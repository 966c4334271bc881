//! `baitball sweep`: a grid of settings and seeds, with one row of means for each run.
//!
//! `grid` expands the flags into runs, and `share` picks this process's `part` of them from what
//! its `launcher` says. `allocation` checks its GPU against Slurm's. `trial` simulates one run, and
//! `cache` keeps it on disk, so that a sweep can be interrupted or shared among machines. When
//! every run is there, `results` writes the table and the plot.

mod allocation;
mod cache;
mod grid;
mod launcher;
mod part;
mod results;
mod share;
mod trial;

use std::path::{Path, PathBuf};

use cache::{Fingerprint, RunCache};
use grid::Grid;
use launcher::Environment;
use part::Part;
use results::Results;
use share::Share;
use trial::{Sampling, Trial};

use super::common::{SimFlags, note_fallbacks, refuse_overwriting, require_extension};
use super::console::{self, Progress};
use super::plot::{Figure, PlotFile};
use crate::document::{same_key, text};
use crate::output::{Output, measures};
use crate::{Error, Gpu, GpuOptions, Overrides, Result, Scene};

/// The most warnings about the scene that are shown. Each cell of the grid may have its own.
const MAX_WARNINGS: usize = 10;

#[derive(clap::Args)]
#[command(mut_arg("set", |set| set.value_name("KEY=VALUES").help(
    "A scene key and its values: a list as in flock.noise=1,2,4, or FIRST:LAST:STEP. May be repeated"
)))]
pub(super) struct Arguments {
    /// A built-in scene's name, or a TOML file
    scene: PathBuf,
    /// The table to write. Finished runs are kept beside it, in FILE.runs, and are not run again
    #[arg(short, long, value_name = "FILE.csv", default_value = "sweep.csv")]
    output: PathBuf,
    /// How many seeds, counting up from --seed; or a list, as in 1,5,9 or 1:20
    #[arg(long, value_name = "N")]
    seeds: Option<String>,
    #[command(flatten)]
    sampling: Sampling,
    /// Draw lines against the first key, or a phase diagram of two: .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// What to plot: polarisation, rotation, nearest_neighbour, mean_speed, extent, the mean_NAME of a
    /// rule's state, or with metrics.groups, groups and largest_group
    #[arg(long, value_name = "NAME,…", default_value = "polarisation,rotation")]
    #[arg(value_delimiter = ',')]
    measure: Vec<String>,
    /// Take only this share of the runs. MPI ranks divide it [default: a Slurm array task's, or all]
    #[arg(long, value_name = "I/N", value_parser = Part::parse)]
    part: Option<Part>,
    /// Take no share and no GPU from Slurm's or an MPI launcher's variables
    #[arg(long)]
    ignore_launcher: bool,
    /// Simulate nothing: write the table from the runs that the parts have finished
    #[arg(long, conflicts_with = "part")]
    merge: bool,
    #[command(flatten)]
    flags: SimFlags,
}

struct Sweep<'a> {
    arguments: &'a Arguments,
    grid: Grid,
    /// The fingerprint of each cell of the grid.
    fingerprints: Vec<Fingerprint>,
    cache: RunCache,
    /// The measures that any cell has, and the places among them of those to plot.
    measures: Vec<String>,
    plotted: Vec<usize>,
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    console::catch_interrupts();
    let environment =
        if arguments.ignore_launcher { Environment::default() } else { Environment::of_process() };
    let share = Share::find(arguments.part, &environment);
    // A merge needs no share, so variables that give none do not stop it.
    let is_alone = share.as_ref().is_ok_and(|share| share.part() == Part::WHOLE);
    let share = if arguments.merge { None } else { Some(share?) };
    let sweep = Sweep::open(&arguments)?;
    let simulated = share.as_ref().map_or(Ok(0), |share| sweep.run(share, &environment));
    let trials = Vec::from_iter(sweep.runs().filter_map(|(cell, seed)| sweep.finished(cell, seed)));
    let (done, all) = (trials.len(), sweep.runs().count());
    let status = format!("{done} of {all} runs are finished, in {}", sweep.cache.folder.display());
    let simulated = simulated
        .inspect_err(|_| console::log(format!("{status}. The same command carries on")))?;

    let mut report = serde_json::json!({ "runs": all, "finished": done, "simulated": simulated });
    if done == all {
        sweep.write(trials)?;
        report["output"] = arguments.output.display().to_string().into();
    } else if let Some(share) = share {
        if sweep.missing(share.part()).is_empty() {
            console::log(format!("{status}. {}", share.advice(all - done)));
        } else {
            console::warn(format!(
                "only {status}, because the scene, a file that it names or that folder changed \
                 during the sweep. Run the same command again for the rest. A feed that keeps \
                 changing must first be saved as a file"
            ));
        }
    } else {
        let flag = if is_alone { "" } else { ", and with --ignore-launcher," };
        let problem = format!("only {status}. Run without --merge{flag} for the rest");
        return Err(Error::input("--merge", problem));
    }
    console::report(&report, arguments.flags.json)
}

impl<'a> Sweep<'a> {
    /// Reads every cell's scene and tries every output, so that a slip never costs a long run.
    fn open(arguments: &'a Arguments) -> Result<Self> {
        let Arguments { scene, output, plot, flags, sampling, .. } = arguments;
        let plain = Grid::new(&flags.set, arguments.seeds.as_deref(), 0)?;
        let first = load(scene, Overrides { set: plain.overrides(0), ..flags.overrides() })?;
        let grid = Grid::new(&flags.set, arguments.seeds.as_deref(), first.model.seed)?;
        for (key, is_fixed) in [
            ("fish", flags.fish.is_some() || flags.init.is_some()),
            ("steps", flags.steps.is_some()),
        ] {
            if is_fixed && grid.varied().any(|axis| axis.key.eq_ignore_ascii_case(key)) {
                let problem = format!("a flag fixes `{key}` too, and would win. Remove one");
                return Err(Error::input(format!("--set {key}"), problem));
            }
        }
        let outputs = [&Some(output.clone()), plot];
        let mut warnings: Vec<String> = Vec::new();
        let mut measures: Vec<String> = Vec::new();
        let fingerprint = |cell| {
            console::stop_if_interrupted()?;
            let overrides =
                Overrides { set: grid.overrides(cell), seed: None, ..flags.overrides() };
            let loaded = load(scene, overrides)?;
            let inputs = [scene].into_iter().chain(&flags.init).chain(&loaded.source.files.paths);
            refuse_overwriting(inputs, &outputs)?;
            let steps = loaded.steps();
            if sampling.warm_up.is_some_and(|warm_up| warm_up > steps) {
                let problem =
                    format!("the run has only {steps} steps. Lower this, or raise --steps");
                return Err(Error::input("--warm-up", problem));
            }
            for warning in loaded.warnings() {
                if warnings.len() <= MAX_WARNINGS && !warnings.contains(warning) {
                    warnings.push(warning.clone());
                }
            }
            for name in measures::names(&loaded) {
                if !measures.contains(&name) {
                    measures.push(name);
                }
            }
            Ok(Fingerprint::new(&loaded, *sampling))
        };
        let fingerprints = (0..grid.cells()).map(fingerprint).collect::<Result<_>>()?;
        let plotted = arguments.measure.iter().map(|name| find_measure(&measures, name));
        let plotted = plotted.collect::<Result<_>>()?;
        if let Some(past_limit) = warnings.get_mut(MAX_WARNINGS) {
            *past_limit =
                "the scene has more warnings under these settings, which are not shown".into();
        }
        console::warn_all(warnings);
        require_extension(output, "csv")?;
        Output::create(output)?;
        plot.as_deref().map(PlotFile::create).transpose()?;
        let cache =
            RunCache::beside(if Output::is_stream(output) { Path::new("sweep") } else { output })?;
        Ok(Self { arguments, grid, fingerprints, cache, measures, plotted })
    }

    /// Returns each pair of a cell and a seed, in the order of the table's rows.
    fn runs(&self) -> impl Iterator<Item = (usize, u32)> {
        (0..self.grid.cells())
            .flat_map(|cell| self.grid.seeds.iter().map(move |&seed| (cell, seed)))
    }

    fn finished(&self, cell: usize, seed: u32) -> Option<Trial> {
        self.cache.get(self.fingerprints[cell], seed)
    }

    /// Returns the runs of `part` that are not in the cache.
    fn missing(&self, part: Part) -> Vec<(usize, u32)> {
        let own = self.runs().enumerate().filter(|(index, _)| part.has(*index)).map(|(_, run)| run);
        own.filter(|&(cell, seed)| self.finished(cell, seed).is_none()).collect()
    }

    /// Simulates the missing runs of `share` on one device, and returns how many there were.
    fn run(&self, share: &Share, environment: &Environment) -> Result<usize> {
        let Arguments { scene, flags, sampling, .. } = self.arguments;
        let missing = self.missing(share.part());
        if missing.is_empty() {
            return Ok(0);
        }
        console::warn_all(share.warning());
        let options = GpuOptions { index: share.local_rank(), ..flags.gpu_options() };
        let gpu = Gpu::new(&options)?;
        allocation::check(environment, &options, &gpu)?;
        note_fallbacks(&gpu);
        let mut progress = Progress::new("run");
        for (&(cell, seed), done) in missing.iter().zip(1..) {
            let overrides =
                Overrides { set: self.grid.overrides(cell), seed: None, ..flags.overrides() };
            // The fingerprint is taken again, in case a file has been edited since the sweep began.
            let fingerprint = Fingerprint::new(&load(scene, overrides.clone())?, *sampling);
            let seeded = load(scene, Overrides { seed: Some(seed.into()), ..overrides })?;
            self.cache.put(fingerprint, seed, &Trial::run(&gpu, &seeded, *sampling)?)?;
            progress.update(done, missing.len() as u64)?;
        }
        Ok(missing.len())
    }

    fn write(&self, trials: Vec<Trial>) -> Result<()> {
        let Arguments { scene, output, plot, .. } = self.arguments;
        let trials = trials.into_iter().map(|trial| trial.with_measures(&self.measures)).collect();
        let results = Results { grid: &self.grid, measures: &self.measures, trials };
        console::warn_all(results.warnings());
        if results.trials.iter().any(|trial| trial.over_budget > 0) {
            console::log("note: some runs sampled neighbours. See the column `over_budget`");
        }
        results.write_table(output)?;
        let Some(path) = plot else { return Ok(()) };
        let title = match self.grid.seeds.len() {
            1 => scene.display().to_string(),
            seeds => format!("{}, {seeds} seeds", scene.display()),
        };
        PlotFile::create(path)?.finish(&Figure { title, panels: results.panels(&self.plotted) })
    }
}

/// Returns the place of a `--measure` among the sweep's measures.
fn find_measure(measures: &[String], typed: &str) -> Result<usize> {
    measures.iter().position(|name| same_key(name, typed.trim())).ok_or_else(|| {
        let hint = match measures::GROUP_MEASURES.iter().any(|name| same_key(name, typed)) {
            true => "Add --set metrics.groups=true".into(),
            false => text::suggest(typed, &Vec::from_iter(measures.iter().map(String::as_str))),
        };
        Error::input("--measure", format!("the scene has no `{}`. {hint}", text::excerpt(typed)))
    })
}

/// Loads a scene, and adds a hint to the error when a list of values to sweep was put in brackets,
/// which make it one value.
fn load(scene: &Path, overrides: Overrides) -> Result<Scene> {
    Scene::load(scene, &overrides).map_err(|error| match error {
        Error::Input(message) if message.contains("is [") && message.starts_with("--set") => {
            Error::Input(format!("{message}. To sweep over values, list them without brackets"))
        }
        other => other,
    })
}
