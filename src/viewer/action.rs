//! What a user can ask of the viewer, by key, pointer or panel.

use std::path::PathBuf;

use egui::{Key, Pos2};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    TogglePause,
    Step,
    /// Multiplies the speed.
    Hasten(f64),
    Restart,
    /// To the bookmark at this step, or else to a recent one.
    Rewind(Option<u32>),
    /// A built-in scene's name, or a file.
    Open(PathBuf),
    /// A dial's `KEY=VALUE`.
    Turn(String),
    /// Any other `KEY=VALUE`.
    Set(String),
    /// Goes back to the scene as it was opened.
    Revert,
    /// Draws fewer pixels and effects, or all of them.
    Lighten(bool),
    Save(Option<PathBuf>),
    Screenshot,
    ToggleClip,
    Capture,
    /// Runs the scene's events on this letter.
    Events(char),
    /// At a place in the window, in points.
    Pick(Pos2),
    Feed(Pos2),
    Scare(Pos2),
    Unchoose,
    ToggleFollow,
    FirstView,
    TogglePanels,
    ToggleHelp,
    ToggleFullScreen,
    /// Closes what is on top, and in the end the window.
    Back,
    Quit,
}

/// For the help overlay: keys or gestures, and what they do.
pub(super) const HELP: [(&str, &[(&str, &str)]); 4] = [
    (
        "Look",
        &[
            ("Drag, arrows", "orbit"),
            ("Right drag, Shift+drag", "pan"),
            ("Wheel, + and -", "zoom"),
            ("Click", "choose a fish"),
            ("L", "follow it, or the school"),
            ("Home", "first view"),
        ],
    ),
    (
        "Time",
        &[
            ("Space", "pause"),
            ("Full stop", "one step"),
            ("[ and ]", "slower, faster"),
            ("Backspace", "rewind"),
            ("R", "start again"),
        ],
    ),
    (
        "Play",
        &[
            ("D", "drop food at the pointer"),
            ("S", "scare fish at the pointer"),
            ("I", "screenshot"),
            ("C", "start or end a clip"),
            ("Ctrl+S", "save the scene"),
            ("F12", "RenderDoc capture"),
        ],
    ),
    (
        "Window",
        &[
            ("P", "show or hide the panels"),
            ("F11", "full screen"),
            ("H, F1", "these keys"),
            ("Esc", "close this, leave full screen, quit"),
            ("Q", "quit"),
        ],
    ),
];

impl Action {
    /// `pointer` is where a key that acts on the water does so.
    pub fn of_key(key: Key, pointer: Pos2) -> Option<Self> {
        Some(match key {
            Key::Space => Self::TogglePause,
            Key::Period => Self::Step,
            Key::OpenBracket => Self::Hasten(0.5),
            Key::CloseBracket => Self::Hasten(2.0),
            Key::Backspace => Self::Rewind(None),
            Key::R => Self::Restart,
            Key::D => Self::Feed(pointer),
            Key::S => Self::Scare(pointer),
            Key::I => Self::Screenshot,
            Key::C => Self::ToggleClip,
            Key::L => Self::ToggleFollow,
            Key::P => Self::TogglePanels,
            Key::H | Key::F1 | Key::Questionmark => Self::ToggleHelp,
            Key::Home => Self::FirstView,
            Key::F11 => Self::ToggleFullScreen,
            Key::F12 => Self::Capture,
            Key::Escape => Self::Back,
            Key::Q => Self::Quit,
            _ => return None,
        })
    }

    /// Whether holding its key does it again.
    pub fn repeats(&self) -> bool {
        matches!(self, Self::Step | Self::Events(_) | Self::Feed(_) | Self::Scare(_))
    }
}
