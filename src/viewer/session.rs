//! The viewer's state, which lasts as long as its window.

use std::collections::VecDeque;

use super::action::{Action, Exit};
use super::controls::{Controls, Ray};
use super::export::Clip;
use super::host::Host;
use super::live_scene::LiveScene;
use super::notifications::Notifications;
use super::page::AddressState;
use super::panels::Panels;
use super::plot_history::PlotHistory;
use crate::gpu::{Debugger, Readback};
use crate::platform::Instant;
use crate::scene::MAX_STATE;
use crate::sim::{Diagnostic, Status};
use crate::window::clock::Clock;
use crate::window::job::Job;
use crate::window::shell::Shell;
use crate::{Camera, Fish, Result, Simulation};

pub(crate) struct Session<'a> {
    pub(super) host: &'a Host<'a>,
    pub(super) debugger: Option<Debugger>,
    pub(super) live: LiveScene,
    pub(super) controls: Controls,
    pub(super) panels: Panels,
    pub(super) notifications: Notifications<'a>,
    pub(super) history: PlotHistory,
    /// Whether frames take the measurements for the plots.
    pub(super) is_measuring: bool,
    pub(super) status: Readback<Status>,
    /// The number of live fish, as last read back.
    pub(super) fish: u32,
    /// The number of new fish that the simulation has refused to spawn, as last read back.
    pub(super) refused: u32,
    /// Whether any search has been past the neighbour budget.
    pub(super) has_sampled: bool,
    /// What has gone wrong in the steps so far.
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The number of the feed's warnings that have been shown.
    pub(super) feed_warnings: usize,
    pub(super) clock: Clock,
    /// The playback speed, as a multiple of the scene's own.
    pub(super) speed: f64,
    /// When the clock last ticked, or `None` while paused.
    pub(super) last_tick: Option<Instant>,
    /// The single steps that the user has asked for and that have not yet been taken.
    pub(super) pending_steps: u32,
    /// The ray along which fish are being scared, and the simulated time at which that ends.
    pub(super) scare: Option<(Ray, f64)>,
    pub(super) selected: Option<Fish>,
    /// The floats that the rule keeps for the selected fish.
    pub(super) selected_rule_state: [f32; MAX_STATE],
    pub(super) clip: Option<Clip>,
    /// The screenshots that are being drawn, each of which ends as the bytes of a PNG file.
    pub(super) screenshots: Vec<Job<Vec<u8>>>,
    /// The scene's overrides when it was last saved, as `KEY=VALUE`.
    pub(super) saved_overrides: Vec<String>,
    /// The way out that waits for the user to say whether to save first.
    pub(super) leaving: Option<Exit>,
    /// The last letter pressed, if the scene has no event on it.
    pub(super) unbound_key: Option<char>,
    /// The camera that the viewport was last drawn with, or `None` when it must be drawn again.
    pub(super) drawn_camera: Option<Camera>,
    /// The [`LiveScene::generation`] that the clock and the viewport were set up for.
    pub(super) generation: Option<u32>,
    pub(super) last_ui_input: Instant,
    pub(super) address: AddressState,
    /// The actions that are waiting to be dispatched, oldest first.
    pub(super) actions: VecDeque<Action>,
}

impl<'a> Session<'a> {
    pub fn open(shell: &mut Shell, host: &'a Host<'a>, simulation: Simulation) -> Result<Self> {
        let live = LiveScene::new(shell, simulation)?;
        let mut debugger = Debugger::find();
        if let Some(debugger) = &mut debugger {
            debugger.release_keys();
        }
        let mut notifications = Notifications::new(host.log);
        if live.running.is_low_quality {
            notifications.info(
                "This is a software adapter, so the picture starts lighter: fewer pixels and effects. \
                 Fewer fish would swim faster",
            );
        }
        Ok(Self {
            host,
            debugger,
            controls: Controls::new(&live.running.scene),
            panels: Panels::default(),
            notifications,
            history: PlotHistory::new(&shell.gpu)?,
            is_measuring: false,
            status: Readback::new(&shell.gpu, "status", 1),
            fish: live.running.scene.model.fish,
            refused: 0,
            has_sampled: false,
            diagnostics: Vec::new(),
            feed_warnings: 0,
            clock: Clock::new(live.running.scene.model.dt),
            live,
            speed: 1.0,
            last_tick: Some(Instant::now()),
            pending_steps: 0,
            scare: None,
            selected: None,
            selected_rule_state: Default::default(),
            clip: None,
            screenshots: Vec::new(),
            saved_overrides: Vec::new(),
            leaving: None,
            unbound_key: None,
            drawn_camera: None,
            generation: None,
            last_ui_input: Instant::now(),
            address: AddressState::default(),
            actions: VecDeque::from_iter(host.is_full_screen.then_some(Action::ToggleFullScreen)),
        })
    }

    /// Returns the simulated time that the picture shows, which lags the simulation by up to a
    /// step.
    pub fn time(&self) -> f64 {
        self.live.time() - self.clock.lag()
    }

    /// Returns the fraction of the requested speed that is reached, while the adapter cannot keep
    /// up. A clip does not follow real time.
    pub fn shortfall(&self) -> Option<f64> {
        self.clock.shortfall().filter(|_| self.last_tick.is_some() && self.clip.is_none())
    }

    /// Returns the window's title, which also serves as a status line.
    pub fn title(&self) -> String {
        let (simulation, fish, refused) = (&self.live.simulation, self.fish, self.refused);
        let feed = simulation.feed_status().unwrap_or_default();
        let parts = [
            Some(format!("baitball - {} - {fish} fish", self.live.running.scene.source.name)),
            simulation.gpu().is_software().then(|| "software adapter".into()),
            feed.is_demo.then(|| "demo data".into()),
            feed.stale.map(|_| "stale".into()),
            self.last_tick.is_none().then(|| format!("paused at step {}", simulation.step())),
            self.live.is_building().then(|| "building".into()),
            self.shortfall().map(|_| "slower than asked".into()),
            self.controls.is_cutting().then(|| "cutting".into()),
            self.selected.map(|fish| format!("chosen {}", fish.id)),
            self.leaving.as_ref().map(|_| "unsaved: save it first?".into()),
            self.clip.as_ref().map(|_| "recording".into()),
            self.live.reload_error.as_ref().map(|_| "a file has an error".into()),
            (refused > 0).then(|| simulation.refusal(refused)),
            self.has_sampled.then(|| simulation.scene().model.flock.over_budget_summary().into()),
            self.diagnostics.first().map(|kind| kind.summary().into()),
            self.unbound_key.map(|key| {
                format!("this scene has no [[event]] on key {}", key.to_ascii_uppercase())
            }),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(" - ")
    }
}
