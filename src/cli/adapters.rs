//! `baitball adapters`: what `--adapter` can choose from.

use serde_json::json;

use super::console;
use crate::gpu::{AdapterLabel, adapters};
use crate::{Gpu, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let instance = Gpu::instance(wgpu::InstanceDescriptor::new_without_display_handle());
    let labels = AdapterLabel::of_all(&crate::platform::block_on(adapters(&instance))?);
    if arguments.json {
        let names = Vec::from_iter(labels.iter().map(|label| &label.description));
        let choices = Vec::from_iter(labels.iter().map(AdapterLabel::to_string));
        return console::print(json!({ "adapters": names, "choices": choices }));
    }
    console::print_lines(labels)
}
