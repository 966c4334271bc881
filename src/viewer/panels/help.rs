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

/// Returns what an input of [`HELP`] is called here, or `None` if it does nothing here.
fn label(input: &'static str, is_mac: bool) -> Option<&'static str> {
    match input {
        _ if IS_BROWSER && DESKTOP_ONLY.contains(&input) => None,
        "Ctrl+S" if is_mac => Some("Cmd+S"),
        "F11" if is_mac => Some("Ctrl+Cmd+F"),
        // RenderDoc has no macOS version.
        "F12" if is_mac => None,
        _ => Some(input),
    }
}

fn key_list(ui: &mut Ui, scene: &Scene) {
    let is_mac = ui.ctx().os().is_mac();
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 32.0;
        for (column, sections) in HELP.chunks(2).enumerate() {
            Grid::new(column).spacing([16.0, 2.0]).show(ui, |ui| {
                for (title, keys) in sections {
                    let line = |&(key, effect)| Some((label(key, is_mac)?, effect));
                    section(ui, title, keys.iter().filter_map(line));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mac_is_shown_its_own_keys() {
        let inputs = HELP.iter().flat_map(|(_, keys)| keys.iter().map(|(input, _)| *input));
        assert!(inputs.clone().all(|input| label(input, false) == Some(input)));
        let on_mac = Vec::from_iter(inputs.filter_map(|input| label(input, true)));
        assert!(on_mac.contains(&"Cmd+S") && on_mac.contains(&"Ctrl+Cmd+F"));
        assert!(on_mac.iter().all(|input| !input.contains("Ctrl") || input.contains("Cmd")));
    }
}
