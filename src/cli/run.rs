//! `baitball run`: a headless run and its files.

use std::path::{Path, PathBuf};

use super::console;
use super::setup::{Setup, require_extension, simulate, summary};
use crate::record::{MetricsTable, StateTable};
use crate::{Error, Result, Simulation};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A built-in scene's name, or a TOML file
    scene: PathBuf,
    /// Write the fish at the end
    #[arg(long, value_name = "FILE.csv")]
    state_out: Option<PathBuf>,
    /// Write the measurements of the school over time
    #[arg(long, value_name = "FILE.csv")]
    metrics: Option<PathBuf>,
    /// Write the fish over time
    #[arg(long, value_name = "FILE.csv")]
    trajectory: Option<PathBuf>,
    /// Steps between the rows of --metrics and the frames of --trajectory
    #[arg(long, value_name = "K", default_value_t = 1, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    every: u32,
    #[command(flatten)]
    setup: Setup,
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let scene = arguments.setup.scene(&arguments.scene)?;
    refuse_overwriting(&arguments)?;
    arguments.trajectory.iter().try_for_each(|path| require_extension(path, "csv"))?;
    // Files are opened first, so that a bad path never costs a long run.
    let mut state = arguments.state_out.as_deref().map(StateTable::state).transpose()?;
    let mut metrics =
        arguments.metrics.as_deref().map(|path| MetricsTable::create(path, &scene)).transpose()?;
    let mut trajectory = arguments.trajectory.as_deref().map(StateTable::trajectory).transpose()?;

    let mut simulation = arguments.setup.start(&scene)?;
    let every = if metrics.is_some() || trajectory.is_some() { arguments.every } else { u32::MAX };
    let ms_per_step = simulate(&mut simulation, every, |simulation| {
        if !simulation.step().is_multiple_of(every) {
            return Ok(());
        }
        if let Some(table) = &mut metrics {
            simulation.request_metrics();
            collect_metrics(simulation, table, false)?;
        }
        trajectory.as_mut().map_or(Ok(()), |table| table.append(simulation))
    })?;

    if let Some(table) = &mut state {
        table.append(&simulation)?;
    }
    if let Some(mut table) = metrics {
        collect_metrics(&mut simulation, &mut table, true)?;
        table.finish()?;
    }
    state.into_iter().chain(trajectory).try_for_each(StateTable::finish)?;
    console::report(&summary(&mut simulation, ms_per_step)?, arguments.setup.json)
}

fn collect_metrics(
    simulation: &mut Simulation,
    table: &mut MetricsTable,
    wait: bool,
) -> Result<()> {
    while let Some(metrics) = simulation.take_metrics(wait)? {
        table.append(&metrics)?;
    }
    Ok(())
}

/// No output may land on the scene or on another output.
fn refuse_overwriting(arguments: &Arguments) -> Result<()> {
    let resolve = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let mut taken = vec![arguments.scene.canonicalize().ok()];
    for path in
        [&arguments.state_out, &arguments.metrics, &arguments.trajectory].into_iter().flatten()
    {
        let is_stream = path.exists() && !path.is_file();
        if !is_stream && taken.contains(&resolve(path)) {
            let problem = "this is also the scene or another output. Give each its own file";
            return Err(Error::input(path.display(), problem));
        }
        taken.push(resolve(path));
    }
    Ok(())
}
