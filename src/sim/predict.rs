//! The `predict` pass. Mirrors `wgsl/sim/predict.wgsl`.

use glam::Vec2;

use super::reach::{Reaches, Search, WIDEST_VIEW};
use super::steering::Steering;
use super::tuning::Workshop;
use super::world::per_species;
use crate::gpu::{Prelude, uniform_bytes, uniform_struct};
use crate::scene::Prediction;
use crate::{Result, Scene, Simulation};

uniform_struct! {
    struct Foresight {
        strength: f32,
        range: f32,
        horizon: f32,
        look_ahead: f32,
        view_speed: f32,
        reach: Vec2,
    }
}

fn all_foresight(scene: &Scene, reaches: &Reaches) -> Vec<u8> {
    let foresight = per_species(scene, |index, species| Foresight {
        strength: if species.is_pellet { 0.0 } else { species.foresight.strength as f32 },
        range: species.foresight.range as f32,
        horizon: species.foresight.horizon as f32,
        look_ahead: species.foresight.look_ahead as f32,
        view_speed: species.foresight.view_speed as f32,
        reach: reaches.of(scene, Search::Predict, index),
    });
    uniform_bytes(&foresight)
}

pub(super) fn add(steering: &mut Steering, shop: &mut Workshop) -> Result<()> {
    let Some(kind) = shop.scene.prediction else { return Ok(()) };
    shop.tuned("all_foresight", all_foresight);
    steering.add("predict", &shop.bindings, "predict", |prelude| declare(prelude, kind))
}

impl Simulation {
    /// Adds what another shader needs to include `sim/predict.wgsl`, if the scene predicts.
    pub(crate) fn declare_prediction(&self, prelude: &mut Prelude) {
        self.scene.prediction.into_iter().for_each(|kind| declare(prelude, kind));
    }
}

fn declare(prelude: &mut Prelude, kind: Prediction) {
    let file = if kind == Prediction::Time { "time" } else { "view" };
    prelude
        .switch("FIXED_VIEW", kind == Prediction::FixedView)
        .real("WIDEST_VIEW", WIDEST_VIEW)
        .include(&format!("sim/predict_{file}.wgsl"));
}
