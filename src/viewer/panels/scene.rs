//! The Scene page: opening a scene, changing its keys and saving it.

use std::path::PathBuf;

use egui::{ComboBox, Key, TextEdit, Ui};

use super::view_state::ViewState;
use crate::Scene;
use crate::viewer::action::Action;
use crate::viewer::export;

/// The contents of the page's text fields.
#[derive(Default)]
pub(super) struct Form {
    to_open: String,
    /// The scene's fish count when this field was filled in, and the field's text. The field is
    /// reset when that count changes.
    fish: Option<(u32, String)>,
    assignment: String,
    to_save: Option<String>,
}

impl Form {
    pub fn show(&mut self, ui: &mut Ui, view: &ViewState, actions: &mut Vec<Action>) {
        let scene = &view.live.wanted().scene;
        let combo_box = ComboBox::from_id_salt("scene").selected_text(scene.source.name.clone());
        combo_box.width(ui.available_width()).height(480.0).show_ui(ui, |ui| {
            for name in Scene::built_in_names() {
                let is_clicked = ui.selectable_label(name == scene.source.name, name).clicked();
                actions.extend(is_clicked.then(|| Action::Open(name.into())));
            }
        });
        ui.label(scene.description());
        if text_entry(ui, &mut self.to_open, "a scene file, or drop one here", "Open") {
            actions.push(Action::Open(self.to_open.trim().into()));
        }

        ui.separator();
        if crate::dataviz::feed_of(scene).is_none_or(|feed| feed.is_demo()) {
            self.fish.take_if(|(count, _)| *count != scene.model.fish);
            let (_, text) =
                self.fish.get_or_insert_with(|| (scene.model.fish, scene.model.fish.to_string()));
            ui.label("Start again with this many fish");
            if text_entry(ui, text, "", "Restart") {
                actions.push(Action::SetKey(format!("fish={}", text.replace([',', ' '], ""))));
            }
        }
        ui.label("Change any key, as --set does");
        if text_entry(ui, &mut self.assignment, "world.boundary=wrap", "Set") {
            actions.push(Action::SetKey(self.assignment.clone()));
        }

        ui.separator();
        ui.label("Save the scene with your changes and this view");
        let default_path = || export::default_scene_path(scene).display().to_string();
        let text = self.to_save.get_or_insert_with(default_path);
        let path = PathBuf::from(text.trim());
        let replaces = path.exists() && scene.source.path.as_ref() != Some(&path);
        if text_entry(ui, text, "scene.toml", if replaces { "Replace" } else { "Save" }) {
            actions.push(Action::Save(Some(path)));
        }
        let undo = ui.button("Undo my changes").on_hover_text("Back to the scene as it was opened");
        actions.extend(undo.clicked().then_some(Action::Revert));
    }
}

/// Draws a text field and its button. Returns true when the user submits text that is not blank,
/// with Enter or the button.
fn text_entry(ui: &mut Ui, text: &mut String, hint: &str, button_label: &str) -> bool {
    let row = ui.horizontal(|ui| {
        let width = ui.available_width() - 76.0;
        let line = ui.add(TextEdit::singleline(text).hint_text(hint).desired_width(width));
        let is_entered = line.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        ui.button(button_label).clicked() || is_entered
    });
    row.inner && !text.trim().is_empty()
}
