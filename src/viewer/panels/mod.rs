//! The egui panels. They read a [`ViewState`] and return actions. They never change the session
//! themselves, so a key and a button that do the same thing share one implementation.
//!
//! [`toolbar`] opens the others: the pages [`scene`], [`tune`] and [`look`] on the left, [`plots`]
//! on the right, and the [`help`] overlay. [`fish`] appears while a fish is selected. Each file is
//! named after the panel that it draws, and [`widgets`] holds what they share.

mod fish;
mod help;
mod look;
mod plots;
mod scene;
mod toolbar;
mod tune;
mod view_state;
mod widgets;

use egui::Align2;
use toolbar::{OpenPanels, Page};
pub(super) use view_state::ViewState;
use widgets::corner_window;

use super::action::Action;

#[derive(Default)]
pub(super) struct Panels {
    pub are_hidden: bool,
    pub is_full_screen: bool,
    pub open: OpenPanels,
    scene: scene::Form,
    tune: tune::Form,
}

impl Panels {
    pub fn shows_plots(&self) -> bool {
        self.open.plots && !self.are_hidden
    }

    /// Clears what the user typed for the previous scene.
    pub fn reset_forms(&mut self) {
        (self.scene, self.tune) = Default::default();
    }

    pub fn show(&mut self, egui: &egui::Context, view: &ViewState) -> Vec<Action> {
        let mut actions = Vec::new();
        if self.open.help {
            help::show(egui, &view.live.running.scene, &mut self.open.help);
        }
        if self.are_hidden {
            if self.is_full_screen && !self.open.help {
                egui.set_cursor_icon(egui::CursorIcon::None);
            }
            return actions;
        }
        toolbar::show(egui, &mut self.open, view, &mut actions);
        if let Some(page) = self.open.page {
            let mut is_open = true;
            let title = page.as_ref();
            corner_window(egui, title, Align2::LEFT_TOP).open(&mut is_open).show(egui, |ui| {
                ui.set_width(300.0);
                egui::ScrollArea::vertical().show(ui, |ui| match page {
                    Page::Scene => self.scene.show(ui, view, &mut actions),
                    Page::Tune => self.tune.show(ui, view.live, &mut actions),
                    Page::Look => look::show(ui, view, &mut actions),
                });
            });
            self.open.page.take_if(|_| !is_open);
        }
        let window = corner_window(egui, "Plots", Align2::RIGHT_TOP).open(&mut self.open.plots);
        window.show(egui, |ui| plots::show(ui, view.history));
        if let Some(selected) = &view.selected {
            fish::show(egui, selected, view, &mut actions);
        }
        actions
    }
}
