//! `baitball render`: a picture of a scene after its steps, or a film of them.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::common::{SimFlags, SourceFlags, picture_size, refuse_overwriting, run_to, summary};
use super::console::{self, Progress};
use crate::output::{Film, OffscreenRenderer};
use crate::scene::Overlay;
use crate::{Camera, Error, Result, Scene, Simulation};

/// A film does not play in real time if a step lasts longer than this many seconds. Each step then
/// gets one frame.
const MAX_REAL_TIME_STEP: f64 = 0.1;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: SourceFlags,
    /// A .png of the last step; or a film: .gif, .mp4, or numbered frames as in frames/%04d.png
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The size of each picture, in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = picture_size)]
    size: [u32; 2],
    /// Steps to run before the first frame, in addition to --steps
    #[arg(long, visible_alias = "warmup", value_name = "N", default_value_t = 0)]
    warm_up: u32,
    /// The frame rate of a film, which plays in real time
    #[arg(long, value_name = "N", default_value_t = 25)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=240))]
    fps: u32,
    /// Steps between a film's frames, in place of real time
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    every: Option<u32>,
    /// The number of frames in a film, in place of --steps
    #[arg(long, value_name = "N", conflicts_with = "steps")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    /// Draw at this many times the size, then shrink: smoother for fish of a few pixels
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=4))]
    supersample: u32,
    /// Draw a diagnostic overlay on the fish. May be repeated
    #[arg(long, visible_alias = "overlays", value_name = "NAME[,NAME]", value_delimiter = ',')]
    #[arg(value_parser = Overlay::named, long_help = overlay_help())]
    overlay: Vec<Overlay>,
    /// Mark the fish with this id. The overlays of neighbours and forces are drawn for it
    #[arg(long, value_name = "ID", value_parser = clap::value_parser!(u32).range(..i64::from(u32::MAX)))]
    chosen: Option<u32>,
    #[command(flatten)]
    flags: SimFlags,
}

fn overlay_help() -> String {
    let lines = Overlay::ALL.map(|(word, overlay)| format!("\n{word:11}{}", overlay.about()));
    format!("Draw a diagnostic overlay on the fish. May be repeated\n{}", lines.concat())
}

impl Arguments {
    /// Turns the flags that stand for scene keys into overrides.
    fn with_flags_set(mut self) -> Self {
        if !self.overlay.is_empty() {
            let words = Vec::from_iter(self.overlay.iter().map(|overlay| overlay.word()));
            self.flags.set.push(format!("render.overlays={words:?}"));
        }
        self.flags.set.extend(self.chosen.map(|id| format!("render.chosen={id}")));
        self
    }
}

fn warn_of_empty_overlays(scene: &Scene) {
    for overlay in &scene.presentation.drawing.overlays {
        let lacks_choice = overlay.needs_a_choice() && scene.presentation.drawing.chosen.is_none();
        let lack = overlay
            .missing_requirement(&scene.model)
            .or(lacks_choice.then_some("no fish is chosen. Add --chosen ID"));
        if let Some(lack) = lack {
            console::warn(format!("the overlay `{}` draws nothing: {lack}", overlay.word()));
        }
    }
}

/// The times at which frames are drawn. They are counted in steps, and may fall between two.
struct Schedule {
    first: f64,
    interval: f64,
    frames: u64,
}

impl Schedule {
    /// Schedules the frames from the simulation's present step. Without a warm-up, they would end at
    /// its scene's last step.
    fn new(arguments: &Arguments, is_still: bool, simulation: &Simulation) -> Result<Self> {
        let scene = simulation.scene();
        let (now, last) = (simulation.step(), scene.steps());
        // One step lasts this many seconds in the film.
        let step_time = scene.dt() / scene.presentation.drawing.speed;
        let real_time =
            (step_time <= MAX_REAL_TIME_STEP).then(|| 1.0 / (f64::from(arguments.fps) * step_time));
        let interval = arguments.every.map(f64::from).or(real_time).unwrap_or(1.0);
        let fitting = 1 + (f64::from(last - now) / interval + 1e-6) as u64;
        let (start, frames) = match arguments.frames {
            Some(_) if is_still => {
                let problem = "--frames needs a film. End the name in .gif or .mp4, or number \
                    the frames as in frames/%04d.png";
                return Err(Error::input(arguments.output.display(), problem));
            }
            _ if is_still => (last, 1),
            frames => (now, frames.map_or(fitting, u64::from)),
        };
        let schedule =
            Self { first: f64::from(start) + f64::from(arguments.warm_up), interval, frames };
        if schedule.moment(frames - 1) > u32::MAX.into() {
            let problem = format!("it would pass the limit of {} steps. Ask for fewer", u32::MAX);
            return Err(Error::input(arguments.output.display(), problem));
        }
        Ok(schedule)
    }

    fn moment(&self, frame: u64) -> f64 {
        self.first + frame as f64 * self.interval
    }
}

pub(super) fn execute(arguments: Arguments) -> Result<()> {
    let arguments = arguments.with_flags_set();
    let Arguments { source, output, size, supersample, flags, .. } = &arguments;
    let start = source.load(flags)?;
    let scene = start.scene();
    let inputs = source.inputs(flags).chain(&scene.source.files.paths);
    refuse_overwriting(inputs, &[&Some(output.clone())])?;
    warn_of_empty_overlays(scene);
    console::catch_interrupts();
    let mut film = Film::create(output, *size, arguments.fps.into())?;
    console::warn_all(film.warning());
    let mut simulation = start.simulation(&flags.gpu()?)?;
    simulation.follow_feed();
    let schedule = Schedule::new(&arguments, film.is_still(), &simulation)?;
    let mut offscreen = OffscreenRenderer::new(&simulation, size.map(|side| side * supersample))?;
    let mut missing_id = scene.presentation.drawing.chosen;
    if missing_id.is_some() {
        offscreen.renderer.report_picks();
    }

    let mut ms_per_step = run_to(&mut simulation, schedule.first as u32)?;
    let (camera, mut progress) = (Camera::new(scene), Progress::new("frame"));
    let (filmed_from, mut stepping) = (simulation.step(), Duration::ZERO);
    for frame in 0..schedule.frames {
        let began = Instant::now();
        let lag = advance_past(&mut simulation, schedule.moment(frame))?;
        stepping += began.elapsed();
        let picture = offscreen.take_interpolated(&simulation, &camera, lag)?;
        let pick = offscreen.renderer.take_pick_result(true)?;
        missing_id.take_if(|_| pick.is_some_and(|pick| pick.chosen.is_some()));
        // If Ctrl-C has stopped ffmpeg too, the interruption is reported rather than ffmpeg's
        // failure.
        let added = film.add(picture.downsampled(*supersample));
        progress.update(frame + 1, schedule.frames).and(added)?;
    }
    drop(progress);
    film.finish()?;
    if let Some(id) = missing_id {
        console::warn(format!(
            "no fish is marked, because none has the id {id}. `run --state-out` lists them"
        ));
    }

    if simulation.step() > filmed_from {
        ms_per_step = stepping.as_secs_f64() * 1e3 / f64::from(simulation.step() - filmed_from);
    }
    let mut report = summary(&mut simulation, ms_per_step)?;
    report["output"] = output.display().to_string().into();
    report["frames"] = schedule.frames.into();
    console::report(&report, flags.json)
}

/// Runs to the first step at or after `moment`, and returns how many seconds past `moment` that
/// step is.
fn advance_past(simulation: &mut Simulation, moment: f64) -> Result<f64> {
    let step = (moment - 1e-6).ceil() as u32;
    while simulation.step() < step {
        simulation.advance_batch(step - simulation.step())?;
        console::stop_if_interrupted()?;
    }
    simulation.wait()?;
    Ok((f64::from(step) - moment).max(0.0) * simulation.scene().dt())
}
