//! One frame of the viewer: lay out the panels, apply the actions, step, draw and read back.

use std::time::{Duration, Instant};

use super::controls::Ray;
use super::export::CLIP_RATE;
use super::file_watcher;
use super::live_scene::LiveScene;
use super::panels::ViewState;
use super::session::Session;
use crate::gpu::{Readback, Recorder};
use crate::sim::{ScareCone, Status};
use crate::window::clock::{Clock, SLOW_FRAME};
use crate::window::shell::{Program, Shell};
use crate::{Error, Result, sim};

/// The most pixels that are drawn at low quality. The picture is stretched to fill the window.
const LOW_QUALITY_PIXELS: f64 = 960.0 * 540.0;
/// The radius within which fish are scared, as a fraction of half the picture's height.
const SCARE_RADIUS: f32 = 0.3;
/// How long the simulation pauses after input to a panel when frames are slow, so that the panels
/// stay responsive.
const UI_PRIORITY_TIME: Duration = Duration::from_millis(250);

impl Program for Session<'_> {
    fn ui(&mut self, ui: &mut egui::Ui) {
        let egui = ui.ctx().clone();
        self.live.viewport.show(ui, egui.content_rect());
        let view = ViewState {
            live: &self.live,
            history: &self.history,
            fish: self.fish,
            selected: self.selected,
            follow: self.controls.camera.follow,
            speed: self.speed,
            is_paused: self.last_tick.is_none(),
            clip_seconds: self.clip.as_ref().map(|clip| f64::from(clip.frames) / CLIP_RATE),
        };
        let showed_plots = self.panels.shows_plots();
        self.actions.extend(self.panels.show(&egui, &view));
        self.drawn_camera.take_if(|_| self.panels.shows_plots() && !showed_plots);
        self.notifications.show(&egui, self.live.reload_error.as_deref());
        self.actions.extend(self.controls.read_input(&egui, &self.live.scene, self.time()));
        let is_in_use = egui.is_pointer_over_egui() || egui.text_edit_focused();
        if is_in_use && egui.input(|input| !input.events.is_empty()) {
            self.last_ui_input = Instant::now();
        }
        egui.request_repaint_after(file_watcher::POLL_INTERVAL);
    }

    fn update(&mut self, shell: &mut Shell) -> Result<()> {
        if let Some(file) = self.live.reload_changed_files() {
            self.notifications.info(format!("Reloaded {file}"));
        }
        self.sync_to_simulation();
        let has_acted = !self.actions.is_empty();
        for action in std::mem::take(&mut self.actions) {
            let outcome = self.dispatch(action, shell);
            self.report_recoverable(outcome)?;
            self.sync_to_simulation();
        }

        let pixels = shell.size().map(f64::from);
        let max_pixels = if self.live.is_low_quality { LOW_QUALITY_PIXELS } else { f64::INFINITY };
        let scale = (max_pixels / (pixels[0] * pixels[1])).sqrt().min(1.0);
        let is_resized =
            self.live.viewport.resize(shell, pixels.map(|side| (side * scale) as u32))?;
        let is_stale = is_resized || self.drawn_camera != Some(self.controls.camera);
        let yields_to_ui = self.is_slow && self.last_ui_input.elapsed() < UI_PRIORITY_TIME;
        if is_stale || self.last_tick.is_some() && !yields_to_ui {
            let outcome = self.step_and_draw(shell);
            self.report_recoverable(outcome)?;
        }
        self.collect_readbacks()?;
        self.notifications.update_scene_warnings(self.live.scene.warnings());
        self.show_feed_warnings();
        shell.set_title(self.title());
        // The panels were laid out before this work, so they need another frame to show it.
        if self.last_tick.is_some() || is_stale || has_acted {
            shell.request_frame();
        }
        if self.host.last_step.is_some_and(|last| self.live.simulation.step() >= last) {
            shell.close();
        }
        (self.host.check_interrupt)().or_else(|error| self.finish_clip().and(Err(error)))
    }
}

impl Session<'_> {
    /// Shows an input or output error as a warning, since the user can fix it. Any other error is
    /// returned, and closes the window.
    fn report_recoverable(&mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error @ (Error::Input(_) | Error::Output { .. })) => {
                self.notifications.warn(error.to_string());
                Ok(())
            }
            other => other,
        }
    }

    fn show_feed_warnings(&mut self) {
        let warnings = self.live.simulation.feed_status().unwrap_or_default().warnings;
        let shown = std::mem::replace(&mut self.feed_warnings, warnings.len());
        for warning in warnings.into_iter().skip(shown) {
            self.notifications.info(warning);
        }
    }

    /// Resets the clock, the selection and the camera if the simulation has been replaced.
    fn sync_to_simulation(&mut self) {
        if self.generation.replace(self.live.generation) == Some(self.live.generation) {
            return;
        }
        let (scene, renderer) = (&self.live.scene, &mut self.live.viewport.renderer);
        renderer.report_picks();
        renderer.select(self.selected.map(|fish| fish.id).or(scene.presentation.drawing.chosen));
        (self.clock, self.drawn_camera) = (Clock::new(scene.model.dt), None);
        self.controls.sync_to_scene(scene);
    }

    /// Ticks the clock, and returns the number of steps that this frame takes.
    fn steps_due(&mut self) -> u32 {
        let speed = self.speed * self.live.scene.presentation.drawing.speed;
        let elapsed =
            self.last_tick.as_mut().map(|last| std::mem::replace(last, Instant::now()).elapsed());
        self.is_slow = elapsed.is_some_and(|elapsed| elapsed.as_secs_f64() > SLOW_FRAME);
        let steps = match elapsed {
            None => 0,
            Some(_) if self.clip.is_some() => self.clock.advance(speed / CLIP_RATE),
            Some(elapsed) => self.clock.tick(elapsed.as_secs_f64(), speed),
        };
        let step = self.live.simulation.step();
        let remaining = self.host.last_step.map_or(u32::MAX, |last| last.saturating_sub(step));
        (steps + std::mem::take(&mut self.pending_steps)).min(remaining)
    }

    /// Records and submits this frame's steps, its picture and its readback requests.
    fn step_and_draw(&mut self, shell: &Shell) -> Result<()> {
        self.live.bookmark_if_due();
        let (steps, camera, now) = (self.steps_due(), self.controls.camera, self.live.time());
        self.scare.take_if(|(_, end)| *end < now);
        let (gpu, LiveScene { simulation, viewport, .. }) = (&shell.gpu, &mut self.live);
        let timer = self.history.timer.as_mut().filter(|_| self.panels.shows_plots());
        let mut encoder = gpu.encoder("frame");
        let recorder = &mut Recorder::new(gpu, &mut encoder, timer.as_deref());
        let mut record = || {
            if let Some((Ray { eye, focus, camera_target }, _)) = self.scare.filter(|_| steps > 0) {
                let slope = SCARE_RADIUS * (0.5 * camera.field_of_view).tan();
                let (axis, period) = ((focus - eye).normalize(), camera.period(simulation.scene()));
                let cone = ScareCone { apex: eye, slope, axis, camera_target, period };
                sim::live::record_scare(simulation, recorder, &cone)?;
            }
            for _ in 0..steps {
                simulation.record_step(recorder)?;
            }
            viewport.record(recorder, simulation, &camera, self.clock.lag())
        };
        // Recorded steps have already been counted, so they are submitted even after an error.
        let recorded = record();
        Status::request(simulation, &mut encoder, &mut self.status);
        match timer {
            Some(timer) => timer.end_frame(encoder, |encoder| {
                gpu.submit(encoder);
                Ok(())
            })?,
            None => drop(gpu.submit(encoder)),
        }
        if self.panels.shows_plots() {
            simulation.request_metrics();
        }
        self.drawn_camera = Some(camera);
        recorded.inspect_err(|_| self.last_tick = None)?;
        match &mut self.clip {
            Some(clip) if steps > 0 || self.last_tick.is_some() => clip
                .add_frame(&self.live, &camera, self.clock.lag())
                .inspect_err(|_| self.clip = None),
            _ => Ok(()),
        }
    }

    /// Takes on the counts, and announces each diagnostic when it first appears.
    fn apply_status(&mut self, status: &Status) {
        let census = status.census;
        (self.fish, self.refused) = (census.fish, census.refused);
        self.has_sampled = census.most_over_budget > 0;
        let earlier = std::mem::take(&mut self.diagnostics);
        for (kind, warning) in status.diagnostics(&self.live.simulation) {
            if !earlier.contains(&kind) {
                self.notifications.caution(warning);
            }
            self.diagnostics.push(kind);
        }
    }

    /// Applies the readbacks that have arrived. While paused it waits for them, since no later
    /// frame may come to collect them.
    fn collect_readbacks(&mut self) -> Result<()> {
        let blocks = self.last_tick.is_none();
        let take = if blocks { Readback::wait_for_oldest } else { Readback::take_ready };
        while let Some(status) = take(&mut self.status)? {
            self.apply_status(&status[0]);
        }
        self.history.collect(&mut self.live.simulation, blocks)?;
        if let Some(pick) = self.live.viewport.renderer.take_pick_result(blocks)? {
            (self.selected, self.controls.followed_target) = (pick.chosen, pick.target);
        }
        Ok(())
    }
}
