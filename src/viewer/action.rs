//! What a user can ask of the viewer, by key, pointer or panel.

use std::path::PathBuf;

use egui::{Key, Pos2};

use crate::platform::IS_BROWSER;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    TogglePause,
    Step,
    /// Multiplies the playback speed by this factor.
    ScaleSpeed(f64),
    Restart,
    /// Rewinds to the bookmark at this step, or with `None` to a recent one.
    Rewind(Option<u32>),
    /// Opens a built-in scene by name, or a scene file.
    Open(PathBuf),
    /// Uses the files that have been dropped on the window together.
    Drop(Vec<PathBuf>),
    /// Applies a slider's `KEY=VALUE`, if possible without rebuilding the simulation.
    Tune(String),
    /// Applies any `KEY=VALUE`, and rebuilds the simulation.
    SetKey(String),
    /// Goes back to the scene as it was opened.
    Revert,
    /// Chooses whether to draw with fewer pixels and effects than the scene asks for.
    SetLowQuality(bool),
    /// Saves the scene to this path, or with `None` to its default path.
    Save(Option<PathBuf>),
    Screenshot,
    ToggleClip,
    /// Takes a RenderDoc capture.
    Capture,
    /// Presses the button with this label, which a page has added to the toolbar.
    PageButton(&'static str),
    /// Runs the scene's events that are bound to this letter.
    RunEvents(char),
    /// Selects the fish at this window position. All positions here are in egui points.
    Pick(Pos2),
    DropFood(Pos2),
    Scare(Pos2),
    Deselect,
    ToggleFollow,
    /// Starts or stops cutting between shots.
    ToggleCuts,
    ResetCamera,
    TogglePanels,
    ToggleHelp,
    ToggleFullScreen,
    /// Closes the help overlay or a dropped file's error, or else leaves full screen, or else quits.
    Back,
    Quit,
    /// Leaves the scene with no further question, after saving it if `saves`.
    Leave {
        exit: Exit,
        saves: bool,
    },
}

/// A way of leaving the scene, which would lose any unsaved changes.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Exit {
    Quit,
    Open(PathBuf),
}

/// The help overlay's sections, each a title and a list of inputs with their effects.
pub(super) const HELP: [(&str, &[(&str, &str)]); 4] = [
    (
        "Look",
        &[
            ("Drag, arrows", "orbit"),
            ("Right drag, Shift+drag", "pan"),
            ("Wheel, + and -", "zoom"),
            ("Click", "choose a fish"),
            ("L", "follow it, or the school"),
            ("V", "cut between shots, or hold one"),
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
            ("Esc", if IS_BROWSER { "close this" } else { "close this, leave full screen, quit" }),
            ("Q", "quit"),
        ],
    ),
];

/// The inputs of [`HELP`] that do nothing in a browser, or are the browser's own.
pub(super) const DESKTOP_ONLY: [&str; 4] = ["C", "F12", "F11", "Q"];

impl Action {
    /// Returns the action bound to `key`. Dropping food and scaring fish happen at `pointer`.
    pub fn from_key(key: Key, pointer: Pos2) -> Option<Self> {
        Some(match key {
            Key::Space => Self::TogglePause,
            Key::Period => Self::Step,
            Key::OpenBracket => Self::ScaleSpeed(0.5),
            Key::CloseBracket => Self::ScaleSpeed(2.0),
            Key::Backspace => Self::Rewind(None),
            Key::R => Self::Restart,
            Key::D => Self::DropFood(pointer),
            Key::S => Self::Scare(pointer),
            Key::I => Self::Screenshot,
            Key::C => Self::ToggleClip,
            Key::L => Self::ToggleFollow,
            Key::V => Self::ToggleCuts,
            Key::P => Self::TogglePanels,
            Key::H | Key::F1 | Key::Questionmark => Self::ToggleHelp,
            Key::Home => Self::ResetCamera,
            Key::F11 => Self::ToggleFullScreen,
            Key::F12 => Self::Capture,
            Key::Escape => Self::Back,
            Key::Q => Self::Quit,
            _ => return None,
        })
        .filter(|_| !(IS_BROWSER && DESKTOP_ONLY.contains(&key.name())))
    }

    /// Returns whether the action is meant for the fish that a restart under way will bring.
    pub fn awaits_restart(&self) -> bool {
        let acts_on_fish =
            matches!(self, Self::Step | Self::Rewind(_) | Self::RunEvents(_) | Self::DropFood(_));
        acts_on_fish || matches!(self, Self::Screenshot | Self::Capture)
    }

    /// Whether it waits for any build, so that a change which fails to build is never saved.
    pub fn awaits_build(&self) -> bool {
        matches!(self, Self::Save(_) | Self::Leave { saves: true, .. })
    }

    /// Returns whether the action repeats while its key is held.
    pub fn repeats(&self) -> bool {
        matches!(self, Self::Step | Self::RunEvents(_) | Self::DropFood(_) | Self::Scare(_))
    }
}
