//! Collects warnings, and finds the keys that they are about.

use std::fmt::Display;

use crate::document::{Node, Value, text};

/// A key that was typed, in the file or in an override.
pub(super) struct Typed<'a> {
    /// The dotted path.
    pub path: String,
    pub node: &'a Node,
}

impl Typed<'_> {
    /// The key at a dotted path below this one, which may not hold a user's own name.
    pub fn get(&self, path: &str) -> Option<Self> {
        path.split('.')
            .try_fold(Self { path: self.path.clone(), node: self.node }, |at, key| at.child(key))
    }

    pub fn child(&self, key: &str) -> Option<Self> {
        Some(self.below(&text::excerpt(key), self.node.child(key)?))
    }

    /// The tables of a list. A lone table is a list of one.
    pub fn items(&self) -> Vec<Self> {
        let items = match &self.node.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self.node),
        };
        (0..).zip(items).map(|(index, item): (u32, _)| self.below(&index, item)).collect()
    }

    fn below<'a>(&self, key: &dyn Display, node: &'a Node) -> Typed<'a> {
        let dot = if self.path.is_empty() { "" } else { "." };
        Typed { path: format!("{}{dot}{key}", self.path), node }
    }
}

pub(super) struct Report<'a> {
    pub root: Typed<'a>,
    pub warnings: Vec<String>,
}

impl<'a> Report<'a> {
    pub fn new(tree: &'a Node) -> Self {
        Self { root: Typed { path: String::new(), node: tree }, warnings: Vec::new() }
    }

    /// The key at a dotted path in a species' table.
    pub fn species_key(&self, species: &str, path: &str) -> Option<Typed<'a>> {
        self.root.child("species")?.child(species)?.get(path)
    }

    /// The tables of the top-level list `key`.
    pub fn list(&self, key: &str) -> Vec<Typed<'a>> {
        self.root.child(key).map_or(Vec::new(), |list| list.items())
    }

    /// Adds a warning. The problem continues a sentence that begins with the key.
    pub fn warn(&mut self, key: &Typed, problem: impl Display) {
        self.warn_at(key, format!("`{}` {problem}", key.path));
    }

    /// Adds a warning about a key that the setting at `cause` defeats. If the user has just changed
    /// that setting and left the key as the file has it, that is meant, and nothing is said.
    pub fn warn_unless_meant(&mut self, key: &Typed, cause: &str, problem: impl Display) {
        let is_changed = self.root.get(cause).is_some_and(|cause| cause.node.is_override);
        if key.node.is_override || !is_changed {
            self.warn(key, problem);
        }
    }

    /// Adds a whole sentence at a key's place, unless it is there already.
    pub fn warn_at(&mut self, key: &Typed, sentence: impl Display) {
        let warning = format!("{}: {sentence}", key.node.place);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
