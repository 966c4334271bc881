//! One frame of the viewer: lay out the panels, apply the actions, step, draw and read back.

use std::time::Duration;

use super::action::Action;
use super::controls::{Controls, Ray};
use super::export::{self, CLIP_RATE};
use super::file_watcher;
use super::live_scene::{LiveScene, Outcome};
use super::page::Page;
use super::panels::ViewState;
use super::session::Session;
use crate::gpu::{Readback, Recorder};
use crate::platform::{IS_BROWSER, Instant};
use crate::sim::{ScareCone, Status};
use crate::window::clock::Clock;
use crate::window::job;
use crate::window::shell::{Program, Shell};
use crate::{Error, Result, sim};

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
            selected_rule_state: &self.selected_rule_state,
            follow: self.controls.camera.follow,
            speed: self.speed,
            shortfall: self.shortfall(),
            is_paused: self.last_tick.is_none(),
            clip_seconds: self.clip.as_ref().map(|clip| f64::from(clip.frames) / CLIP_RATE),
            page_buttons: self.host.page.map(|page| page.buttons()),
        };
        self.actions.extend(self.panels.show(&egui, &view));
        self.notifications.show(&egui, self.live.reload_error.as_deref(), self.live.is_drop_error);
        let is_asking = self.leaving.is_some();
        self.show_leaving_dialog(&egui);
        let (scene, time) = (&self.live.running.scene, self.time());
        let was_cutting = self.controls.is_cutting();
        self.actions.extend(self.controls.read_input(&egui, scene, time, is_asking));
        if was_cutting && !self.controls.is_cutting() {
            self.notifications.info("You have the camera. Press V to cut between shots again");
        }
        let is_in_use = egui.is_pointer_over_egui() || egui.text_edit_focused();
        if is_in_use && egui.input(|input| !input.events.is_empty()) {
            self.last_ui_input = Instant::now();
        }
        egui.request_repaint_after(file_watcher::POLL_INTERVAL);
    }

    fn update(&mut self, shell: &mut Shell) -> Result<()> {
        self.live.watch_files();
        let mut has_acted = self.apply_changes(shell)?;
        // An action that waits for a build holds back the later ones too, to keep their order.
        while let Some(action) = (self.actions).pop_front_if(|action| {
            !(self.live.is_handing_over()
                || action.awaits_restart() && self.live.is_restarting()
                || action.awaits_build() && self.live.is_building())
        }) {
            let outcome = self.dispatch(action, shell);
            self.report_recoverable(outcome)?;
            self.apply_changes(shell)?;
            has_acted = true;
        }
        for job in Vec::from_iter(self.screenshots.extract_if(.., |job| job.is_finished())) {
            let outcome = self.finish_screenshot(job);
            self.report_recoverable(outcome)?;
            has_acted = true;
        }
        self.sync_to_plots()?;
        self.controls.sync_to_growth(self.live.simulation.scene());

        let is_resized = self.live.resize(shell)?;
        let is_stale = is_resized || self.drawn_camera != Some(self.controls.camera);
        let yields_to_ui = self.clock.is_slow() && self.last_ui_input.elapsed() < UI_PRIORITY_TIME;
        if (is_stale || self.last_tick.is_some() && !yields_to_ui) && !self.live.is_handing_over() {
            let outcome = self.step_and_draw(shell);
            self.report_recoverable(outcome)?;
        }
        self.collect_readbacks()?;
        self.notifications.update_scene_warnings(self.live.running.scene.warnings());
        self.show_feed_warnings();
        if let Some(page) = self.host.page {
            self.sync_to_page(page);
        }
        shell.set_title(self.title());
        // The panels were laid out before this work, so they need another frame to show it.
        if self.last_tick.is_some() || is_stale || has_acted {
            shell.request_frame();
        }
        if self.live.is_building() || !self.screenshots.is_empty() || !self.status.is_empty() {
            shell.request_frame_after(job::POLL_INTERVAL);
        }
        if self.host.last_step.is_some_and(|last| self.live.simulation.step() >= last) {
            shell.close();
        }
        (self.host.check_interrupt)().or_else(|error| self.finish_exports().and(Err(error)))
    }

    fn may_close(&mut self) -> bool {
        let may_close = self.actions.is_empty() && !self.has_unsaved_changes();
        self.actions.extend((!may_close).then_some(Action::Quit));
        may_close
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

    /// Keeps the page's address up with the scene and the camera, and shows the page's messages.
    fn sync_to_page(&mut self, page: &dyn Page) {
        let scene = &self.live.running.scene;
        let view = export::view_overrides(scene, &self.controls);
        self.address.update(page, self.live.generation, scene, &view);
        page.take_note().into_iter().for_each(|note| self.notifications.info(note));
        let warnings = page.take_warnings();
        if !warnings.is_empty() {
            self.notifications.caution(warnings.join("\n"));
        }
    }

    fn show_feed_warnings(&mut self) {
        let warnings = self.live.simulation.feed_status().unwrap_or_default().warnings;
        let shown = std::mem::replace(&mut self.feed_warnings, warnings.len());
        for warning in warnings.into_iter().skip(shown) {
            self.notifications.info(warning);
        }
    }

    /// Moves the builds on, and acts on those that have ended. Returns whether any has.
    fn apply_changes(&mut self, shell: &Shell) -> Result<bool> {
        let was_building = self.live.is_building();
        let outcomes = self.live.update(shell.size());
        let has_ended = !outcomes.is_empty() || was_building && !self.live.is_building();
        for outcome in outcomes {
            match outcome {
                Outcome::Opened => {
                    self.controls = Controls::new(&self.live.running.scene);
                    (self.selected, self.address.has_opened) = (None, true);
                    self.saved_overrides.clear();
                    self.panels.reset_forms();
                }
                Outcome::Reloaded(file) => self.notifications.info(format!("Reloaded {file}")),
                Outcome::Dropped(file) => self.notifications.info(format!("Using {file}")),
                Outcome::Failed(error) => self.report_recoverable(Err(error))?,
            }
        }
        // A slider's change may have waited behind a build, and needed none itself.
        self.drawn_camera.take_if(|_| has_ended);
        self.sync_to_simulation().map(|()| has_ended)
    }

    /// Resets the clock, the selection, the camera and the plots if the simulation has been
    /// replaced.
    fn sync_to_simulation(&mut self) -> Result<()> {
        if self.generation.replace(self.live.generation) == Some(self.live.generation) {
            return Ok(());
        }
        let (scene, renderer) = (&self.live.running.scene, &mut self.live.viewport.renderer);
        renderer.select(self.selected.map(|fish| fish.id).or(scene.presentation.drawing.chosen));
        self.clock.align(scene.model.dt);
        self.drawn_camera = None;
        self.controls.sync_to_scene(scene);
        if self.live.simulation.step() == 0 {
            // New fish may cost far more than the old ones did.
            self.clock = Clock::new(scene.model.dt);
            self.history.clear_order();
        }
        self.history.clear_passes()
    }

    /// Starts the plots afresh when their panel opens, since nothing was measured while it was shut.
    fn sync_to_plots(&mut self) -> Result<()> {
        let was_measuring = std::mem::replace(&mut self.is_measuring, self.panels.shows_plots());
        if was_measuring || !self.is_measuring {
            return Ok(());
        }
        self.drawn_camera = None;
        self.history.clear_order();
        self.history.clear_passes()
    }

    /// Ticks the clock, and returns the number of steps that this frame takes.
    fn steps_due(&mut self) -> u32 {
        let speed = self.speed * self.live.running.scene.presentation.drawing.speed;
        let elapsed =
            self.last_tick.as_mut().map(|last| std::mem::replace(last, Instant::now()).elapsed());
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
        let timer = self.history.timer().filter(|_| self.is_measuring);
        let mut encoder = gpu.encoder("frame");
        let recorder = &mut Recorder::new(gpu, &mut encoder, timer);
        let mut record = || {
            if let Some((Ray { eye, focus, camera_target }, _)) = self.scare.filter(|_| steps > 0) {
                let slope = SCARE_RADIUS * (0.5 * camera.field_of_view).tan();
                let (axis, scene) = ((focus - eye).normalize(), simulation.scene());
                let period = camera.at(scene, now).period(scene);
                let cone = ScareCone { apex: eye, slope, axis, camera_target, period };
                sim::live::record_scare(simulation, recorder, &cone)?;
            }
            for _ in 0..steps {
                simulation.record_step(recorder)?;
            }
            if self.is_measuring {
                simulation.record_metrics(recorder);
            }
            viewport.record(recorder, simulation, &camera, self.clock.lag())
        };
        // Recorded steps have already been counted, so they are submitted even after an error.
        let recorded = record();
        Status::request(simulation, &mut encoder, &mut self.status);
        let has_moved = recorded.is_ok() && (steps > 0 || self.last_tick.is_some());
        let filmed = match self.clip.as_mut().filter(|_| has_moved) {
            Some(clip) => clip.add_frame(&mut encoder, &self.live, &camera, self.clock.lag()),
            None => Ok(()),
        };
        match self.is_measuring {
            true => self.history.submit(encoder)?,
            false => drop(gpu.submit(encoder)),
        }
        self.drawn_camera = Some(camera);
        recorded.inspect_err(|_| self.last_tick = None)?;
        filmed.inspect_err(|_| self.clip = None)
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
    /// frame may come to collect them. A browser cannot wait, and is asked for such frames instead.
    fn collect_readbacks(&mut self) -> Result<()> {
        let blocks = self.last_tick.is_none() && !IS_BROWSER;
        let take = if blocks { Readback::wait_for_oldest } else { Readback::take_ready };
        while let Some(status) = take(&mut self.status)? {
            self.apply_status(&status[0]);
        }
        self.history.collect(&mut self.live.simulation, blocks)?;
        if let Some(pick) = self.live.viewport.renderer.take_pick_result(blocks)? {
            (self.selected, self.controls.followed_target) = (pick.chosen, pick.target);
            self.selected_rule_state = pick.rule_state;
        }
        Ok(())
    }
}
