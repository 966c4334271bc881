//! The one error type, and the exit code of each kind.

use std::fmt::Display;
use std::io;
use std::path::PathBuf;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed. Each message names the place, the cause and the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A scene, state, shader or argument is wrong, or is past a limit.
    #[error("{0}")]
    Input(String),
    /// There is no usable adapter, or the device failed.
    #[error("{0}")]
    Gpu(String),
    /// An output could not be written.
    #[error("{}: cannot write: {source}{}", path.display(), usual_fix(source))]
    Output {
        /// The file that was asked for.
        path: PathBuf,
        /// The error that the operating system reported.
        source: io::Error,
    },
    /// A regression check or a verification found a difference.
    #[error("{0}")]
    Check(String),
    /// The user stopped the work.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// The process exit code for this kind of failure.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Check(_) => 1,
            Self::Input(_) => 2,
            Self::Gpu(_) => 3,
            Self::Output { .. } => 4,
            Self::Interrupted => 130,
        }
    }

    /// Creates an [`Error::Input`] that reads `place: problem`. `place` is a file and line, a key
    /// or a flag.
    pub(crate) fn input(place: impl Display, problem: impl Display) -> Self {
        Self::Input(format!("{place}: {problem}"))
    }
}

/// The cause of an [`Error::Output`], in words that give its fix too.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Explained(String);

impl Explained {
    pub fn error(kind: io::ErrorKind, problem: impl Into<String>) -> io::Error {
        io::Error::new(kind, Self(problem.into()))
    }
}

fn usual_fix(source: &io::Error) -> &'static str {
    match source.get_ref() {
        Some(cause) if cause.is::<Explained>() => "",
        _ => ". Check that the folder exists, is writable and has room",
    }
}
