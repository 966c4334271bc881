//! Reads one table of a scene. Asking for a key declares it, with its type and range.

use std::fmt::Display;
use std::ops::RangeInclusive;

use glam::DVec3;

use super::tree::{Node, Value, same_key};
use crate::{Error, Result, text};

pub(super) type Range = RangeInclusive<f64>;

pub(super) struct Section<'a> {
    entries: &'a [(String, Node)],
    /// The table itself, or its nearest ancestor when the scene leaves it out.
    place: &'a str,
    /// The dotted path, ending in a dot unless it is empty.
    prefix: String,
    known: Vec<String>,
}

impl<'a> Section<'a> {
    /// Reads `node` with `read`, then refuses any key that was not asked for.
    pub fn read<T>(
        node: &'a Node,
        path: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Value::Table(entries) = &node.value else {
            return Err(mismatch(node, path, "a table of keys"));
        };
        Self::read_entries(entries, &node.place, path, read)
    }

    fn read_entries<T>(
        entries: &'a [(String, Node)],
        place: &'a str,
        path: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let prefix = if path.is_empty() { String::new() } else { format!("{path}.") };
        let mut section = Self { entries, place, prefix, known: Vec::new() };
        let value = read(&mut section)?;
        section.unknown_key().map_or(Ok(value), Err)
    }

    /// The table under `key`. One that is left out reads as empty.
    pub fn table<T>(&mut self, key: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        match self.node(key) {
            Some(node) => Self::read(node, &self.path(key), read),
            None => Self::read_entries(&[], self.place, &self.path(key), read),
        }
    }

    /// The tables under `key`, written `[[key]]`. A lone `[key]` is a list of one.
    pub fn list<T>(
        &mut self,
        key: &str,
        most: u32,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = self.node(key).map_or(&[][..], |node| match &node.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(node),
        });
        if items.len() > most as usize {
            return Err(
                self.refuse(key, format!("is past the limit of {most} entries. Remove some"))
            );
        }
        let path = self.path(key);
        (items.iter().zip(0..))
            .map(|(item, index): (_, u32)| Self::read(item, &format!("{path}.{index}"), &mut read))
            .collect()
    }

    /// This table's keys, for one whose keys are the user's own names.
    pub fn keys(&self) -> Vec<&'a str> {
        self.entries.iter().map(|(key, _)| key.as_str()).collect()
    }

    pub fn node(&mut self, key: &str) -> Option<&'a Node> {
        if !self.known.iter().any(|name| name == key) {
            self.known.push(key.into());
        }
        self.find(key)
    }

    fn find(&self, key: &str) -> Option<&'a Node> {
        self.entries.iter().find(|(name, _)| same_key(name, key)).map(|(_, node)| node)
    }

    fn path(&self, key: &str) -> String {
        format!("{}{}", self.prefix, text::excerpt(key))
    }

    /// Where `key` was typed, or else this table.
    pub fn place(&self, key: &str) -> &'a str {
        self.find(key).map_or(self.place, |node| &node.place)
    }

    /// An error about `key`. The problem continues a sentence that begins with the key.
    pub fn refuse(&self, key: &str, problem: impl Display) -> Error {
        Error::input(self.place(key), format!("`{}` {problem}", self.path(key)))
    }

    /// An error about a key that is not there, unless a slip in typing it explains that.
    pub fn missing(&self, key: &str, problem: &str) -> Error {
        self.unknown_key().unwrap_or_else(|| self.refuse(key, problem))
    }

    /// The value of a key that must be there. Ask for the table's other keys first.
    pub fn require<T>(&self, key: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| self.missing(key, "is missing. Add it"))
    }

    fn unknown_key(&self) -> Option<Error> {
        let known: Vec<&str> = self.known.iter().map(String::as_str).collect();
        let (key, node) =
            self.entries.iter().find(|(key, _)| !known.iter().any(|name| same_key(name, key)))?;
        let (path, hint) = (self.path(key), text::suggest(key, &known));
        Some(Error::input(&node.place, format!("unknown key `{path}`. {hint}")))
    }

    /// The value of `key` if it is there, and an error that says `expected` if `convert` fails.
    pub fn get<T>(
        &mut self,
        key: &str,
        expected: impl Display,
        convert: impl FnOnce(&'a Node) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(node) = self.node(key) else { return Ok(None) };
        convert(node).map(Some).ok_or_else(|| mismatch(node, &self.path(key), expected))
    }

    pub fn number(&mut self, key: &str, range: Range) -> Result<Option<f64>> {
        self.get(key, format_args!("a number {}", span(&range)), |node| number_in(node, &range))
    }

    /// A number, or a switch: `false` is 0 and `true` is `when_on`.
    pub fn weight(&mut self, key: &str, when_on: f64) -> Result<Option<f64>> {
        let range = -1e6..=1e6;
        self.get(key, format_args!("true, false or a number {}", span(&range)), |node| {
            flag_in(node).map(|on| if on { when_on } else { 0.0 }).or(number_in(node, &range))
        })
    }

    pub fn whole(&mut self, key: &str, range: RangeInclusive<u32>) -> Result<Option<u32>> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        self.get(key, expected, |node| whole_in(node).filter(|number| range.contains(number)))
    }

    pub fn flag(&mut self, key: &str) -> Result<Option<bool>> {
        self.get(key, "true or false", flag_in)
    }

    pub fn text(&mut self, key: &str) -> Result<Option<&'a str>> {
        self.get(key, "text in quotes", text_in)
    }

    pub fn choice<T: Clone>(&mut self, key: &str, options: &[(&str, T)]) -> Result<Option<T>> {
        let Some(word) = self.text(key)? else { return Ok(None) };
        let found = options.iter().find(|(name, _)| same_key(name, word));
        let names: Vec<&str> = options.iter().map(|(name, _)| *name).collect();
        let unknown =
            || format!("cannot be `{}`. {}", text::excerpt(word), text::suggest(word, &names));
        found.map(|(_, value)| Some(value.clone())).ok_or_else(|| self.refuse(key, unknown()))
    }

    /// `[x, y, z]`, or one number for all three. A `flat` world also takes `[x, z]`, and ignores Y.
    pub fn vector(&mut self, key: &str, range: Range, flat: bool) -> Result<Option<DVec3>> {
        let form = if flat { "[x, z]" } else { "[x, y, z]" };
        let expected = format_args!("{form}, each {}", span(&range));
        self.get(key, expected, |node| vector_in(node, &range, flat))
    }
}

fn mismatch(node: &Node, path: &str, expected: impl Display) -> Error {
    Error::input(&node.place, format!("`{path}` is {}. Make it {expected}", node.shown()))
}

pub(super) fn span(range: &Range) -> String {
    let short = |number: f64| match number.abs() {
        0.0 | 1e-3..1e5 => format!("{}", number as f32),
        _ => format!("{:e}", number as f32),
    };
    format!("from {} to {}", short(*range.start()), short(*range.end()))
}

pub(super) fn text_in(node: &Node) -> Option<&str> {
    match &node.value {
        Value::Text(words) => Some(words.trim()),
        _ => None,
    }
}

fn flag_in(node: &Node) -> Option<bool> {
    match &node.value {
        Value::Flag(flag) => Some(*flag),
        Value::Text(word) => word.to_lowercase().parse().ok(),
        _ => None,
    }
}

/// NaN is in no range.
fn number_in(node: &Node, range: &Range) -> Option<f64> {
    let number = match &node.value {
        Value::Integer(number) => *number as f64,
        Value::Real(number) => *number,
        // TOML has no `.5`, so on a command line it arrives as a bare word.
        Value::Text(word) => word.trim().parse().ok()?,
        _ => return None,
    };
    range.contains(&number).then_some(number)
}

pub(super) fn whole_in(node: &Node) -> Option<u32> {
    let number = number_in(node, &(0.0..=u32::MAX.into()))?;
    (number.fract() == 0.0).then_some(number as u32)
}

pub(super) fn vector_in(node: &Node, range: &Range, flat: bool) -> Option<DVec3> {
    let [x, y, z] = match &node.value {
        Value::List(items) => match &items[..] {
            [x, z] | [x, _, z] if flat => [x, x, z],
            [x, y, z] => [x, y, z],
            _ => return None,
        },
        _ => [node; 3],
    }
    .map(|item| number_in(item, range));
    Some(DVec3::new(x?, if flat { 0.0 } else { y? }, z?))
}
