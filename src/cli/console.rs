//! The terminal: results on standard output, messages and progress on standard error, and Ctrl-C.

use std::fmt::Display;
use std::io::{Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use serde_json::Value;

use super::relay;
use crate::{Error, Result};

/// Work shorter than this shows no bar.
const QUIET_TIME: Duration = Duration::from_millis(500);
/// The time between lines of progress in a log, where a bar cannot be redrawn.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Prints a line of results.
pub(super) fn print(line: impl Display) -> Result<()> {
    writeln!(stdout(), "{line}")
        .map_err(|source| Error::Output { path: "standard output".into(), source })
}

pub(super) fn print_lines(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    for line in lines {
        print(line)?;
    }
    Ok(())
}

pub(super) fn warn(warning: impl Display) {
    log(format_args!("warning: {warning}"));
}

pub(super) fn warn_all(warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        warn(warning);
    }
}

/// Prints a message on standard error. A failure is ignored, since there is nowhere to report it.
pub(super) fn log(message: impl Display) {
    writeln!(stderr(), "{message}").ok();
}

/// Prints a report as one JSON object, or else prints its strings and numbers one to a line.
pub(super) fn report(fields: &Value, as_json: bool) -> Result<()> {
    if as_json {
        return print(fields);
    }
    for (name, value) in fields.as_object().into_iter().flatten() {
        match value {
            Value::String(text) => print(format!("{name:<25} {text}"))?,
            Value::Number(number) if number.is_f64() => {
                print(format!("{name:<25} {:.3}", number.as_f64().unwrap_or_default()))?;
            }
            Value::Number(number) => print(format!("{name:<25} {number}"))?,
            _ => {}
        }
    }
    Ok(())
}

/// A progress bar for long work. Updating it returns an error after Ctrl-C, so that the work
/// unwinds and its temporary files are removed.
pub(super) struct Progress {
    bar: ProgressBar,
    unit: &'static str,
    last_logged: Instant,
}

impl Progress {
    /// Creates a bar that counts in `unit`, such as "step".
    pub fn new(unit: &'static str) -> Self {
        catch_interrupts();
        let style = ProgressStyle::with_template("{wide_bar} {msg} {pos}/{len}, {eta} left");
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden())
            .with_style(style.expect("the template is valid"))
            .with_message(unit)
            .with_finish(ProgressFinish::AndClear);
        Self { bar, unit, last_logged: Instant::now() }
    }

    pub fn update(&mut self, done: u64, total: u64) -> Result<()> {
        if relay::is_relaying() {
            relay::send_progress(done, total);
            return stop_if_interrupted();
        }
        self.bar.set_length(total);
        self.bar.set_position(done);
        if self.bar.is_hidden() && self.bar.elapsed() > QUIET_TIME {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        if self.bar.is_hidden() && self.last_logged.elapsed() > LOG_INTERVAL {
            self.last_logged = Instant::now();
            log(format!("{} {done}/{total}", self.unit));
        }
        stop_if_interrupted()
    }

    /// Prints a message on standard error, above the bar.
    pub fn log(&self, message: impl Display) {
        self.bar.suspend(|| log(message));
    }

    /// Turns the bar into a callback for the library to report progress to.
    pub fn callback(mut self) -> impl FnMut(u64, u64) -> Result<()> {
        move |done, total| self.update(done, total)
    }
}

pub(super) fn stop_if_interrupted() -> Result<()> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
}

/// Makes Ctrl-C mark the work as interrupted, for [`stop_if_interrupted`] to find. A second Ctrl-C
/// exits at once.
pub(super) fn catch_interrupts() {
    let handler = || {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(Error::Interrupted.exit_code().into());
        }
    };
    // This fails only when a handler is installed already.
    ctrlc::set_handler(handler).ok();
}
