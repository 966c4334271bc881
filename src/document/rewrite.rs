//! Helpers for editing a user's TOML in place, with its comments and spelling kept.

use std::path::{Component, Path, PathBuf};

use toml_edit::{TableLike, Value};

use super::tree::same_key;

/// The spelling that `key` has in this table, if it is there.
pub(crate) fn spelling(table: &dyn TableLike, key: &str) -> Option<String> {
    table.iter().map(|(name, _)| name).find(|name| same_key(name, key)).map(String::from)
}

/// Replaces a value, and keeps the comments round it.
pub(crate) fn replace(value: &mut Value, mut new: Value) {
    *new.decor_mut() = value.decor().clone();
    *value = new;
}

/// The relative path from `folder` to `file`. Both are absolute.
pub(crate) fn way_to(file: &Path, folder: &Path) -> String {
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    // On another drive there is no way up and down again.
    let up = folder.components().skip(shared).filter(|_| shared > 0).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(file.components().skip(shared)).collect();
    crate::platform::system::portable(&way.to_string_lossy())
}
