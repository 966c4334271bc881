//! The species editor: a window with sliders, a picture to trace, and a swimming preview. Every
//! control edits the species' TOML and the model is rebuilt from that, so what is shown is what
//! will be saved.
//!
//! - `document` holds the open species and its undo history.
//! - `sliders` and `picture_view` edit the document, and `preview` draws it.
//! - `state` gathers these into the `Editor`.
//! - `files`, `dialogs`, `commands` and `parts` each add one group of actions or controls to it.
//! - This file opens the window and lays the panels out.

mod commands;
mod dialogs;
mod document;
mod files;
mod parts;
mod picture_view;
mod preview;
mod sliders;
mod state;

use std::path::Path;

use document::Document;
use egui::{CentralPanel, Frame, Panel, Ui};
use picture_view::PictureView;
use preview::Preview;
use state::{CloseAction, Dialog, Editor, notice};

use crate::species::Part;
use crate::window::shell::{Program, Shell};
use crate::window::theme::ACCENT;
use crate::{GpuOptions, Result};

/// The fraction of the height that the preview takes when there is a picture under it.
const PREVIEW_FRACTION: f32 = 0.36;

/// Edits a species in a window until that is closed. See [`Document::open`] for what `source` may
/// be.
pub(crate) fn edit(
    source: &Path,
    output: Option<&Path>,
    picture: Option<&Path>,
    options: &GpuOptions,
) -> Result<()> {
    let mut doc = Document::open(source, output)?;
    if let Some(picture) = picture {
        doc.set_picture(picture)?;
    }
    let opened = format!("Opened {}", source.display());
    let open = |shell: &mut Shell| {
        Ok(Editor {
            preview: Preview::new(shell, &doc.current.model)?,
            notice: (!doc.report.is_empty()).then(|| notice(&opened, &doc.report)),
            doc,
            part: Part::Body,
            view: PictureView::default(),
            dialog: None,
            is_closing: false,
        })
    };
    crate::window::desktop::run(options, open).map(drop)
}

impl Editor {
    /// Shows a hint or a notice, and any error under it. The panel always has room for both lines,
    /// so that the picture does not move as they change.
    fn show_hint(&self, ui: &mut Ui) {
        let (model, error_colour) = (&self.doc.current.model, ui.visuals().error_fg_color);
        let default = match (model.picture(), model.midline()) {
            (None, _) => {
                "Drag the fish to turn it. To give it a skin, press Picture… or drop a side view here."
            }
            _ if model.has_texture_points(self.part) => {
                "Drag the white texture points to move the picture on this part. The wheel zooms, and the right button pans."
            }
            (_, None) => "Press Fit automatically, or draw the midline and then trace each part.",
            _ => {
                "Click a part to choose it, and drag its points. The wheel zooms, and the right button pans."
            }
        };
        match (&self.notice, self.view.hint(ui.ctx())) {
            (_, Some(hint)) => ui.colored_label(ACCENT, hint),
            (Some(Ok(message)), _) => ui.colored_label(ACCENT, message),
            (Some(Err(failure)), _) => ui.colored_label(error_colour, failure),
            (None, None) => ui.label(default),
        };
        if let Some(problem) = &self.doc.current.problem {
            ui.colored_label(error_colour, problem);
        }
    }

    fn title(&self) -> String {
        let name = self.doc.path().file_name().unwrap_or_default().display();
        let state = match &self.dialog {
            Some(Dialog::Unsaved(_)) => " (unsaved: save it first?)",
            _ if self.doc.current.problem.is_some() => " (unsaved, with an error)",
            _ if self.doc.is_unsaved() => " (unsaved)",
            _ => "",
        };
        format!("{name}{state} - baitball species editor")
    }
}

impl Program for Editor {
    fn ui(&mut self, ui: &mut Ui) {
        if ui.input(|input| input.pointer.any_pressed()) {
            self.notice = None;
        }
        self.run_shortcuts(ui);
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            self.open_dropped(file.path());
        }

        Panel::top("commands").show(ui, |ui| ui.horizontal(|ui| self.show_commands(ui)));
        Panel::bottom("hint").exact_size(44.0).show(ui, |ui| self.show_hint(ui));
        Panel::left("parts").resizable(false).exact_size(310.0).show(ui, |ui| self.show_parts(ui));
        if self.doc.current.model.picture().is_some() {
            let height = (PREVIEW_FRACTION * ui.available_height()).max(0.0);
            let panel = Panel::top("preview").frame(Frame::NONE).exact_size(height);
            panel.show(ui, |ui| self.preview.show(ui));
            CentralPanel::default().show(ui, |ui| {
                ui.horizontal_wrapped(|ui| self.show_tools(ui));
                self.view.show(ui, &mut self.doc, &mut self.part, self.dialog.is_some());
            });
        } else {
            CentralPanel::no_frame().show(ui, |ui| self.preview.show(ui));
        }
        self.show_dialog(ui);
    }

    fn update(&mut self, shell: &mut Shell) -> Result<()> {
        let is_dragging = shell.egui.input(|input| input.pointer.any_down());
        if !is_dragging {
            self.doc.end_drag();
        }
        self.view.cancel_stale_tool(&self.doc);
        shell.set_title(self.title());
        if self.is_closing {
            shell.close();
        }
        self.preview.draw(shell, &self.doc.current.model, is_dragging)
    }

    fn may_close(&mut self) -> bool {
        self.request_close(CloseAction::Quit);
        self.is_closing
    }
}
