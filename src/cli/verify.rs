//! `baitball verify`: whether this adapter gives the bits that exact scenes promise.

use clap::builder::PossibleValuesParser;

use super::common::{note_fallbacks, workgroup_sizes};
use super::console::{self, Progress};
use crate::platform::block_on;
use crate::verify::{self, Options};
use crate::{Error, Gpu, GpuOptions, Reads, Result, Search};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Run only this check
    #[arg(long, value_name = "CHECK", value_parser = PossibleValuesParser::new(verify::check_names()))]
    only: Option<String>,
    /// Run every scene under every search and reads, which takes longer
    #[arg(long)]
    all: bool,
    /// Use the adapter whose description contains this text. '#2' takes the second of identical cards
    #[arg(long, value_name = "TEXT")]
    adapter: Option<String>,
    /// Run every scene with these reads only
    #[arg(long, value_name = "FROM", ignore_case = true)]
    reads: Option<Reads>,
    /// Run every scene with this search only
    #[arg(long, value_name = "HOW", ignore_case = true)]
    search: Option<Search>,
    /// Run every scene with this workgroup size [default: 64]
    #[arg(long, value_name = "N", value_parser = workgroup_sizes(), allow_negative_numbers = true)]
    workgroup_size: Option<u32>,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
    /// Print this adapter's hashes, for `scripts/hashes`, and check nothing
    #[arg(long, hide = true, conflicts_with_all = ["only", "all", "json"])]
    print_hashes: bool,
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let Arguments { only, all, adapter, reads, search, workgroup_size, json, print_hashes } =
        arguments;
    let gpu = Gpu::new(&GpuOptions {
        adapter: adapter.clone(),
        reads,
        search,
        workgroup_size,
        ..GpuOptions::default()
    })?;
    note_fallbacks(&gpu);
    if print_hashes {
        let text = verify::record(&gpu, &mut Progress::new("scene").callback())?;
        return console::print(text.trim_end());
    }
    if let Some(folder) = gpu.shader_folder() {
        console::log(format!(
            "note: BAITBALL_SHADERS is set, so this verifies the shaders in {} against the hashes \
             of the shipped ones",
            folder.display()
        ));
    }
    let options = Options { only, all, search, reads, adapter };
    let report = block_on(verify::check(&gpu, &options, &mut Progress::new("check").callback()))?;
    let printed =
        if json { console::print(serde_json::json!(report)) } else { console::print(&report) };
    // A failed check decides the exit code, even if reporting it failed too, as on a closed pipe.
    let Some(summary) = report.failure_summary() else { return printed };
    let advice = match gpu.shader_folder() {
        Some(_) => "Unset BAITBALL_SHADERS to verify the shipped shaders",
        None => "Exact scenes may give other bits here. Please send the report with a bug report",
    };
    Err(Error::Check(format!("{summary}. {advice}")))
}
