//! Finding the pass that a difference after one step comes from.
//!
//! A pass is to blame if its own output is past the tolerance. That alone would miss a small change
//! in steering that `integrate` magnifies, as it does with a long step, or when it raises a slow
//! fish to its least speed. So each fish that fails is also traced back to the pass that accounts
//! for its error.

use glam::Vec3;

use super::continuation::Continuation;
use super::school::{School, comparable_bits};
use super::tolerance::{Comparison, Errors, size_error};
use crate::pass::Pass;
use crate::sim::Probe;

/// A difference accounts for a later one if it is at least this share of it.
const ACCOUNTING_SHARE: f32 = 0.25;

/// One step from the same fish, as it was recorded and as it ran now.
pub(super) struct Blame<'a> {
    pub comparison: Comparison<'a>,
    pub start: &'a School,
    pub expected: &'a Continuation,
    pub actual: &'a Continuation,
}

impl Blame<'_> {
    /// Returns the label of the first pass whose results differ.
    pub fn pass(&self) -> String {
        let (expected, actual) = (&self.expected.probe, &self.actual.probe);
        if self.spawn_differs() {
            return Pass::Spawn.to_string();
        }
        let is_reordered = expected.order != actual.order;
        if expected.ids != actual.ids || (is_reordered && self.comparison.tolerance.is_exact()) {
            return Pass::Grid.to_string();
        }
        let pass = self.moving_pass();
        // Another adapter may round a fish into the next cell, which changes the order and does no
        // harm. A broken grid would show in the first pass that reads it.
        let first = steering().find(|pass| actual.stage(pass.label()).is_some());
        if is_reordered && first == Some(pass) {
            return format!("{} or {pass}", Pass::Grid);
        }
        pass.to_string()
    }

    /// Returns whether other fish were born, or any was born differently. A birth does not depend
    /// on neighbours, so no outlier is allowed.
    fn spawn_differs(&self) -> bool {
        let (expected, actual) = (&self.expected.probe, &self.actual.probe);
        let newborn = |probe: &Probe| {
            Vec::from_iter(probe.ids.iter().copied().filter(|&id| self.start.find(id).is_none()))
        };
        let born = newborn(expected);
        let differs = |id: u32, stage: &str, error: &dyn Fn([f32; 3], [f32; 3]) -> f32| {
            let pair = expected.vector(stage, id).zip(actual.vector(stage, id));
            pair.is_some_and(|(a, b)| self.is_past_tolerance(a, b, error(a, b)))
        };
        let is_born_differently = |&id: &u32| {
            let [position, velocity, size] = Probe::SPAWN_STAGES;
            differs(id, position, &|a, b| self.comparison.position_error(a, b))
                || differs(id, velocity, &|a, b| self.velocity_error(id, a, b))
                || differs(id, size, &size_error)
        };
        born != newborn(actual) || born.iter().any(is_born_differently)
    }

    /// Returns the steering pass to blame, or else `integrate`.
    fn moving_pass(&self) -> Pass {
        let (ids, tolerance) = (&self.expected.probe.ids, self.comparison.tolerance);
        let outliers = self.comparison.outliers(&self.expected.after[0], &self.actual.after[0]);
        let sources = Vec::from_iter(outliers.iter().map(|&(id, errors)| self.source(id, errors)));
        let share = |pass: &Pass| sources.iter().filter(|&source| source == pass).count();
        // Of passes with equal shares the last would win, so they are tried from the end.
        let candidates = Vec::from_iter(steering().chain([Pass::Integrate]));
        let commonest = candidates.iter().rev().copied().max_by_key(share);

        let is_past_tolerance = |pass: Pass| {
            let differs = |&&id: &&u32| {
                let wanted = self.wanted(pass, id);
                wanted.is_some_and(|[a, b]| {
                    self.is_past_tolerance(a, b, self.velocity_error(id, a, b))
                })
            };
            let states = outliers.iter().filter(|(_, errors)| {
                pass == Pass::Flock && tolerance.is_exceeded_by(errors.rule_state)
            });
            ids.iter().filter(differs).count().max(states.count()) > tolerance.allowed(ids.len())
        };
        let found = steering().find(|&pass| Some(pass) == commonest || is_past_tolerance(pass));
        found.unwrap_or(Pass::Integrate)
    }

    /// Returns the pass that accounts for the errors of one fish.
    fn source(&self, id: u32, errors: Errors) -> Pass {
        let (model, tolerance) = (&self.comparison.scene.model, self.comparison.tolerance);
        if tolerance.is_exceeded_by(errors.rule_state) {
            return Pass::Flock;
        }
        let wanted = steering().last().and_then(|last| self.wanted(last, id));
        let (Some(wanted), Some((fish, _))) = (wanted, self.expected.after[0].find(id)) else {
            return Pass::Integrate;
        };
        // The limits of `integrate` scale a wanted velocity, so its relative change carries over to
        // the fish's velocity, and from there to its position and its pose.
        let change = |[a, b]: [[f32; 3]; 2]| Vec3::from(a).distance(b.into());
        let relative = change(wanted) / Vec3::from(wanted[0]).length().max(f32::MIN_POSITIVE);
        let speed = Vec3::from(fish.velocity).length();
        let by_speed = 1.0 / speed.max(self.comparison.usual_speed(fish.species));
        let motion = relative * speed * by_speed.max((model.dt / model.flock.range) as f32);
        let is_accounted_for = match tolerance.is_exceeded_by(errors.motion) {
            true => motion >= ACCOUNTING_SHARE * errors.motion,
            false => tolerance.is_exceeded_by(errors.pose) && relative >= errors.pose,
        };
        // Each steering pass adds to the wanted velocity, so a change stays the size that it was.
        let has_the_change = |&pass: &Pass| {
            self.wanted(pass, id)
                .is_some_and(|own| change(own) >= ACCOUNTING_SHARE * change(wanted))
        };
        steering().find(has_the_change).filter(|_| is_accounted_for).unwrap_or(Pass::Integrate)
    }

    /// Returns the expected and the actual velocity that a fish wants after `pass`. A pass that did
    /// not run leaves it as it was.
    fn wanted(&self, pass: Pass, id: u32) -> Option<[[f32; 3]; 2]> {
        let wanted = |probe: &Probe| {
            let so_far = steering().filter(|&earlier| earlier as u32 <= pass as u32);
            let steered = so_far.filter_map(|earlier| probe.vector(earlier.label(), id)).last();
            steered.or_else(|| Some(self.start.find(id)?.0.velocity))
        };
        Some([wanted(&self.expected.probe)?, wanted(&self.actual.probe)?])
    }

    fn velocity_error(&self, id: u32, expected: [f32; 3], actual: [f32; 3]) -> f32 {
        let fish = self.expected.after[0].find(id).or_else(|| self.start.find(id));
        self.comparison.velocity_error(fish.map_or(0, |(fish, _)| fish.species), expected, actual)
    }

    fn is_past_tolerance(&self, expected: [f32; 3], actual: [f32; 3], error: f32) -> bool {
        let tolerance = self.comparison.tolerance;
        expected.map(comparable_bits) != actual.map(comparable_bits)
            && (tolerance.is_exact() || tolerance.is_exceeded_by(error))
    }
}

fn steering() -> impl Iterator<Item = Pass> {
    Pass::steering().map(|(pass, _)| pass)
}
