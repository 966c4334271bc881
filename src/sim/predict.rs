//! The `predict` pass. Mirrors `wgsl/sim/predict.wgsl`.

use glam::Vec2;

use super::reach::{Reaches, Search, WIDEST_VIEW};
use super::steering::Steering;
use super::world::per_species;
use crate::gpu::{Bindings, uniform_struct};
use crate::scene::Prediction;
use crate::{Result, Scene};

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

pub(super) fn add(
    steering: &mut Steering,
    bindings: &mut Bindings,
    scene: &Scene,
    reaches: &Reaches,
) -> Result<()> {
    let Some(kind) = scene.prediction else { return Ok(()) };
    let foresight = per_species(scene, |index, species| Foresight {
        strength: if species.is_pellet { 0.0 } else { species.foresight.strength as f32 },
        range: species.foresight.range as f32,
        horizon: species.foresight.horizon as f32,
        look_ahead: species.foresight.look_ahead as f32,
        view_speed: species.foresight.view_speed as f32,
        reach: reaches.of(scene, Search::Predict, index),
    });
    bindings.uniform("all_foresight", &foresight);
    steering.add("predict", bindings, "predict", |prelude| {
        prelude
            .switch("FIXED_VIEW", kind == Prediction::FixedView)
            .real("WIDEST_VIEW", WIDEST_VIEW)
            .include(if kind == Prediction::Time {
                "sim/predict_time.wgsl"
            } else {
                "sim/predict_view.wgsl"
            });
    })
}
