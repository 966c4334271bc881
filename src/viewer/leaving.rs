//! Quits or opens another scene, and asks first if that would lose the user's tuning.

use super::action::{Action, Exit};
use super::changes::{Change, Setup};
use super::export;
use super::session::Session;
use crate::window::dialog::{self, SaveAnswer};
use crate::window::shell::Shell;
use crate::{Result, Scene};

impl Session<'_> {
    /// A page has none, because its address and the browser's history keep them.
    pub(super) fn has_unsaved_changes(&self) -> bool {
        self.host.page.is_none() && is_unsaved(self.live.wanted(), &self.saved_overrides)
    }

    /// Leaves the scene, or opens the dialog if it has unsaved changes.
    pub(super) fn ask_to_leave(&mut self, exit: Exit, shell: &mut Shell) -> Result<()> {
        if !self.has_unsaved_changes() {
            return self.leave(exit, shell);
        }
        // Nobody should have to answer for a scene that will not open.
        if let Exit::Open(source) = &exit {
            Scene::load(source, &Default::default())?;
        }
        self.leaving = Some(exit);
        Ok(())
    }

    pub(super) fn leave(&mut self, exit: Exit, shell: &mut Shell) -> Result<()> {
        let Exit::Open(source) = exit else {
            // Only the browser closes a page.
            if self.host.page.is_none() {
                shell.close();
            }
            return Ok(());
        };
        self.live.request(Change::Open(Scene::load(source, &Default::default())?.into()))
    }

    /// Shows the dialog while it is open, and turns its answer into an action.
    pub fn show_leaving_dialog(&mut self, egui: &egui::Context) {
        if self.leaving.is_none() {
            return;
        }
        // A full screen hides the pointer.
        egui.set_cursor_icon(egui::CursorIcon::Default);
        let path = export::default_scene_path(&self.live.wanted().scene);
        if let Some(answer) = dialog::modal(egui, |ui| dialog::ask_to_save(ui, &path)) {
            let exit = self.leaving.take().filter(|_| answer != SaveAnswer::Cancel);
            let saves = answer == SaveAnswer::Save;
            self.actions.extend(exit.map(|exit| Action::Leave { exit, saves }));
            egui.request_repaint();
        }
    }
}

/// Whether the scene has an override that it was not opened with and that is not among `saved`.
fn is_unsaved(Setup { scene, original, .. }: &Setup, saved: &[String]) -> bool {
    scene.source.set.iter().any(|set| !original.source.set.contains(set) && !saved.contains(set))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Overrides, scene_file};

    #[test]
    fn only_a_change_since_the_scene_was_opened_or_saved_is_unsaved() {
        let set = vec!["flock.alignment=2".into()];
        let overrides = Overrides { fish: Some(9), set, ..Overrides::default() };
        let original = Scene::parse("test", "seed = 2", &overrides).unwrap();
        let mut setup = Setup { scene: original.clone(), original, is_low_quality: true };
        assert!(!is_unsaved(&setup, &[]));
        setup.scene = scene_file::edited(&setup.scene, "flock.alignment=3").unwrap();
        assert!(is_unsaved(&setup, &[]));
        let saved = setup.scene.source.set.clone();
        assert!(!is_unsaved(&setup, &saved));
        setup.scene = scene_file::edited(&setup.scene, "flock.alignment=4").unwrap();
        assert!(is_unsaved(&setup, &saved));
        setup.scene = setup.original.clone();
        assert!(!is_unsaved(&setup, &saved));
    }
}
