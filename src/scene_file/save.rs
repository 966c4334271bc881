//! A scene and its overrides as one TOML file, with the user's comments and layout kept.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, InlineTable, Item, Key, Table, Value};

use super::load::Overrides;
use crate::document::rewrite::{replace, spelling, way_to};
use crate::document::{Node, same_key, text, typed_value};
use crate::scene::written_fish;
use crate::{Error, Result, Scene, dataviz};

/// The text of a file at `path` that loads as `scene`.
pub(crate) fn to_toml(scene: &Scene, path: &Path) -> Result<String> {
    let (source, world) = (&scene.source, &scene.model.world);
    let unreadable = |error: toml_edit::TomlError| Error::input(&source.name, error.message());
    let mut document: DocumentMut = source.toml.parse().map_err(unreadable)?;
    let folder_of = |file: &Path| absolute(file.parent().unwrap_or(Path::new("")));
    let (here, there) = (absolute(Path::new("")), folder_of(path));
    let home = source.path.as_deref().map_or(here.clone(), folder_of);
    visit(document.as_item_mut(), &[], &mut |key, value| {
        if is_among(key, &source.file_keys) {
            relink(value, &home, &there);
        }
    });
    for assignment in &source.set {
        let (key, typed) = assignment.split_once('=').unwrap_or_default();
        let keys = Key::parse(key.trim()).map_err(unreadable)?;
        let keys = Vec::from_iter(keys.iter().map(Key::get));
        let mut change = Item::Value(typed_value(typed));
        // An override's paths start at the working folder. Its places were taken as typed, but in
        // the file they will grow with the world.
        visit(&mut change, &keys, &mut |key, value| {
            if is_among(key, &source.file_keys) {
                relink(value, &here, &there);
            } else if is_among(key, &source.scaled_keys) && world.growth != 1.0 {
                divide(value, world.growth);
            }
        });
        assign(document.as_item_mut(), &keys, change);
    }
    source.old_weights.iter().for_each(|key| _ = remove(document.as_item_mut(), key));
    if world.growth != 1.0 {
        keep_mesh_sizes(&mut document, scene)?;
    }
    let written = written_fish(&Node::parse(&source.name, &document.to_string())?);
    if world.growth != 1.0 && written != Some(world.laid_out_for) {
        let count = toml_edit::value(i64::from(world.laid_out_for));
        assign(document.as_item_mut(), &["world", "laid_out_for"], count);
    }
    let toml = document.to_string();
    // The text is checked by loading it, unless that would read a feed, which could block.
    if dataviz::feed_of(scene).is_none_or(|feed| feed.is_demo()) {
        Scene::parse(&path.display().to_string(), &toml, &Overrides::default())?;
    }
    Ok(toml)
}

/// A mesh that an override added without a `scale` has not grown with the world. In the file it would,
/// so it gets a scale that makes up for that.
fn keep_mesh_sizes(document: &mut DocumentMut, scene: &Scene) -> Result<()> {
    let tree = Node::parse(&scene.source.name, &document.to_string())?;
    let Some(tables) = tree.child("obstacle") else { return Ok(()) };
    for (index, obstacle) in scene.model.obstacles.iter().enumerate() {
        let number = index.to_string();
        let (table, keys) = match &tables.value {
            crate::document::Value::List(items) => {
                (&items[index], vec!["obstacle", &number, "scale"])
            }
            _ => (tables, vec!["obstacle", "scale"]),
        };
        if matches!(obstacle.mesh, Some((_, 1.0))) && table.child("scale").is_none() {
            let scale = toml_edit::value(scene.model.world.growth.recip());
            assign(document.as_item_mut(), &keys, scale);
        }
    }
    Ok(())
}

/// Whether the parts of `key` spell one of `dotted`, which are as a `Section` gives them.
fn is_among(key: &[&str], dotted: &BTreeSet<String>) -> bool {
    let index =
        |part: &&str| part.parse::<usize>().map_or(text::excerpt(part), |at| at.to_string());
    let as_names = Vec::from_iter(key.iter().map(|part| text::excerpt(part))).join(".");
    let as_indices = Vec::from_iter(key.iter().map(index)).join(".");
    dotted.iter().any(|known| same_key(known, &as_names) || same_key(known, &as_indices))
}

/// Calls `change` on each plain value, or list of them, with the parts of its key.
fn visit(item: &mut Item, key: &[&str], change: &mut impl FnMut(&[&str], &mut Value)) {
    let mut descend = |name: &str, child: &mut Item| visit(child, &[key, &[name]].concat(), change);
    if let Some(table) = item.as_table_like_mut() {
        for (name, child) in table.iter_mut() {
            descend(name.get(), child);
        }
    } else if item.get(0).is_some_and(Item::is_table_like) {
        let mut index = 0;
        while let Some(child) = item.get_mut(index) {
            descend(&index.to_string(), child);
            index += 1;
        }
    } else if let Some(value) = item.as_value_mut() {
        change(key, value);
    }
}

/// Merges `change` in under `keys`, as an override does.
fn assign(item: &mut Item, keys: &[&str], mut change: Item) {
    let Some((&key, rest)) = keys.split_first() else {
        let is_container = item.is_table_like() || item.is_array() || item.is_array_of_tables();
        if let Some(parts) = change.as_table_like().filter(|_| is_container) {
            for (key, part) in parts.iter() {
                assign(item, &[key], part.clone());
            }
            return;
        }
        if let Some(new) = change.as_value_mut() {
            *new.decor_mut() = item.as_value().map(|old| old.decor().clone()).unwrap_or_default();
        }
        return *item = change;
    };
    if let Some(element) = key.parse::<usize>().ok().filter(|&index| item.get(index).is_some()) {
        return assign(&mut item[element], rest, change);
    }
    if !item.is_table_like() {
        *item = Item::Value(InlineTable::new().into());
    }
    let has_heading = item.is_table();
    let Some(table) = item.as_table_like_mut() else { return };
    let rival =
        [["count", "share"], ["share", "count"]].into_iter().find(|pair| same_key(pair[0], key));
    if let Some(rival) = rival.and_then(|pair| spelling(table, pair[1])) {
        table.remove(&rival);
    }
    let name = spelling(table, key).unwrap_or_else(|| {
        let mut inner = Table::new();
        inner.set_implicit(true);
        let gets_heading = has_heading && (!rest.is_empty() || change.is_table_like());
        table.insert(key, if gets_heading { inner.into() } else { toml_edit::value(0) });
        key.into()
    });
    if let Some(entry) = table.get_mut(&name) {
        assign(entry, rest, change);
    }
}

fn remove(item: &mut Item, keys: &[String]) -> Option<Item> {
    let (table, (key, rest)) = (item.as_table_like_mut()?, keys.split_first()?);
    let name = spelling(table, key)?;
    if rest.is_empty() { table.remove(&name) } else { remove(table.get_mut(&name)?, rest) }
}

fn divide(value: &mut Value, by: f64) {
    if let Some(items) = value.as_array_mut() {
        for item in items.iter_mut() {
            divide(item, by);
        }
    } else if let Some(number) = value.as_float().or(value.as_integer().map(|whole| whole as f64)) {
        replace(value, (number / by).into());
    }
}

/// Makes a value that names a file from the folder `from` name it from the folder `to`.
fn relink(value: &mut Value, from: &Path, to: &Path) {
    if let Some(name) = value.as_str().filter(|name| Path::new(name).is_relative() && from != to) {
        replace(value, way_to(&from.join(name), to).into());
    }
}

/// The absolute path of a folder, with links followed so that `..` leads where it seems to.
fn absolute(folder: &Path) -> PathBuf {
    let folder = Path::new(".").join(folder);
    folder.canonicalize().or(std::path::absolute(&folder)).unwrap_or(folder)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Model;

    /// Everything that decides a run, to nine figures.
    fn settings(scene: &Scene) -> String {
        let (model, presentation) = (&scene.model, &scene.presentation);
        let Model { fish, seed, dt, flock, species, obstacles, attractors, events, .. } = model;
        let Model { world, prediction, .. } = model;
        let species = Vec::from_iter(species.iter().map(|own| {
            (&own.name, own.abundance, own.swimming, &own.weights, own.fields, &own.start)
        }));
        let rule = (&flock.rule.weights, flock.range);
        let fixtures = (obstacles, attractors, events, world.size);
        format!("{:.9?}", (fish, seed, dt, rule, species, fixtures, presentation, prediction))
    }

    #[test]
    fn every_built_in_scene_saves_with_its_overrides_and_comments() {
        let common = ["fish=777", "Flock.Range=1.5", "camera={ target = [1, 0, 3], yaw = 40 }"];
        let ocean = [
            "obstacle.00.radius=3",
            "obstacle.1={ from = [1, 2, 3] }",
            "species.shark.share=2",
            "species.sardine.flock.cohesion=[[0, 1], [5, 2]]",
            "species.eel={ count = 3, start = { centre = [1, 1, 1], size = 2 } }",
            "water.visibility=30",
            "render.quality=high",
        ];
        for name in Scene::built_in_names() {
            let more = match name {
                "ocean" => &ocean[..],
                "bench" => &["obstacle=[{ shape = 'mesh', file = 'wreck' }]"],
                _ => &[],
            };
            let set = common.iter().chain(more).map(|set| set.to_string()).collect();
            let scene = Scene::load(name, &Overrides { set, ..Overrides::default() }).unwrap();
            let toml = to_toml(&scene, Path::new("saved.toml")).unwrap();
            let saved = Scene::parse("saved.toml", &toml, &Overrides::default()).unwrap();
            assert_eq!(settings(&saved), settings(&scene), "{toml}");
            for line in Scene::built_in(name).unwrap().lines() {
                assert!(
                    line.split_once('#').is_none_or(|(_, remark)| toml.contains(remark)),
                    "{line}"
                );
            }
        }
    }

    #[test]
    fn a_scene_saved_elsewhere_still_finds_its_files() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        for name in ["first", "second"] {
            std::fs::create_dir(path(name)).unwrap();
        }
        std::fs::write(path("first/mine.wgsl"), crate::scene::BUILT_IN_RULES[3].1).unwrap();
        std::fs::write(
            path("first/a.toml"),
            "[flock]\nrule = 'mine.wgsl' # mine\nnoise = 1 # rad\n",
        )
        .unwrap();
        let scene = Scene::load(path("first/a.toml"), &Overrides::default()).unwrap();
        let edited = crate::scene_file::edited(&scene, "flock.noise=2.5").unwrap();
        let toml = to_toml(&edited, &path("second/b.toml")).unwrap();
        assert_eq!(toml, "[flock]\nrule = \"../first/mine.wgsl\" # mine\nnoise = 2.5 # rad\n");
    }
}
