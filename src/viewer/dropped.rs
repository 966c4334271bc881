//! Puts files that are dropped on the window to use, each by what it holds.

use std::path::{Path, PathBuf};

use super::action::Exit;
use super::session::Session;
use crate::document::{FILE_LIMIT_MB, Node, same_key, text};
use crate::window::shell::Shell;
use crate::{Error, Result, dataviz, output, scene_file};

const TABLE_EXTENSIONS: [&str; 6] = ["csv", "tsv", "json", "jsonl", "ndjson", "gz"];
/// Keys that a species file may have at its top, and a scene never has.
const SPECIES_KEYS: [&str; 6] = ["body", "caudal", "dorsal", "picture", "pattern", "length"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Scene,
    Rule,
    Species,
    /// A feed for a data view.
    Table,
    /// Something that only a scene or a species can name, such as a mesh or a picture.
    Other,
}

impl Kind {
    fn of_file(path: &Path) -> Result<Self> {
        Ok(match output::extension(path).as_deref() {
            Some("wgsl") => Self::Rule,
            Some(extension) if TABLE_EXTENSIONS.contains(&extension) => Self::Table,
            Some("toml" | "txt") | None => Self::of_text(&text::read(path, FILE_LIMIT_MB)?),
            Some(_) => Self::Other,
        })
    }

    /// Returns what text without a file name seems to be. Reading it as that reports any mistake.
    pub fn of_text(text: &str) -> Self {
        let starts = |starts: &[&str]| {
            text.lines().any(|line| starts.iter().any(|start| line.trim_start().starts_with(start)))
        };
        match Node::parse("", text) {
            Ok(root) if SPECIES_KEYS.iter().any(|key| root.child(key).is_some()) => Self::Species,
            Ok(_) => Self::Scene,
            Err(_) if starts(&["fn ", "// @"]) => Self::Rule,
            Err(_) if starts(&["[body]"]) => Self::Species,
            Err(_) => Self::Scene,
        }
    }
}

impl Session<'_> {
    /// Opens the last scene among `paths`, which may name the others. With no scene, each file goes
    /// into the running one.
    pub(super) fn use_dropped(&mut self, paths: &[PathBuf], shell: &mut Shell) -> Result<()> {
        let kinds = paths.iter().map(|path| Kind::of_file(path).map(|kind| (path, kind)));
        let files = kinds.collect::<Result<Vec<_>>>()?;
        if let Some((path, _)) = files.iter().rfind(|(_, kind)| *kind == Kind::Scene) {
            return self.ask_to_leave(Exit::Open(path.into()), shell);
        }
        let has_species = files.iter().any(|(_, kind)| *kind == Kind::Species);
        for (path, kind) in files {
            let scene = &self.live.wanted().scene;
            let is_named = |own: &PathBuf| own.file_name() == path.file_name();
            let key = match kind {
                Kind::Rule => "flock.rule".into(),
                Kind::Species => format!("species.{}.look", self.species_for(path)),
                Kind::Table if dataviz::feed_of(scene).is_some() => "feed.source".into(),
                Kind::Table => {
                    let problem = "this scene shows no data. Open `sites` or `activity` first";
                    return Err(Error::input(path.display(), problem));
                }
                // It is a species' picture, or the watcher will find that it has changed.
                _ if has_species || scene_file::editable_files(scene).iter().any(is_named) => {
                    continue;
                }
                // A scene's file may have any extension, and opening it says what else is wrong.
                _ => return self.ask_to_leave(Exit::Open(path.into()), shell),
            };
            let value = toml_edit::Value::from(&*path.to_string_lossy());
            let name = path.file_name().unwrap_or_default().display().to_string();
            self.live.request_drop(name, format!("{key}={value}"));
        }
        Ok(())
    }

    /// Returns the key of the species that a species file should dress: the one that it is named
    /// after, or else the chosen fish's, or else the first.
    fn species_for(&self, path: &Path) -> toml_edit::Key {
        let all = &self.live.wanted().scene.model.species;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let named = all.iter().find(|species| same_key(&species.name, &stem));
        let chosen = self.selected.and_then(|fish| all.get(fish.species as usize));
        toml_edit::Key::new(&named.or(chosen).unwrap_or(&all[0]).name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scene;
    use crate::scene::BUILT_IN_RULES;
    use crate::species::SpeciesModel;

    #[test]
    fn every_built_in_text_is_taken_for_what_it_is_even_when_it_is_cut_short() {
        let scenes =
            Scene::built_in_names().map(|name| (Scene::built_in(name).unwrap(), Kind::Scene));
        let species = SpeciesModel::built_in_names()
            .map(|name| (SpeciesModel::built_in_text(name).unwrap(), Kind::Species));
        for (text, kind) in
            scenes.chain(species).chain(BUILT_IN_RULES.map(|rule| (rule.1, Kind::Rule)))
        {
            assert_eq!(Kind::of_text(text), kind, "{text}");
            assert_eq!(Kind::of_text(&format!("{text}\n[oops")), kind, "{text}");
        }
    }
}
