//! The files that a baseline's copy of its scene came from, and whether they have changed since.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::document::{FILE_LIMIT_MB, text};
use crate::{Scene, dataviz, scene_file};

/// No file that a scene names is read if it is larger than this, in megabytes.
const ATTACHMENT_LIMIT_MB: u64 = 256;

/// Each path is relative to the baseline's folder and has forward slashes, so that it holds in any
/// checkout of the same repository.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Origins {
    /// The scene's file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scene: Option<String>,
    /// The scene's name, if it is built in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    built_in: Option<String>,
    /// The rule, species and picture files, each by the key that the checkpoints keep it under.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    files: BTreeMap<String, String>,
}

impl Origins {
    /// Returns these origins, with those of whatever `scene` has just read in their place. `folder`
    /// is the baseline's, and must exist.
    pub fn updated(mut self, scene: &Scene, folder: &Path) -> Self {
        let source = &scene.source;
        let stored = |path: &Path| {
            let path = relative(path, folder)?;
            Some(Vec::from_iter(path.iter().map(|part| part.to_string_lossy())).join("/"))
        };
        if let Some(path) = &source.path {
            self.scene = stored(path);
        } else if Scene::built_in(&source.name).is_ok_and(|toml| toml == source.toml) {
            self.built_in = Some(source.name.clone());
        }
        // A feed's data is meant to change.
        let feed = dataviz::feed_of(scene).and_then(|feed| feed.file());
        let read = source.files.origins.iter().filter(|(_, path)| Some(path.as_path()) != feed);
        self.files.extend(read.filter_map(|(key, path)| Some((key.clone(), stored(path)?))));
        self
    }

    /// Returns a warning for each file whose recorded copy `scene` uses, and which has changed. A
    /// file that is not on this machine gets none, since a baseline does not need its files.
    pub fn warnings(&self, scene: &Scene, folder: &Path) -> Vec<String> {
        let found = |path: &String| Some(folder.join(path)).filter(|path| path.is_file());
        let shown =
            |path: PathBuf| relative(&path, Path::new(".")).unwrap_or(path).display().to_string();
        let (source, scene_file) = (&scene.source, self.scene.as_ref().and_then(found));

        let mut changed = Vec::new();
        if let Some(path) = &scene_file
            && text::read(path, FILE_LIMIT_MB).is_ok_and(|toml| is_edited(scene, toml))
        {
            changed.push(shown(path.clone()));
        }
        if let Some(name) = &self.built_in
            && Scene::built_in(name).is_ok_and(|toml| is_edited(scene, toml.into()))
        {
            changed.push(format!("the built-in scene `{name}`"));
        }
        // A file that an override names has been read afresh.
        for (key, path) in
            self.files.iter().filter(|(key, _)| !source.files.origins.contains_key(*key))
        {
            if let (Some(copy), Some(path)) = (source.files.get(key), found(path))
                && text::read_bytes(&path, ATTACHMENT_LIMIT_MB).is_ok_and(|now| differ(copy, &now))
            {
                changed.push(shown(path));
            }
        }

        let current = scene_file.map(shown).or(self.built_in.clone()).unwrap_or("SCENE".into());
        let warning = |what| {
            format!(
                "{what} differs from the recorded copy, which is what this check ran. To check it \
                 as it is now, add --scene {current}"
            )
        };
        changed.into_iter().map(warning).collect()
    }
}

/// Returns whether a baseline would store `toml` differently from the text of `recorded`.
fn is_edited(recorded: &Scene, toml: String) -> bool {
    let mut now = recorded.clone();
    now.source.toml = toml;
    let [now, recorded] = [&now, recorded].map(|scene| scene_file::without_secrets(scene).toml);
    differ(now.as_bytes(), recorded.as_bytes())
}

/// Compares two files without their carriage returns, which a checkout on Windows may add.
fn differ(a: &[u8], b: &[u8]) -> bool {
    let is_kept = |byte: &&u8| **byte != b'\r';
    a.iter().filter(is_kept).ne(b.iter().filter(is_kept))
}

/// Returns the way from `folder` to `path`, if both exist and are on one drive.
fn relative(path: &Path, folder: &Path) -> Option<PathBuf> {
    let (path, folder) = (path.canonicalize().ok()?, folder.canonicalize().ok()?);
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    (shared > 0).then(|| up.chain(path.components().skip(shared)).collect())
}
