//! Runs ffmpeg as a child process, and says why it failed.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::platform::system::{Program, shield_from_interrupts};

/// A running ffmpeg, which is killed when this is dropped. Its errors are the rest of a sentence
/// that starts with the name of what failed.
pub(super) struct Ffmpeg {
    child: Child,
    /// The file that takes both of its outputs. A pipe that nobody read would fill, and block it.
    log: PathBuf,
}

impl Ffmpeg {
    /// Starts ffmpeg with `options`, which are split at spaces, and then `output`. Its log is in
    /// `folder`, and replaces any earlier one.
    pub fn start(
        folder: &Path,
        options: &str,
        output: Option<&Path>,
        input: Stdio,
    ) -> io::Result<Self> {
        let log = folder.join("log");
        let file = File::create(&log)?;
        let mut command = Program::Ffmpeg.command();
        // Ctrl-C must reach only this program, which may want to finish the film.
        shield_from_interrupts(&mut command);
        command.args(["-v", "error"]).args(options.split_whitespace()).args(output);
        let child = command.stdin(input).stdout(file.try_clone()?).stderr(file).spawn()?;
        Ok(Self { child, log })
    }

    /// Writes to ffmpeg's input, which must be a pipe.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), String> {
        let pipe = self.child.stdin.as_mut().expect("it is open until the end");
        match pipe.write_all(bytes) {
            Ok(()) => Ok(()),
            Err(_) => self.wait().and(Err(self.failure("it stopped reading frames"))),
        }
    }

    /// Closes ffmpeg's input and waits for it to exit.
    pub fn wait(&mut self) -> Result<(), String> {
        let status = self.child.wait();
        self.check(status)
    }

    /// Waits for ffmpeg to exit, for no longer than `limit`.
    pub fn wait_at_most(&mut self, limit: Duration) -> Result<(), String> {
        let began = Instant::now();
        while began.elapsed() < limit {
            if let Some(status) = self.child.try_wait().transpose() {
                return self.check(status);
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        Err(self.failure(format!("it did not finish in {limit:?}")))
    }

    fn check(&self, status: io::Result<ExitStatus>) -> Result<(), String> {
        match status {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(self.failure(status)),
            Err(error) => Err(self.failure(error)),
        }
    }

    /// Returns all that ffmpeg has printed.
    pub fn printed(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.log).unwrap_or_default()).into()
    }

    pub fn failure(&self, how: impl Display) -> String {
        let said = self.printed().lines().next().map(|line| format!(", saying `{}`", line.trim()));
        format!("failed ({how}){}", said.unwrap_or_default())
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // Both calls fail only if the process has ended already.
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
