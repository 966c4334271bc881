//! The view of the picture, which pans and zooms, draws the species' outlines on top, and turns the
//! pointer's input into edits.

use std::sync::Arc;

use egui::{
    Color32, ColorImage, CursorIcon, Event, Key, KeyboardShortcut, Modifiers, Painter,
    PointerButton, Pos2, Rect, Sense, Shape, Stroke, TextureHandle, TextureOptions, Ui, pos2, vec2,
};
use glam::Vec2;
use image::RgbaImage;

use super::document::Document;
use crate::species::{ClickSequence, Handle, Part, SpeciesModel, Tool};
use crate::window::theme::ACCENT;

/// How near a press must be to a handle to grab it, in egui points.
const GRAB_RADIUS: f32 = 9.0;
const MIDLINE: Color32 = Color32::from_rgb(255, 200, 70);
/// The colour that shows where the picture is transparent.
const BACKGROUND: Color32 = Color32::from_rgb(44, 58, 70);

#[derive(Default)]
pub(super) struct PictureView {
    texture: Option<(Arc<RgbaImage>, TextureHandle)>,
    /// The natural logarithm of the picture's size, relative to the size that fits the view.
    zoom: f32,
    /// The offset of the picture from the centre of the view, in egui points.
    pan: egui::Vec2,
    /// The clicks so far, the model that they apply to, and the tool that the user chose. The
    /// clicks are for the midline if that tool needs one first.
    sequence: Option<(ClickSequence, Arc<SpeciesModel>, Tool)>,
    /// The handle that is being dragged, and the offset in UV from the pointer to it.
    dragged: Option<(Handle, Vec2)>,
    pressed_at: Option<Pos2>,
}

/// The picture's rectangle on the screen.
#[derive(Clone, Copy)]
struct PictureRect(Rect);

impl PictureRect {
    fn to_screen(self, uv: Vec2) -> Pos2 {
        self.0.lerp_inside(vec2(uv.x, uv.y))
    }

    /// Converts a screen position to a UV, clamped to the range that a species file accepts.
    fn to_picture(self, point: Pos2) -> Vec2 {
        let uv = (point - self.0.min) / self.0.size();
        Vec2::new(uv.x, uv.y).clamp(Vec2::NEG_ONE, Vec2::splat(2.0))
    }

    /// Returns the nearest handle within reach of `pointer`, and the offset in UV to it.
    fn handle_near(self, doc: &Document, part: Part, pointer: Pos2) -> Option<(Handle, Vec2)> {
        let gap = |(_, uv): &(Handle, Vec2)| self.to_screen(*uv).distance(pointer);
        let near = handles(doc, part).into_iter().filter(|handle| gap(handle) <= GRAB_RADIUS);
        let (handle, uv) = near.min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        Some((handle, uv - self.to_picture(pointer)))
    }
}

impl PictureView {
    pub fn start(&mut self, tool: Tool, doc: &Document) {
        let model = doc.current.model.clone();
        self.sequence = Some((ClickSequence::start(tool, &model), model, tool));
    }

    pub fn tool(&self) -> Option<Tool> {
        self.sequence.as_ref().map(|(_, _, wanted)| *wanted)
    }

    pub fn cancel(&mut self) {
        self.sequence = None;
    }

    /// Cancels the tool if the species has changed, because its clicks apply only to the model that
    /// it started with.
    pub fn cancel_stale_tool(&mut self, doc: &Document) {
        let is_invalid = doc.current.problem.is_some();
        self.sequence
            .take_if(|(_, model, _)| is_invalid || !Arc::ptr_eq(model, &doc.current.model));
    }

    /// Takes back the last click, or cancels a tool that has none. Returns whether a tool was
    /// active.
    pub fn undo_click(&mut self) -> bool {
        let Some((sequence, ..)) = &mut self.sequence else { return false };
        if sequence.clicks.pop().is_none() {
            self.cancel();
        }
        true
    }

    /// Ends any drag, because another revision of the species may lack the handle.
    pub fn release_handle(&mut self) {
        self.dragged = None;
    }

    pub fn hint(&self, egui: &egui::Context) -> Option<String> {
        let (sequence, model, _) = self.sequence.as_ref()?;
        let prompt = sequence.prompt(model)?;
        let keys = match prompt.suggestion {
            Some(_) => "Space takes the ringed point, and Enter all the rest. ",
            None if sequence.can_finish(model) => "Enter ends it. ",
            None => "",
        };
        let undo = egui.format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, Key::Z));
        Some(format!("{}. {keys}{undo} takes a click back, and Escape gives up.", prompt.hint))
    }

    /// Fills `ui` with the view. It ignores input while it `is_covered` by a dialog.
    pub fn show(&mut self, ui: &mut Ui, doc: &mut Document, part: &mut Part, is_covered: bool) {
        let Some(picture) = doc.current.model.picture().cloned() else { return };
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::drag());
        if let Some(pointer) = response.hover_pos() {
            let scroll = ui.input(|input| input.smooth_scroll_delta.y);
            let zoom = (self.zoom + 0.004 * scroll).clamp(-1.0, 3.0);
            self.pan += (self.pan - (pointer - rect.center())) * ((zoom - self.zoom).exp() - 1.0);
            self.zoom = zoom;
        }
        if response.dragged() && !response.dragged_by(PointerButton::Primary) {
            self.pan += response.drag_delta();
        }
        let pixels = vec2(picture.width() as f32, picture.height() as f32);
        let size = pixels * (0.96 * (rect.size() / pixels).min_elem() * self.zoom.exp()).max(1e-3);
        self.pan = self.pan.clamp(-0.5 * size, 0.5 * size);
        let frame = PictureRect(Rect::from_center_size(rect.center() + self.pan, size));

        // Events are handled one by one, because a slow adapter may deliver several clicks in one
        // frame.
        let is_busy = is_covered || ui.ctx().any_popup_open() || ui.ctx().text_edit_focused();
        let events = ui.input(|input| input.events.clone());
        for event in events.iter().filter(|_| !is_busy) {
            let is_elsewhere = matches!(event, Event::PointerButton { pos, pressed: true, .. }
                if !rect.shrink(4.0).contains(*pos));
            if !is_elsewhere {
                self.on_event(event, frame, doc, part);
            }
        }

        let painter = ui.painter_at(rect);
        painter.rect_filled(frame.0, 0.0, BACKGROUND);
        let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        painter.image(self.texture_of(ui, picture), frame.0, whole, Color32::WHITE);
        self.paint_overlay(&painter, frame, doc, *part);
        if let Some(pointer) = response.hover_pos() {
            ui.ctx().set_cursor_icon(match self.sequence {
                Some(_) => CursorIcon::Crosshair,
                None if frame.handle_near(doc, *part, pointer).is_some() => CursorIcon::Grab,
                None => CursorIcon::Default,
            });
        }
    }

    fn texture_of(&mut self, ui: &Ui, picture: Arc<RgbaImage>) -> egui::TextureId {
        self.texture.take_if(|(shown, _)| !Arc::ptr_eq(shown, &picture));
        let (_, texture) = self.texture.get_or_insert_with(|| {
            let size = [picture.width() as usize, picture.height() as usize];
            let image = ColorImage::from_rgba_unmultiplied(size, picture.as_raw());
            (picture, ui.ctx().load_texture("picture", image, TextureOptions::LINEAR))
        });
        texture.id()
    }

    fn on_event(&mut self, event: &Event, frame: PictureRect, doc: &mut Document, part: &mut Part) {
        self.cancel_stale_tool(doc);
        if self.sequence.is_some() {
            return self.on_tool_event(event, frame, doc);
        }
        match *event {
            Event::PointerButton { pos, button: PointerButton::Primary, pressed, .. } => {
                doc.end_drag();
                self.dragged = frame.handle_near(doc, *part, pos).filter(|_| pressed);
                if pressed && self.dragged.is_none() {
                    *part = part_at(doc, frame.to_picture(pos)).unwrap_or(*part);
                }
            }
            Event::PointerMoved(pointer) => {
                if let Some((handle, offset)) = self.dragged {
                    let to = frame.to_picture(pointer) + offset;
                    doc.drag_edit("handle", |draft, model| draft.drag(model, *part, handle, to));
                }
            }
            _ => {}
        }
    }

    /// Passes an event to the active tool, and applies the tool once it has all its clicks.
    fn on_tool_event(&mut self, event: &Event, frame: PictureRect, doc: &mut Document) {
        let Some((sequence, model, _)) = &mut self.sequence else { return };
        let mut is_ending = false;
        match *event {
            Event::PointerButton { pos, button: PointerButton::Primary, pressed, .. } => {
                let start = std::mem::replace(&mut self.pressed_at, pressed.then_some(pos));
                // The midline may be drawn in one stroke.
                let ends_stroke = sequence.tool == Tool::Midline
                    && sequence.clicks.len() == 1
                    && start.is_some_and(|start| start.distance(pos) > 2.0 * GRAB_RADIUS);
                if pressed || ends_stroke {
                    sequence.click(model, frame.to_picture(pos));
                }
            }
            Event::Key { key: Key::Space, pressed: true, .. } => {
                sequence.accept_suggestion(model);
            }
            Event::Key { key: Key::Enter, pressed: true, .. } => {
                is_ending = sequence.can_finish(model)
            }
            Event::Key { key: Key::Escape, pressed: true, .. } => return self.cancel(),
            _ => {}
        }
        let is_done = is_ending || sequence.prompt(model).is_none();
        if let Some((sequence, _, wanted)) = self.sequence.take_if(|_| is_done) {
            let was_first_step = sequence.tool != wanted;
            doc.edit(|draft, model| sequence.finish(model, draft));
            if was_first_step && doc.current.problem.is_none() {
                self.start(wanted, doc);
            }
        }
    }

    fn paint_overlay(&self, painter: &Painter, frame: PictureRect, doc: &Document, selected: Part) {
        // Everything has a dark rim, to show on any picture.
        let line = |uvs: &[Vec2], width: f32, colour: Color32| {
            let points = Vec::from_iter(uvs.iter().map(|&uv| frame.to_screen(uv)));
            let rim = Stroke::new(width + 1.5, Color32::from_black_alpha(110));
            for stroke in [rim, Stroke::new(width, colour)] {
                let segment = |two: &[Pos2]| Shape::line_segment([two[0], two[1]], stroke);
                painter.extend(points.windows(2).map(segment));
            }
        };
        let dot = |uv: Vec2, colour: Color32| {
            painter.circle(frame.to_screen(uv), 4.0, colour, Stroke::new(1.0, Color32::BLACK));
        };
        let (draft, model) = (&doc.current.draft, &doc.current.model);
        let faint = Color32::from_white_alpha(130);
        if let Some((sequence, model, _)) = &self.sequence {
            for guide in sequence.guides(model) {
                line(&guide, 0.7, faint);
            }
            line(sequence.edge(model), 1.0, ACCENT);
            for &click in &sequence.clicks {
                dot(click, ACCENT);
            }
            if let Some(prompt) = sequence.prompt(model) {
                if let Some(guide) = prompt.guide {
                    line(&guide, 1.5, ACCENT);
                }
                if let Some(centre) = prompt.suggestion.map(|uv| frame.to_screen(uv)) {
                    painter.circle_stroke(centre, 7.0, Stroke::new(4.0, Color32::BLACK));
                    painter.circle_stroke(centre, 7.0, Stroke::new(2.0, Color32::WHITE));
                }
            }
            if sequence.tool != Tool::Midline
                && let Some(ends) = model.midline()
            {
                line(&ends, 1.0, MIDLINE);
            }
            return;
        }
        for part in draft.fins().into_iter().chain([Part::Body]) {
            let mut outline = model.outline(part);
            outline.extend(outline.first().copied());
            let (width, colour) = if part == selected { (1.5, ACCENT) } else { (0.7, faint) };
            line(&outline, width, colour);
        }
        if let Some(ends) = model.midline() {
            line(&ends, 1.0, MIDLINE);
        }
        for (handle, uv) in handles(doc, selected) {
            let colour = match handle {
                Handle::Midline { .. } => MIDLINE,
                Handle::Ring { .. } | Handle::Point { .. } => Color32::WHITE,
                _ => ACCENT,
            };
            dot(uv, colour);
        }
    }
}

/// Returns the handles of a part. There are none while the draft is invalid, because the model then
/// belongs to an earlier draft.
fn handles(doc: &Document, part: Part) -> Vec<(Handle, Vec2)> {
    match doc.current.problem {
        None => doc.current.draft.handles(&doc.current.model, part),
        Some(_) => Vec::new(),
    }
}

/// Returns the part at a UV. Fins are tested first, because they lie over the body.
fn part_at(doc: &Document, uv: Vec2) -> Option<Part> {
    doc.current.draft.fins().into_iter().chain([Part::Body]).find(|&part| {
        let outline = doc.current.model.outline(part);
        let sides = outline.iter().zip(outline.iter().cycle().skip(1));
        let crosses = |(a, b): &(&Vec2, &Vec2)| {
            (a.y > uv.y) != (b.y > uv.y) && ((**b - **a).perp_dot(uv - **a) > 0.0) == (b.y > a.y)
        };
        sides.filter(crosses).count() % 2 == 1
    })
}
