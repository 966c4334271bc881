//! The read-only view of the session that the panels are given each frame.

use crate::viewer::live_scene::LiveScene;
use crate::viewer::plot_history::PlotHistory;
use crate::{Fish, Follow};

pub(in crate::viewer) struct ViewState<'a> {
    pub live: &'a LiveScene,
    pub history: &'a PlotHistory,
    /// The live fish count, as last read back.
    pub fish: u32,
    pub selected: Option<Fish>,
    pub selected_rule_state: &'a [f32],
    pub follow: Option<Follow>,
    /// The playback speed, as a multiple of the scene's own.
    pub speed: f64,
    /// The fraction of that speed that is reached, while the adapter cannot keep up.
    pub shortfall: Option<f64>,
    pub is_paused: bool,
    /// The length of the clip that is being recorded, if there is one.
    pub clip_seconds: Option<f64>,
    /// The label and the tooltip of each of a page's own buttons, in a browser.
    pub page_buttons: Option<&'static [(&'static str, &'static str)]>,
}
