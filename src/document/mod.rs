//! Reading what people write and save: text in any encoding, tables, and TOML.
//!
//! Every error must name the file, the line, the cause and the fix. So TOML is parsed into a tree
//! in which each value keeps its place (`tree.rs`), and a reader asks a `Section` of that tree for
//! each key with its range. Whatever was not asked for is an unknown key, and what was asked for is
//! the format's schema.

mod attachments;
mod backslashes;
pub(crate) mod decimal;
pub(crate) mod gzip;
mod lines;
pub(crate) mod npy;
pub(crate) mod numbers;
pub(crate) mod rewrite;
pub(crate) mod rows;
mod schema;
pub(crate) mod secrets;
mod section;
pub(crate) mod state_table;
pub(crate) mod table;
pub(crate) mod text;
mod tree;

pub(crate) use attachments::{Attachments, FILE_LIMIT_MB, Link};
pub(crate) use backslashes::{mentions_path, typed_value};
pub(crate) use schema::{infer_schema, unnoted};
pub(crate) use section::{
    Range, Readings, Section, flag_in, number_in, span, text_in, vector_in, whole_in,
};
pub(crate) use tree::{Node, Value, same_key};
