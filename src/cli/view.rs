//! `baitball view`: the window.

use std::time::Instant;

use super::setup::{Origin, Setup, summary};
use super::{capture, console};
use crate::viewer::{self, CONTROLS, Host};
use crate::{Gpu, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    pub origin: Origin,
    #[command(flatten)]
    setup: Setup,
}

pub(super) fn execute(Arguments { origin, setup }: Arguments) -> Result<()> {
    let plan = origin.plan(&setup)?;
    let began = Instant::now();
    let mut simulation = viewer::show(&Host {
        options: &setup.gpu_options(),
        start: &|gpu: &Gpu| {
            console::tell(format!("On {}\n{CONTROLS}", gpu.description()));
            plan.start(gpu)
        },
        last_step: setup.steps.map(|_| plan.scene().steps()),
        capture: &|simulation, camera, size| {
            if let Err(error) = capture::of_window(simulation, camera, size) {
                console::tell(format!("error: {error}"));
            }
        },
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
