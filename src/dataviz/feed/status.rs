//! Reads whether a site is up from a word, a flag or an HTTP status code.

use super::numbers::is_blank;
use crate::Result;
use crate::document::{Node, Section, Value, text};

/// The most words that each list in `[feed.status]` may have.
const MAX_WORDS: usize = 100;

// The words are written as `normalise` leaves them.
const UP: &str = "up ok online on true t yes y 1 alive healthy operational running available active \
    passing pass passed success good green degraded degraded_performance slow warning warn wahr \
    vrai swimming avoiding resizing reviving ✓ ✔ ✅";
const DOWN: &str = "down offline off false f no n 0 dead unhealthy outage major_outage \
    partial_outage seems_down looks_down error failed failing fail failure unreachable unavailable \
    timeout timed_out critical bad red falsch faux dying ✗ ✘ ❌";
const PAUSED: &str = "paused pending maintenance under_maintenance not_checked_yet";

/// The statuses that a scene or a monitor gives its own meaning. Each is up, down or neither.
#[derive(Clone, Debug, Default)]
pub(super) struct StatusWords(Vec<(String, Option<bool>)>);

impl StatusWords {
    /// Reads the `[feed.status]` table.
    pub fn read(table: &mut Section) -> Result<Self> {
        let word = |node: &Node| match &node.value {
            Value::Text(word) => Some(normalise(word.trim())),
            Value::Integer(code) => Some(code.to_string()),
            Value::Flag(flag) => Some(flag.to_string()),
            _ => None,
        };
        let list = |node: &Node| match &node.value {
            Value::List(items) if items.len() <= MAX_WORDS => items.iter().map(word).collect(),
            _ => word(node).map(|word| vec![word]),
        };
        let mut words = Vec::new();
        for (key, help, meaning) in [
            ("up", "The words and codes that mean that a site is up.", Some(true)),
            ("down", "The words and codes that mean that a site is down.", Some(false)),
            ("paused", "The words and codes that leave a site as it was.", None),
        ] {
            let expected = format!("a word or a code, or a list of at most {MAX_WORDS}");
            for word in table.help(help).get(key, expected, list)?.unwrap_or_default() {
                if words.iter().any(|(known, other)| *known == word && *other != meaning) {
                    let word = text::excerpt(&word);
                    let problem = format!("has `{word}`, which another list has too. Remove one");
                    return Err(table.refuse(key, problem));
                }
                words.push((word, meaning));
            }
        }
        Ok(Self(words))
    }

    /// Adds a monitor's own statuses, which give way to the scene's.
    pub fn with(&self, more: &[(&str, Option<bool>)]) -> Self {
        let more = more.iter().map(|&(word, meaning)| (word.into(), meaning));
        Self(self.0.iter().cloned().chain(more).collect())
    }

    /// Parses whether a site is up. Returns `None` for an unrecognised cell, and `Some(None)` for a
    /// status that is neither up nor down, such as `paused`.
    pub fn is_up(&self, cell: &str) -> Option<Option<bool>> {
        let (word, code) = (normalise(cell), http_code(cell));
        let own = |word: &str| self.0.iter().find(|(own, _)| own == word).map(|own| own.1);
        let is_among = |words: &str| words.split_whitespace().any(|known| known == word);
        own(&word).or_else(|| own(&code?.to_string())).or_else(|| match code {
            _ if is_blank(cell) || is_among(PAUSED) => Some(None),
            _ if is_among(UP) || is_among(DOWN) => Some(Some(is_among(UP))),
            code => code.map(|code| Some((100..400).contains(&code))),
        })
    }
}

/// Returns the HTTP status code in a cell such as `503` or `200 OK`. Probes write the code 0 when
/// there was no reply.
pub(super) fn http_code(cell: &str) -> Option<u32> {
    let code = normalise(cell).split('_').next()?.parse().ok()?;
    (code == 0 || (100..600).contains(&code)).then_some(code)
}

/// Returns whether a word that counts as up may only mean that the monitor is switched on.
pub(super) fn is_vague(cell: &str) -> bool {
    ["active", "running", "on"].contains(&normalise(cell).as_str())
}

/// Returns a status in lower case, with `_` between its words, and without a whole number's `.0`.
fn normalise(cell: &str) -> String {
    let cell = cell.trim_end_matches('\u{fe0f}').to_lowercase();
    match cell.split_once(['.', ',']) {
        Some((whole, zeros)) if !whole.is_empty() && zeros.bytes().all(|byte| byte == b'0') => {
            whole
        }
        _ => &cell,
    }
    .replace([' ', '-'], "_")
}
