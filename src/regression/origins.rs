//! The files that a baseline's copy of its scene came from, and whether they have changed since.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::options::CheckOptions;
use crate::document::{FILE_LIMIT_MB, mentions_path, text};
use crate::platform::system::System;
use crate::{Scene, dataviz, scene_file};

/// The name of a baseline's copy of its state file.
pub(super) const START: &str = "start.csv";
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
    /// The state file that the fish started from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start: Option<String>,
    /// The rule, species and picture files, each by the key that the checkpoints keep it under.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    files: BTreeMap<String, String>,
}

impl Origins {
    /// Returns the origins of the recorded copies that a run with `options` uses.
    pub fn in_use(&self, options: &CheckOptions) -> Self {
        let start = self.start.clone().filter(|_| options.overrides.init.is_none());
        match options.scene {
            Some(_) => Self { start, ..Self::default() },
            None => Self { start, ..self.clone() },
        }
    }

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
        let given = scene.model.given.as_ref().and_then(|given| stored(Path::new(&given.file)));
        self.start = given.filter(|path| path != START).or(self.start);
        // A feed's data is meant to change.
        let feed = dataviz::feed_of(scene).and_then(|feed| feed.file());
        let read = source.files.origins.iter().filter(|(_, path)| Some(path.as_path()) != feed);
        self.files.extend(read.filter_map(|(key, path)| Some((key.clone(), stored(path)?))));
        self
    }

    /// Returns a warning for each file whose recorded copy `scene` uses, and which has changed. A
    /// file that is not on this machine gets none, since a baseline does not need its files.
    pub fn warnings(&self, scene: &Scene, folder: &Path) -> Vec<String> {
        let found = |path: &String| normalised(&folder.join(path)).filter(|path| path.is_file());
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
        let mut advised =
            Vec::from_iter(changed.into_iter().map(|what| (what, "--scene", current.clone())));
        if let (Some(given), Some(path)) = (&scene.model.given, self.start.as_ref().and_then(found))
            && scene_file::state_text(&path)
                .is_ok_and(|now| differ(given.csv.as_bytes(), now.as_bytes()))
        {
            advised.push((shown(path.clone()), "--init", shown(path)));
        }
        let warning = |(what, flag, path): (String, &str, String)| {
            format!(
                "{what} differs from the recorded copy, which is what ran. To run it as it is now, \
                 add {flag} {}",
                System::CURRENT.shell_word(&path)
            )
        };
        advised.into_iter().map(warning).collect()
    }
}

/// Returns a warning for each file that an override names by its absolute path. A check reads it
/// from there, even in another checkout.
pub(super) fn absolute_path_warnings(scene: &Scene) -> impl Iterator<Item = String> {
    let is_typed = |key: &&String| scene.source.set.iter().any(|set| mentions_path(set, key));
    let absolute = scene.source.files.origins.keys().filter(|key| Path::new(key).is_absolute());
    absolute.filter(is_typed).map(|path| {
        format!(
            "an override names {path} by its absolute path, so every checkout reads that same file. \
             Record the baseline with a relative path, or name the file in the scene"
        )
    })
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

/// Returns an absolute path with no `..` in it. Links are not followed, since a folder of baselines
/// may be a link to another disk on one machine only.
fn normalised(path: &Path) -> Option<PathBuf> {
    let mut result = PathBuf::new();
    for part in std::path::absolute(path).ok()?.components() {
        match part {
            Component::ParentDir => drop(result.pop()),
            _ => result.push(part),
        }
    }
    Some(result)
}

/// Returns the way from `folder` to `path`, unless they share only the root. That way would hold on
/// one machine alone.
fn relative(path: &Path, folder: &Path) -> Option<PathBuf> {
    let (path, folder) = (normalised(path)?, normalised(folder)?);
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let is_folder = |part| matches!(part, Component::Normal(_));
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    path.components()
        .take(shared)
        .any(is_folder)
        .then(|| up.chain(path.components().skip(shared)).collect())
}
