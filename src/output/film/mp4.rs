//! Video in an MP4 file, encoded by an ffmpeg that is fed raw frames. It is H.264 if ffmpeg can
//! write that.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::Stdio;

use tempfile::TempDir;

use super::encoder::{Choice, Frames};
use super::ffmpeg::Ffmpeg;
use crate::output::Output;
use crate::platform::system::System;
use crate::{Error, Picture, Result};

const VIDEO: &str = "video.mp4";

/// An MP4 file that is being encoded. ffmpeg writes into a temporary folder, so it never sees the
/// user's path, and a failure leaves the destination as it was.
pub(crate) struct Mp4 {
    ffmpeg: Ffmpeg,
    folder: TempDir,
    output: Output,
    /// A message that says why the video is not H.264, if it is not.
    pub warning: Option<String>,
}

impl Mp4 {
    pub fn start(path: &Path, size: [u32; 2], fps: f64) -> Result<Self> {
        let output = Output::create(path)?;
        let folder = tempfile::tempdir().map_err(|error| output.failed(error))?;
        let unavailable = |error: io::Error| {
            let cause = match error.kind() {
                ErrorKind::NotFound => "which is not on the PATH".into(),
                _ => format!("which would not start: {error}"),
            };
            let how = System::CURRENT.ffmpeg_advice();
            let fix = format!("Install it ({how}), or write a .gif or numbered frames");
            Error::input(path.display(), format!("an MP4 needs ffmpeg, {cause}. {fix}"))
        };
        let frames = Frames { size, fps };
        let choice = Choice::make(folder.path(), frames).map_err(unavailable)?;
        let options = frames.options(choice.encoder().map_err(|how| failed(&output, how))?);
        let video = folder.path().join(VIDEO);
        let ffmpeg = Ffmpeg::start(folder.path(), &options, Some(&video), Stdio::piped())
            .map_err(unavailable)?;
        let warning = match choice {
            Choice::Fallback(reason) => Some(format!(
                "{}: this film is MPEG-4 Part 2, not H.264, so browsers will not play it. The \
                 cause is that {reason}. Install an ffmpeg that has libx264 or libopenh264",
                path.display()
            )),
            _ => None,
        };
        Ok(Self { ffmpeg, folder, output, warning })
    }

    pub fn add(&mut self, picture: &Picture) -> Result<()> {
        self.ffmpeg.write(picture.pixels.as_flattened()).map_err(|how| failed(&self.output, &how))
    }

    pub fn finish(mut self) -> Result<()> {
        let video = self.ffmpeg.wait().and_then(|()| {
            File::open(self.folder.path().join(VIDEO))
                .map_err(|_| self.ffmpeg.failure("it wrote nothing"))
        });
        let mut video = video.map_err(|how| failed(&self.output, &how))?;
        io::copy(&mut video, &mut self.output).map_err(|error| self.output.failed(error))?;
        self.output.finish()
    }
}

fn failed(output: &Output, how: &str) -> Error {
    output.failed(io::Error::other(format!("ffmpeg {how}")))
}
