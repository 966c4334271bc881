//! Camera controls, and the actions of the pointer and the keys outside the panels.
//!
//! Events are read one by one, since on a slow adapter a whole drag can fall within one frame.

use std::f32::consts::FRAC_PI_2;

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Vec2};
use glam::Vec3;

use super::action::Action;
use crate::platform::IS_BROWSER;
use crate::{Camera, Follow, Scene};

const RADIANS_PER_POINT: f32 = 0.005;
const RADIANS_PER_KEY: f32 = 0.08;
const ZOOM_PER_NOTCH: f32 = 1.12;
const POINTS_PER_NOTCH: f32 = 40.0;
/// The factor by which the camera may go nearer or farther than its initial distance.
const MAX_ZOOM: f32 = 200.0;
/// The distance, in points, that the pointer must move for a click to become a drag.
const DRAG_THRESHOLD: f32 = 4.0;

pub(super) struct Controls {
    pub camera: Camera,
    /// The camera that the scene specifies, to which Home returns.
    pub initial_camera: Camera,
    /// The camera's target as last read back. While the camera follows fish, the GPU computes it.
    pub followed_target: Vec3,
    /// The shot that a camera that cuts had reached when input was last read.
    shot: Camera,
    pointer: Option<Pos2>,
    drag: Option<Drag>,
    /// Whether a text field or a menu had the keyboard when the last frame ended. egui has already
    /// closed either when its Escape arrives here, and that Escape must not also quit.
    was_typing: bool,
}

/// A pointer button that was pressed over the viewport and is still held.
struct Drag {
    button: PointerButton,
    pans: bool,
    origin: Pos2,
    has_moved: bool,
}

impl Controls {
    pub fn new(scene: &Scene) -> Self {
        let camera = Camera::new(scene);
        let followed_target = camera.target.into();
        Self {
            camera,
            initial_camera: camera,
            followed_target,
            shot: camera.at(scene, 0.0),
            pointer: None,
            drag: None,
            was_typing: false,
        }
    }

    /// Resets the camera if the scene's viewpoint has changed, or the followed species is gone.
    pub fn sync_to_scene(&mut self, scene: &Scene) {
        let is_gone = |follow| matches!(follow, Follow::Species(index) if index as usize >= scene.model.species.len());
        if Camera::new(scene) != self.initial_camera || self.camera.follow.is_some_and(is_gone) {
            self.initial_camera = Camera::new(scene);
            self.camera = self.initial_camera;
            self.shot = self.shots().at(scene, 0.0);
        }
    }

    /// Keeps the fish in view when a feed has grown the world of `scene`. A camera that the user
    /// has moved backs away in proportion.
    pub fn sync_to_growth(&mut self, scene: &Scene) {
        let Some(fitted) = scene.model.extension.as_ref().map(|_| Camera::new(scene)) else {
            return;
        };
        let (camera, initial) = (&mut self.camera, &mut self.initial_camera);
        if fitted.distance != initial.distance {
            camera.distance = fitted.distance * (camera.distance / initial.distance);
        }
        if camera.target == initial.target {
            camera.target = fitted.target;
        }
        (initial.distance, initial.target) = (fitted.distance, fitted.target);
    }

    pub fn is_cutting(&self) -> bool {
        self.camera.follow == Some(Follow::Shots)
    }

    /// Stops the cuts, if there are any, and keeps the present shot for the user to move.
    pub fn hold_shot(&mut self) {
        if self.is_cutting() {
            self.camera = self.shot;
        }
    }

    /// Holds the present shot, or else starts to cut between the scene's shots.
    pub fn toggle_cuts(&mut self) {
        if self.is_cutting() {
            self.hold_shot();
        } else {
            self.camera = self.shots();
        }
    }

    fn shots(&self) -> Camera {
        Camera { follow: Some(Follow::Shots), ..self.initial_camera }
    }

    /// Applies this frame's input to the camera, and returns the other actions that it asks for.
    /// Call it after the panels are laid out, so that input over them is ignored. While a dialog
    /// `is_asking`, the keys are its own.
    pub fn read_input(
        &mut self,
        egui: &egui::Context,
        scene: &Scene,
        time: f64,
        is_asking: bool,
    ) -> Vec<Action> {
        self.shot = self.shots().at(scene, time);
        let is_typing = egui.text_edit_focused() || egui::Popup::is_any_open(egui);
        let has_keyboard =
            !(std::mem::replace(&mut self.was_typing, is_typing) || is_typing || is_asking);
        let is_viewport = |position: Pos2| {
            egui.layer_id_at(position).is_none_or(|layer| layer.order == egui::Order::Background)
        };
        let window = egui.content_rect();
        let dropped = egui.input(|input| {
            Vec::from_iter(input.raw.dropped_files.iter().map(|file| file.path().into()))
        });
        let mut actions = Vec::from_iter((!dropped.is_empty()).then_some(Action::Drop(dropped)));
        // One finger is a pointer. A second ends its drag, and the two then pinch and pan.
        if let Some(touch) = egui.multi_touch().filter(|touch| is_viewport(touch.start_pos)) {
            self.drag = None;
            self.zoom(touch.zoom_delta.log(ZOOM_PER_NOTCH));
            self.pan(touch.translation_delta / window.height(), time);
        }
        for event in egui.input(|input| input.events.clone()) {
            match event {
                Event::Key { key, pressed: true, repeat, modifiers, .. } if has_keyboard => {
                    let pointer = self.pointer.unwrap_or(window.center());
                    let action = self.handle_key(key, modifiers, pointer, scene);
                    actions.extend(action.filter(|action| !repeat || action.repeats()));
                }
                Event::PointerButton { pos, button, pressed: true, modifiers }
                    if is_viewport(pos) && egui.multi_touch().is_none() =>
                {
                    let pans = button != PointerButton::Primary || modifiers.shift;
                    self.drag = Some(Drag { button, pans, origin: pos, has_moved: false });
                }
                Event::PointerButton { pos, button, pressed: false, .. } => {
                    let drag = self.drag.take_if(|drag| drag.button == button);
                    let is_click = drag.is_some_and(|drag| !drag.has_moved && !drag.pans);
                    actions.extend(is_click.then_some(Action::Pick(pos)));
                }
                Event::PointerMoved(position) => self.drag_to(position, window.height(), time),
                Event::MouseWheel { unit, delta, .. } if self.pointer.is_none_or(is_viewport) => {
                    let notch = if unit == MouseWheelUnit::Point { POINTS_PER_NOTCH } else { 1.0 };
                    self.zoom(delta.y / notch);
                }
                Event::Zoom(factor) => self.zoom(factor.log(ZOOM_PER_NOTCH)),
                _ => {}
            }
        }
        actions
    }

    fn handle_key(
        &mut self,
        key: Key,
        modifiers: Modifiers,
        pointer: Pos2,
        scene: &Scene,
    ) -> Option<Action> {
        if modifiers.command || modifiers.alt {
            // Other shortcuts are left to egui, which scales the panels with Ctrl and + or -.
            return match key {
                Key::S => Some(Action::Save(None)),
                Key::Q | Key::W => Some(Action::Quit),
                // macOS keeps F11 for itself.
                Key::F if modifiers.mac_cmd && modifiers.ctrl && !IS_BROWSER => {
                    Some(Action::ToggleFullScreen)
                }
                // Many of a Mac's keyboards have the brackets under Option.
                Key::OpenBracket | Key::CloseBracket if !modifiers.command => {
                    Action::from_key(key, pointer)
                }
                _ => None,
            };
        }
        match key {
            Key::ArrowLeft => self.orbit(Vec2::LEFT * RADIANS_PER_KEY),
            Key::ArrowRight => self.orbit(Vec2::RIGHT * RADIANS_PER_KEY),
            Key::ArrowUp => self.orbit(Vec2::Y * RADIANS_PER_KEY),
            Key::ArrowDown => self.orbit(-Vec2::Y * RADIANS_PER_KEY),
            Key::Plus | Key::Equals => self.zoom(1.0),
            Key::Minus => self.zoom(-1.0),
            _ => {}
        }
        let letter = key.name().to_lowercase().parse().ok().filter(char::is_ascii_alphabetic);
        // A scene's events take priority over the viewer's shortcuts, unless Shift is held.
        let is_scene_key =
            letter.is_some() && scene.model.events.iter().any(|event| event.key == letter);
        let shortcut = Action::from_key(key, pointer).filter(|_| !is_scene_key || modifiers.shift);
        shortcut.or(letter.map(Action::RunEvents))
    }

    fn drag_to(&mut self, position: Pos2, window_height: f32, time: f64) {
        let last = self.pointer.replace(position).unwrap_or(position);
        let Some(drag) = &mut self.drag else { return };
        let moved = position - if drag.has_moved { last } else { drag.origin };
        drag.has_moved |= moved.length() > DRAG_THRESHOLD;
        match (drag.has_moved, drag.pans) {
            (false, _) => {}
            (true, false) => self.orbit(moved * RADIANS_PER_POINT),
            (true, true) => self.pan(moved / window_height, time),
        }
    }

    fn orbit(&mut self, radians: Vec2) {
        self.hold_shot();
        self.camera.yaw -= radians.x;
        self.camera.pitch = (self.camera.pitch + radians.y).clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// Moves the target so that points at its depth stay under the pointer. `heights` is the
    /// pointer's movement in window heights.
    fn pan(&mut self, heights: Vec2, time: f64) {
        self.stop_following();
        let camera = &mut self.camera;
        let height = 2.0 * camera.distance * (0.5 * camera.field_of_view).tan();
        let shift = camera.turn(time) * Vec3::new(-heights.x, heights.y, 0.0) * height;
        camera.target = (Vec3::from(camera.target) + shift).into();
    }

    /// Stops following fish, and leaves the camera where it is.
    pub fn stop_following(&mut self) {
        self.hold_shot();
        if self.camera.follow.take().is_some() {
            self.camera.target = self.followed_target.into();
        }
    }

    fn zoom(&mut self, notches: f32) {
        self.hold_shot();
        let (distance, first) =
            (self.camera.distance / ZOOM_PER_NOTCH.powf(notches), self.initial_camera.distance);
        self.camera.distance = distance.clamp(first / MAX_ZOOM, first * MAX_ZOOM);
    }

    /// Returns the ray from the eye through `position`, which is in points like `window`.
    pub fn ray(&self, position: Pos2, window: egui::Rect, time: f64) -> Ray {
        let camera = if self.is_cutting() { &self.shot } else { &self.camera };
        let target =
            if camera.follow.is_some() { self.followed_target } else { camera.target.into() };
        let (rotation, slope) = (camera.turn(time), (0.5 * camera.field_of_view).tan());
        let across = (position - window.center()) * 2.0 * slope / window.height();
        let eye = target + rotation * Vec3::Z * camera.distance;
        let focus = eye + rotation * Vec3::new(across.x, -across.y, -1.0) * camera.distance;
        Ray { eye, focus, camera_target: target }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Ray {
    pub eye: Vec3,
    /// The point on the ray at the same view depth as the camera's target.
    pub focus: Vec3,
    pub camera_target: Vec3,
}
