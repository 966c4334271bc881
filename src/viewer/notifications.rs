//! Messages shown at the top of the window. Each is also passed to the host's log.

use std::time::Duration;

use egui::{Align2, Area, Frame, Id, Order, RichText};

use crate::platform::{IS_BROWSER, Instant};

const INFO_DURATION: Duration = Duration::from_secs(6);
const WARNING_DURATION: Duration = Duration::from_secs(12);

pub(super) struct Notifications<'a> {
    log: &'a dyn Fn(&str),
    latest: Option<Notification>,
    /// The reload error that was last logged, so that it is not logged again every frame.
    reload_error: Option<String>,
    /// The scene's warnings at the last frame, without their numbers. It is `None` before the first
    /// frame, whose warnings the command has printed.
    scene_warnings: Option<Vec<String>>,
}

struct Notification {
    text: String,
    is_warning: bool,
    until: Instant,
}

impl<'a> Notifications<'a> {
    pub fn new(log: &'a dyn Fn(&str)) -> Self {
        Self { log, latest: None, reload_error: None, scene_warnings: None }
    }

    pub fn info(&mut self, text: impl Into<String>) {
        self.post("", text.into(), false);
    }

    pub fn warn(&mut self, text: String) {
        self.post("error: ", text, true);
    }

    /// Shows something that went wrong without stopping anything.
    pub fn caution(&mut self, text: String) {
        self.post("warning: ", text, true);
    }

    /// Shows each warning that an edit has brought. One whose numbers alone have changed is not new,
    /// so that a slider does not repeat it in every frame.
    pub fn update_scene_warnings(&mut self, warnings: &[String]) {
        let wording =
            |warning: &String| warning.replace(|c: char| c.is_ascii_digit() || c == '.', "");
        let earlier = self.scene_warnings.replace(warnings.iter().map(wording).collect());
        for warning in warnings {
            if earlier.as_ref().is_some_and(|earlier| !earlier.contains(&wording(warning))) {
                self.caution(warning.clone());
            }
        }
    }

    /// Replaces the current notification, and logs the new one after `prefix` unless its text is
    /// the same.
    fn post(&mut self, prefix: &str, text: String, is_warning: bool) {
        let duration = if is_warning { WARNING_DURATION } else { INFO_DURATION };
        if self.latest.as_ref().is_none_or(|latest| latest.text != text) {
            (self.log)(&format!("{prefix}{text}"));
        }
        self.latest = Some(Notification { text, is_warning, until: Instant::now() + duration });
    }

    /// Draws the current notification until it expires, and `reload_error` for as long as it is
    /// `Some`. That `is_drop` if its file was dropped, and not saved.
    pub fn show(&mut self, egui: &egui::Context, reload_error: Option<&str>, is_drop: bool) {
        if reload_error != self.reload_error.as_deref() {
            if let Some(error) = reload_error {
                (self.log)(&format!("error: {error}"));
            }
            self.reload_error = reload_error.map(String::from);
        }
        self.latest.take_if(|notification| notification.until < Instant::now());
        if self.latest.is_none() && reload_error.is_none() {
            return;
        }
        let area = Area::new(Id::unique("notices")).order(Order::Foreground).interactable(false);
        area.anchor(Align2::CENTER_TOP, [0.0, 10.0]).show(egui, |ui| {
            ui.set_max_width((0.5 * egui.content_rect().width()).max(280.0));
            Frame::window(ui.style()).show(ui, |ui| {
                let red = ui.visuals().error_fg_color;
                if let Some(error) = reload_error {
                    ui.label(RichText::new(error).monospace().color(red));
                    let verb = if is_drop || IS_BROWSER { "Drop it" } else { "Save" };
                    ui.label(format!("The last good version runs on. {verb} again to retry."));
                }
                if let Some(Notification { text, is_warning, .. }) = &self.latest {
                    let colour = if *is_warning { red } else { ui.visuals().text_color() };
                    ui.colored_label(colour, text);
                }
            });
        });
    }
}
