//! Exact arithmetic: rewriting a shader so that it gives the same bits on every adapter.
//!
//! WGSL lets a compiler fuse, reorder and approximate float operations. So each one in a shader's
//! IR is replaced by a call into `wgsl/exact/`, where it is built from operations that adapters
//! agree on and that no compiler can combine. `docs/exact.md` describes the result.
//!
//! ```text
//! let push = offset * (weight / d);   becomes
//! let push = exact_vec3_mul(offset, vec3(exact_div(weight, d)));
//! ```
//!
//! - [`constants`] evaluates the calls that naga would fold with the system's maths library.
//! - [`module`] rewrites the functions that the entry points reach, and [`body`] copies each one
//!   into its [`output`].
//! - [`replace`] decides what takes the place of an operation, and [`matrix`] does so for matrices.
//! - [`primitive`] inlines the library's lowest functions, and [`builder`] appends to a function.
//! - [`refusal`] names what cannot be made exact.
//! - [`text`] writes the result as WGSL that a person can read in a debugger.
//! - [`operations`] runs each operation on its own, for `baitball verify` and for the tests.
//!   [`underflow`] uses it to choose the [`settings`] that suit an adapter.

mod body;
mod builder;
mod constants;
mod matrix;
mod module;
pub(crate) mod operations;
mod output;
mod primitive;
mod refusal;
mod replace;
mod settings;
#[cfg(test)]
mod tests;
mod text;
mod underflow;

pub(super) use constants::{with_portable_constants, without_overrides};
pub(super) use module::rewrite;
pub(super) use output::Author;
pub(super) use refusal::Refusal;
pub(crate) use settings::{Exact, Underflow};
pub(super) use text::write;

/// The file that includes every function of the library, apart from those of [`TEMPLATE`].
pub(super) const LIBRARY: &str = "exact/library.wgsl";
/// The file that is included once for each size of vector.
pub(super) const TEMPLATE: &str = "exact/vectors.wgsl";
/// The files that use the adapter's own float operations, and so are not rewritten.
pub(super) const PRIMITIVES: [&str; 2] = ["exact/primitives.wgsl", "exact/division.wgsl"];
/// The start of every name that the library declares.
const PREFIX: &str = "exact_";
