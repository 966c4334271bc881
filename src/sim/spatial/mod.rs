//! The neighbour search: a uniform grid that the fish are sorted into at every step.
//!
//! Every pass that looks at other fish shares it, so that a rule or a field only says what to do
//! with a neighbour. `radii` works out how far each search looks, `cells` sizes the grid from that,
//! `grid` sorts, and `sorted` holds the result. The search itself starts in
//! `wgsl/spatial/search.wgsl`.

pub(super) mod cells;
pub(super) mod grid;
pub(super) mod radii;
mod sorted;
