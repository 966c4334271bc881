//! A flocking rule: its WGSL, and the weights and state that its comments declare.

use std::sync::Arc;

use super::source::Folder;
use crate::document::{Section, same_key, text};
use crate::{Error, Result};

/// The rule under which fish ignore each other. It takes the default rule's weights, unused, so
/// that one key switches flocking off.
const NO_RULE: &str = "none";
pub(crate) const BUILT_IN_RULES: [(&str, &str); 6] = [
    ("reynolds", include_str!("../../wgsl/rules/reynolds.wgsl")),
    ("heyer", include_str!("../../wgsl/rules/heyer.wgsl")),
    ("couzin", include_str!("../../wgsl/rules/couzin.wgsl")),
    ("vicsek", include_str!("../../wgsl/rules/vicsek.wgsl")),
    ("vivarium", include_str!("../../wgsl/rules/vivarium.wgsl")),
    ("vrfish", include_str!("../../wgsl/rules/vrfish.wgsl")),
];

/// The keys of `[flock]` that are not weights.
pub(super) const FLOCK_KEYS: [&str; 4] = ["rule", "range", "budget", "nearest"];
/// With 64 species, these fill a quarter of the smallest uniform buffer that a device may have.
const MAX_WEIGHTS: usize = 64;
/// The most floats that a rule may keep for each fish.
pub(crate) const MAX_STATE: usize = 4;
pub(super) const MAX_WEIGHT: f64 = 1e6;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Code {
    None,
    /// Its file's name under `wgsl/rules/`, without the extension.
    BuiltIn(&'static str),
    Users {
        file: String,
        text: Arc<str>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    pub code: Code,
    /// The name and the default of each weight, in the order declared.
    pub weights: Vec<(String, f64)>,
    /// The name of each float of state, and its value at birth.
    pub state: Vec<(String, f64)>,
    /// The weights that are distances to a neighbour, and so can have no effect past the range.
    pub distances: Vec<String>,
}

impl Rule {
    pub(super) fn read(flock: &mut Section, folder: &mut Folder) -> Result<Self> {
        let (default, default_source) = BUILT_IN_RULES[0];
        let name = flock.help("A built-in rule, `none`, or a .wgsl file.").text("rule")?;
        let name = name.unwrap_or(default);
        if same_key(name, NO_RULE) {
            return Self::declared(Code::None, default, default_source);
        }
        if let Some((name, source)) = BUILT_IN_RULES.iter().find(|rule| same_key(rule.0, name)) {
            return Self::declared(Code::BuiltIn(name), name, source);
        }
        if !name.contains(['.', '/', '\\']) {
            let names = Vec::from_iter(BUILT_IN_RULES.iter().map(|rule| rule.0).chain([NO_RULE]));
            let (typed, hint) = (text::excerpt(name), text::suggest(name, &names));
            return Err(
                flock.refuse("rule", format!("cannot be `{typed}`. {hint}, or a .wgsl file"))
            );
        }
        folder.note_path(flock, "rule");
        let link = folder.origin(flock, "rule").beside(name);
        let source = folder
            .files
            .text(&link)
            .map_err(|error| flock.refuse("rule", format!("names {error}")))?;
        let code = Code::Users { file: link.name(), text: source.as_str().into() };
        Self::declared(code, &link.name(), &source)
    }

    /// Reads lines such as `// @weight reach = 1.0`, `// @state fear = 0` and `// @distance reach`.
    fn declared(code: Code, file: &str, source: &str) -> Result<Self> {
        let mut rule = Self { code, weights: Vec::new(), state: Vec::new(), distances: Vec::new() };
        for (line, number) in source.lines().zip(1..) {
            let tagged = line.trim().strip_prefix("//").map(|rest| rest.trim_start_matches('/'));
            let Some(tagged) = tagged.and_then(|rest| rest.trim().strip_prefix('@')) else {
                continue;
            };
            let (tag, declaration) = tagged.split_once(char::is_whitespace).unwrap_or((tagged, ""));
            let (list, most, taken) = match tag.to_lowercase().as_str() {
                "weight" => (&mut rule.weights, MAX_WEIGHTS, &FLOCK_KEYS[..]),
                "state" => (&mut rule.state, MAX_STATE, &[][..]),
                "distance" => {
                    let names = declaration.split("//").next().unwrap_or_default();
                    rule.distances
                        .extend(names.replace(',', " ").split_whitespace().map(Into::into));
                    continue;
                }
                _ => continue,
            };
            let refuse = |problem: String| Error::input(format!("{file}:{number}"), problem);
            let (name, value) = name_and_value(declaration).ok_or_else(|| {
                refuse(format!(
                    "write `// @{tag} NAME = NUMBER`: a WGSL name, and a number within ±{MAX_WEIGHT:e}"
                ))
            })?;
            let mut in_use =
                list.iter().map(|(name, _)| name.as_str()).chain(taken.iter().copied());
            if naga::keywords::wgsl::RESERVED.contains(&name)
                || in_use.any(|used| same_key(used, name))
            {
                return Err(refuse(format!(
                    "the name `{name}` is reserved or in use. Choose another"
                )));
            }
            if list.len() == most {
                return Err(refuse(format!(
                    "this is past the limit of {most} `@{tag}` lines. Remove some"
                )));
            }
            list.push((name.into(), value));
        }
        Ok(rule)
    }

    /// The state that a fish is born with.
    pub fn first_state(&self) -> [f32; MAX_STATE] {
        std::array::from_fn(|index| self.state.get(index).map_or(0.0, |field| field.1 as f32))
    }

    /// The states that `count` fish are born with. There are none if the rule keeps no state.
    pub fn first_states(&self, count: usize) -> Vec<[f32; MAX_STATE]> {
        vec![self.first_state(); if self.state.is_empty() { 0 } else { count }]
    }
}

/// Parses `NAME = NUMBER`. A remark may follow the number, behind `//` or `#`.
fn name_and_value(declaration: &str) -> Option<(&str, f64)> {
    let declaration = declaration.split("//").next()?.split('#').next()?;
    let (name, value) = declaration.split_once('=').unwrap_or((declaration, "0"));
    let (name, value) = (name.trim(), value.trim().trim_end_matches(';').parse::<f64>().ok()?);
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    (is_name && value.abs() <= MAX_WEIGHT).then_some((name, value))
}
