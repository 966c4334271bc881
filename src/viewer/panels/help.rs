//! The overlay that lists the keys.

use std::collections::BTreeMap;

use egui::{Align2, Grid, ScrollArea, Ui, Window};

use crate::Scene;
use crate::platform::IS_BROWSER;
use crate::viewer::action::{DESKTOP_ONLY, HELP};
use crate::window::theme::ACCENT;

pub(super) fn show(egui: &egui::Context, scene: &Scene, is_open: &mut bool) {
    let window = Window::new("Keys").anchor(Align2::CENTER_CENTER, [0.0, 0.0]).open(is_open);
    let window = window.order(egui::Order::Foreground).resizable(false).collapsible(false);
    let height = egui.content_rect().height() - 60.0;
    window.show(egui, |ui| {
        let area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        area.show(ui, |ui| key_list(ui, scene));
    });
}

fn key_list(ui: &mut Ui, scene: &Scene) {
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 32.0;
        for (column, sections) in HELP.chunks(2).enumerate() {
            Grid::new(column).spacing([16.0, 2.0]).show(ui, |ui| {
                for (title, keys) in sections {
                    let works =
                        |(key, _): &(&str, &str)| !(IS_BROWSER && DESKTOP_ONLY.contains(key));
                    section(ui, title, keys.iter().copied().filter(works));
                }
            });
        }
    });
    let mut effects: BTreeMap<String, String> = BTreeMap::new();
    for event in &scene.model.events {
        let (Some(key), birth) = (event.key, &event.birth) else { continue };
        let effect = effects.entry(key.to_uppercase().collect()).or_default();
        let lead = if effect.is_empty() { "add" } else { "," };
        let species = &scene.model.species[birth.species as usize].name;
        effect.push_str(&format!("{lead} {} {species}", birth.count));
    }
    if !effects.is_empty() {
        let lines = effects.iter().map(|(key, effect)| (key.as_str(), effect.as_str()));
        Grid::new("events").spacing([16.0, 2.0]).show(ui, |ui| section(ui, "This scene", lines));
    }
}

fn section<'a>(ui: &mut Ui, title: &str, keys: impl Iterator<Item = (&'a str, &'a str)>) {
    ui.strong(title);
    ui.end_row();
    for (key, effect) in keys {
        ui.colored_label(ACCENT, key);
        ui.label(effect);
        ui.end_row();
    }
}
