//! Loading a scene: a built-in one or a file, with the overrides of the command line on top.

use std::path::{Path, PathBuf};

use super::fish_file::FishFile;
use crate::document::{self, Attachments, FILE_LIMIT_MB, Node, Value, text};
use crate::scene::{Folder, Source, rule_change, warnings, written_fish};
use crate::{Error, Result, Scene, TrackOptions, dataviz, platform, tracks};

macro_rules! built_in {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../assets/scenes/", $name, ".toml")))),*]
    };
}

const BUILT_IN: &[(&str, &str)] = built_in! {
    "ocean" "wave" "wreck" "vivarium" "crossing" "perception" "vrfish" "sites" "activity" "bench"
    "couzin-swarm" "couzin-torus" "couzin-parallel" "couzin-memory" "vicsek" "calovi"
    "perception-flock" "heyer-meet" "heyer-alignment" "heyer-cohesion" "heyer-separation"
    "heyer-range-a" "heyer-range-b" "heyer-groups" "heyer-all"
};

/// Changes to a scene as it is loaded. Each matches the command-line flag of the same name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The number of fish. A world given by its density grows to suit.
    pub fish: Option<u64>,
    /// The number of steps that a headless run takes.
    pub steps: Option<u64>,
    /// The seed of all randomness.
    pub seed: Option<u64>,
    /// `KEY=VALUE` pairs, applied in order: a dotted scene key, and a TOML value or bare text.
    pub set: Vec<String>,
    /// A state CSV, or a recording, to start from. It sets the number of fish.
    pub init: Option<PathBuf>,
    /// A recording to play in place of simulating, one frame a step. The scene `recording` is then
    /// a tank that just holds it.
    pub play: Option<PathBuf>,
    /// How to read the recording of `init` or `play`.
    pub tracks: TrackOptions,
    /// The data for a scene that shows some: a file, `-` for standard input, or an address.
    pub feed: Option<String>,
}

impl Overrides {
    fn fish_file(&self) -> Result<Option<FishFile>> {
        FishFile::open(self.init.as_deref(), self.play.as_deref(), &self.tracks)
    }
}

impl Scene {
    /// Loads a built-in scene by name, or else a TOML file.
    pub fn load(source: impl AsRef<Path>, overrides: &Overrides) -> Result<Self> {
        let path = source.as_ref();
        let name = path.display().to_string();
        let is_bare_word = path.extension().is_none() && path.components().count() <= 1;
        if name == tracks::TANK
            && overrides.play.is_some()
            && let Some(FishFile::Played(mut player)) = overrides.fish_file()?
        {
            let (toml, file) = (player.tank()?, Some(FishFile::Played(player)));
            return parse_with(&name, &toml, overrides, Attachments::default(), file);
        }
        match Self::built_in(&name) {
            Ok(toml) => Self::parse(&name, toml, overrides),
            Err(unknown) if is_bare_word && platform::stamp(path).is_none() => Err(unknown),
            Err(_) => {
                let mut scene = Self::parse(&name, &text::read(path, FILE_LIMIT_MB)?, overrides)?;
                scene.source.path = Some(path.into());
                Ok(scene)
            }
        }
    }

    /// Reads a scene from TOML text. Messages call it `name`.
    pub fn parse(name: &str, toml: &str, overrides: &Overrides) -> Result<Self> {
        parse(name, toml, overrides, Attachments::default())
    }

    /// The names of the built-in scenes.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    /// The TOML text of a built-in scene.
    pub fn built_in(name: &str) -> Result<&'static str> {
        let found = BUILT_IN.iter().find(|(known, _)| document::same_key(known, name.trim()));
        found.map(|(_, toml)| *toml).ok_or_else(|| {
            let hint = text::suggest(name, &Self::built_in_names().collect::<Vec<_>>());
            Error::input(text::excerpt(name), format!("there is no such scene. {hint}"))
        })
    }
}

/// Reads a scene. The files that it names come from `files`, or else from the disk.
pub(super) fn parse(
    name: &str,
    toml: &str,
    overrides: &Overrides,
    files: Attachments,
) -> Result<Scene> {
    parse_with(name, toml, overrides, files, overrides.fish_file()?)
}

fn parse_with(
    name: &str,
    toml: &str,
    overrides: &Overrides,
    mut files: Attachments,
    mut fish_file: Option<FishFile>,
) -> Result<Scene> {
    let written = Node::parse(name, toml)?;
    if matches!(&written.value, Value::Table(keys) if keys.is_empty()) {
        let problem = "the scene is empty. `baitball scenes bench` prints one to start from";
        return Err(Error::input(name, problem));
    }
    if let Some(FishFile::Played(player)) = &mut fish_file
        && has_births(&overridden(&written, &assignments(overrides, None))?.0)
    {
        player.allow_for_births()?;
    }
    let assignments = assignments(overrides, fish_file.as_ref());
    let (mut tree, before_rule) = overridden(&written, &assignments)?;

    let folder = &mut Folder::new(name, &mut files);
    let old_weights = match before_rule {
        Some(earlier) => rule_change::remove_old_weights(&mut tree, &earlier, folder)?,
        None => Vec::new(),
    };
    let mut scene = Scene::read(&tree, written_fish(&written), folder, dataviz::read)?;
    let set = assignments.into_iter().map(|(assignment, _)| assignment).collect();
    // The folder is left out, because it means nothing on another machine.
    let name = Path::new(name).file_name().map_or(name.into(), |name| name.display().to_string());
    scene.warnings.extend(rule_change::warning(&tree, &old_weights));
    scene.source = Source { name, toml: toml.into(), set, files, old_weights, ..scene.source };

    if overrides.fish.is_some() && dataviz::feed_of(&scene).is_some_and(|feed| !feed.is_demo()) {
        scene.warnings.push("--fish is ignored: the feed says how many there are".into());
    }
    if let Some(fish_file) = fish_file {
        let (file, fish) = (fish_file.name(), scene.model.fish);
        if scene.model.extension.is_some() {
            let problem = "this scene's fish come from its data. Give that with --feed";
            return Err(Error::input(file, problem));
        }
        if overrides.fish.is_some_and(|asked| asked != u64::from(fish)) {
            scene.warnings.push(format!("--fish is ignored: {file} has {fish} fish"));
        }
        fish_file.populate(&mut scene)?;
    }
    // Those warnings are about motion, which a recording already has.
    if scene.model.playback.is_none() {
        scene.warnings.extend(warnings::of(&scene, &tree));
    }
    Ok(scene)
}

/// Returns the tree with its overrides. If one of those names the rule, it also returns the tree as it
/// was before the last that does.
fn overridden(written: &Node, assignments: &[(String, String)]) -> Result<(Node, Option<Node>)> {
    let (mut tree, mut before_rule) = (written.clone(), None);
    for (assignment, place) in assignments {
        let earlier = assignment.to_lowercase().contains("rule").then(|| tree.clone());
        tree.set(assignment, place)?;
        if rule_change::place_of_rule(&tree) == Some(place) {
            before_rule = earlier.or(before_rule);
        }
    }
    Ok((tree, before_rule))
}

/// Whether an event adds fish at a set time. The scene cannot be asked, because the answer decides
/// the number of fish that it is read with.
fn has_births(tree: &Node) -> bool {
    let is_timed = |event: &Node| event.child("at").or(event.child("every")).is_some();
    tree.child("event").is_some_and(|events| match &events.value {
        Value::List(all) => all.iter().any(is_timed),
        _ => is_timed(events),
    })
}

/// Each override as `KEY=VALUE`, with the place that it came from, in the order that they apply.
fn assignments(overrides: &Overrides, file: Option<&FishFile>) -> Vec<(String, String)> {
    let Overrides { fish, steps, seed, set, feed, .. } = overrides;
    let typed = set.iter().map(|set| (set.clone(), format!("--set {}", text::excerpt(set))));
    let length =
        file.and_then(|file| Some((format!("steps={}", file.last_step()?), file.name().into())));
    let mut all = Vec::from_iter(length.into_iter().chain(typed));
    for (key, value) in [("fish", fish), ("steps", steps), ("seed", seed)] {
        all.extend(value.map(|value| (format!("{key}={value}"), format!("--{key}"))));
    }
    all.extend(file.map(|file| (format!("fish={}", file.fish()), file.name().into())));
    if let Some(source) = feed {
        all.push((format!("feed.source={}", toml_edit::Value::from(source)), "--feed".into()));
    }
    all
}
