//! The lists that `flock` passes on to `predict`. Mirrors `wgsl/sim/shortlist.wgsl`.

use super::builder::PassBuilder;
use crate::gpu::storage_struct;
use crate::scene::{Code, Model, Prediction};
use crate::sim::spatial::radii::{SearchKind, SearchRadii};

const SHORTLIST_SLOTS: usize = 7;
/// The most lists that fit in the 128 MiB binding that every adapter has.
const MAX_LISTS: u32 = (128 << 20) / size_of::<Shortlist>() as u32;

storage_struct! {
    struct Shortlist {
        count: u32,
        slots: [u32; SHORTLIST_SLOTS],
    }
}

/// Whether a scene passes lists on. A field of view usually reaches past the flocking range, and a
/// rule that keeps state leaves `flock` no binding for them.
pub(super) fn is_used(PassBuilder { model, capacity, .. }: &PassBuilder) -> bool {
    let rule = &model.flock.rule;
    model.steers()
        && model.prediction == Some(Prediction::Time)
        && rule.code != Code::None
        && rule.state.is_empty()
        && *capacity <= MAX_LISTS
}

pub(crate) fn declare(builder: &mut PassBuilder) {
    let is_used = is_used(builder);
    let bindings = &mut builder.bindings;
    bindings.storage::<Shortlist>("shortlists", if is_used { builder.capacity } else { 0 });
    bindings
        .prelude
        .switch("SHORTLISTS", is_used)
        .number("SHORTLIST_SLOTS", SHORTLIST_SLOTS as u32);
}

/// The greatest radius of prediction, and the greatest distance at which fish touch, among the
/// species whose radius lies within the flocking range. Both are for the first layer.
pub(super) fn limits(model: &Model, radii: &SearchRadii) -> [f32; 2] {
    let of = |species| {
        [SearchKind::Predict, SearchKind::Overlaps].map(|kind| radii.of(model, kind, species).x)
    };
    let is_covered = |&[reach, _]: &[f32; 2]| reach > 0.0 && reach <= model.flock.range as f32;
    let covered = (0..model.species.len()).map(of).filter(is_covered);
    covered.fold([0.0; 2], |most, own| [most[0].max(own[0]), most[1].max(own[1])])
}
