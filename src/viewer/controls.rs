//! What the mouse and the keys do.

use std::f32::consts::FRAC_PI_2;

use glam::Vec2;
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{Key, NamedKey};

use crate::Camera;

pub(crate) const CONTROLS: &str = "Drag or arrows: orbit. Wheel or + and -: zoom. Home: first view.
Space: pause. A: add fish. F: feed. F12: RenderDoc capture. Esc: quit.";

const RADIANS_PER_PIXEL: f32 = 0.005;
const RADIANS_PER_KEY: f32 = 0.08;
const ZOOM_PER_NOTCH: f32 = 1.12;
const PIXELS_PER_NOTCH: f64 = 40.0;
/// How much nearer or farther than the first view the camera may go.
const MOST_ZOOM: f32 = 200.0;

/// What an event asks of the session.
pub(super) enum Request {
    Redraw,
    TogglePause,
    /// The scene's events on this key.
    Events(char),
    Capture,
    Quit,
}

pub(super) struct Controls {
    pub camera: Camera,
    first_view: Camera,
    pointer: Option<Vec2>,
    dragging: bool,
}

impl Controls {
    pub fn new(camera: Camera) -> Self {
        Self { camera, first_view: camera, pointer: None, dragging: false }
    }

    pub fn handle(&mut self, event: &WindowEvent) -> Option<Request> {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => Some(Request::Quit),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => self.press(event),
            WindowEvent::MouseInput { button: MouseButton::Left, state, .. } => {
                self.dragging = *state == ElementState::Pressed;
                None
            }
            WindowEvent::CursorMoved { position, .. } => {
                let pointer = Vec2::new(position.x as f32, position.y as f32);
                let moved = pointer - self.pointer.replace(pointer)?;
                self.dragging.then(|| self.orbit(moved * RADIANS_PER_PIXEL))
            }
            WindowEvent::MouseWheel { delta, .. } => Some(self.zoom(match delta {
                MouseScrollDelta::LineDelta(_, notches) => *notches,
                MouseScrollDelta::PixelDelta(pixels) => (pixels.y / PIXELS_PER_NOTCH) as f32,
            })),
            _ => None,
        }
    }

    fn press(&mut self, event: &KeyEvent) -> Option<Request> {
        if event.state != ElementState::Pressed {
            return None;
        }
        Some(match event.logical_key.as_ref() {
            Key::Named(NamedKey::Escape) | Key::Character("q" | "Q") => Request::Quit,
            Key::Named(NamedKey::Space) if !event.repeat => Request::TogglePause,
            Key::Named(NamedKey::F12) if !event.repeat => Request::Capture,
            Key::Named(NamedKey::ArrowLeft) => self.orbit(Vec2::NEG_X * RADIANS_PER_KEY),
            Key::Named(NamedKey::ArrowRight) => self.orbit(Vec2::X * RADIANS_PER_KEY),
            Key::Named(NamedKey::ArrowUp) => self.orbit(Vec2::Y * RADIANS_PER_KEY),
            Key::Named(NamedKey::ArrowDown) => self.orbit(Vec2::NEG_Y * RADIANS_PER_KEY),
            Key::Character("+" | "=") => self.zoom(1.0),
            Key::Character("-") => self.zoom(-1.0),
            Key::Named(NamedKey::Home) => {
                self.camera = self.first_view;
                Request::Redraw
            }
            Key::Character(text) => {
                Request::Events(text.parse().ok().filter(char::is_ascii_alphabetic)?)
            }
            _ => return None,
        })
    }

    fn orbit(&mut self, radians: Vec2) -> Request {
        self.camera.yaw -= radians.x;
        self.camera.pitch = (self.camera.pitch + radians.y).clamp(-FRAC_PI_2, FRAC_PI_2);
        Request::Redraw
    }

    fn zoom(&mut self, notches: f32) -> Request {
        let (distance, first) =
            (self.camera.distance / ZOOM_PER_NOTCH.powf(notches), self.first_view.distance);
        self.camera.distance = distance.clamp(first / MOST_ZOOM, first * MOST_ZOOM);
        Request::Redraw
    }
}
