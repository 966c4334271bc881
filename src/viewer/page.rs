//! What a page in a browser does for the viewer, in place of a desktop.

use std::path::Path;
use std::time::Duration;

use crate::Scene;
use crate::platform::Instant;

/// The least time between changes of the address. Safari allows 100 in 30 seconds.
const ADDRESS_INTERVAL: Duration = Duration::from_millis(400);

pub(crate) trait Page {
    fn download(&self, name: &Path, bytes: &[u8]);

    /// Makes the page's address lead to `scene`, with the overrides of `view` on top. A new scene
    /// gets an entry of its own in the browser's history.
    fn set_address(&self, scene: &Scene, view: &[String], is_new_scene: bool);

    /// Returns what the page has had to warn the user of, since the last call.
    fn take_warnings(&self) -> Vec<String>;

    /// Returns any other news since the last call.
    fn take_note(&self) -> Option<String>;

    /// The label and the tooltip of each button that the page adds to the toolbar.
    fn buttons(&self) -> &'static [(&'static str, &'static str)];

    /// Acts on the button with this label.
    fn press(&self, label: &str);
}

/// What the page's address was last set from.
#[derive(Default)]
pub(super) struct AddressState {
    /// The scene's generation, and all of its overrides.
    shown: Option<(u32, Vec<String>)>,
    changed: Option<Instant>,
    /// Whether a scene has been opened since.
    pub has_opened: bool,
}

impl AddressState {
    /// Sets the address if it is out of date, unless it has only just been set.
    pub fn update(&mut self, page: &dyn Page, generation: u32, scene: &Scene, view: &[String]) {
        let wanted = Some((generation, [&scene.source.set, view].concat()));
        if wanted != self.shown && self.changed.is_none_or(|at| at.elapsed() > ADDRESS_INTERVAL) {
            page.set_address(scene, view, self.has_opened);
            *self = Self { shown: wanted, changed: Some(Instant::now()), has_opened: false };
        }
    }
}
