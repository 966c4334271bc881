//! `baitball profile`: where the time and the memory go.

use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::json;

use super::common::{SimFlags, SourceFlags, picture_size, refuse_overwriting, run_to, summary};
use super::console::{self, Progress};
use super::plot::{Figure, Line, Lines, Panel, PlotFile};
use crate::output::{OffscreenRenderer, Output};
use crate::profile::{Profile, Profiler, ROUNDS, compare_step_times, scaling_table, trace_events};
use crate::{Checkpoint, Gpu, Reads, Result, Search, Simulation};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: SourceFlags,
    /// How many of the steps to run before timing starts [default: a fifth]
    #[arg(long, value_name = "N")]
    warm_up: Option<u32>,
    /// Pictures to time after the steps
    #[arg(long, value_name = "N", default_value_t = 5)]
    frames: u32,
    /// The size of those pictures, in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = picture_size)]
    size: [u32; 2],
    /// Profile at each of these numbers of fish, for a scaling table
    #[arg(long, value_name = "N,N,…", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["fish", "init", "resume"])]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    counts: Vec<u64>,
    /// Plot each pass against --counts, as .svg or .png
    #[arg(long, value_name = "FILE", requires = "counts")]
    plot: Option<PathBuf>,
    /// Time each choice that depends on the device, and name the best
    #[arg(long, conflicts_with_all = ["counts", "trace", "reads", "search"])]
    compare: bool,
    /// Write every timed pass as a trace that Perfetto opens
    #[arg(long, value_name = "FILE.json")]
    trace: Option<PathBuf>,
    /// Time whole submissions, as on an adapter without timestamps
    #[arg(long)]
    no_timestamps: bool,
    #[command(flatten)]
    flags: SimFlags,
}

pub(super) fn execute(mut arguments: Arguments) -> Result<()> {
    let outputs = [&arguments.plot, &arguments.trace];
    refuse_overwriting(arguments.source.inputs(&arguments.flags), &outputs)?;
    if arguments.compare {
        return compare(&arguments);
    }
    let plot_file = arguments.plot.as_deref().map(PlotFile::create).transpose()?;
    let trace_file = arguments.trace.as_deref().map(Output::create).transpose()?;

    let mut counts: Vec<Option<u64>> = arguments.counts.iter().copied().map(Some).collect();
    counts.sort_unstable();
    counts.dedup();
    if counts.is_empty() {
        counts.push(arguments.flags.fish);
    }
    let (mut gpu, mut profiles) = (None, Vec::new());
    for count in counts {
        arguments.flags.fish = count;
        profiles.push(measure(&arguments, &mut gpu)?);
    }

    if profiles[0].summary["timestamps"] == false {
        console::log("note: without timestamps, whole submissions are timed in place of passes");
    }
    if let Some(file) = plot_file {
        let title = format!("{} on {}", arguments.source.scene.display(), profiles[0].adapter());
        file.finish(&Figure { title, panels: vec![scaling_panel(&profiles)] })?;
    }
    if let Some(file) = trace_file {
        file.finish_with(trace_events(&profiles).to_string().as_bytes())?;
    }
    match (arguments.flags.json, arguments.counts.is_empty()) {
        (true, true) => console::print(profiles[0].json()),
        (true, false) => {
            console::print(json!({ "scaling": Vec::from_iter(profiles.iter().map(Profile::json)) }))
        }
        (false, true) => {
            console::print(profiles[0].tables())?;
            console::report(&profiles[0].summary, false)
        }
        (false, false) => console::print(scaling_table(&profiles)),
    }
}

/// Takes the warm-up steps, and returns the number of steps that are left to time.
fn warm(simulation: &mut Simulation, warm_up: Option<u32>) -> Result<u32> {
    let last = simulation.scene().steps();
    let all = last - simulation.step();
    let timed = all - warm_up.unwrap_or(all.div_ceil(5)).min(all.saturating_sub(1));
    run_to(simulation, last - timed).map(|_| timed)
}

/// Profiles one number of fish. `gpu` is opened only after the first scene has been read, so that a
/// bad scene is reported first, and later calls share it.
fn measure(arguments: &Arguments, gpu: &mut Option<Gpu>) -> Result<Profile> {
    let start = arguments.source.load(&arguments.flags)?;
    refuse_overwriting(&start.scene().source.files.paths, &[&arguments.plot, &arguments.trace])?;
    let gpu = gpu.insert(gpu.clone().map_or_else(|| arguments.flags.gpu(), Ok)?);
    let mut simulation = start.simulation(gpu)?;
    let mut profiler = Profiler::new(gpu, !arguments.no_timestamps)?;
    let timed = warm(&mut simulation, arguments.warm_up)?;
    let progress = |unit| Progress::new(unit).callback();
    let steps = profiler.steps(&mut simulation, timed, &mut progress("timed step"))?;
    let Arguments { size, frames, .. } = *arguments;
    let mut offscreen = OffscreenRenderer::new(&simulation, size)?;
    let pictures =
        profiler.pictures(&mut offscreen, &simulation, frames, &mut progress("picture"))?;

    let mut summary = summary(&mut simulation, steps.wall_ms)?;
    summary["timed_steps"] = timed.into();
    summary["timestamps"] = profiler.has_timestamps().into();
    Profile::new(&mut simulation, &offscreen.renderer, steps, pictures, summary)
}

/// Runs `--compare`, which times the same steps under each choice that depends on the device.
fn compare(Arguments { source, flags, warm_up, .. }: &Arguments) -> Result<()> {
    let (start, gpu) = (source.load(flags)?, flags.gpu()?);
    let mut simulation = start.simulation(&gpu)?;
    let steps = warm(&mut simulation, *warm_up)?;
    let checkpoint = Checkpoint::take(&simulation)?;
    drop(simulation);

    let every_pair = Search::value_variants()
        .iter()
        .flat_map(|&search| Reads::value_variants().iter().map(move |&reads| (search, reads)));
    let with = |(search, reads)| gpu.with_search(search).with_reads(reads);
    let chosen_by = |gpu: &Gpu| (gpu.search(), gpu.reads());
    let choices = Vec::from_iter(every_pair.filter(|&choice| chosen_by(&with(choice)) == choice));
    let mut simulations = Vec::new();
    for &choice in &choices {
        let mut simulation = checkpoint.resume(&with(choice))?;
        // Drivers compile kernels during the first step, so it is not timed.
        run_to(&mut simulation, checkpoint.step() + 1)?;
        simulations.push(simulation);
    }
    let times =
        compare_step_times(&gpu, &mut simulations, steps, &mut Progress::new("round").callback())?;

    let mut rows = Vec::from_iter(choices.into_iter().zip(times).map(|((search, reads), ms)| {
        (format!("--search {search} --reads {reads}"), ms, (search, reads) == chosen_by(&gpu))
    }));
    rows.sort_by(|a, b| a.1.total_cmp(&b.1));
    let adapter = gpu.description();
    if flags.json {
        let entry = |(flags, ms, is_default): &(String, f64, bool)| json!({ "flags": flags, "ms_per_step": ms, "default": is_default });
        let choices = Vec::from_iter(rows.iter().map(entry));
        return console::print(json!({ "adapter": adapter, "choices": choices }));
    }
    console::print(format!("On {adapter}, fastest first. Medians of {ROUNDS} rounds.\n"))?;
    for (flags, ms, is_default) in rows {
        let mark = if is_default { "   the default here" } else { "" };
        console::print(format!("{flags:<32} {ms:>10.3} ms a step{mark}"))?;
    }
    Ok(())
}

/// Plots each pass's median time against the number of fish.
fn scaling_panel(profiles: &[Profile]) -> Panel {
    let line = |name: &str, ms: &dyn Fn(&Profile) -> Option<f64>| {
        let points = profiles.iter().filter_map(|each| Some((each.fish.into(), ms(each)?)));
        Line::new(name, points.collect())
    };
    let mut lines = vec![line("whole step", &|profile| Some(profile.steps.wall_ms))];
    for pass in &profiles[0].passes {
        lines.push(line(&pass.name, &|profile| profile.median_ms(&pass.name)));
    }
    let (x, y) = ("fish".into(), "ms".into());
    Panel::Lines(Lines { x, y, lines, is_logarithmic: true, ..Lines::default() })
}
