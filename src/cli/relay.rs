//! What a relaunched process tells its parent through its standard streams.
//!
//! The launcher shares those streams and prints lines of its own, so the process marks where its
//! output begins and ends. Its standard error is a pipe, so the parent draws its progress bar.

use std::io::{Write, stderr, stdout};
use std::sync::atomic::{AtomicBool, Ordering};

/// The start of a line that is for the parent. It has a control character, which no message does.
const MARK: &str = "\u{1e}baitball ";

static IS_RELAYING: AtomicBool = AtomicBool::new(false);

/// Marks the start of this process's output.
pub(super) fn begin() {
    IS_RELAYING.store(true, Ordering::Relaxed);
    mark_both_streams("begin");
}

/// Marks the end of this process's output.
pub(super) fn end() {
    mark_both_streams("end");
}

fn mark_both_streams(word: &str) {
    // These fail only if the parent has gone.
    writeln!(stdout(), "{MARK}{word}").ok();
    writeln!(stderr(), "{MARK}{word}").ok();
}

/// Whether progress must be sent to a parent, instead of being shown.
pub(super) fn is_relaying() -> bool {
    IS_RELAYING.load(Ordering::Relaxed)
}

pub(super) fn send_progress(done: u64, total: u64) {
    // One write keeps the line whole.
    stderr().write_all(format!("{MARK}{done}/{total}\n").as_bytes()).ok();
}

/// A line of one of the streams, by who wrote it.
#[derive(Debug, PartialEq)]
pub(super) enum Line {
    Launcher(String),
    Program(String),
    Progress { done: u64, total: u64 },
}

/// Sorts the lines of a stream as they arrive, until it ends.
pub(super) fn lines(stream: impl std::io::BufRead) -> impl Iterator<Item = Line> {
    let mut is_program = false;
    stream.split(b'\n').map_while(Result::ok).flat_map(move |bytes| {
        let line = String::from_utf8_lossy(&bytes);
        let line = line.trim_end_matches('\r');
        // A driver may leave a line unfinished, so a mark can follow other text.
        let (text, mark) =
            line.split_once(MARK).map_or((line, None), |(text, mark)| (text, Some(mark)));
        let author = if is_program { Line::Program } else { Line::Launcher };
        let text = (mark.is_none() || !text.is_empty()).then(|| author(text.into()));
        is_program = mark.map_or(is_program, |mark| mark != "end");
        let progress = mark.and_then(|mark| {
            let (done, total) = mark.split_once('/')?;
            Some(Line::Progress { done: done.parse().ok()?, total: total.parse().ok()? })
        });
        text.into_iter().chain(progress)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_lies_between_the_marks_is_the_programs() {
        let stream =
            format!("Launching\n{MARK}begin\r\nnote\n\nhalf{MARK}3/10\n{MARK}end\nfinished");
        let expected = [
            Line::Launcher("Launching".into()),
            Line::Program("note".into()),
            Line::Program(String::new()),
            Line::Program("half".into()),
            Line::Progress { done: 3, total: 10 },
            Line::Launcher("finished".into()),
        ];
        assert_eq!(Vec::from_iter(lines(stream.as_bytes())), expected);
    }
}
