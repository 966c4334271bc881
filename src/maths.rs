//! Functions that give the same bits on every system, for the numbers that reach a simulation.
//!
//! IEEE 754 fixes the results of `+`, `-`, `*`, `/` and `sqrt`. The standard library leaves other
//! functions to the system, and glam builds on those, so such numbers come from here or from the
//! `libm` crate. `clippy.toml` lists what they must avoid, and `lib.rs` marks the modules concerned.

use glam::DVec2;

/// Stands in for `powi(2)`, whose precision Rust does not specify.
pub(crate) fn square(x: f64) -> f64 {
    x * x
}

/// The cosine and the sine of an angle in radians.
pub(crate) fn unit_circle(angle: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(angle);
    DVec2::new(cos, sin)
}
