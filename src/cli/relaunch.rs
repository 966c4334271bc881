//! Starting this program again under RenderDoc, which has to be loaded before the graphics API is.

use std::ffi::OsString;
use std::io::{BufReader, ErrorKind};
use std::path::PathBuf;
use std::process::{ChildStderr, Stdio};
use std::{env, fs};

use super::console::{self, Progress};
use super::relay::{self, Line};
use crate::output::Output;
use crate::platform::system::{Program, System};
use crate::{Error, Result};

const LAUNCHER: &str = Program::RenderDoc.name();
/// The environment variable that gives a relaunched process the folder of its [`Relaunch`].
const RELAUNCH_VARIABLE: &str = "BAITBALL_RELAUNCH";

pub(super) fn scratch_folder() -> Result<tempfile::TempDir> {
    tempfile::tempdir().map_err(|source| Error::Output { path: env::temp_dir(), source })
}

pub(super) fn not_captured(cause: &str) -> Error {
    Error::Gpu(format!(
        "RenderDoc captured nothing: {cause}. It needs a Vulkan or Direct3D adapter, and for \
         Vulkan its layer: see `{LAUNCHER} vulkanlayer --explain`"
    ))
}

/// The folder shared with a copy of this program that runs under RenderDoc. The launcher re-quotes
/// arguments and drops the exit code, so both go through files there.
pub(super) struct Relaunch(PathBuf);

impl Relaunch {
    /// Returns `None` unless this process is the relaunched copy.
    pub fn of_this_process() -> Option<Self> {
        env::var_os(RELAUNCH_VARIABLE).map(|folder| Self(folder.into()))
    }

    pub fn arguments(&self) -> Vec<OsString> {
        let json = fs::read(self.0.join("arguments")).unwrap_or_default();
        let stored: Vec<OsString> =
            serde_json::from_slice(&json).unwrap_or_else(|_| vec!["--help".into()]);
        env::args_os().take(1).chain(stored).collect()
    }

    /// Ends this process's output, and leaves the exit code for the parent process to read.
    pub fn report(&self, code: u8) {
        relay::end();
        // If this write fails, the parent reports that this process failed.
        fs::write(self.0.join("code"), [code]).ok();
    }

    /// Runs this program under RenderDoc, and returns its exit code and the lines of its standard
    /// output. Its messages and progress are shown as they come. The launcher's own are shown only
    /// if the program fails to report.
    pub fn run(arguments: Vec<OsString>) -> Result<(u8, Vec<String>)> {
        let folder = scratch_folder()?;
        let json = serde_json::to_vec(&arguments).expect("any OsString has a JSON form");
        Output::write_whole(&folder.path().join("arguments"), &json)?;
        // A second pipe could fill up while the first is being read.
        let printed = folder.path().join("output");
        let unwritable = |source| Error::Output { path: printed.clone(), source };
        let stdout = fs::File::create(&printed).map_err(unwritable)?;
        let launch = |program| {
            let mut launcher = Program::RenderDoc.command();
            launcher.args(["capture", "--wait-for-exit", "--working-dir", "."]).arg(program);
            launcher.env(RELAUNCH_VARIABLE, folder.path());
            let mut child =
                launcher.stdin(Stdio::null()).stdout(stdout).stderr(Stdio::piped()).spawn()?;
            let complaints = child.stderr.take().map(show_messages).unwrap_or_default();
            Ok((child.wait()?, complaints))
        };
        let (status, complaints) =
            env::current_exe().and_then(launch).map_err(|error| match error.kind() {
                ErrorKind::NotFound => Error::input(LAUNCHER, System::CURRENT.renderdoc_advice()),
                _ => Error::input(
                    LAUNCHER,
                    format!("cannot start it: {error}. Check the installation"),
                ),
            })?;

        let (mut results, mut said) = (Vec::new(), Vec::new());
        for line in relay::lines(&fs::read(&printed).map_err(unwritable)?[..]) {
            match line {
                Line::Program(text) => results.push(text),
                Line::Launcher(text) => said.push(text),
                Line::Progress { .. } => {}
            }
        }
        if let Some(&code) = fs::read(folder.path().join("code")).unwrap_or_default().first() {
            return Ok((code, results));
        }
        console::stop_if_interrupted()?;
        for line in said.iter().chain(&complaints) {
            console::log(format!("{LAUNCHER}: {line}"));
        }
        Err(not_captured(&match status.success() {
            true => "the program ended without a word".into(),
            false => format!("{LAUNCHER} failed ({status})"),
        }))
    }
}

/// Shows the program's messages and progress until its standard error closes. Returns the lines
/// that the launcher wrote there.
fn show_messages(stderr: ChildStderr) -> Vec<String> {
    let (mut progress, mut launchers) = (None::<Progress>, Vec::new());
    for line in relay::lines(BufReader::new(stderr)) {
        match (line, &progress) {
            (Line::Launcher(text), _) => launchers.push(text),
            (Line::Program(text), Some(progress)) => progress.log(text),
            (Line::Program(text), None) => console::log(text),
            // After Ctrl-C the program is still to be waited for, so that error is ignored.
            (Line::Progress { done, total }, _) if done < total => {
                progress.get_or_insert_with(|| Progress::new("step")).update(done, total).ok();
            }
            (Line::Progress { .. }, _) => progress = None,
        }
    }
    launchers
}
