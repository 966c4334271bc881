//! `baitball baseline`: regression tests from the command line.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::common::{SimFlags, picture_size, refuse_overwriting};
use super::console::{self, Progress};
use crate::output::Output;
use crate::{Baseline, CheckOptions, Error, Gpu, RecordOptions, Result, Simulation, Verdict};

#[derive(clap::Subcommand)]
pub(super) enum Arguments {
    /// Run a scene, and store its checkpoints, metrics and pictures
    Record(Record),
    /// Run a recorded scene again and compare. Exits 1 if the results differ
    Check(Check),
}

#[derive(clap::Args)]
pub(super) struct Record {
    /// A built-in scene's name, or a TOML file
    scene: PathBuf,
    /// The folder to store it in. A baseline there is replaced
    dir: PathBuf,
    /// How many checkpoints to spread over the run
    #[arg(long, value_name = "N", default_value_t = RecordOptions::default().checkpoints)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=1000))]
    checkpoints: u32,
    /// The size of the pictures, in pixels
    #[arg(long, value_name = "WxH", default_value = "640x360", value_parser = picture_size)]
    size: [u32; 2],
    #[command(flatten)]
    budgets: Budgets,
    #[command(flatten)]
    flags: SimFlags,
}

#[derive(clap::Args)]
pub(super) struct Check {
    /// The folder of a baseline
    dir: PathBuf,
    /// Check this scene in place of the recorded one
    #[arg(long, value_name = "SCENE")]
    scene: Option<PathBuf>,
    /// Allow the small differences between adapters, even on the adapter that recorded the baseline,
    /// and apply no time budget. An exact scene must still be identical
    #[arg(long)]
    portable: bool,
    /// Store the new results as the baseline, instead of comparing
    #[arg(long)]
    accept: bool,
    /// Where a failure's pictures and junit.xml go [default: DIR/failure]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Write JUnit XML here too, pass or fail
    #[arg(long, value_name = "FILE.xml", conflicts_with = "accept")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    budgets: Budgets,
    #[command(flatten)]
    flags: SimFlags,
}

#[derive(clap::Args)]
struct Budgets {
    /// The most milliseconds that a pass may take on the recording adapter, as in flock=2.5. May be repeated
    #[arg(long = "budget", value_name = "PASS=MS", value_parser = budget)]
    all: Vec<(String, f64)>,
}

fn budget(typed: &str) -> Result<(String, f64), &'static str> {
    let parse = |(pass, ms): (&str, &str)| {
        Some((pass.trim().to_lowercase(), ms.trim_end_matches("ms").trim().parse().ok()?))
    };
    typed.split_once('=').and_then(parse).ok_or("write PASS=MILLISECONDS, as in flock=2.5")
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    match arguments {
        Arguments::Record(arguments) => record(arguments),
        Arguments::Check(arguments) => check(arguments),
    }
}

fn record(Record { scene, dir, checkpoints, size, budgets, flags }: Record) -> Result<()> {
    let (scene, gpu) = (flags.scene(&scene)?, flags.gpu()?);
    let options = RecordOptions { checkpoints, size, budgets: budgets.all.into_iter().collect() };
    let mut progress = Progress::new("step").callback();
    let simulation = Simulation::new(&gpu, &scene)?;
    let baseline = Baseline::record_with_progress(simulation, &dir, &options, &mut progress)?;
    drop(progress);
    report_recording(&baseline, &gpu, &dir, flags.json)
}

fn report_recording(baseline: &Baseline, gpu: &Gpu, dir: &Path, as_json: bool) -> Result<()> {
    console::warn_all(&baseline.warnings);
    let steps = baseline.checkpoints();
    let (adapter, output) = (gpu.description(), dir.display().to_string());
    let report = json!({
        "adapter": adapter,
        "steps": steps.last(),
        "checkpoints": steps,
        "output": output,
        "search": baseline.search(),
    });
    console::report(&report, as_json)
}

fn check(Check { dir, scene, portable, accept, out, junit, budgets, flags }: Check) -> Result<()> {
    let baseline = Baseline::open(&dir)?;
    refuse_overwriting(baseline.files().iter().chain(&scene).chain(&flags.init), &[&junit])?;
    let junit = junit.as_deref().map(Output::create).transpose()?;
    let budgets = budgets.all.into_iter().collect();
    let options = CheckOptions { scene, overrides: flags.overrides(), portable, budgets };
    let gpu = flags.gpu()?;
    if accept {
        let accepted =
            baseline.accept_with_progress(&gpu, &options, &mut Progress::new("step").callback())?;
        let [before, after] =
            [&baseline, &accepted].map(|each| each.checkpoints().last().copied().unwrap_or(0));
        if after != before {
            console::warn(format!("the baseline now has {after} steps, where it had {before}"));
        }
        return report_recording(&accepted, &gpu, &dir, flags.json);
    }

    let verdict =
        baseline.check_with_progress(&gpu, &options, &mut Progress::new("step").callback())?;
    let out = out.unwrap_or(dir.join("failure"));
    let evidence = verdict.write_evidence(&out);
    let advice = advice(&verdict, junit.is_some());
    let written = junit.map_or(Ok(()), |file| file.finish_with(verdict.junit().as_bytes()));
    let printed = if flags.json {
        let mut report = json!(verdict);
        report["adapter"] = gpu.description().into();
        report["search"] = json!(verdict.search);
        report["reads"] = json!(verdict.reads);
        report["workgroup_size"] = gpu.workgroup_size().into();
        report["passed"] = verdict.passed().into();
        report["first_failure"] = json!(verdict.first_failure());
        report["warnings"] = json!(verdict.warnings);
        for (name, value) in json!(verdict.inputs).as_object().into_iter().flatten() {
            report[name] = value.clone();
        }
        console::warn_all(&verdict.warnings);
        console::print(report)
    } else {
        console::print(&verdict)
    };
    // A failed check decides the exit code, even if reporting it failed too, as on a closed pipe.
    let Some(first) = verdict.first_failure() else { return written.and(printed) };
    let evidence = match evidence.and(written) {
        Ok(()) => format!("The pictures and junit.xml are in {}", out.display()),
        Err(error) => error.to_string(),
    };
    Err(Error::Check(format!("the check failed at {}. {evidence}. {advice}", first.place())))
}

/// Says how to change the command so that it stores results that the next check would pass.
fn advice(verdict: &Verdict, has_junit: bool) -> String {
    // `--accept` keeps the budgets, so one that was missed needs a new value.
    let budgets =
        verdict.suggested_budgets.iter().map(|(pass, ms)| format!(" --budget {pass}={ms}"));
    let first = if has_junit { "leave out --junit and " } else { "" };
    format!("If the change is meant, {first}add --accept{}", String::from_iter(budgets))
}
