//! Sets aside the weights that were meant for a rule which an override has replaced, so that any
//! rule can be tried in any scene.

use super::rule::{FLOCK_KEYS, Rule};
use super::source::Folder;
use crate::Result;
use crate::document::{Node, Section, Value, same_key};

/// The parts of a dotted key.
pub(crate) type KeyPath = Vec<String>;

/// Returns where the tree's rule is named, if it is.
pub(crate) fn place_of_rule(tree: &Node) -> Option<&str> {
    Some(&tree.child("flock")?.child("rule")?.place)
}

/// Removes each weight of `earlier` that the rule of `tree` lacks, from `tree`, and returns their
/// keys. `earlier` is the tree before that rule was named. A weight that is set again later stays, to
/// be refused as an unknown key.
pub(crate) fn remove_old_weights(
    tree: &mut Node,
    earlier: &Node,
    folder: &mut Folder,
) -> Result<Vec<KeyPath>> {
    let Some(name) = tree.child("flock").and_then(|flock| flock.child("rule")) else {
        return Ok(Vec::new());
    };
    let only_rule =
        Node { value: Value::Table(vec![("rule".into(), name.clone())]), ..name.clone() };
    let rule = Section::read(&only_rule, "flock", None, |flock| Rule::read(flock, folder))?;
    let known = || rule.weights.iter().map(|weight| weight.0.as_str()).chain(FLOCK_KEYS);

    let species = keys(earlier.child("species")).map(|name| vec!["species", name, "flock"]);
    let mut removed = Vec::new();
    for path in [vec!["flock"]].into_iter().chain(species) {
        let before = path.iter().try_fold(earlier, |node, key| node.child(key));
        let Some((before, now)) = before.zip(table_mut(tree, &path)) else { continue };
        let is_old = |(key, node): &mut (String, Node)| {
            !known().any(|own| same_key(own, key))
                && before.child(key).is_some_and(|old| old.place == node.place)
        };
        let table = || path.iter().map(|&part| part.to_owned());
        removed.extend(now.extract_if(.., is_old).map(|(key, _)| table().chain([key]).collect()));
    }
    Ok(removed)
}

/// Says which weights have been removed, unless none has.
pub(crate) fn warning(tree: &Node, removed: &[KeyPath]) -> Option<String> {
    let mut names =
        Vec::from_iter(removed.iter().filter_map(|key| key.last()).map(|name| format!("`{name}`")));
    names.sort();
    names.dedup();
    let place = place_of_rule(tree).filter(|_| !names.is_empty())?;
    Some(format!(
        "{place}: the scene's weights that this rule lacks are ignored: {}",
        names.join(", ")
    ))
}

fn keys(node: Option<&Node>) -> impl Iterator<Item = &str> {
    let entries = match node.map(|node| &node.value) {
        Some(Value::Table(entries)) => &entries[..],
        _ => &[],
    };
    entries.iter().map(|(key, _)| key.as_str())
}

fn table_mut<'a>(node: &'a mut Node, path: &[&str]) -> Option<&'a mut Vec<(String, Node)>> {
    let Value::Table(entries) = &mut node.value else { return None };
    let Some((key, rest)) = path.split_first() else { return Some(entries) };
    table_mut(&mut entries.iter_mut().find(|(name, _)| same_key(name, key))?.1, rest)
}

#[cfg(test)]
mod tests {
    use crate::{Overrides, Scene, scene_file};

    fn ocean(set: &[&str]) -> crate::Result<Scene> {
        let set = set.iter().map(|&set| set.into()).collect();
        Scene::load("ocean", &Overrides { set, ..Overrides::default() })
    }

    #[test]
    fn a_new_rule_keeps_the_weights_that_it_has_and_names_the_others() {
        let scene = ocean(&["flock.cohesion=2", "flock.rule=vicsek", "flock.noise=0.5"]).unwrap();
        let wanted = "--set flock.rule=vicsek: the scene's weights that this rule lacks are ignored: \
                      `alignment`, `cohesion`, `other_separation`, `separation`";
        assert!(scene.warnings.iter().any(|warning| warning == wanted), "{:?}", scene.warnings);
        assert_eq!((&scene.model.flock.weights[..], scene.model.flock.budget), (&[0.5][..], 4096));

        let saved = scene_file::to_toml(&scene, "saved.toml".as_ref()).unwrap();
        assert!(saved.contains("noise = 0.5") && !saved.contains("cohesion"), "{saved}");

        let same = ocean(&["flock.rule=reynolds"]).unwrap();
        assert_eq!(same.model.flock.weights, ocean(&[]).unwrap().model.flock.weights);
        assert_eq!(same.warnings, [""; 0]);
    }

    #[test]
    fn a_scene_that_was_tuned_and_given_a_new_rule_reloads_once_it_is_saved() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("mine.toml");
        std::fs::write(&path, "fish = 9").unwrap();
        let set = vec!["flock.cohesion=2".into(), "flock.rule=vicsek".into()];
        let scene = Scene::load(&path, &Overrides { set, ..Overrides::default() }).unwrap();
        std::fs::write(&path, scene_file::to_toml(&scene, &path).unwrap()).unwrap();
        let reloaded = scene_file::reloaded(&scene).unwrap();
        assert_eq!((reloaded.model.flock.weights, reloaded.source.set.len()), (vec![2.0], 0));
    }

    #[test]
    fn a_weight_that_is_set_with_the_new_rule_or_after_it_must_be_one_of_its_own() {
        for set in [
            &["flock.rule=vicsek", "flock.cohesion=2"][..],
            &["flock={ rule = 'vicsek', cohesion = 2 }"],
        ] {
            let error = ocean(set).unwrap_err().to_string();
            assert!(error.contains("unknown key `flock.cohesion`"), "{error}");
        }
    }
}
