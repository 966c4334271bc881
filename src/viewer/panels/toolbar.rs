//! The toolbar at the foot of the window: panel toggles, playback controls and export.

use egui::{Align2, Area, Frame, Id, RichText, Ui, Vec2};

use super::view_state::ViewState;
use super::widgets::{MARGIN, on_click};
use crate::viewer::action::Action;
use crate::window::theme::ACCENT;

/// The width and the height of a data view's legend. They are in window heights, because its text
/// scales with the height, down to that of a window of `LEGEND_MIN_HEIGHT` points.
const LEGEND_SIZE: Vec2 = Vec2::new(0.52, 0.13);
const LEGEND_MIN_HEIGHT: f32 = 540.0;

/// Which panels the user has opened. This is remembered while all panels are hidden.
#[derive(Default)]
pub(in crate::viewer) struct OpenPanels {
    pub(super) page: Option<Page>,
    pub(super) plots: bool,
    pub help: bool,
}

/// The page that the panel on the left shows. Its name is its title.
#[derive(Clone, Copy, PartialEq, strum::AsRefStr)]
pub(super) enum Page {
    Scene,
    Tune,
    Look,
}

pub(super) fn show(
    egui: &egui::Context,
    open: &mut OpenPanels,
    view: &ViewState,
    actions: &mut Vec<Action>,
) {
    let (window, has_legend) =
        (egui.content_rect(), view.live.running.scene.model.extension.is_some());
    // The bar goes beside a legend, or above it in a narrow window.
    let [left, lift] = match LEGEND_SIZE * window.height().max(LEGEND_MIN_HEIGHT) {
        _ if !has_legend => [MARGIN, MARGIN],
        legend if legend.x < 0.5 * window.width() => [legend.x, MARGIN],
        legend => [MARGIN, legend.y + MARGIN],
    };
    Area::new(Id::unique("bar")).anchor(Align2::LEFT_BOTTOM, [left, -lift]).show(egui, |ui| {
        ui.set_max_width((window.width() - left - MARGIN).max(0.0));
        Frame::window(ui.style()).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                for page in [Page::Scene, Page::Tune, Page::Look] {
                    let is_open = open.page == Some(page);
                    if ui.selectable_label(is_open, page.as_ref()).clicked() {
                        open.page = (!is_open).then_some(page);
                    }
                }
                ui.toggle_value(&mut open.plots, "Plots");
                ui.toggle_value(&mut open.help, "Keys");
                ui.separator();
                playback_controls(ui, view, actions);
                ui.separator();
                export_controls(ui, view, actions);
                ui.separator();
                ui.label(format!("{} fish   {:.1} s", view.fish, view.live.time()));
                if view.live.is_building() {
                    ui.colored_label(ACCENT, "building…");
                } else if let Some(reached) = view.shortfall {
                    let text = format!("at {:.0}% speed", (100.0 * reached).max(1.0));
                    ui.colored_label(ui.visuals().warn_fg_color, text).on_hover_text(
                        "The adapter cannot keep up with the speed that is asked for. Use fewer \
                         fish, or a lighter picture",
                    );
                }
            });
        });
    });
}

fn playback_controls(ui: &mut Ui, view: &ViewState, actions: &mut Vec<Action>) {
    on_click(ui.button("Restart"), "R", Action::Restart, actions);
    let rewind = ui.menu_button("Rewind", |ui| {
        if view.live.rewind_steps().next().is_none() {
            ui.label("Nothing earlier yet");
        }
        egui::ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for step in view.live.rewind_steps() {
                let label = format!(
                    "{:.1} s, step {step}",
                    f64::from(step) * view.live.running.scene.model.dt
                );
                actions.extend(ui.button(label).clicked().then_some(Action::Rewind(Some(step))));
            }
        });
    });
    rewind.response.on_hover_text("Backspace");
    let pause = ui
        .add_sized([48.0, 18.0], egui::Button::new(if view.is_paused { "Play" } else { "Pause" }));
    on_click(pause, "Space", Action::TogglePause, actions);
    on_click(ui.button("Step"), "The full stop key", Action::Step, actions);
    on_click(ui.button("−"), "Slower ([)", Action::ScaleSpeed(0.5), actions);
    let speed = view.speed;
    ui.label(if speed < 1.0 { format!("1/{}×", speed.recip()) } else { format!("{speed}×") });
    on_click(ui.button("+"), "Faster (])", Action::ScaleSpeed(2.0), actions);
}

fn export_controls(ui: &mut Ui, view: &ViewState, actions: &mut Vec<Action>) {
    on_click(ui.button("Screenshot"), "I", Action::Screenshot, actions);
    if let Some(buttons) = view.page_buttons {
        for (label, hint) in buttons {
            on_click(ui.button(*label), hint, Action::PageButton(label), actions);
        }
        return;
    }
    let red = ui.visuals().error_fg_color;
    let clip = view.clip_seconds.map_or("Clip".into(), |seconds| {
        RichText::new(format!("End clip, {seconds:.1} s")).color(red)
    });
    on_click(ui.button(clip), "C", Action::ToggleClip, actions);
}
