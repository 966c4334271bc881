//! The commands of the top bar, and their keyboard shortcuts.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui};

use super::state::{CloseAction, Editor, FileAction};

const COMMAND_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

#[derive(Clone, Copy)]
enum Command {
    Ask(FileAction),
    Save,
    Undo,
    Redo,
    Quit,
}

/// The label, the command and the shortcut of each button, from left to right.
const COMMANDS: [(&str, Command, Modifiers, Key); 9] = [
    ("Open…", Command::Ask(FileAction::Open), Modifiers::COMMAND, Key::O),
    ("Save", Command::Save, Modifiers::COMMAND, Key::S),
    ("Save as…", Command::Ask(FileAction::Save), COMMAND_SHIFT, Key::S),
    ("Picture…", Command::Ask(FileAction::OpenPicture), Modifiers::COMMAND, Key::P),
    ("Read FXL…", Command::Ask(FileAction::ReadFxl), Modifiers::COMMAND, Key::I),
    ("Write FXL…", Command::Ask(FileAction::WriteFxl), Modifiers::COMMAND, Key::E),
    ("Undo", Command::Undo, Modifiers::COMMAND, Key::Z),
    ("Redo", Command::Redo, COMMAND_SHIFT, Key::Z),
    ("Quit", Command::Quit, Modifiers::COMMAND, Key::Q),
];

/// Shortcuts with no button: the usual ones for redoing on Windows, and for closing on macOS.
const ALIASES: [(Command, Key); 2] = [(Command::Redo, Key::Y), (Command::Quit, Key::W)];

/// Returns the command of a key. egui's `COMMAND` is Cmd on macOS, and Ctrl elsewhere.
fn command_of(key: Key, modifiers: Modifiers) -> Option<Command> {
    let buttons = COMMANDS.map(|(_, command, modifiers, key)| (command, modifiers, key));
    let aliases = ALIASES.map(|(command, key)| (command, Modifiers::COMMAND, key));
    let mut all = buttons.into_iter().chain(aliases);
    all.find(|it| it.2 == key && modifiers.matches_exact(it.1)).map(|it| it.0)
}

impl Editor {
    fn run_command(&mut self, command: Command) {
        self.notice = None;
        self.view.release_handle();
        match command {
            Command::Ask(action) => self.ask_for_path(action),
            Command::Save => self.save(None),
            Command::Undo if self.view.undo_click() => {}
            Command::Undo => self.doc.undo(),
            Command::Redo => self.doc.redo(),
            Command::Quit => self.request_close(CloseAction::Quit),
        }
    }

    /// Runs this frame's shortcuts, in the order in which they were pressed.
    pub(super) fn run_shortcuts(&mut self, ui: &Ui) {
        for event in ui.input(|input| input.events.clone()) {
            let egui::Event::Key { key, modifiers, pressed: true, .. } = event else { continue };
            // A text field has an undo and a redo of its own, and Ctrl+W deletes a word there.
            let is_text_key = matches!(key, Key::Z | Key::Y) || key == Key::W && modifiers.ctrl;
            let is_for_text = is_text_key && ui.ctx().text_edit_focused();
            let is_taken = self.dialog.is_some() || is_for_text;
            if !is_taken && let Some(command) = command_of(key, modifiers) {
                self.run_command(command);
            }
        }
    }

    pub(super) fn show_commands(&mut self, ui: &mut Ui) {
        for (label, command, modifiers, key) in COMMANDS {
            let is_enabled = match command {
                Command::Undo => self.doc.can_undo() || self.view.tool().is_some(),
                Command::Redo => self.doc.can_redo(),
                _ => true,
            };
            if let Command::Ask(FileAction::OpenPicture) | Command::Undo | Command::Quit = command {
                ui.separator();
            }
            let keys = ui.ctx().format_shortcut(&KeyboardShortcut::new(modifiers, key));
            if ui.add_enabled(is_enabled, Button::new(label)).on_hover_text(keys).clicked() {
                self.run_command(command);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortcuts_take_the_command_key_of_each_system() {
        let [control, cmd] =
            [Modifiers::CTRL, Modifiers::MAC_CMD].map(|it| it | Modifiers::COMMAND);
        for held in [control, cmd] {
            assert!(matches!(command_of(Key::S, held), Some(Command::Save)));
            assert!(matches!(command_of(Key::Z, held | Modifiers::SHIFT), Some(Command::Redo)));
            assert!(matches!(command_of(Key::Y, held), Some(Command::Redo)));
            assert!(matches!(command_of(Key::W, held), Some(Command::Quit)));
        }
        // This is the Control key of a Mac.
        assert!(command_of(Key::S, Modifiers::CTRL).is_none());
    }
}
