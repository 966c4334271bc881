//! Keeps the credentials in a feed's address out of a checkpoint, and puts them back on resuming.

use toml_edit::{DocumentMut, Item, Key, Value};

use crate::document::rewrite::{replace, spelling};
use crate::document::{same_key, secrets, typed_value};
use crate::scene::Source;
use crate::{Scene, dataviz};

const SOURCE_KEY: [&str; 2] = ["feed", "source"];

/// Returns the source of `scene` as a checkpoint stores it. Every address that was given for its
/// feed is hidden in part, including one that was overridden or commented out. Other addresses,
/// such as those in a PromQL query, stay as they are.
pub(crate) fn without_secrets(scene: &Scene) -> Source {
    let mut source = scene.source.clone();
    if dataviz::feed_of(scene).is_none() {
        return source;
    }
    if let Ok(mut document) = source.toml.parse::<DocumentMut>()
        && hide_in(document.as_item_mut(), &SOURCE_KEY)
    {
        source.toml = document.to_string();
    }
    source.toml = source.toml.split('\n').map(hide_in_comment).collect::<Vec<_>>().join("\n");
    for assignment in &mut source.set {
        if let Some(hidden) = hide_in_assignment(assignment) {
            *assignment = hidden;
        }
    }
    source
}

/// Gives a scene from a checkpoint its feed's whole address again. It returns false, and changes
/// nothing, unless `address` is the stored one but for its hidden parts.
#[cfg(feature = "cli")]
pub(crate) fn restore_secrets(scene: &mut Scene, address: &str) -> bool {
    let is_same = dataviz::feed_of(scene).is_some_and(|feed| feed.is_completed_by(address));
    if is_same {
        scene.source.set.push(format!("feed.source={}", Value::from(address)));
    }
    is_same
}

/// Hides the secrets of the address that `item` holds under `key`, and returns whether it had any.
fn hide_in(item: &mut Item, key: &[&str]) -> bool {
    if let [first, rest @ ..] = key {
        let table = item.as_table_like_mut();
        let child = table.and_then(|table| table.get_mut(&spelling(table, first)?));
        return child.is_some_and(|child| hide_in(child, rest));
    }
    let Some(value) = item.as_value_mut() else { return false };
    let Some(hidden) = value.as_str().map(secrets::hide) else { return false };
    let had_secrets = value.as_str() != Some(&hidden);
    replace(value, hidden.into());
    had_secrets
}

/// Returns `KEY=VALUE` with its secrets hidden, if it sets an address that has any.
fn hide_in_assignment(assignment: &str) -> Option<String> {
    let (key, typed) = assignment.split_once('=')?;
    let path = Key::parse(key.trim()).ok()?;
    let rest = SOURCE_KEY.get(path.len()..)?;
    let is_source = path.iter().zip(SOURCE_KEY).all(|(part, known)| same_key(part.get(), known));
    let mut item = Item::Value(typed_value(typed));
    (is_source && hide_in(&mut item, rest)).then(|| format!("{key}={item}"))
}

/// Hides the secrets in a line's comment, which starts at the first `#` that follows whole TOML.
fn hide_in_comment(line: &str) -> String {
    let starts_comment = |at: &usize| line[..*at].parse::<DocumentMut>().is_ok();
    // Each `#` costs a parse, so only the first few are tried.
    let marks = line.match_indices('#').map(|(at, _)| at).take(8);
    match marks.filter(|_| line.contains("://")).find(starts_comment) {
        Some(at) => format!("{}{}", &line[..at], secrets::hide(&line[at..])),
        None => line.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Overrides;

    #[test]
    fn every_way_to_give_an_address_is_hidden_and_a_query_is_not() {
        let query = "prometheus.status = 'up{instance=\"http://a/#b?c\"}'";
        let toml = format!(
            "show = 'sites'\nworld.boundary = 'open'\nflock.rule = 'none'\n\
             # source = 'http://me:SECRET@old'\n[Feed]\n{query}\n\
             source = \"http:\\u002f/me:SECRET@host/t.csv\" # or http://host/t.csv?key=SECRET\n"
        );
        let set = [
            "feed.source=http://host/t.csv?key=SECRET",
            "feed.source=http://host/t.csv#token=SECRET",
            "'FEED'.source = 'http://SECRET@host'",
            "feed={ speed = 2, source = 'http://host/?SECRET' }",
            // The last one wins, so nothing is fetched.
            "feed.source=''",
        ];
        let overrides = Overrides { set: set.map(String::from).into(), ..Overrides::default() };
        let stored = without_secrets(&Scene::parse("s.toml", &toml, &overrides).unwrap());
        let text = format!("{}{:?}", stored.toml, stored.set);
        assert!(!text.contains("SECRET") && text.contains(query), "{text}");
        assert!(stored.set[3].contains("speed = 2"));
        super::super::from_source(&stored, &[]).unwrap();
    }
}
