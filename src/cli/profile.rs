//! `baitball profile`: the GPU time of each pass.

use std::path::PathBuf;

use serde_json::json;

use super::console::{self, Progress};
use super::setup::{Setup, picture_size, simulate, summary};
use crate::gpu::{Recorder, Timer};
use crate::record::PICTURE_FORMAT;
use crate::{Camera, Renderer, Result, Simulation};

/// Drivers compile pipelines during the first frame.
const WARM_UP_FRAMES: u32 = 1;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A built-in scene's name, or a TOML file
    scene: PathBuf,
    /// Frames to time, after the scene's steps
    #[arg(long, value_name = "N", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: u32,
    /// Of the timed frames, in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = picture_size)]
    size: [u32; 2],
    #[command(flatten)]
    setup: Setup,
}

/// A pass's name, and its milliseconds in each frame in rising order.
type Timings = Vec<(String, Vec<f64>)>;

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let scene = arguments.setup.scene(&arguments.scene)?;
    let mut simulation = arguments.setup.start(&scene)?;
    let ms_per_step = simulate(&mut simulation, u32::MAX, |_| Ok(()))?;
    let mut report = summary(&mut simulation, ms_per_step)?;
    report["candidates_per_neighbour"] = json!(simulation.candidates_per_neighbour()?);

    let timings = time_frames(&mut simulation, &arguments)?;
    let quantile =
        |times: &[f64], share: f64| times[((times.len() - 1) as f64 * share).round() as usize];
    let passes: Vec<_> =
        timings.iter().map(|(name, ms)| (name, quantile(ms, 0.5), quantile(ms, 0.95))).collect();
    let as_json =
        |&(name, median, p95)| json!({ "name": name, "median_ms": median, "p95_ms": p95 });
    report["passes"] = passes.iter().map(as_json).collect();
    console::report(&report, arguments.setup.json)?;
    if !arguments.setup.json {
        console::print(format!("\n{:<25} {:>10} {:>10}", "pass", "median ms", "p95 ms"))?;
        for (name, median, p95) in passes {
            console::print(format!("{name:<25} {median:>10.3} {p95:>10.3}"))?;
        }
    }
    Ok(())
}

fn time_frames(simulation: &mut Simulation, arguments: &Arguments) -> Result<Timings> {
    let gpu = simulation.bindings().gpu.clone();
    let mut timings = Timings::new();
    let Some(mut timer) = Timer::new(&gpu)? else {
        console::tell("note: this adapter has no timestamps, so only whole steps are timed");
        return Ok(timings);
    };
    let camera = Camera::new(simulation.scene());
    let mut renderer = Renderer::new(simulation, PICTURE_FORMAT, arguments.size)?;
    let target = gpu.texture(
        "picture",
        arguments.size,
        PICTURE_FORMAT,
        1,
        wgpu::TextureUsages::RENDER_ATTACHMENT,
    );
    let target = target.create_view(&Default::default());

    let mut progress = Progress::new(WARM_UP_FRAMES + arguments.frames);
    for frame in 0..WARM_UP_FRAMES + arguments.frames {
        let mut encoder = gpu.encoder("frame");
        let mut recorder = Recorder::new(&mut encoder, Some(&timer));
        simulation.record_step(&mut recorder)?;
        renderer.record(&mut recorder, simulation, &camera, 0.0, &target)?;
        for pass in timer.finish(encoder)?.into_iter().filter(|_| frame >= WARM_UP_FRAMES) {
            let ms = pass.time.map_or(0.0, |seconds| (seconds.end - seconds.start).max(0.0) * 1e3);
            match timings.iter_mut().find(|(name, _)| *name == pass.label) {
                Some((_, times)) => times.push(ms),
                None => timings.push((pass.label, vec![ms])),
            }
        }
        progress.reach(frame + 1)?;
    }
    timings.iter_mut().for_each(|(_, times)| times.sort_by(f64::total_cmp));
    Ok(timings)
}
