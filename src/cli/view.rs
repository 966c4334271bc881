//! `baitball view`: the window.

use std::time::Instant;

use super::common::{SimFlags, SourceFlags, note_fallbacks, summary};
use super::{capture, console};
use crate::Result;
use crate::viewer::{self, Host};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    pub source: SourceFlags,
    #[command(flatten)]
    flags: SimFlags,
    /// Fill the screen and hide the panels, for a wall display
    #[arg(long, help_heading = "Window")]
    full_screen: bool,
}

pub(super) fn execute(Arguments { source, flags, full_screen }: Arguments) -> Result<()> {
    let start = source.load(&flags)?;
    let began = Instant::now();
    let host = Host {
        last_step: flags.steps.map(|_| start.scene().steps()),
        is_full_screen: full_screen,
        capture: &capture::of_window,
        log: &|message| console::log(message),
        check_interrupt: &console::stop_if_interrupted,
        page: None,
    };
    let mut simulation = viewer::show(&host, &flags.gpu_options(), |gpu| {
        console::log(format!("On {}. H lists the keys", gpu.description()));
        note_fallbacks(gpu);
        start.simulation(gpu).inspect(|_| console::catch_interrupts())
    })?;
    if !flags.json {
        return Ok(());
    }
    let steps = flags.steps.unwrap_or(simulation.step().into()).max(1);
    let ms_per_step = began.elapsed().as_secs_f64() * 1e3 / steps as f64;
    console::report(&summary(&mut simulation, ms_per_step)?, true)
}
