//! Replaying a RenderDoc capture with `replay.py`.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::process::Outcome;

/// Replays a capture, and returns what it holds. This uses the system's Python, because Debian's
/// RenderDoc module is built for that one.
pub fn replay(capture: &Path) -> Value {
    replay_debugging(capture, None)
}

/// Does the same, and runs the invocation of `flock` for the fish with this id in RenderDoc's
/// debugger.
pub fn replay_debugging(capture: &Path, fish: Option<u32>) -> Value {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support/replay.py");
    Outcome::of(
        Command::new("/usr/bin/python3")
            .arg(script)
            .arg(capture)
            .args(fish.map(|id| id.to_string())),
    )
    .json()
}
