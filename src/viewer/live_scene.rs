//! The running scene, with its simulation, viewport and rewind history.
//!
//! Every change is atomic: if it fails, the previous scene keeps running.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::file_watcher::{self, FileWatcher};
use crate::scene::Quality;
use crate::sim::{Bookmark, live};
use crate::window::shell::Shell;
use crate::window::viewport::Viewport;
use crate::{Gpu, Result, Scene, Simulation, dataviz, scene_file};

/// The real seconds between bookmarks, when the scene plays at its own speed.
const BOOKMARK_INTERVAL: f64 = 2.0;
const MAX_BOOKMARKS: u64 = 30;
/// The GPU memory that bookmarks may take. Two are kept even if they exceed it.
const MAX_BOOKMARK_BYTES: u64 = 256 << 20;
/// The shader folder of the checkout that this binary was built from. It may no longer exist.
const CHECKOUT_SHADERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/wgsl");

pub(super) struct LiveScene {
    /// The scene with the user's changes, as it would be saved.
    pub scene: Scene,
    /// The scene as it was opened, without the user's changes.
    pub original: Scene,
    pub simulation: Simulation,
    pub viewport: Viewport,
    /// Whether pictures have fewer pixels and effects than the scene asks for.
    pub is_low_quality: bool,
    /// The states that the user can rewind to, oldest first.
    bookmarks: VecDeque<Bookmark>,
    /// The device, with the shader sources from which the next simulation will be built.
    gpu: Gpu,
    files: FileWatcher,
    shaders: FileWatcher,
    last_poll: Instant,
    /// The error from the last reload, until a later one succeeds.
    pub reload_error: Option<String>,
    /// Whether the scene failed to load. The files that it refers to are then unknown and cannot be
    /// watched, so it is reloaded at every poll.
    is_unreadable: bool,
    /// A counter that rises whenever the simulation is replaced.
    pub generation: u32,
}

impl LiveScene {
    pub fn new(shell: &mut Shell, mut simulation: Simulation) -> Result<Self> {
        // The simulation's own handle has its search, which a restart then keeps.
        let (scene, gpu) = (simulation.scene().clone(), simulation.gpu().clone());
        let is_low_quality = gpu.is_software();
        let quality = as_drawn(&scene, is_low_quality).presentation.drawing.quality;
        live::set_quality(&mut simulation, quality);
        simulation.follow_feed();
        let mut files = FileWatcher::default();
        files.set_files(scene_file::editable_files(&scene));
        Ok(Self {
            original: scene.clone(),
            scene,
            viewport: Viewport::new(shell, &simulation)?,
            simulation,
            is_low_quality,
            bookmarks: VecDeque::new(),
            files,
            shaders: FileWatcher::for_shaders(&shader_folder(&gpu)),
            gpu,
            last_poll: Instant::now(),
            reload_error: None,
            is_unreadable: false,
            generation: 0,
        })
    }

    /// Returns the simulation's time, in seconds.
    pub fn time(&self) -> f64 {
        f64::from(self.simulation.step()) * self.scene.model.dt
    }

    pub fn open(&mut self, source: &Path) -> Result<()> {
        let scene = Scene::load(source, &Default::default())?;
        self.rebuild(scene, false)?;
        (self.original, self.reload_error, self.is_unreadable) = (self.scene.clone(), None, false);
        Ok(())
    }

    pub fn restart(&mut self) -> Result<()> {
        self.rebuild(self.scene.clone(), false)
    }

    /// Applies a slider's `KEY=VALUE`. Most need only a uniform write, and the rest a rebuild.
    pub fn tune(&mut self, assignment: &str) -> Result<()> {
        let scene = scene_file::edited(&self.scene, assignment)?;
        if scene.model.starts_like(&self.scene.model)
            && live::retune(&mut self.simulation, &as_drawn(&scene, self.is_low_quality))
        {
            self.scene = scene;
            return Ok(());
        }
        self.set_scene(scene)
    }

    /// Switches to `scene`, and keeps the current fish if they are valid in it.
    pub fn set_scene(&mut self, scene: Scene) -> Result<()> {
        let keeps_fish = scene.model.starts_like(&self.scene.model);
        self.rebuild(scene, keeps_fish)
    }

    pub fn set_low_quality(&mut self, is_low_quality: bool) -> Result<()> {
        let before = std::mem::replace(&mut self.is_low_quality, is_low_quality);
        self.set_scene(self.scene.clone()).inspect_err(|_| self.is_low_quality = before)
    }

    /// Replaces the simulation with one for `scene`. All that can fail comes before any change.
    fn rebuild(&mut self, scene: Scene, keeps_fish: bool) -> Result<()> {
        let drawn = as_drawn(&scene, self.is_low_quality);
        let mut simulation = if keeps_fish {
            live::rebuilt(&self.simulation, &self.gpu, &drawn)?
        } else {
            Simulation::new(&self.gpu, &drawn)?
        };
        self.viewport.set_simulation(&simulation)?;
        if keeps_fish {
            dataviz::hand_over_feed(&mut self.simulation, &mut simulation);
            self.bookmarks.retain(|bookmark| bookmark.can_restore(&simulation));
        } else {
            simulation.follow_feed();
            self.bookmarks.clear();
        }
        self.files.set_files(scene_file::editable_files(&scene));
        (self.scene, self.simulation) = (scene, simulation);
        self.generation += 1;
        Ok(())
    }

    /// Reloads the scene or the shaders if a file has been saved. Returns the file's name on
    /// success, and sets `reload_error` on failure.
    pub fn reload_changed_files(&mut self) -> Option<String> {
        if self.last_poll.elapsed() < file_watcher::POLL_INTERVAL {
            return None;
        }
        self.last_poll = Instant::now();
        let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
        let shader = self.shaders.poll().map(name);
        if shader.is_some() {
            self.gpu = self.gpu.with_shaders(shader_folder(&self.gpu));
        }
        let retried = self.is_unreadable.then(|| self.scene.source.name.clone());
        let file = self.files.poll().map(name).or(retried);
        let outcome = match (&file, &shader) {
            (None, None) => return None,
            (None, Some(_)) => self.set_scene(self.scene.clone()),
            (Some(_), _) => self.reload(),
        };
        self.reload_error = outcome.err().map(|error| error.to_string());
        file.or(shader).filter(|_| self.reload_error.is_none())
    }

    fn reload(&mut self) -> Result<()> {
        let scene = scene_file::reloaded(&self.scene);
        self.is_unreadable = scene.is_err();
        let scene = scene?;
        self.files.set_files(scene_file::editable_files(&scene));
        // A data view always restarts, since its entities' places in the layout may have changed.
        let keeps_fish =
            scene.model.extension.is_none() && scene.model.starts_like(&self.scene.model);
        self.rebuild(scene, keeps_fish)?;
        self.original = scene_file::reloaded(&self.original).unwrap_or_else(|_| self.scene.clone());
        Ok(())
    }

    fn steps_between_bookmarks(&self) -> f64 {
        BOOKMARK_INTERVAL * self.scene.presentation.drawing.speed / self.scene.model.dt
    }

    /// Takes a bookmark if one is due.
    pub fn bookmark_if_due(&mut self) {
        let steps = self.steps_between_bookmarks().max(1.0) as u32;
        let step = self.simulation.step();
        if self.bookmarks.back().is_some_and(|last| step.wrapping_sub(last.step) < steps) {
            return;
        }
        let bookmark = Bookmark::take(&self.simulation);
        let capacity = (MAX_BOOKMARK_BYTES / bookmark.bytes).clamp(2, MAX_BOOKMARKS) as usize;
        self.bookmarks.retain(|earlier| earlier.can_restore(&self.simulation));
        self.bookmarks.push_back(bookmark);
        self.bookmarks.drain(..self.bookmarks.len().saturating_sub(capacity));
    }

    /// Returns the steps that the user can rewind to, latest first.
    pub fn rewind_steps(&self) -> impl Iterator<Item = u32> {
        let steps = self.bookmarks.iter().rev().map(|bookmark| bookmark.step);
        steps.filter(|&step| step < self.simulation.step())
    }

    /// Rewinds to `step`, or with `None` far enough for the user to notice. Returns false when
    /// there is no bookmark to go back to.
    pub fn rewind(&mut self, step: Option<u32>) -> bool {
        let gap = (0.5 * self.steps_between_bookmarks()) as u32;
        let noticeable = self.rewind_steps().find(|step| self.simulation.step() - step >= gap);
        let Some(step) = step.or(noticeable).or(self.rewind_steps().last()) else { return false };
        self.bookmarks.retain(|bookmark| bookmark.step <= step);
        self.bookmarks.back().is_some_and(|bookmark| bookmark.restore(&mut self.simulation))
    }
}

fn shader_folder(gpu: &Gpu) -> PathBuf {
    gpu.shader_folder().unwrap_or(Path::new(CHECKOUT_SHADERS)).into()
}

/// Returns the scene with the render quality that the window uses.
fn as_drawn(scene: &Scene, is_low_quality: bool) -> Scene {
    let mut drawn = scene.clone();
    if is_low_quality {
        drawn.presentation.drawing.quality = Quality::LOW;
    }
    drawn
}
