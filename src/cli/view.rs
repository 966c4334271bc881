//! `baitball view`: the window.

use std::path::PathBuf;
use std::time::Instant;

use super::console;
use super::setup::{Setup, summary};
use crate::{Result, viewer};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A built-in scene's name, or a TOML file
    #[arg(default_value = "ocean")]
    pub scene: PathBuf,
    #[command(flatten)]
    setup: Setup,
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let scene = arguments.setup.scene(&arguments.scene)?;
    let last_step = arguments.setup.steps.map(|_| scene.steps());
    let began = Instant::now();
    let announce =
        |gpu: &crate::Gpu| console::tell(format!("On {}\n{}", gpu.description(), viewer::CONTROLS));
    let mut simulation =
        viewer::show(&scene, &arguments.setup.gpu_options(), last_step, &announce)?;
    if !arguments.setup.json {
        return Ok(());
    }
    let ms_per_step = began.elapsed().as_secs_f64() * 1e3 / f64::from(simulation.step().max(1));
    console::report(&summary(&mut simulation, ms_per_step)?, true)
}
