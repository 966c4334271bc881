//! `baitball verify`: runs short exact scenes, and compares each pass with the hashes that ship.
//!
//! - `cases` lists the scenes of `assets/verify/`, and `plan` chooses the searches and reads that
//!   each runs under.
//! - `trace` runs one and hashes it stage by stage, and `hashes` is the file of expected hashes.
//! - `check` compares the two, and `report` words the result.

mod cases;
mod check;
mod hashes;
mod plan;
mod report;
mod trace;

pub(crate) use check::{check, record};
pub(crate) use plan::{Options, check_names};
