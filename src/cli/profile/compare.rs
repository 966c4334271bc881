//! `baitball profile --compare`: the same steps under each setting whose best value depends on the
//! device.

use clap::ValueEnum;
use serde::Serialize;
use serde_json::json;

use crate::cli::common::SimFlags;
use crate::cli::console::{self, Progress};
use crate::profile::{ROUNDS, Spread, compare_step_times};
use crate::{Checkpoint, Gpu, GpuOptions, Reads, Result, Search};

/// A round takes more than its share of the steps if that would last less than this, because a fast
/// GPU needs a few submissions to reach its pace.
const MIN_ROUND_MS: f64 = 250.0;

#[derive(Serialize)]
struct Choice {
    flags: String,
    ms_per_step: f64,
    default: bool,
    min_ms: f64,
    max_ms: f64,
    /// Whether its range of times overlaps that of the fastest choice.
    level_with_fastest: bool,
}

/// Times the choices from `checkpoint`. The scene has `steps` steps left, and its warm-up took
/// `warm_up_ms` a step.
pub(super) fn execute(
    flags: &SimFlags,
    gpu: &Gpu,
    checkpoint: &Checkpoint,
    steps: u32,
    warm_up_ms: f64,
) -> Result<()> {
    let gpus = every_choice(gpu, &flags.gpu_options());
    let enough = if warm_up_ms > 0.0 { (MIN_ROUND_MS / warm_up_ms) as u32 } else { 0 };
    let steps = enough.min(steps).max(steps.div_ceil(ROUNDS as u32)).max(1);
    let times =
        compare_step_times(checkpoint, &gpus, steps, &mut Progress::new("turn").callback())?;

    let mut rows = Vec::from_iter(gpus.iter().zip(times));
    rows.sort_by(|a, b| a.1.median.total_cmp(&b.1.median));
    let (fastest, default) = (rows[0].1, flags_of(&gpu.with_default_choices()));
    let choices = Vec::from_iter(rows.iter().map(|&(gpu, Spread { min, median, max })| Choice {
        flags: flags_of(gpu),
        ms_per_step: median,
        default: flags_of(gpu) == default,
        min_ms: min,
        max_ms: max,
        level_with_fastest: min <= fastest.max,
    }));
    let adapter = gpu.description();
    if flags.json {
        return console::print(json!({ "adapter": adapter, "choices": choices }));
    }
    console::print(format!(
        "On {adapter}, fastest first.\nThese are the medians and ranges of {ROUNDS} rounds of the same \
         {steps} steps. A range that overlaps the first is marked `=`.\n"
    ))?;
    for Choice { flags, ms_per_step, default, min_ms, max_ms, level_with_fastest } in choices {
        let level = if level_with_fastest { '=' } else { ' ' };
        let mark = if default { "   the default here" } else { "" };
        console::print(format!(
            "{level} {flags:<52} {ms_per_step:>9.3} ms a step ({min_ms:.3} to {max_ms:.3}){mark}"
        ))?;
    }
    Ok(())
}

/// Returns `gpu` with each combination of settings that it can run. A setting that `asked` gives is
/// held as it is.
fn every_choice(gpu: &Gpu, asked: &GpuOptions) -> Vec<Gpu> {
    fn vary<T: Copy>(
        gpus: Vec<Gpu>,
        asked: Option<T>,
        values: &[T],
        with: fn(&Gpu, T) -> Gpu,
    ) -> Vec<Gpu> {
        if asked.is_some() {
            return gpus;
        }
        gpus.iter().flat_map(|gpu| values.iter().map(move |&value| with(gpu, value))).collect()
    }
    // The search is made explicit, or the checkpoint's own would take its place.
    let gpus = vec![gpu.with_search(gpu.search())];
    let gpus = vary(gpus, asked.search, Search::value_variants(), Gpu::with_search);
    let gpus = vary(gpus, asked.reads, Reads::value_variants(), Gpu::with_reads);
    let mut gpus =
        vary(gpus, asked.workgroup_size, &gpu.workgroup_sizes(), Gpu::with_workgroup_size);
    // A setting that the adapter lacks falls back to another, which is in the list already.
    gpus.sort_by_key(flags_of);
    gpus.dedup_by_key(|gpu| flags_of(gpu));
    gpus
}

fn flags_of(gpu: &Gpu) -> String {
    let (search, reads, size) = (gpu.search(), gpu.reads(), gpu.workgroup_size());
    format!("--search {search} --reads {reads} --workgroup-size {size}")
}
