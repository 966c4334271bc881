//! What a scene was made from, so that a checkpoint or an edit can make it again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::fish::Goal;
use super::rule_change::KeyPath;
use crate::document::{Attachments, Link, Section};

/// Checkpoints store this as it is, so a change to a stored field is a change of that format.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Source {
    /// The built-in scene's name, or the file's name without its folder.
    pub name: String,
    pub toml: String,
    /// Every override, as `KEY=VALUE`.
    pub set: Vec<String>,
    /// The names that a state file gave to fish, by id.
    pub names: BTreeMap<u32, String>,
    /// The goals that a state file gave to fish, in id order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<Goal>,
    /// The files that the scene names, such as species and their pictures.
    #[serde(default)]
    pub files: Attachments,
    /// The scene's file, when it was read from one.
    #[serde(skip)]
    pub path: Option<PathBuf>,
    /// Where the number of fish was set, for a message about it.
    #[serde(skip)]
    pub fish_place: String,
    /// The dotted keys whose numbers grow with the world.
    #[serde(skip)]
    pub scaled_keys: BTreeSet<String>,
    /// The dotted keys whose values are the paths of files.
    #[serde(skip)]
    pub file_keys: BTreeSet<String>,
    /// The weights that are ignored, because an override has replaced the rule that they were for.
    #[serde(skip)]
    pub old_weights: Vec<KeyPath>,
}

/// Where a scene that is being read finds the files that it names.
pub(crate) struct Folder<'a> {
    scene: Link,
    pub files: &'a mut Attachments,
    pub(super) file_keys: BTreeSet<String>,
}

impl<'a> Folder<'a> {
    /// Files come from `files`, or else from the disk beside the scene called `name`.
    pub fn new(name: &str, files: &'a mut Attachments) -> Self {
        Self { scene: Link::root(name), files, file_keys: BTreeSet::new() }
    }

    /// What a path under `key` is relative to: the scene, or else the command line.
    pub fn origin(&self, section: &mut Section, key: &str) -> Link {
        let is_override = section.node(key).is_some_and(|node| node.is_override);
        if is_override { Link::default() } else { self.scene.clone() }
    }

    /// Records that `key` holds a path, which must be rewritten if the scene is saved elsewhere.
    pub fn note_path(&mut self, section: &Section, key: &str) {
        self.file_keys.insert(section.path(key));
    }
}
