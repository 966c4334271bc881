//! What differs between Linux, Windows and macOS.
//!
//! Most differences are methods of [`System`], so that the tests of any one system cover all three.
//!
//! - `advice` has the fixes that messages offer, and `paths` the rules for file names.
//! - `replace` puts a finished file in place of another, and `programs` finds other programs.
//! - `calls` has the few calls that compile for one system only.

mod advice;
mod calls;
mod paths;
mod programs;
mod replace;

#[cfg(feature = "viewer")]
pub(crate) use calls::event_loop;
pub(crate) use calls::{shield_from_interrupts, standard_output};
pub(crate) use paths::{portable, resolved};
pub(crate) use programs::Program;
pub(crate) use replace::{is_held, is_in_use, rename, sync};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum System {
    /// Linux, and any other system that is neither of the other two.
    Linux,
    Windows,
    MacOs,
}

impl System {
    /// The system that this program was built for.
    pub const CURRENT: Self = if cfg!(windows) {
        Self::Windows
    } else if cfg!(target_os = "macos") {
        Self::MacOs
    } else {
        Self::Linux
    };
}
