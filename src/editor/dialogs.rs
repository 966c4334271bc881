//! The modal dialogs, which ask for a path or confirm a step that would lose work.

use std::path::{Path, PathBuf};

use egui::{Id, Key, TextEdit, Ui};

use super::state::{Dialog, Editor, FileAction};
use crate::window::dialog::{SaveAnswer, ask_to_save, button_row, modal};

impl Editor {
    pub(super) fn show_dialog(&mut self, ui: &Ui) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let is_answered = modal(ui.ctx(), |ui| self.show_dialog_content(ui, &mut dialog));
        // An answer may have opened another dialog, which must not be replaced.
        if !is_answered {
            self.dialog = Some(dialog);
        }
    }

    /// Shows the content of a dialog, and returns whether the user has answered it.
    fn show_dialog_content(&mut self, ui: &mut Ui, dialog: &mut Dialog) -> bool {
        match dialog {
            Dialog::Path { action, typed, problem, is_new } => {
                let (heading, verb) = match action {
                    FileAction::Open => {
                        ("Open a species file or a built-in name, or start from a picture", "Open")
                    }
                    FileAction::Save => ("Save the species as", "Save"),
                    FileAction::OpenPicture => ("Open a side view: PNG, JPEG or GIF", "Open"),
                    FileAction::ReadFxl => ("Read texture points from an FXL file", "Read"),
                    FileAction::WriteFxl => ("Write the texture points to an FXL file", "Write"),
                };
                ui.strong(heading);
                path_field(ui, typed, std::mem::take(is_new));
                let folder = std::env::current_dir().unwrap_or_default();
                ui.weak(format!("Paths start from {}", folder.display()));
                if let Some(problem) = problem {
                    ui.colored_label(ui.visuals().error_fg_color, problem.as_str());
                }
                match button_row(ui, &[(verb, Key::Enter), ("Cancel", Key::Escape)]) {
                    Some(Key::Enter) if !typed.trim().is_empty() => {
                        let outcome = self.run_file_action(*action, typed_path(typed));
                        *problem = outcome.err().map(|error| error.to_string());
                        problem.is_none()
                    }
                    answer => answer == Some(Key::Escape),
                }
            }
            Dialog::Replace(action, path, then) => {
                ui.strong(format!("Replace {}?", path.display()));
                ui.label("That file was not opened here, or has changed since.");
                let answer = button_row(ui, &[("Replace", Key::R), ("Cancel", Key::Escape)]);
                if answer == Some(Key::R)
                    && let Err(error) = self.overwrite(*action, path.clone(), then.take())
                {
                    self.report(Err(error));
                }
                answer.is_some()
            }
            Dialog::Unsaved(close) => {
                let answer = ask_to_save(ui, self.doc.path());
                match answer {
                    Some(SaveAnswer::Save) => self.save(Some(close.clone())),
                    Some(SaveAnswer::Discard) => self.close_document(close.clone()),
                    Some(SaveAnswer::Cancel) | None => {}
                }
                answer.is_some()
            }
        }
    }
}

fn path_field(ui: &mut Ui, typed: &mut String, selects_all: bool) {
    let id = Id::unique("path");
    if selects_all {
        let ends = [0, typed.chars().count()].map(egui::text::CCursor::new);
        let mut state = egui::text_edit::TextEditState::default();
        state.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
        state.store(ui.ctx(), id);
    }
    if !ui.memory(|memory| memory.has_focus(id)) {
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    ui.add(TextEdit::singleline(typed).id(id).return_key(None).desired_width(f32::INFINITY));
}

/// Removes the quotes that a file manager adds, and expands `~` to the home folder.
fn typed_path(typed: &str) -> PathBuf {
    let path = Path::new(typed.trim().trim_matches(['"', '\'']));
    let from_home = path.strip_prefix("~").ok().zip(std::env::home_dir());
    from_home.map_or(path.into(), |(rest, home)| home.join(rest))
}
