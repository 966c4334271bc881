//! Reading a scene again from its source, with other overrides or from files that have changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::load::{self, Overrides};
use crate::dataviz::feed::FEED_KEY;
use crate::document::{Attachments, FILE_LIMIT_MB, Node, Value, same_key, text};
use crate::scene::{GivenStart, Rule, Source};
use crate::{Error, Result, Scene, dataviz};

/// The scene of `source`, with further `KEY=VALUE` overrides.
pub(crate) fn from_source(source: &Source, set: &[String]) -> Result<Scene> {
    amended(source, None, &Overrides { set: set.into(), ..Overrides::default() })
}

/// The scene of `source`, or else the one at `other`, with the same overrides and then `more`.
pub(crate) fn amended(source: &Source, other: Option<&Path>, more: &Overrides) -> Result<Scene> {
    let overrides = Overrides { set: [&source.set[..], &more.set].concat(), ..more.clone() };
    let afresh = [&more.set[..], more.feed.as_ref().map(|_| FEED_KEY.into()).as_slice()].concat();
    let mut scene = match other {
        Some(path) => Scene::load(path, &overrides)?,
        None => parse(source, &source.toml, &overrides, source.files.except(&afresh))?,
    };
    if more.init.is_none() {
        scene.source.names = source.names.clone();
        scene.set_goals(source.goals.clone());
    }
    Ok(scene)
}

/// `scene` with one more override, in place of any earlier one of the same key.
pub(crate) fn edited(scene: &Scene, assignment: &str) -> Result<Scene> {
    let mut source = scene.source.clone();
    source.set.retain(|earlier| !same_key(key_of(earlier), key_of(assignment)));
    with_start_of(scene, from_source(&source, &[assignment.into()])?)
}

/// `scene` as its files now stand. An override gives way to a change of its key in the file.
pub(crate) fn reloaded(scene: &Scene) -> Result<Scene> {
    let source = &scene.source;
    let saved = source.path.as_ref().map(|path| text::read(path, FILE_LIMIT_MB)).transpose()?;
    let toml = saved.as_ref().unwrap_or(&source.toml);
    let mut set = source.set.clone();
    if let (Ok(before), Ok(now)) = (Node::parse("", &source.toml), Node::parse("", toml)) {
        set.retain(|set| written(&before, key_of(set)) == written(&now, key_of(set)));
        // Once the file names the new rule, nothing sets the old one's weights aside.
        if written(&before, "flock.rule") != written(&now, "flock.rule") {
            let is_old = |set: &str| {
                source.old_weights.iter().any(|key| same_key(&key.join("."), key_of(set)))
            };
            set.retain(|set| !is_old(set));
        }
    }
    let mut files = Attachments::default();
    // Standard input can be read only once.
    if dataviz::feed_of(scene).is_some_and(|feed| feed.is_piped()) {
        let gone = || Err(Error::input("standard input", "it has been read. Start again"));
        let kept = source.files.clone().fetched(FEED_KEY, gone)?;
        files.fetched(FEED_KEY, || Ok(kept.to_vec()))?;
    }
    let overrides = Overrides { set, ..Overrides::default() };
    with_start_of(scene, parse(source, toml, &overrides, files)?)
}

/// The files whose saving changes `scene`. A feed is not among them, since it is followed apart.
pub(crate) fn editable_files(scene: &Scene) -> Vec<PathBuf> {
    let feed = dataviz::feed_of(scene).and_then(|feed| feed.file());
    let named = scene.source.files.paths.iter().filter(|path| Some(path.as_path()) != feed);
    scene.source.path.iter().chain(named).cloned().collect()
}

/// The text at `path`, if that is the scene's own file and has changed since it was read.
pub(crate) fn unread_edits(source: &Source, path: &Path) -> Option<String> {
    let own = source.path.as_ref()?.canonicalize().ok()?;
    let now = text::read(path, FILE_LIMIT_MB).ok()?;
    (path.canonicalize().ok()? == own && now != source.toml).then_some(now)
}

/// Reads `toml` as if it were the text of `source`'s file.
fn parse(source: &Source, toml: &str, overrides: &Overrides, files: Attachments) -> Result<Scene> {
    let name = source.path.as_ref().map_or(source.name.clone(), |path| path.display().to_string());
    let mut scene = load::parse(&name, toml, overrides, files)?;
    scene.source.path = source.path.clone();
    Ok(scene)
}

/// `scene` with the state file that `earlier` had, if that file's fish still suit it, or with the
/// recording that it played.
fn with_start_of(earlier: &Scene, mut scene: Scene) -> Result<Scene> {
    if let Some(playback) = &earlier.model.playback {
        let kind = |own: &Scene| (own.model.world.flat, own.model.extension.is_some());
        if kind(&scene) != kind(earlier) || !scene.species_names().eq(earlier.species_names()) {
            let problem = "its species and dimensions cannot change while it plays. Open it again";
            return Err(Error::input(&playback.file, problem));
        }
        scene.play(playback.clone())?;
        scene.source.names = earlier.source.names.clone();
    } else if scene.model.fish == earlier.model.fish
        && scene.species_names().eq(earlier.species_names())
    {
        scene.model.given = earlier.model.given.as_ref().map(|given| {
            with_rule_states_of(given, &earlier.model.flock.rule, &scene.model.flock.rule)
        });
        scene.source.names = earlier.source.names.clone();
        scene.set_goals(earlier.source.goals.clone());
    } else {
        scene.set_goals(Vec::new());
    }
    Ok(scene)
}

/// `given` with its states moved from the places that `old` declares to those of `new`, by name.
fn with_rule_states_of(given: &Arc<GivenStart>, old: &Rule, new: &Rule) -> Arc<GivenStart> {
    if given.rule_states.is_empty() || old.state == new.state {
        return given.clone();
    }
    let places = Vec::from_iter(new.state.iter().map(|(name, _)| old.state_index(name).ok()));
    let rows = given.rule_states.chunks(old.state.len());
    let rule_states = rows.flat_map(|row| places.iter().map(|&place| row[place?])).collect();
    Arc::new(GivenStart { rule_states, ..GivenStart::clone(given) })
}

fn key_of(assignment: &str) -> &str {
    assignment.split('=').next().unwrap_or_default().trim()
}

/// What a file says under a dotted key, as text to compare.
fn written(root: &Node, key: &str) -> Option<String> {
    let path = toml_edit::Key::parse(key).ok()?;
    let found = path.iter().try_fold(root, |node, key| match &node.value {
        Value::List(items) => items.get(key.get().parse::<usize>().ok()?),
        _ => node.child(key.get()),
    });
    found.map(spelt_out)
}

fn spelt_out(node: &Node) -> String {
    match &node.value {
        Value::List(items) => items.iter().map(|item| spelt_out(item) + ",").collect(),
        Value::Table(all) => all.iter().map(|(key, own)| key.clone() + &spelt_out(own)).collect(),
        plain => format!("{plain:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::parameters::{self, Parameter};

    fn parameters(scene: &Scene, species: Option<usize>) -> Vec<Parameter> {
        let groups = parameters::groups(&scene.model, species);
        groups.into_iter().flat_map(|group| group.parameters).collect()
    }

    #[test]
    fn a_state_files_columns_follow_their_names_into_an_edited_rule() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            std::fs::write(folder.path().join(name), text).unwrap();
            folder.path().join(name)
        };
        let rule = |name, states| format!("flock.rule='{}'", write(name, states).display());
        let set = vec![rule("old.wgsl", "// @state a\n// @state b")];
        let init = Some(write("start.csv", "x,y,z,a,b\n0,0,0,1,2\n1,0,0,3,4"));
        let scene =
            Scene::parse("test", "seed = 1", &Overrides { set, init, ..Default::default() });
        let states_after = |change: &str| {
            let edited = edited(scene.as_ref().unwrap(), change).unwrap();
            edited.model.given.unwrap().rule_states.clone()
        };
        let states = states_after(&rule("new.wgsl", "// @state c\n// @state b\n// @state a"));
        assert_eq!(states, [None, Some(2.0), Some(1.0), None, Some(4.0), Some(3.0)]);
        assert_eq!(states_after("flock.rule=reynolds"), []);
    }

    #[test]
    fn every_slider_of_every_scene_sets_its_own_number() {
        for name in Scene::built_in_names() {
            let scene = Scene::load(name, &Default::default()).unwrap();
            for species in [None, Some(0)] {
                for (index, parameter) in parameters(&scene, species).iter().enumerate() {
                    let factor = match parameter.name.as_str() {
                        "speed" => 1.0,
                        "max_speed" => 1.25,
                        _ => 0.75,
                    };
                    let (key, value) = (&parameter.key, factor * parameter.value);
                    let edited = edited(&scene, &format!("{key}={value:?}")).unwrap();
                    let read = parameters(&edited, species)[index].value;
                    assert!((read - value).abs() < 1e-9, "{name}: {key} is {read}");
                }
            }
        }
    }

    #[test]
    fn an_edit_keeps_the_recording_or_is_refused() {
        let wide = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/tracks/wide.csv");
        let overrides = Overrides { play: Some(wide.into()), ..Overrides::default() };
        let scene = Scene::load("recording", &overrides).unwrap();
        let longer = edited(&reloaded(&scene).unwrap(), "species.fish.length=7").unwrap();
        let fish = longer.model.playback.as_ref().unwrap().fish_at(&longer.model, 1).unwrap();
        assert_eq!((fish.len(), fish[0].length, longer.dt()), (3, 7.0, scene.dt()));
        let refusal = edited(&scene, "species.other.count=1").unwrap_err().to_string();
        assert!(refusal.contains("cannot change while it plays"), "{refusal}");
    }

    #[test]
    fn an_override_gives_way_to_a_later_change_in_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.toml");
        std::fs::write(&path, "[flock]\ncohesion = 1\nalignment = 1").unwrap();
        let scene = Scene::load(&path, &Overrides::default()).unwrap();
        let scene = edited(&edited(&scene, "flock.cohesion=2").unwrap(), "flock.alignment=2");
        std::fs::write(&path, "[flock]\ncohesion = 3\nalignment = 1").unwrap();
        let all = parameters(&reloaded(&scene.unwrap()).unwrap(), None);
        let value = |name| all.iter().find(|parameter| parameter.name == name).unwrap().value;
        assert_eq!([value("cohesion"), value("alignment")], [3.0, 2.0]);
    }
}
