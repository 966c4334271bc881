//! Tests of exact arithmetic: its functions against a model, and the shaders that it writes.

mod expected;
mod functions;
mod model;
mod rewriting;
