//! The destinations of rendered frames: one picture, an image sequence, a GIF or an MP4.
//!
//! [`Film`] hides the choice from `baitball render` and the window. `gif`, `mp4` and `sequence` are
//! the formats. For an MP4, `encoder` chooses among the encoders that `ffmpeg` has. `writer` feeds
//! a film from the GPU.

mod encoder;
mod ffmpeg;
mod gif;
mod mp4;
mod sequence;
mod writer;

use std::path::Path;

use sequence::Sequence;
pub(crate) use writer::FilmWriter;

use super::file::{Output, extension, wrong_extension};
use crate::{Picture, Result};

const CHOICES: &str = ".png, .gif or .mp4, or number frames as in frames/%04d.png";

pub(crate) enum Film {
    /// One PNG file, which keeps only the last frame.
    Still(Output, Option<Picture>),
    Sequence(Sequence),
    Gif(Box<gif::Gif>),
    Mp4(mp4::Mp4),
}

impl Film {
    /// Chooses the format by the file's name, and opens the file at once, so that a bad path never
    /// costs a long run.
    pub fn create(path: &Path, size: [u32; 2], fps: f64) -> Result<Self> {
        match (extension(path).as_deref(), Sequence::parse(path)) {
            (Some("png"), Some(sequence)) => sequence.open().map(Self::Sequence),
            (Some("png") | None, _) => Ok(Self::Still(Output::create(path)?, None)),
            (Some("gif"), _) => {
                Ok(Self::Gif(gif::Gif::new(Output::create(path)?, size, fps)?.into()))
            }
            (Some("mp4"), _) => mp4::Mp4::start(path, size, fps).map(Self::Mp4),
            (Some(other), _) => Err(wrong_extension(path, other, CHOICES)),
        }
    }

    pub fn is_still(&self) -> bool {
        matches!(self, Self::Still(..))
    }

    /// Returns a warning if the film will not be in the usual format for its name.
    pub fn warning(&self) -> Option<&str> {
        if let Self::Mp4(mp4) = self { mp4.warning.as_deref() } else { None }
    }

    pub fn add(&mut self, picture: Picture) -> Result<()> {
        match self {
            Self::Still(_, last) => *last = Some(picture),
            Self::Sequence(sequence) => picture.save(sequence.next_path())?,
            Self::Gif(gif) => gif.add(&picture)?,
            Self::Mp4(mp4) => mp4.add(&picture)?,
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Still(output, last) => last.map_or(Ok(()), |picture| picture.write(output)),
            Self::Sequence(_) => Ok(()),
            Self::Gif(gif) => gif.finish(),
            Self::Mp4(mp4) => mp4.finish(),
        }
    }
}
