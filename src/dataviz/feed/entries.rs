//! Finds the entries of a site table in JSON, however they are wrapped.

use serde_json::{Map, Value};

use super::FeedSettings;
use super::columns::Columns;
use super::json::{field, is_table, number};
use super::monitors::Monitor;
use crate::document::text;
use crate::{Error, Result};

/// The keys under which a list is taken for the sites, ahead of any other list beside it.
const LIST_KEYS: [&str; 5] = ["sites", "monitors", "components", "endpoints", "services"];
/// The keys under which an API puts the whole of its answer.
const ENVELOPE_KEYS: [&str; 3] = ["data", "result", "response"];

/// Returns a JSON value for each row, and the monitor that wrote them if it is a known one.
pub(super) fn parse(
    file: &str,
    text: &str,
    settings: &FeedSettings,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Value>, Option<Monitor>)> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<Value>();
    let values = values.collect::<Result<Vec<_>, _>>().map_err(|error| {
        let problem = format!("this is not whole JSON: {error}. Mend it, or save it again");
        Error::input(format!("{file}:{}", error.line()), problem)
    })?;
    let mut finder = Finder { settings, list_key: String::new(), other_list: None };
    let (is_single, mut entries, mut total) = (values.len() == 1, Vec::new(), 0);
    for value in values {
        if value["stat"] == "fail" {
            let cause = text::excerpt(value["error"]["message"].as_str().unwrap_or_default());
            let problem = format!("this reply is an error: `{cause}`. Mend the request");
            return Err(Error::input(file, problem));
        }
        total = total.max(number(&value["pagination"]["total"]).unwrap_or(0.0) as u64);
        // Several values are each one site, unless they are lists, or the pages of a reply.
        let is_page =
            LIST_KEYS.iter().any(|key| is_table(&value[key])) && finder.score(&value) == 0;
        if is_single || is_page || value.is_array() {
            entries.extend(finder.entries_of(value));
        } else {
            entries.push(value);
        }
    }
    if total > entries.len() as u64 {
        warnings.push(format!(
            "{file}: this page of the reply has only {} of {total} sites. Fetch the other pages, \
             and append them to the file",
            entries.len()
        ));
    }
    let monitor = entries.iter().find_map(|entry| Monitor::of(entry, &finder.list_key));
    match (monitor, finder.other_list) {
        (Some(monitor), _) => monitor.translate(&mut entries),
        (None, Some(other)) => warnings.push(format!(
            "{file}: the sites are taken from the list `{}`, and `{}` is left out. Join the lists \
             to show both",
            text::excerpt(&finder.list_key),
            text::excerpt(&other)
        )),
        (None, None) => {}
    }
    Ok((entries, monitor))
}

struct Finder<'a> {
    settings: &'a FeedSettings,
    /// The key of the list that the entries came from.
    list_key: String,
    /// The key of another list that looks like sites too.
    other_list: Option<String>,
}

impl Finder<'_> {
    /// Returns the entries in a list, in an object that wraps a list, in an object that is keyed by
    /// site name, or in a single site.
    fn entries_of(&mut self, value: Value) -> Vec<Value> {
        let own_score = self.score(&value);
        let is_endpoint = Monitor::of(&value, "") == Some(Monitor::Gatus);
        let mut keys = match value {
            Value::Array(list) => {
                let entry = |item: Value| {
                    if item.is_string() { serde_json::json!({ "name": item }) } else { item }
                };
                return list.into_iter().map(entry).collect();
            }
            Value::Object(keys) if !is_endpoint => keys,
            other => return vec![other],
        };
        let is_envelope = |value: &Value| {
            self.score(value) == 0 && value.as_object().is_some_and(|o| o.values().any(is_table))
        };
        let envelope =
            ENVELOPE_KEYS.into_iter().find(|key| keys.get(*key).is_some_and(is_envelope));
        if let Some(key) = self.choose_list(&keys, own_score).or(envelope.map(String::from)) {
            let list = keys[&key].take();
            self.list_key = key;
            self.entries_of(list)
        } else if keys.values().all(Value::is_object) {
            let named = |(name, mut entry): (String, Value)| {
                if let Some(keys) = entry.as_object_mut() {
                    keys.entry("name").or_insert(name.into());
                }
                entry
            };
            keys.into_iter().map(named).collect()
        } else {
            vec![keys.into()]
        }
    }

    /// Returns the key of the list of sites in an object, whose own keys fill `own_score` roles.
    fn choose_list(&mut self, keys: &Map<String, Value>, own_score: usize) -> Option<String> {
        let score = |list: &Value| list.as_array()?.iter().map(|item| self.score(item)).max();
        let is_usual = |key: &str| LIST_KEYS.contains(&key);
        let lists = keys.iter().filter(|(key, list)| {
            is_table(list) || is_usual(key) && own_score < 2 && list.is_array()
        });
        let mut lists = Vec::from_iter(lists.map(|(key, list)| (key, score(list).unwrap_or(0))));
        // A list of bare names, such as a site's tags, loses to anything that has figures.
        lists.sort_by_key(|&(key, score)| (score < 2, !is_usual(key), score == 0));
        let &(key, best) = lists.first()?;
        if best < 2 && own_score > best && !is_usual(key) {
            return None;
        }
        self.other_list = lists.get(1).filter(|other| other.1 >= 2).map(|other| other.0.clone());
        Some(key.clone())
    }

    /// Returns the number of roles that an entry has fields for, or 0 if it has no name.
    fn score(&self, entry: &Value) -> usize {
        let Some(keys) = entry.as_object() else { return 0 };
        let mapped = self.settings.columns.iter().map(|(_, path)| path);
        let paths = keys.keys().chain(mapped.filter(|path| field(entry, path).is_some()));
        Columns::detect(&Vec::from_iter(paths.cloned()), self.settings).score()
    }
}
