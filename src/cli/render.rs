//! `baitball render`: a picture of a scene after its steps.

use std::path::PathBuf;

use super::console;
use super::setup::{
    Origin, Setup, picture_size, refuse_overwriting, require_extension, run_to, summary,
};
use crate::record::Output;
use crate::{Camera, Picture, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    origin: Origin,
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
    let plan = arguments.origin.plan(&arguments.setup)?;
    require_extension(&arguments.output, "png")?;
    refuse_overwriting(
        arguments.origin.inputs(&arguments.setup),
        &[&Some(arguments.output.clone())],
    )?;
    let output = Output::create(&arguments.output)?;
    let mut simulation = plan.start(&arguments.setup.gpu()?)?;
    let ms_per_step = run_to(&mut simulation, plan.scene().steps())?;
    Picture::take(&simulation, &Camera::new(plan.scene()), arguments.size)?.write(output)?;

    let mut report = summary(&mut simulation, ms_per_step)?;
    report["output"] = arguments.output.display().to_string().into();
    console::report(&report, arguments.setup.json)
}
