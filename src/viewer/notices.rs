//! Messages over the water. Each also goes to the program round the window.

use std::time::{Duration, Instant};

use egui::{Align2, Area, Frame, Id, Order, RichText};

const NOTE_TIME: Duration = Duration::from_secs(6);
const WARNING_TIME: Duration = Duration::from_secs(12);

pub(super) struct Notices<'a> {
    tell: &'a dyn Fn(&str),
    latest: Option<Notice>,
    /// As last told.
    breakage: Option<String>,
}

struct Notice {
    text: String,
    is_warning: bool,
    until: Instant,
}

impl<'a> Notices<'a> {
    pub fn new(tell: &'a dyn Fn(&str)) -> Self {
        Self { tell, latest: None, breakage: None }
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.post(Notice {
            text: text.into(),
            is_warning: false,
            until: Instant::now() + NOTE_TIME,
        });
    }

    pub fn warn(&mut self, text: String) {
        self.post(Notice { text, is_warning: true, until: Instant::now() + WARNING_TIME });
    }

    fn post(&mut self, notice: Notice) {
        if self.latest.as_ref().is_none_or(|latest| latest.text != notice.text) {
            (self.tell)(&format!(
                "{}{}",
                if notice.is_warning { "error: " } else { "" },
                notice.text
            ));
        }
        self.latest = Some(notice);
    }

    /// `breakage` stays for as long as it is given.
    pub fn show(&mut self, egui: &egui::Context, breakage: Option<&str>) {
        if breakage != self.breakage.as_deref() {
            breakage.inspect(|problem| (self.tell)(&format!("error: {problem}")));
            self.breakage = breakage.map(String::from);
        }
        self.latest.take_if(|notice| notice.until < Instant::now());
        if self.latest.is_none() && breakage.is_none() {
            return;
        }
        let area = Area::new(Id::unique("notices")).order(Order::Foreground).interactable(false);
        area.anchor(Align2::CENTER_TOP, [0.0, 10.0]).show(egui, |ui| {
            ui.set_max_width((0.5 * egui.content_rect().width()).max(280.0));
            Frame::window(ui.style()).show(ui, |ui| {
                let red = ui.visuals().error_fg_color;
                if let Some(problem) = breakage {
                    ui.label(RichText::new(problem).monospace().color(red));
                    ui.label("The last good version runs on. Save again to retry.");
                }
                if let Some(Notice { text, is_warning, .. }) = &self.latest {
                    ui.colored_label(
                        if *is_warning { red } else { ui.visuals().text_color() },
                        text,
                    );
                }
            });
        });
    }
}
