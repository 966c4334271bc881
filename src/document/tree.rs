//! TOML as a tree in which every value remembers where it was typed, and overrides on top of it.

use toml_edit::{Document, Item, TableLike};

use super::backslashes::{BACKSLASH_ADVICE, has_bad_escape, typed_value};
use crate::document::text;
use crate::{Error, Result};

const TOML_ADVICE: &str = "Write TOML: `key = value`, text in straight quotes, decimals with a \
    point, lists in [brackets] and remarks after a #";

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub value: Value,
    /// A file and line, or the argument that set it.
    pub place: String,
    pub is_override: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Flag(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    List(Vec<Node>),
    /// The entries, in the order typed. No two keys differ only by letter case.
    Table(Vec<(String, Node)>),
}

/// Keys match in any letter case, and `-` is as good as `_`.
pub(crate) fn same_key(a: &str, b: &str) -> bool {
    let fold = |c: char| if c == '-' { '_' } else { c }.to_lowercase();
    a.chars().flat_map(fold).eq(b.chars().flat_map(fold))
}

impl Node {
    /// Parses the text of the file called `name`.
    pub fn parse(name: &str, source: &str) -> Result<Self> {
        let line_starts: Vec<usize> = source.match_indices('\n').map(|(at, _)| at + 1).collect();
        let line = |offset| line_starts.partition_point(|&start| start <= offset);
        let place = |offset| format!("{name}:{}", line(offset) + 1);
        let document = Document::parse(source).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let typed = source.lines().nth(line(offset)).unwrap_or_default().trim();
            let advice = if has_bad_escape(typed) { BACKSLASH_ADVICE } else { TOML_ADVICE };
            let (cause, typed) = (error.message().trim(), text::excerpt(typed));
            Error::input(place(offset), format!("{cause} in `{typed}`. {advice}"))
        })?;
        Converter { place: &place, is_override: false }.item(document.as_item(), 0)
    }

    /// Applies `KEY=VALUE`: a dotted key, and a TOML value or else bare text.
    pub fn set(&mut self, assignment: &str, place: &str) -> Result<()> {
        let malformed = || Error::input(place, "write KEY=VALUE, as in `flock.cohesion=0.5`");
        let (key, typed) = assignment.split_once('=').ok_or_else(malformed)?;
        let path = toml_edit::Key::parse(key.trim()).map_err(|_| malformed())?;
        let converter = Converter { place: &|_| place.into(), is_override: true };
        let mut node = converter.value(&typed_value(typed), 0)?;
        for key in path.iter().rev() {
            node = converter.node(Value::Table(vec![(key.get().into(), node)]), 0);
        }
        self.merge(node)
    }

    fn merge(&mut self, over: Self) -> Result<()> {
        match (&mut self.value, over.value) {
            (Value::Table(entries), Value::Table(changes)) => {
                for (key, change) in changes {
                    match entries.iter_mut().find(|(name, _)| same_key(name, &key)) {
                        Some((_, entry)) => entry.merge(change)?,
                        None => entries.push((key, change)),
                    }
                }
            }
            // `obstacle.0.radius` reaches into a list.
            (Value::List(items), Value::Table(changes)) => {
                let count = items.len();
                for (key, change) in changes {
                    let item = key.parse().ok().and_then(|index: usize| items.get_mut(index));
                    let problem =
                        || format!("`{key}` is no index into a list of {count}. Count from 0");
                    item.ok_or_else(|| Error::input(&over.place, problem()))?.merge(change)?;
                }
            }
            (_, value) => *self = Self { value, ..over },
        }
        Ok(())
    }

    /// The entry under `key`, if this is a table that has one.
    pub fn child(&self, key: &str) -> Option<&Self> {
        let Value::Table(entries) = &self.value else { return None };
        entries.iter().find(|(name, _)| same_key(name, key)).map(|(_, node)| node)
    }

    /// The value as a message quotes it.
    pub fn shown(&self) -> String {
        match &self.value {
            Value::Flag(flag) => flag.to_string(),
            Value::Integer(number) => number.to_string(),
            Value::Real(number) => format!("{number:?}"),
            Value::Text(words) => format!("\"{}\"", text::excerpt(words)),
            Value::List(items) => {
                let shown: Vec<String> = items.iter().take(20).map(Self::shown).collect();
                text::excerpt(&format!("[{}]", shown.join(", ")))
            }
            Value::Table(_) => "a table".into(),
        }
    }
}

struct Converter<'a> {
    /// Gives the place of a byte offset.
    place: &'a dyn Fn(usize) -> String,
    is_override: bool,
}

impl Converter<'_> {
    fn node(&self, value: Value, offset: usize) -> Node {
        Node { value, place: (self.place)(offset), is_override: self.is_override }
    }

    fn item(&self, item: &Item, offset: usize) -> Result<Node> {
        match item {
            Item::Value(value) => self.value(value, offset),
            Item::Table(table) => self.table(table, offset),
            Item::ArrayOfTables(tables) => {
                let start =
                    |table: &toml_edit::Table| table.span().map_or(offset, |span| span.start);
                let items = tables.iter().map(|table| self.table(table, start(table)));
                Ok(self.node(Value::List(items.collect::<Result<_>>()?), offset))
            }
            Item::None => Ok(self.node(Value::Table(Vec::new()), offset)),
        }
    }

    fn value(&self, value: &toml_edit::Value, offset: usize) -> Result<Node> {
        use toml_edit::Value as Toml;
        let offset = value.span().map_or(offset, |span| span.start);
        let converted = match value {
            Toml::Boolean(flag) => Value::Flag(*flag.value()),
            Toml::Integer(number) => Value::Integer(*number.value()),
            Toml::Float(number) => Value::Real(*number.value()),
            Toml::String(words) => Value::Text(words.value().clone()),
            Toml::Datetime(time) => Value::Text(time.value().to_string()),
            Toml::Array(items) => Value::List(
                items.iter().map(|item| self.value(item, offset)).collect::<Result<_>>()?,
            ),
            Toml::InlineTable(table) => return self.table(table, offset),
        };
        Ok(self.node(converted, offset))
    }

    fn table(&self, table: &dyn TableLike, offset: usize) -> Result<Node> {
        let mut seen = std::collections::HashSet::new();
        let mut entries = Vec::new();
        for (key, item) in table.iter() {
            let start = table.key(key).and_then(|key| key.span()).map_or(offset, |span| span.start);
            if !seen.insert(key.to_lowercase().replace('-', "_")) {
                let problem = format!("`{}` is given twice. Remove one", text::excerpt(key));
                return Err(Error::input((self.place)(start), problem));
            }
            entries.push((key.to_owned(), self.item(item, start)?));
        }
        Ok(self.node(Value::Table(entries), offset))
    }
}
