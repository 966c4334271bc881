//! `baitball render`: a picture of a scene after its steps.

use std::path::PathBuf;

use super::console;
use super::setup::{Setup, picture_size, require_extension, simulate, summary};
use crate::record::Output;
use crate::{Camera, Picture, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A built-in scene's name, or a TOML file
    #[arg(default_value = "ocean")]
    scene: PathBuf,
    /// The picture to write
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = picture_size)]
    size: [u32; 2],
    #[command(flatten)]
    setup: Setup,
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let scene = arguments.setup.scene(&arguments.scene)?;
    require_extension(&arguments.output, "png")?;
    let output = Output::create(&arguments.output)?;
    let mut simulation = arguments.setup.start(&scene)?;
    let ms_per_step = simulate(&mut simulation, u32::MAX, |_| Ok(()))?;
    Picture::take(&simulation, &Camera::new(&scene), arguments.size)?.write(output)?;

    let mut report = summary(&mut simulation, ms_per_step)?;
    report["output"] = arguments.output.display().to_string().into();
    console::report(&report, arguments.setup.json)
}
