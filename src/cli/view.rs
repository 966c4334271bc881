//! `baitball view`: the window.

use std::time::Instant;

use super::setup::{Origin, Setup, summary};
use super::{capture, console};
use crate::viewer::{self, Host};
use crate::{Gpu, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    pub origin: Origin,
    #[command(flatten)]
    setup: Setup,
    /// Fill the screen and hide the panels, for a wall display
    #[arg(long, help_heading = "Window")]
    full_screen: bool,
}

pub(super) fn execute(Arguments { origin, setup, full_screen }: Arguments) -> Result<()> {
    let plan = origin.plan(&setup)?;
    let began = Instant::now();
    let mut simulation = viewer::show(&Host {
        options: &setup.gpu_options(),
        start: &|gpu: &Gpu| {
            console::tell(format!("On {}. H lists the keys", gpu.description()));
            plan.start(gpu).inspect(|_| console::catch_interrupts())
        },
        last_step: setup.steps.map(|_| plan.scene().steps()),
        is_full_screen: full_screen,
        capture: &capture::of_window,
        tell: &|message| console::tell(message),
        check: &console::stop_if_interrupted,
    })?;
    if !setup.json {
        return Ok(());
    }
    let steps = setup.steps.unwrap_or(simulation.step().into()).max(1);
    console::report(
        &summary(&mut simulation, began.elapsed().as_secs_f64() * 1e3 / steps as f64)?,
        true,
    )
}
