//! The running scene, with its simulation and viewport, and the builds that replace them.
//!
//! A build runs as a job while the old simulation goes on. Every change is atomic: if it fails, the
//! previous scene keeps running.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::changes::{Batch, Change, ChangeQueue, Setup};
use super::file_watcher::{self, FileWatcher};
use crate::platform::{self, IS_BROWSER, Instant};
use crate::sim::{Bookmark, Snapshot, live};
use crate::window::job::Job;
use crate::window::shell::Shell;
use crate::window::viewport::Viewport;
use crate::{Error, Gpu, Renderer, Result, Simulation, dataviz, scene_file};

/// The most pixels that are drawn at low quality. The picture is stretched to fill the window.
const LOW_QUALITY_PIXELS: f64 = 960.0 * 540.0;
/// The shader folder of the checkout that this binary was built from. It may no longer exist.
const CHECKOUT_SHADERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/wgsl");

type Built = (Simulation, Renderer);

pub(super) struct LiveScene {
    /// What the simulation and the viewport were built from.
    pub running: Setup,
    pub simulation: Simulation,
    pub viewport: Viewport,
    /// The states that the user can rewind to, oldest first.
    pub bookmarks: VecDeque<Bookmark>,
    changes: ChangeQueue,
    build: Option<(Batch, Job<Built>)>,
    /// A finished build, while the fish are read back for it. Only in a browser does this outlast a
    /// frame.
    handover: Option<(Batch, Built, Job<Option<Snapshot>>)>,
    /// The device, with the shader sources from which the next simulation will be built.
    gpu: Gpu,
    files: FileWatcher,
    shaders: FileWatcher,
    last_poll: Instant,
    /// The error from the last reload, until a later one succeeds.
    pub reload_error: Option<String>,
    /// Whether that error is of a dropped file, which is not watched.
    pub is_drop_error: bool,
    /// Whether the scene failed to load. The files that it refers to are then unknown and cannot be
    /// watched, so it is reloaded at every poll.
    is_unreadable: bool,
    /// A counter that rises whenever the simulation is replaced.
    pub generation: u32,
}

/// What has come of a change, where the session has something to do about it.
pub(super) enum Outcome {
    Opened,
    /// The file of this name is now in use.
    Reloaded(String),
    /// The dropped file of this name is now in use.
    Dropped(String),
    Failed(Error),
}

impl LiveScene {
    pub fn new(shell: &mut Shell, mut simulation: Simulation) -> Result<Self> {
        // The simulation's own handle has its search, which a restart then keeps.
        let (scene, gpu) = (simulation.scene().clone(), simulation.gpu().clone());
        let running = Setup { original: scene.clone(), scene, is_low_quality: gpu.is_software() };
        live::set_quality(&mut simulation, running.drawn_scene().presentation.drawing.quality);
        let renderer = prepare(&mut simulation, picture_size(shell.size(), &running))?;
        simulation.follow_feed();
        let mut files = FileWatcher::default();
        files.set_files(scene_file::editable_files(&running.scene));
        Ok(Self {
            running,
            viewport: Viewport::new(shell, renderer)?,
            simulation,
            bookmarks: VecDeque::new(),
            changes: ChangeQueue::default(),
            build: None,
            handover: None,
            files,
            shaders: FileWatcher::for_shaders(&shader_folder(&gpu)),
            gpu,
            last_poll: Instant::now(),
            reload_error: None,
            is_drop_error: false,
            is_unreadable: false,
            generation: 0,
        })
    }

    /// Returns the simulation's time, in seconds.
    pub fn time(&self) -> f64 {
        f64::from(self.simulation.step()) * self.running.scene.model.dt
    }

    /// Returns the setup with the changes that are still being built. The panels show this one.
    pub fn wanted(&self) -> &Setup {
        self.changes.wanted(&self.running)
    }

    pub fn is_building(&self) -> bool {
        !self.changes.is_empty()
    }

    /// Returns whether the fish must be left as they are, because a build is about to take them.
    pub fn is_handing_over(&self) -> bool {
        self.handover.is_some()
    }

    /// Returns whether the fish are about to be replaced by new ones.
    pub fn is_restarting(&self) -> bool {
        self.changes.restarts(&self.running)
    }

    /// Queues a change for [`Self::update`]. It fails at once if the scene would not be valid.
    pub fn request(&mut self, change: Change) -> Result<()> {
        self.changes.push(change, &self.running)
    }

    /// Queues the `KEY=VALUE` that puts a dropped file to use. Its error stays on show, as that of a
    /// saved file does.
    pub fn request_drop(&mut self, file: String, assignment: String) {
        // The file may replace one that is watched, and one build will do.
        self.files.ignore_change(file.as_ref());
        if let Err(error) = self.request(Change::Drop { file, assignment }) {
            (self.reload_error, self.is_drop_error) = (Some(error.to_string()), true);
        }
    }

    /// Returns whether Escape should dismiss the error. That of a scene which cannot be read would
    /// be back at the next poll.
    pub fn can_dismiss_error(&self) -> bool {
        (IS_BROWSER || self.is_drop_error) && self.reload_error.is_some() && !self.is_unreadable
    }

    /// Fits the viewport to the window, and returns whether its size changed.
    pub fn resize(&mut self, shell: &mut Shell) -> Result<bool> {
        self.viewport.resize(shell, picture_size(shell.size(), &self.running))
    }

    /// Puts a finished build to use, and starts the next. `window` is the window's size in pixels.
    pub fn update(&mut self, window: [u32; 2]) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        loop {
            if let Some((batch, job)) = self.build.take_if(|(_, job)| job.is_finished())
                && !self.changes.is_superseded()
            {
                match job.wait() {
                    Ok(built) => self.start_handover(batch, built),
                    Err(error) => outcomes.extend(self.end_batch(Err(error))),
                }
            }
            if let Some((batch, built, fish)) = self.handover.take_if(|(.., job)| job.is_finished())
            {
                let installed = fish.wait().and_then(|fish| self.install(batch, built, fish));
                outcomes.extend(self.end_batch(installed));
            }
            if self.build.is_some() || self.handover.is_some() {
                return outcomes;
            }
            let Some(batch) = self.changes.next_batch(&self.running) else { return outcomes };
            // Most sliders need only a write to a uniform.
            let may_retune = batch.is_tuning && batch.keeps_fish;
            if may_retune && live::retune(&mut self.simulation, &batch.setup.drawn_scene()) {
                self.running = batch.setup;
                outcomes.extend(self.end_batch(Ok(())));
            } else {
                let job = self.start_build(&batch, window);
                self.build = Some((batch, job));
            }
        }
    }

    fn start_build(&self, batch: &Batch, window: [u32; 2]) -> Job<Built> {
        let (gpu, scene) = (self.gpu.clone(), batch.setup.drawn_scene());
        let outline = batch.keeps_fish.then(|| live::outline(&self.simulation, &scene));
        let size = picture_size(window, &batch.setup);
        Job::start(&self.gpu, async move || {
            let outline = if_requested(outline).await?;
            let mut simulation = Simulation::build(&gpu, &scene, outline.as_ref()).await?;
            platform::yield_now().await;
            let renderer = gpu.checked(&scene.source.name, || prepare(&mut simulation, size));
            renderer.await.map(|renderer| (simulation, renderer))
        })
    }

    fn start_handover(&mut self, batch: Batch, built: Built) {
        let fish = batch.keeps_fish.then(|| live::hand_over(&self.simulation, built.0.scene()));
        self.handover = Some((batch, built, Job::brief(async move || if_requested(fish).await)));
    }

    /// Replaces the simulation, with new fish unless it is given the old ones. All that can fail
    /// comes before any change.
    fn install(&mut self, batch: Batch, built: Built, fish: Option<Snapshot>) -> Result<()> {
        let (mut simulation, renderer) = built;
        if let Some(fish) = &fish {
            live::take_over(&mut simulation, &self.simulation, fish)?;
        }
        self.viewport.set_renderer(renderer)?;
        if fish.is_some() {
            dataviz::hand_over_feed(&mut self.simulation, &mut simulation);
            self.bookmarks.retain(|bookmark| bookmark.can_restore(&simulation));
        } else {
            simulation.follow_feed();
            self.bookmarks.clear();
        }
        (self.running, self.simulation) = (batch.setup, simulation);
        self.files.set_files(scene_file::editable_files(&self.wanted().scene));
        self.generation += 1;
        Ok(())
    }

    fn end_batch(&mut self, result: Result<()>) -> Vec<Outcome> {
        let ended: Vec<(Change, Option<Error>)> = match result {
            Ok(()) => self.changes.succeed().into_iter().map(|change| (change, None)).collect(),
            Err(error) => {
                let dropped = self.changes.fail(error, &self.running);
                dropped.into_iter().map(|(change, error)| (change, Some(error))).collect()
            }
        };
        // An earlier build may have started to watch a scene that has now failed to open.
        if ended.iter().any(|ended| matches!(ended, (Change::Open(_), Some(_)))) {
            self.files.set_files(scene_file::editable_files(&self.wanted().scene));
        }
        let outcome = |ended| match ended {
            // The file has been saved again since, and that version's error stands.
            (Change::ReloadScene(_) | Change::ReloadShader(_), _) if self.is_unreadable => None,
            (Change::ReloadScene(file) | Change::ReloadShader(file), error) => {
                self.reload_error = Option::as_ref(&error).map(Error::to_string);
                self.is_drop_error = false;
                self.reload_error.is_none().then_some(Outcome::Reloaded(file))
            }
            (Change::Drop { file, .. }, error) => {
                self.reload_error = Option::as_ref(&error).map(Error::to_string);
                self.is_drop_error = true;
                self.reload_error.is_none().then_some(Outcome::Dropped(file))
            }
            (_, Some(error)) => Some(Outcome::Failed(error)),
            (Change::Open(_), None) => {
                (self.reload_error, self.is_unreadable) = (None, false);
                Some(Outcome::Opened)
            }
            _ => None,
        };
        ended.into_iter().filter_map(outcome).collect()
    }

    /// Queues a reload of the scene or the shaders if a file has been saved.
    pub fn watch_files(&mut self) {
        // While another scene is opening, the files that are watched are not its own.
        if self.last_poll.elapsed() < file_watcher::POLL_INTERVAL || self.changes.has_open() {
            return;
        }
        self.last_poll = Instant::now();
        let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let shader = self.shaders.poll().map(name);
        if shader.is_some() {
            self.gpu = self.gpu.with_shaders(shader_folder(&self.gpu));
        }
        let retried = self.is_unreadable.then(|| self.running.scene.source.name.clone());
        let file = self.files.poll().map(name).or(retried);
        let Some(change) = file.map(Change::ReloadScene).or(shader.map(Change::ReloadShader))
        else {
            return;
        };
        let requested = self.request(change);
        self.is_unreadable = requested.is_err();
        match requested {
            Ok(()) => self.files.set_files(scene_file::editable_files(&self.wanted().scene)),
            Err(error) => {
                (self.reload_error, self.is_drop_error) = (Some(error.to_string()), false)
            }
        }
    }
}

async fn if_requested<T>(request: Option<impl Future<Output = Result<T>>>) -> Result<Option<T>> {
    match request {
        Some(request) => request.await.map(Some),
        None => Ok(None),
    }
}

/// Compiles all that the window may need of a simulation, and returns its renderer.
fn prepare(simulation: &mut Simulation, size: [u32; 2]) -> Result<Renderer> {
    live::prepare_scare(simulation)?;
    let mut renderer = Viewport::renderer_for(simulation, size)?;
    renderer.report_picks();
    renderer.prepare(simulation.view()).map(|()| renderer)
}

/// Returns the size of the picture that fills a window, in pixels.
fn picture_size(window: [u32; 2], setup: &Setup) -> [u32; 2] {
    let pixels = window.map(f64::from);
    let max_pixels = if setup.is_low_quality { LOW_QUALITY_PIXELS } else { f64::INFINITY };
    let scale = (max_pixels / (pixels[0] * pixels[1])).sqrt().min(1.0);
    pixels.map(|side| (side * scale) as u32)
}

fn shader_folder(gpu: &Gpu) -> PathBuf {
    gpu.shader_folder().unwrap_or(Path::new(CHECKOUT_SHADERS)).into()
}
