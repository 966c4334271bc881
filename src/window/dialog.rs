//! The frame and the buttons of a modal dialog, and the question that is asked of unsaved work.

use std::path::Path;

use egui::{Context, Id, Key, Modal, Modifiers, Ui};

/// What is to become of unsaved work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SaveAnswer {
    Save,
    Discard,
    Cancel,
}

/// Shows `contents` over everything else, which then gets no input from the pointer.
pub(crate) fn modal<T>(egui: &Context, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let shown = Modal::new(Id::unique("question")).show(egui, |ui| {
        ui.set_width(440.0_f32.min(egui.content_rect().width() - 30.0).max(0.0));
        ui.spacing_mut().item_spacing.y = 10.0;
        contents(ui)
    });
    shown.inner
}

/// Asks whether to save to `path`, and returns the answer once there is one.
pub(crate) fn ask_to_save(ui: &mut Ui, path: &Path) -> Option<SaveAnswer> {
    ui.strong(format!("Save the changes to {}?", path.display()));
    let buttons = [("Save", Key::Enter), ("Discard", Key::D), ("Cancel", Key::Escape)];
    button_row(ui, &buttons).map(|key| match key {
        Key::Enter => SaveAnswer::Save,
        Key::D => SaveAnswer::Discard,
        _ => SaveAnswer::Cancel,
    })
}

/// Shows a row of buttons, each with a key, and returns the key of the one that was chosen.
pub(crate) fn button_row(ui: &mut Ui, answers: &[(&str, Key)]) -> Option<Key> {
    let mut selected = None;
    ui.horizontal(|ui| {
        for &(label, key) in answers {
            let is_typed = ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
            if ui.add(egui::Button::new(label).shortcut_text(key.name())).clicked() || is_typed {
                selected = Some(key);
            }
        }
    });
    selected
}
