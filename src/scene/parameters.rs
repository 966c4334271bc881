//! A scene's tunable keys with their values, as the viewer's sliders show them.

use super::model::Model;
use super::rule::Code;
use super::species::Species;
use super::tunable::{Key, Kind, Tunable};
use crate::document::Range;

/// A slider reaches this many times the scene's own value. Any other value can be typed.
const SLIDER_REACH: f64 = 4.0;

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    /// The dotted key, as `--set` takes it.
    pub key: String,
    /// The key's last part.
    pub name: String,
    /// The value, in the unit that is typed.
    pub value: f64,
    declared: Key,
}

impl Parameter {
    /// It is empty for a rule's weight.
    pub fn help(&self) -> &str {
        self.declared.help.trim()
    }

    /// The span of a slider, when the scene's own value is `usual`.
    pub fn slider_range(&self, usual: f64) -> Range {
        let reach = if usual == 0.0 { SLIDER_REACH } else { SLIDER_REACH * usual.abs() };
        match self.declared.kind {
            Kind::Angle if *self.declared.range.end() == 360.0 => self.declared.range.clone(),
            _ if usual < 0.0 => -reach..=reach,
            Kind::Length => usual / SLIDER_REACH..=reach,
            _ => 0.0..=reach,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ParameterGroup {
    pub title: &'static str,
    pub parameters: Vec<Parameter>,
}

/// The parameters of one species, or else those that all inherit. Any that can have no effect in
/// this scene is left out.
pub(crate) fn groups(model: &Model, species: Option<usize>) -> Vec<ParameterGroup> {
    let own = species.and_then(|index| model.species.get(index));
    let owner = own.map_or(String::new(), |own| {
        format!("species.{}.", toml_edit::Key::new(own.name.as_str()))
    });
    let group = |title, table: &str, entries: Vec<(&str, Key, f64)>| {
        let parameter = |(name, declared, value): (&str, Key, f64)| Parameter {
            key: format!("{owner}{table}{name}"),
            name: name.into(),
            value: if declared.kind == Kind::Angle { value.to_degrees() } else { value },
            declared,
        };
        ParameterGroup { title, parameters: entries.into_iter().map(parameter).collect() }
    };
    // An extension decides its fish's speeds itself.
    let swimming = own.filter(|_| model.extension.is_none()).map(|own| own.swimming);
    let fields = own.map_or(model.inherited.fields, |own| own.fields);
    let predict = own.map_or(model.inherited.predict, |own| own.predict);
    let mut groups = vec![
        group("Flocking", "flock.", flocking(model, own)),
        group("Swimming", "", swimming.map_or(Vec::new(), |table| in_effect(model, table))),
        group("Fields", "fields.", in_effect(model, fields)),
        group("Prediction", "predict.", in_effect(model, predict)),
    ];
    groups.retain(|group| model.steers() && !group.parameters.is_empty());
    groups
}

/// A rule declares its own weights, and only a weight's name tells that it is a distance.
fn flocking<'a>(model: &'a Model, own: Option<&Species>) -> Vec<(&'a str, Key, f64)> {
    if model.flock.rule.code == Code::None {
        return Vec::new();
    }
    let names = model.flock.rule.weights.iter().map(|weight| weight.0.as_str());
    let weights = own.map_or(&model.flock.weights, |own| &own.weights).iter().copied();
    let range = own.is_none().then_some(("range", model.flock.range));
    let entry = |(name, value): (&'a str, f64)| {
        let is_length = name.ends_with("range") || name.ends_with("scale");
        (name, if is_length { Key::length() } else { Key::weight(value) }, value)
    };
    names.zip(weights).chain(range).map(entry).collect()
}

fn in_effect(model: &Model, table: impl Tunable) -> Vec<(&'static str, Key, f64)> {
    let entries = table.entries().into_iter().filter(|(key, _)| model.lacks(key.needs).is_none());
    entries.filter_map(|(key, value)| Some((key.name, key.clone(), value?))).collect()
}
