//! Times a scene's steps and pictures on the page's adapter. It goes by the clock, because browsers
//! round their GPU timestamps or have none.

use std::time::Duration;

use super::bridge;
use crate::output::OffscreenRenderer;
use crate::platform::Instant;
use crate::{Camera, Gpu, GpuOptions, Result, Scene, Simulation};

const PICTURE_SIZE: [u32; 2] = [1280, 720];
/// The time after which no more pictures are begun.
const PICTURES_TIME: Duration = Duration::from_secs(2);
/// A batch grows until it takes this long, which hides the wait for the browser's answer.
const BATCH_TIME: Duration = Duration::from_millis(100);

pub(super) async fn run(scene: &Scene, warnings: &[String]) -> Result<()> {
    let gpu = Gpu::headless(&GpuOptions::default()).await?;
    bridge::show_text("Timing", "Compiling the shaders.");
    // A driver may compile a kernel only when it first runs, so a first simulation is thrown away.
    Simulation::build(&gpu, scene, None).await?.advance(1)?;
    let mut simulation = Simulation::build(&gpu, scene, None).await?;
    let (steps, step_ms) =
        time(&gpu, "steps", scene.steps(), Duration::MAX, || simulation.advance(1)).await?;
    let end = simulation.request_snapshot().await?;
    let arisen = simulation.warnings_async().await?;

    let (mut offscreen, camera) =
        (OffscreenRenderer::new(&simulation, PICTURE_SIZE)?, Camera::new(scene));
    let mut draw =
        || gpu.record("picture", |recorder| offscreen.record(recorder, &simulation, &camera));
    draw()?;
    let (pictures, picture_ms) = time(&gpu, "pictures", u32::MAX, PICTURES_TIME, draw).await?;

    let [width, height] = PICTURE_SIZE;
    let rows = [
        ("baitball", format!("{} in a browser", env!("CARGO_PKG_VERSION"))),
        ("adapter", gpu.description()),
        ("settings", format!("--search {} --reads {}", simulation.search(), simulation.reads())),
        ("scene", format!("{}, with {} fish at its end", scene.source.name, end.fish.len())),
        ("step", format!("{step_ms:.3} ms, the mean of all {steps}")),
        ("picture", format!("{picture_ms:.3} ms, the mean of {pictures} at {width} × {height}")),
        (
            "frame",
            format!("{:.1} a second, each one step and one picture", 1e3 / (step_ms + picture_ms)),
        ),
        ("state_hash", format!("{:016x}", end.state_hash())),
    ];
    let warnings = warnings.iter().chain(&arisen).map(|warning| ("warning", warning.clone()));
    let lines = rows.into_iter().chain(warnings).map(|(name, text)| format!("{name:<12} {text}\n"));
    bridge::show_text("Timed", &String::from_iter(lines));
    Ok(())
}

/// Calls `submit` `count` times, or until `limit` has passed. Returns the number of calls, and the
/// mean milliseconds that the work of one took.
async fn time(
    gpu: &Gpu,
    what: &str,
    count: u32,
    limit: Duration,
    mut submit: impl FnMut() -> Result<()>,
) -> Result<(u32, f64)> {
    gpu.work_done().await?;
    let (began, mut done, mut batch, mut earlier) = (Instant::now(), 0, 1, gpu.work_done());
    while done < count && began.elapsed() < limit {
        bridge::show_text("Timing", &format!("{done} {what} so far."));
        let (batch_began, size) = (Instant::now(), batch.min(count - done));
        (0..size).try_for_each(|_| submit())?;
        done += size;
        // One batch is always queued behind the one that runs, so that the GPU never idles.
        std::mem::replace(&mut earlier, gpu.work_done()).await?;
        if batch_began.elapsed() < BATCH_TIME && done > 1 {
            batch += batch.div_ceil(2);
        }
    }
    earlier.await?;
    Ok((done, began.elapsed().as_secs_f64() * 1e3 / f64::from(done.max(1))))
}
