//! `baitball run`: a headless run and its files.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::console;
use super::setup::{Origin, Setup, refuse_overwriting, require_extension, simulate, summary};
use crate::record::{MetricsTable, Output, StateTable};
use crate::{Checkpoint, Error, Result, Scene, Simulation};

/// Between checkpoints, when no period in steps is given.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    origin: Origin,
    /// Write the fish at the end
    #[arg(long, value_name = "FILE.csv")]
    state_out: Option<PathBuf>,
    /// Write the measurements of the school over time
    #[arg(long, value_name = "FILE.csv")]
    metrics: Option<PathBuf>,
    /// Write the fish over time
    #[arg(long, value_name = "FILE.csv")]
    trajectory: Option<PathBuf>,
    /// Steps between the rows of --metrics, the frames of --trajectory, and checkpoints [default: 1]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    every: Option<u32>,
    /// Write a checkpoint at the end, at Ctrl-C, and every 30 seconds or --every K steps
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Steps between checkpoints, in place of --every
    #[arg(long, value_name = "K", requires = "checkpoint")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    checkpoint_every: Option<u32>,
    #[command(flatten)]
    setup: Setup,
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let plan = arguments.origin.plan(&arguments.setup)?;
    // Files are opened first, so that a bad path never costs a long run.
    let mut files = Files::open(&arguments, plan.scene())?;
    let mut simulation = plan.start(&arguments.setup.gpu()?)?;
    let periods = files.periods();
    match (
        simulate(&mut simulation, plan.scene().steps(), &periods, |now| files.observe(now)),
        &arguments.checkpoint,
    ) {
        (Ok(ms_per_step), _) => {
            files.finish(&mut simulation)?;
            console::report(&summary(&mut simulation, ms_per_step)?, arguments.setup.json)
        }
        // A run that can be resumed keeps its tables up to this step, for the next to follow on.
        (Err(Error::Interrupted), Some(path)) => {
            files.state = None;
            files.finish(&mut simulation)?;
            console::tell(format!(
                "Stopped at step {}. `--resume {}` carries on",
                simulation.step(),
                path.display()
            ));
            Err(Error::Interrupted)
        }
        (Err(error), _) => Err(error),
    }
}

struct Files {
    state: Option<StateTable>,
    metrics: Option<MetricsTable>,
    trajectory: Option<StateTable>,
    every: u32,
    checkpoint: Option<PathBuf>,
    checkpoint_every: Option<u32>,
    last_checkpoint: Instant,
}

impl Files {
    fn open(arguments: &Arguments, scene: &Scene) -> Result<Self> {
        let Arguments { origin, state_out, metrics, trajectory, checkpoint, .. } = arguments;
        // A state may replace the state that it came from, and a checkpoint the checkpoint.
        refuse_overwriting([&origin.scene], &[state_out, metrics, trajectory, checkpoint])?;
        refuse_overwriting(&origin.resume, &[state_out, metrics, trajectory])?;
        refuse_overwriting(&arguments.setup.init, &[metrics, trajectory, checkpoint])?;
        trajectory.iter().try_for_each(|path| require_extension(path, "csv"))?;
        checkpoint.as_deref().map(Output::create).transpose()?;
        Ok(Self {
            state: state_out.as_deref().map(StateTable::state).transpose()?,
            metrics: metrics
                .as_deref()
                .map(|path| MetricsTable::create(path, scene))
                .transpose()?,
            trajectory: trajectory.as_deref().map(StateTable::trajectory).transpose()?,
            every: arguments.every.unwrap_or(1),
            checkpoint: checkpoint.clone(),
            checkpoint_every: checkpoint
                .as_ref()
                .and(arguments.checkpoint_every.or(arguments.every)),
            last_checkpoint: Instant::now(),
        })
    }

    /// The run must pause at each multiple of these.
    fn periods(&self) -> Vec<u32> {
        let has_tables = self.metrics.is_some() || self.trajectory.is_some();
        has_tables.then_some(self.every).into_iter().chain(self.checkpoint_every).collect()
    }

    fn observe(&mut self, simulation: &mut Simulation) -> Result<()> {
        let step = simulation.step();
        if step.is_multiple_of(self.every) {
            if self.metrics.is_some() {
                simulation.request_metrics();
                self.collect_metrics(simulation, false)?;
            }
            self.trajectory.iter_mut().try_for_each(|table| table.append(simulation))?;
        }
        // Never at step 0, which would only cost an earlier run its checkpoint.
        let is_due = match self.checkpoint_every {
            Some(period) => step > 0 && step.is_multiple_of(period),
            None => self.last_checkpoint.elapsed() > CHECKPOINT_INTERVAL,
        };
        if is_due { self.save_checkpoint(simulation) } else { Ok(()) }
    }

    fn collect_metrics(&mut self, simulation: &mut Simulation, wait: bool) -> Result<()> {
        while let Some((metrics, table)) = simulation.take_metrics(wait)?.zip(self.metrics.as_mut())
        {
            table.append(&metrics)?;
        }
        Ok(())
    }

    fn save_checkpoint(&mut self, simulation: &Simulation) -> Result<()> {
        self.checkpoint.iter().try_for_each(|path| Checkpoint::take(simulation)?.save(path))?;
        self.last_checkpoint = Instant::now();
        Ok(())
    }

    fn finish(mut self, simulation: &mut Simulation) -> Result<()> {
        self.save_checkpoint(simulation)?;
        self.state.iter_mut().try_for_each(|table| table.append(simulation))?;
        self.collect_metrics(simulation, true)?;
        self.metrics.into_iter().try_for_each(MetricsTable::finish)?;
        self.state.into_iter().chain(self.trajectory).try_for_each(StateTable::finish)
    }
}
