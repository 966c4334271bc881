//! The `[flock]` table: the rule, its range and its weights.

use super::section::Section;
use crate::Result;

/// The rule under which fish ignore each other. It takes the default rule's weights, unused, so
/// that one key switches flocking off.
const NO_RULE: &str = "none";
const REYNOLDS: &str = include_str!("../../wgsl/rules/reynolds.wgsl");
const RULES: &[(&str, &str)] = &[
    ("reynolds", REYNOLDS),
    ("vivarium", include_str!("../../wgsl/rules/vivarium.wgsl")),
    (NO_RULE, REYNOLDS),
];

/// Declares a weight in a rule's source, as in `// @weight cohesion = 1.0`.
const WEIGHT: &str = "// @weight ";

/// A search of this many candidates stays within lavapipe's 65,535 loop iterations an invocation.
const LARGEST_BUDGET: u32 = 16_384;

#[derive(Clone, Debug)]
pub(crate) struct Flock {
    /// The rule's file name under `wgsl/rules/`, without the extension.
    pub rule: Option<&'static str>,
    pub range: f64,
    /// The most candidates that one fish's search reads.
    pub budget: u32,
    /// The rule's weights in the order that it declares them, as species inherit them.
    pub weights: Vec<(&'static str, f64)>,
}

impl Flock {
    pub(super) fn read(flock: &mut Section) -> Result<Self> {
        let choices: Vec<_> = RULES.iter().map(|rule| (rule.0, *rule)).collect();
        let (rule, source) = flock.choice("rule", &choices)?.unwrap_or(RULES[0]);
        Ok(Self {
            rule: (rule != NO_RULE).then_some(rule),
            range: flock.number("range", 1e-3..=1e5)?.unwrap_or(1.0),
            budget: flock.whole("budget", 8..=LARGEST_BUDGET)?.unwrap_or(2048),
            weights: read_weights(flock, &declared_weights(source))?,
        })
    }
}

fn declared_weights(source: &'static str) -> Vec<(&'static str, f64)> {
    let parse = |line: &'static str| {
        let (name, default) = line.strip_prefix(WEIGHT)?.split_once('=')?;
        Some((name.trim(), default.trim().parse().ok()?))
    };
    source.lines().filter_map(parse).collect()
}

/// `defaults`, with any that `section` gives replaced.
pub(super) fn read_weights(
    section: &mut Section,
    defaults: &[(&'static str, f64)],
) -> Result<Vec<(&'static str, f64)>> {
    let read = |&(name, default)| Ok((name, section.number(name, -1e6..=1e6)?.unwrap_or(default)));
    defaults.iter().map(read).collect()
}
