//! Applies each action to the session.

use std::path::PathBuf;

use egui::Pos2;
use glam::Vec3;

use super::action::{Action, Exit};
use super::changes::Change;
use super::controls::Ray;
use super::export::{self, Clip};
use super::screenshot;
use super::session::Session;
use crate::platform::Instant;
use crate::scene::Boundary;
use crate::window::job::Job;
use crate::window::shell::Shell;
use crate::{Follow, Result, Spawn};

/// The limits of the playback speed, as multiples of the scene's own.
const SPEED_RANGE: std::ops::RangeInclusive<f64> = 1.0 / 64.0..=8.0;
/// How long a scare lasts, in simulated seconds.
const SCARE_DURATION: f64 = 0.6;
const PELLETS_PER_DROP: u32 = 10;
/// The camera's greatest distance from a fish when it starts to follow it, in body lengths.
const FOLLOWING_DISTANCE: f32 = 8.0;

impl Session<'_> {
    pub(super) fn dispatch(&mut self, action: Action, shell: &mut Shell) -> Result<()> {
        self.unbound_key = None;
        if !matches!(action, Action::TogglePanels | Action::ToggleHelp | Action::ScaleSpeed(_)) {
            self.drawn_camera = None;
        }
        let (live, camera) = (&mut self.live, self.controls.camera);
        match action {
            Action::TogglePause => self.last_tick = self.last_tick.xor(Some(Instant::now())),
            Action::Step => {
                self.clock.align(live.running.scene.model.dt);
                self.last_tick = None;
                self.pending_steps += 1;
            }
            Action::ScaleSpeed(factor) => {
                self.speed = (self.speed * factor).clamp(*SPEED_RANGE.start(), *SPEED_RANGE.end());
            }
            Action::Restart => live.request(Change::Restart)?,
            Action::Rewind(step) => self.rewind(step),
            Action::Open(source) => self.ask_to_leave(Exit::Open(source), shell)?,
            Action::Drop(paths) => self.use_dropped(&paths, shell)?,
            Action::Tune(assignment) => live.request(Change::Tune(assignment))?,
            Action::SetKey(assignment) => live.request(Change::SetKey(assignment))?,
            Action::Revert => live.request(Change::Revert)?,
            Action::SetLowQuality(is_low) => live.request(Change::SetLowQuality(is_low))?,
            Action::Save(path) => self.save(path)?,
            Action::Screenshot => {
                self.screenshots.push(screenshot::start(&live.simulation, camera, shell.size()))
            }
            Action::ToggleClip if self.clip.is_some() => self.finish_clip()?,
            Action::ToggleClip => {
                if let Some(warning) =
                    self.clip.insert(Clip::start(&shell.gpu, shell.size())?).warning()
                {
                    self.notifications.caution(warning.into());
                }
            }
            Action::Capture => match &mut self.debugger {
                Some(debugger) => debugger.capture_next_frame(),
                None => (self.host.capture)(&live.simulation, &camera, shell.size())?,
            },
            Action::PageButton(label) => self.host.page.iter().for_each(|page| page.press(label)),
            Action::RunEvents(key) => {
                self.unbound_key = (live.simulation.press(key)? == 0).then_some(key);
            }
            Action::Pick(position) => {
                let fraction = position.to_vec2() / shell.egui.content_rect().size();
                let [width, height] = live.viewport.size().map(|side| side as f32);
                live.viewport.renderer.pick([fraction.x * width, fraction.y * height]);
            }
            Action::DropFood(position) => self.drop_food(self.ray(position, shell))?,
            Action::Scare(_) if live.running.scene.model.playback.is_some() => {
                self.notifications.info("Recorded fish keep to their tracks");
            }
            Action::Scare(_) if !live.running.scene.model.steers() => {
                self.notifications.info("Fish that stand for sites keep to their orbits");
            }
            Action::Scare(position) => {
                self.scare = Some((self.ray(position, shell), self.live.time() + SCARE_DURATION));
            }
            Action::Deselect => {
                live.viewport.renderer.select(None);
                self.selected = None;
            }
            Action::ToggleFollow => self.toggle_follow(),
            Action::ToggleCuts => self.controls.toggle_cuts(),
            Action::ResetCamera => self.controls.camera = self.controls.initial_camera,
            Action::TogglePanels => self.panels.are_hidden ^= true,
            Action::ToggleHelp => self.panels.open.help ^= true,
            Action::Back if self.panels.open.help => self.panels.open.help = false,
            Action::Back if live.can_dismiss_error() => live.reload_error = None,
            Action::Back if !self.panels.is_full_screen => self.ask_to_leave(Exit::Quit, shell)?,
            Action::ToggleFullScreen | Action::Back => {
                self.panels.is_full_screen ^= true;
                self.panels.are_hidden = self.panels.is_full_screen;
                shell.set_full_screen(self.panels.is_full_screen);
            }
            Action::Quit => self.ask_to_leave(Exit::Quit, shell)?,
            Action::Leave { exit, saves } => {
                if saves {
                    self.save(None)?;
                }
                self.leave(exit, shell)?;
            }
        }
        Ok(())
    }

    /// Saves the scene to `path`, or else to its default path.
    fn save(&mut self, path: Option<PathBuf>) -> Result<()> {
        let scene = &self.live.wanted().scene;
        let path = path.unwrap_or_else(|| export::default_scene_path(scene));
        self.host.write(&path, export::scene_text(scene, &self.controls, &path)?.as_bytes())?;
        self.saved_overrides = scene.source.set.clone();
        let caveat = scene.model.given.as_ref().map_or("", |_| ". Its fish need --init again");
        self.notifications.info(format!("Saved {}{caveat}", path.display()));
        Ok(())
    }

    /// Waits for a screenshot, and saves it.
    pub fn finish_screenshot(&mut self, job: Job<Vec<u8>>) -> Result<()> {
        let (png, path) = (job.wait()?, export::unused_path("baitball", "png"));
        self.host.write(&path, &png)?;
        self.notifications.info(format!("Saved {}", path.display()));
        Ok(())
    }

    /// Finishes the clip and every screenshot, even if one of them fails.
    pub fn finish_exports(&mut self) -> Result<()> {
        let mut outcome = self.finish_clip();
        for job in std::mem::take(&mut self.screenshots) {
            outcome = outcome.and(self.finish_screenshot(job));
        }
        outcome
    }

    /// Finishes the clip that is being recorded, if there is one, and reports where it was saved.
    fn finish_clip(&mut self) -> Result<()> {
        match self.clip.take() {
            None => {}
            Some(clip) if clip.frames == 0 => {
                self.notifications.info("The fish did not move, so there is no clip")
            }
            Some(clip) => self.notifications.info(format!("Saved {}", clip.finish()?.display())),
        }
        Ok(())
    }

    fn ray(&self, position: Pos2, shell: &Shell) -> Ray {
        self.controls.ray(position, shell.egui.content_rect(), self.time())
    }

    fn rewind(&mut self, step: Option<u32>) {
        if self.live.rewind(step) {
            self.clock.align(self.live.running.scene.model.dt);
            self.scare = None;
            self.notifications.info(format!("Back at {:.1} s", self.live.time()));
        } else {
            self.notifications.info("There is nothing earlier to go back to");
        }
    }

    /// Spawns pellets where the ray reaches the target's depth, or in a flat world its plane.
    fn drop_food(&mut self, Ray { eye, focus, .. }: Ray) -> Result<()> {
        let scene = &self.live.running.scene;
        let Some(food) = scene.model.species.iter().find(|species| species.is_pellet) else {
            self.notifications
                .info("This scene has no food. Give it a species with `pellet = true`");
            return Ok(());
        };
        let to_plane = Some(eye.y / (eye.y - focus.y))
            .filter(|fraction| scene.model.world.flat && fraction.is_normal());
        let (mut centre, size) =
            (eye.lerp(focus, to_plane.unwrap_or(1.0).abs()), 6.0 * food.length as f32);
        // Where the picture wraps, a point outside the box stands for one inside it.
        let period = self.controls.camera.at(scene, self.time()).period(scene);
        let (world, wraps) = (&scene.model.world, period.cmpgt(Vec3::ZERO));
        let is_free = wraps | world.boundary.axes(Boundary::Open);
        let inside = world.shortest(world.confined(centre.as_dvec3())).as_vec3();
        let limit = (0.5 * (world.size.as_vec3() - size)).max(Vec3::ZERO);
        centre = Vec3::select(world.wraps() & !wraps, centre, inside);
        centre = Vec3::select(is_free, centre, centre.clamp(-limit, limit));
        let drop = Spawn::new(&food.name, PELLETS_PER_DROP).within(centre.into(), [size; 3]);
        self.live.simulation.spawn(&drop)
    }

    /// Starts or stops following the selected fish, or the school when none is selected.
    fn toggle_follow(&mut self) {
        let target = self.selected.map_or(Follow::School, |fish| Follow::Fish(fish.id));
        let previous = self.controls.camera.follow;
        self.controls.stop_following();
        if matches!(previous, None | Some(Follow::Shots))
            || previous != Some(target) && self.selected.is_some()
        {
            let camera = &mut self.controls.camera;
            let near = self.selected.map_or(f32::INFINITY, |fish| FOLLOWING_DISTANCE * fish.length);
            (camera.follow, camera.distance) = (Some(target), camera.distance.min(near));
        }
    }
}
