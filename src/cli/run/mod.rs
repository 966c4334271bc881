//! `baitball run`: a headless run and its files.

mod held;
mod outputs;

use std::path::{Path, PathBuf};

use held::HeldFiles;
use outputs::{CheckpointPlan, Outputs, Tables};

use super::common::{Observer, Pace, SimFlags, SourceFlags, refuse_overwriting, simulate, summary};
use super::console;
use super::plot::{History, PlotFile};
use crate::output::{MetricsTable, Output, StateTable, Trajectory, Unwrapper};
use crate::scene_file::rule_state_columns;
use crate::sim::{Contents, FrameQueue};
use crate::{Checkpoint, Error, Result, Scene, Simulation, tracks};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: SourceFlags,
    /// Write the fish at the end
    #[arg(long, value_name = "FILE.csv")]
    state_out: Option<PathBuf>,
    /// Write the measurements of the school over time
    #[arg(long, value_name = "FILE.csv")]
    metrics: Option<PathBuf>,
    /// Plot those measurements, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Draw another run's --metrics on the plot, such as a recording's. May be repeated
    #[arg(long, value_name = "FILE.csv", requires = "plot", conflicts_with = "against")]
    plot_with: Vec<PathBuf>,
    /// Plot against this ramped key in place of time, which shows any hysteresis
    #[arg(long, value_name = "KEY", requires = "plot")]
    against: Option<String>,
    /// Write the fish over time: .csv, NumPy's .npy, extended .xyz, or .usda for Blender and Houdini
    #[arg(long, value_name = "FILE")]
    trajectory: Option<PathBuf>,
    /// Keep the trajectory's positions continuous across the seams of a wrapped world
    #[arg(long, requires = "trajectory")]
    unwrap: bool,
    /// Steps between the rows of --metrics, the frames of --trajectory, and checkpoints [default: 1]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    every: Option<u32>,
    /// Write a checkpoint at the end, at Ctrl-C, and every 30 seconds or --every K steps
    #[arg(long, value_name = "FILE", conflicts_with = "play")]
    checkpoint: Option<PathBuf>,
    /// Steps between checkpoints, in place of --every
    #[arg(long, value_name = "K", requires = "checkpoint")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    checkpoint_every: Option<u32>,
    /// Run no faster than real time, as a live feed needs
    #[arg(long)]
    real_time: bool,
    #[command(flatten)]
    flags: SimFlags,
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let start = arguments.source.load(&arguments.flags)?;
    // Files are opened first, so that a bad path never costs a long run.
    let (mut last_files, tables) = open(&arguments, start.scene())?;
    let mut simulation = start.simulation(&arguments.flags.gpu()?)?;
    simulation.follow_feed();
    let period = arguments.checkpoint_every.or(arguments.every);
    let checkpoints = arguments.checkpoint.clone().map(|path| CheckpointPlan { path, period });
    let mut outputs =
        Outputs::start(&simulation, tables, arguments.every.unwrap_or(1), checkpoints)?;

    let pace = if arguments.real_time { Pace::RealTime } else { Pace::Fastest };
    let observer = outputs.as_mut().map(|outputs| outputs as &mut dyn Observer);
    let outcome = simulate(&mut simulation, start.scene().steps(), pace, observer);
    if outcome.is_err() && arguments.checkpoint.is_none() {
        return outcome.map(drop);
    }
    // This also writes any checkpoint that was on its way when a step failed.
    let tables = outputs.map(|outputs| outputs.finish(&mut simulation)).transpose();
    let mut held = HeldFiles::default();
    // The last checkpoint is saved even if a table has just failed.
    if let (Ok(_) | Err(Error::Interrupted), Some(path)) = (&outcome, &arguments.checkpoint) {
        held.pass(Checkpoint::take(&simulation)?.save(path))?;
    }
    match (outcome, &arguments.checkpoint) {
        (Ok(ms_per_step), _) => {
            last_files.finish(&mut simulation, tables?, held)?;
            console::report(&summary(&mut simulation, ms_per_step)?, arguments.flags.json)
        }
        // A run that can be resumed keeps its tables up to this step, so that the next run's tables
        // continue them.
        (Err(Error::Interrupted), Some(path)) => {
            last_files.state = None;
            last_files.finish(&mut simulation, tables?, held)?;
            let (step, path) = (simulation.step(), path.display());
            console::log(format!("Stopped at step {step}. `--resume {path}` carries on"));
            Err(Error::Interrupted)
        }
        (Err(error), _) => Err(error),
    }
}

/// The files that are written when the run ends.
struct LastFiles {
    state: Option<StateTable>,
    /// The plot's file and its title.
    plot: Option<(PlotFile, String)>,
}

fn open(arguments: &Arguments, scene: &Scene) -> Result<(LastFiles, Tables)> {
    let Arguments { source, state_out, metrics, plot, trajectory, checkpoint, .. } = arguments;
    let textures = trajectory.iter().flat_map(|path| Trajectory::side_files(path, scene));
    let textures = Vec::from_iter(textures.map(Some));
    let with_textures = |outputs: &[_]| Vec::from_iter(outputs.iter().copied().chain(&textures));
    // A state may replace the state that it came from, though never a recording, and a
    // checkpoint may replace the checkpoint.
    refuse_overwriting(
        [&source.scene]
            .into_iter()
            .chain(&source.play)
            .chain(&arguments.plot_with)
            .chain(&scene.source.files.paths),
        &with_textures(&[state_out, metrics, plot, trajectory, checkpoint]),
    )?;
    refuse_overwriting(&source.resume, &with_textures(&[state_out, metrics, plot, trajectory]))?;
    refuse_overwriting(
        &arguments.flags.init,
        &with_textures(&[metrics, plot, trajectory, checkpoint]),
    )?;
    if let (Some(init), Some(_)) = (&arguments.flags.init, state_out) {
        let (options, states) = (arguments.flags.overrides().tracks, rule_state_columns(scene));
        if tracks::may_be_recording(init, &options, &states) {
            refuse_overwriting([init], &[state_out])?;
        }
    }
    let mut history = History::new(scene, arguments.against.as_deref())?;
    history.compare_with(&arguments.plot_with)?;
    let plot = plot.as_deref().map(PlotFile::create).transpose()?;
    checkpoint.as_deref().map(Output::create).transpose()?;
    let state = state_out.as_deref().map(|path| StateTable::state(path, scene)).transpose()?;
    let tables = Tables {
        metrics: metrics.as_deref().map(|path| MetricsTable::create(path, scene)).transpose()?,
        history: plot.is_some().then_some(history),
        trajectory: trajectory
            .as_deref()
            .map(|path| open_trajectory(path, arguments, scene))
            .transpose()?,
    };
    let played = source.play.as_ref().and_then(|path| path.file_name());
    let title = played.map_or(scene.source.name.clone(), |name| name.display().to_string());
    let plot = plot.map(|file| (file, title));
    Ok((LastFiles { state, plot }, tables))
}

fn open_trajectory(path: &Path, arguments: &Arguments, scene: &Scene) -> Result<Trajectory> {
    let unwrapper = if arguments.unwrap { Unwrapper::new(scene)? } else { None };
    if arguments.unwrap && unwrapper.is_none() {
        console::warn("--unwrap has no effect, because no axis of `world.boundary` wraps");
    } else if arguments.unwrap && arguments.source.resume.is_some() {
        console::warn(
            "a checkpoint does not count laps, so --unwrap starts again with every fish in the box",
        );
    }
    Trajectory::create(path, scene, arguments.every.unwrap_or(1), unwrapper)
}

impl LastFiles {
    fn finish(
        mut self,
        simulation: &mut Simulation,
        tables: Option<Tables>,
        mut held: HeldFiles,
    ) -> Result<()> {
        if let Some(table) = &mut self.state {
            let mut frames = FrameQueue::new(simulation, Contents::Fish);
            simulation.submit_with(|simulation, recorder| {
                Ok(frames.request(simulation, recorder.encoder))
            })?;
            frames.take(true)?.iter().try_for_each(|frame| table.append(frame))?;
        }
        let Tables { metrics, history, trajectory } = tables.unwrap_or_default();
        // An array is assembled here, which is the likeliest time for the disk to fill.
        held.pass(trajectory.map_or(Ok(None), Trajectory::finish).map(console::warn_all))?;
        held.pass(metrics.map_or(Ok(()), MetricsTable::finish))?;
        held.pass(self.state.map_or(Ok(()), StateTable::finish))?;
        if let Some(((file, title), history)) = self.plot.zip(history) {
            held.pass(file.finish(&history.figure(title)))?;
        }
        held.finish()
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::gpu::Traffic;

    #[derive(Parser)]
    struct Command {
        #[command(flatten)]
        arguments: Arguments,
    }

    #[test]
    fn outputs_add_no_submission_and_no_wait_to_a_step() {
        let folder = tempfile::tempdir().unwrap();
        let files = [("--metrics", "m.csv"), ("--trajectory", "t.npy"), ("--checkpoint", "saved")];
        let files = files.map(|(flag, name)| [flag.into(), folder.path().join(name).into()]);
        let words = "run bench --fish 100 --steps 200 --every 1 --json".split(' ');
        let words = words.map(std::ffi::OsString::from).chain(files.into_iter().flatten());
        let before = Traffic::of_this_thread();
        execute(Command::parse_from(words).arguments).unwrap();
        let after = Traffic::of_this_thread();
        assert!(after.submissions - before.submissions <= 215, "{after:?}");
        // The queue drains after the first step and the last, and for the report's readbacks.
        assert!(after.drains - before.drains <= 12, "{after:?}");
    }
}
