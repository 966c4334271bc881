//! What feed files mean, checked on the records that a scene loads from them. No GPU is needed.

mod events;
mod following;
mod sites;

use std::path::Path;

use super::{Feed, FeedRecord};
use crate::dataviz::feed_of;
use crate::{Overrides, Result, Scene};

/// Returns the text of a file in `tests/cases/feeds`.
fn case(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/feeds");
    std::fs::read_to_string(folder.join(name)).unwrap()
}

/// A scene whose feed is a temporary file called `f`.
struct Loaded {
    scene: Scene,
    folder: tempfile::TempDir,
}

impl Loaded {
    fn new(scene: &str, bytes: impl AsRef<[u8]>, set: &[&str]) -> Result<Self> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("f");
        std::fs::write(&path, bytes).unwrap();
        let set = set.iter().map(|&set| set.into()).collect();
        let feed = Some(path.display().to_string());
        let scene = Scene::load(scene, &Overrides { set, feed, ..Overrides::default() })?;
        Ok(Self { scene, folder })
    }

    fn feed(&self) -> &Feed {
        feed_of(&self.scene).unwrap()
    }

    /// Returns the records in the order that they play, each as its time and its values.
    fn records(&self) -> String {
        let entries = self.feed().timeline.entries().iter();
        Vec::from_iter(entries.map(|(time, record)| format!("{time} {}", shown(record)))).join("; ")
    }

    /// Asserts the records, and that there is one warning with each of `warnings` in it.
    #[track_caller]
    fn assert(&self, records: &str, warnings: &[&str]) {
        let given = self.scene.warnings();
        assert_eq!(self.records(), records, "{given:?}");
        let matches = given.iter().zip(warnings).all(|(given, words)| given.contains(words));
        assert!(given.len() == warnings.len() && matches, "{given:?}");
    }
}

/// Returns a site as `NAME STATUS 120ms x1200`, or a visit as `USER PAGE +`, without what it lacks.
fn shown(record: &FeedRecord) -> String {
    let parts = match record {
        FeedRecord::Site(site) => vec![
            Some(site.name.clone()),
            site.is_up.map(|is_up| if is_up { "up" } else { "down" }.into()),
            site.response_ms.map(|ms| format!("{ms}ms")),
            site.traffic.map(|traffic| format!("x{traffic}")),
        ],
        FeedRecord::Visit(visit) => {
            vec![Some(visit.user.clone()), visit.page.clone(), visit.creates.then(|| "+".into())]
        }
    };
    Vec::from_iter(parts.into_iter().flatten()).join(" ")
}

#[track_caller]
fn assert_refused(scene: &str, text: &str, set: &[&str], words: &[&str]) {
    let error = Loaded::new(scene, text, set).err().expect("it is accepted").to_string();
    assert!(words.iter().all(|words| error.contains(words)), "{error}");
}
