//! What a scene was made from, so that a checkpoint can make it again.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Overrides, Scene};
use crate::Result;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Source {
    pub(super) name: String,
    pub(super) toml: String,
    /// Every override, as `KEY=VALUE`.
    pub(super) set: Vec<String>,
    /// That a state file gave to fish, by id.
    pub(super) names: BTreeMap<u32, String>,
}

impl Source {
    /// The scene, with further `KEY=VALUE` overrides.
    pub fn with(&self, set: &[String]) -> Result<Scene> {
        self.amended(None, &Overrides { set: set.into(), ..Overrides::default() })
    }

    /// The scene, or the one at `other`, with the same overrides and then `more`.
    pub fn amended(&self, other: Option<&Path>, more: &Overrides) -> Result<Scene> {
        let overrides = Overrides { set: [&self.set[..], &more.set].concat(), ..more.clone() };
        let mut scene = match other {
            Some(path) => Scene::load(path, &overrides)?,
            None => Scene::parse(&self.name, &self.toml, &overrides)?,
        };
        if more.init.is_none() {
            scene.source.names = self.names.clone();
        }
        Ok(scene)
    }
}
