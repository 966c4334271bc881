//! Layout and input helpers that several panels share.

use egui::{Align2, Context, Response, Window};

use crate::viewer::action::Action;

/// The gap between a panel and the window's edge, in points.
pub(super) const MARGIN: f32 = 10.0;
/// The height, in points, that the toolbar and a panel's title bar take.
const RESERVED_HEIGHT: f32 = 110.0;

/// Creates a panel that is anchored to a corner of the window, clear of the toolbar.
pub(super) fn corner_window<'a>(egui: &Context, title: &'a str, corner: Align2) -> Window<'a> {
    let lift = if corner.y() == egui::Align::Max { 50.0 } else { 0.0 };
    let offset = -corner.to_sign() * MARGIN - egui::vec2(0.0, lift);
    let max_height = (egui.content_rect().height() - RESERVED_HEIGHT).max(60.0);
    let window = Window::new(title).anchor(corner, offset).resizable(false).collapsible(false);
    // egui remembers the least room that a window has had, so the room is fixed here. The panel
    // itself is still only as tall as its contents.
    window.default_width(0.0).min_height(max_height).max_height(max_height)
}

/// Gives a widget its tooltip, and adds `action` if the widget was clicked.
pub(super) fn on_click(response: Response, hint: &str, action: Action, actions: &mut Vec<Action>) {
    actions.extend(response.on_hover_text(hint).clicked().then_some(action));
}

#[cfg(test)]
mod tests {
    use egui::{RawInput, Rect, ScrollArea, vec2};

    use super::*;

    /// Returns the height of a panel with contents of `wanted` points, in a window of `height`.
    fn panel_height(egui: &Context, height: f32, wanted: f32) -> f32 {
        let screen_rect = Some(Rect::from_min_size(egui::Pos2::ZERO, vec2(800.0, height)));
        let mut shown = 0.0;
        for _ in 0..4 {
            let mut output = egui.run_ui(RawInput { screen_rect, ..Default::default() }, |ui| {
                let panel =
                    corner_window(ui.ctx(), "Tune", Align2::LEFT_TOP).show(ui.ctx(), |ui| {
                        ScrollArea::vertical()
                            .show(ui, |ui| ui.allocate_space(vec2(300.0, wanted)));
                    });
                shown = panel.unwrap().response.rect.height();
            });
            output.textures_delta.clear();
        }
        shown
    }

    #[test]
    fn a_panel_regrows_with_the_window_but_not_past_its_contents() {
        let egui = Context::default();
        let [first, small, again] = [720.0, 250.0, 720.0].map(|at| panel_height(&egui, at, 2000.0));
        assert!(first > 550.0 && small < 200.0, "{first} {small}");
        assert_eq!(again, first);
        assert!(panel_height(&egui, 720.0, 100.0) < 170.0);
    }
}
