//! Remembers which warnings a live feed has given, so that each is given once and not at each poll.

use std::collections::HashSet;

/// The most warnings that the polls of one feed give.
const MAX_WARNINGS: usize = 100;

#[derive(Debug)]
pub(super) struct WarningFilter {
    seen: HashSet<String>,
}

impl WarningFilter {
    /// Starts with the warnings of the first reading, which the user has already been given.
    pub fn new(given: &[String]) -> Self {
        Self { seen: given.iter().map(|warning| identity(warning)).collect() }
    }

    /// Returns those of `warnings` that have not been given yet.
    pub fn keep_new(&mut self, warnings: Vec<String>) -> Vec<String> {
        let mut new = Vec::new();
        for warning in warnings {
            if self.seen.len() <= MAX_WARNINGS && self.seen.insert(identity(&warning)) {
                new.push(if self.seen.len() > MAX_WARNINGS {
                    format!("the feed has given {MAX_WARNINGS} warnings, so no more are shown")
                } else {
                    warning
                });
            }
        }
        new
    }
}

/// Returns a warning without its line numbers and counts, which change as a table grows. Digits
/// between backticks are the user's own text, and are kept.
fn identity(warning: &str) -> String {
    let mut is_quoted = false;
    let is_kept = |c: &char| {
        is_quoted ^= *c == '`';
        is_quoted || !c.is_ascii_digit()
    };
    warning.chars().filter(is_kept).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warning_is_given_once_wherever_its_row_moves() {
        let twice = |line: u32, name: &str| format!("t.csv:{line}: `{name}` is there twice");
        let mut filter = WarningFilter::new(&[twice(3, "web1")]);
        let later = vec![twice(14, "web1"), twice(15, "web2")];
        assert_eq!(filter.keep_new(later.clone()), later[1..]);
        assert!(filter.keep_new(later).is_empty());

        let flood = filter.keep_new((0..500).map(|n| twice(1, &n.to_string())).collect());
        assert_eq!(flood.len(), MAX_WARNINGS - 1);
        assert!(flood[flood.len() - 1].contains("no more are shown"));
    }
}
