//! Every buffer and kernel of one simulation. They are built again when the fish outgrow them.

use super::extension::Extension;
use super::passes::builder::{FishKernels, PassBuilder, Uniforms};
use super::passes::lifecycle::Lifecycle;
use super::passes::metrics::MetricsPass;
use super::passes::scare::ScarePass;
use super::passes::{
    behaviour, birth, current, fields, flock, integrate, obstacles, playback, predict, shortlist,
    world,
};
use super::spatial::grid::GridPass;
use super::spatial::radii::SearchRadii;
use super::state::State;
use super::store::FishStore;
use crate::gpu::{Bindings, Exact, Gpu, Underflow};
use crate::pass::Pass;
use crate::scene::{Code, Model};
use crate::{Result, platform};

#[derive(Debug)]
pub(super) struct Resources {
    pub bindings: Bindings,
    pub uniforms: Uniforms,
    pub fish: FishStore,
    pub kernels: FishKernels,
    pub lifecycle: Lifecycle,
    pub metrics: MetricsPass,
    /// It is built at the first scare, which most runs never have.
    pub scare: Option<ScarePass>,
}

impl Resources {
    /// With `count_candidates`, the searches add up what they read, at some cost.
    pub fn new(
        gpu: &Gpu,
        model: &Model,
        radii: &SearchRadii,
        extension: Option<&dyn Extension>,
        capacity: u32,
        count_candidates: bool,
    ) -> Result<Self> {
        let model = &model.at_peak();
        let mut bindings = Bindings::new(gpu, world::prelude(model));
        bindings.prelude.exact = platform::block_on(exactness(gpu, model))?;
        bindings.prelude.switch("COUNT_CANDIDATES", count_candidates);
        let mut builder = PassBuilder::new(bindings, model, radii, capacity);
        world::declare(&mut builder);
        behaviour::declare(&mut builder);
        obstacles::declare(&mut builder)?;
        current::declare(&mut builder.bindings, model);
        let state = State::new(&mut builder.bindings, model, capacity);
        let grid = GridPass::new(&mut builder.bindings, model, radii, &state)?;
        shortlist::declare(&mut builder);
        let mut lifecycle = Lifecycle::new(&mut builder.bindings, model)?;
        if let Some(extension) = extension {
            extension.declare(&mut builder);
        }

        let extend = |pass, builder: &mut PassBuilder| {
            extension.map_or(Ok(()), |extension| extension.add_kernels(pass, builder))
        };
        for (pass, _) in Pass::steering() {
            extend(pass, &mut builder)?;
            add_kernels(pass, &mut builder)?;
        }
        add_kernels(Pass::Integrate, &mut builder)?;
        extend(Pass::Integrate, &mut builder)?;
        match model.playback {
            Some(_) => playback::add(&mut builder)?,
            None => integrate::add_removal(&mut builder)?,
        }
        lifecycle.birth = birth::add(&mut builder)?;

        let (mut bindings, uniforms, kernels) = builder.finish();
        let metrics = MetricsPass::new(&mut bindings, model, capacity)?;
        let fish = FishStore::new(state, grid);
        Ok(Self { bindings, uniforms, fish, kernels, lifecycle, metrics, scare: None })
    }
}

/// Does the parts of building a model's resources that wait for the GPU. The device keeps their
/// results, so that [`Resources::new`] then has no need to block.
pub(super) async fn prepare_device(gpu: &Gpu, model: &Model) -> Result<()> {
    obstacles::distance_fields(gpu, exactness(gpu, model).await?, model).await.map(drop)
}

async fn exactness(gpu: &Gpu, model: &Model) -> Result<Option<Exact>> {
    if !model.exact {
        return Ok(None);
    }
    // Only a user's rule can keep an integer in a float, and it needs `bitcast` to do so.
    let keeps_bits =
        matches!(&model.flock.rule.code, Code::Users { text, .. } if text.contains("bitcast"));
    Ok(Some(Exact { keeps_bits, underflow: Underflow::of(gpu).await? }))
}

/// Adds the core's kernels of a pass that takes one invocation a fish.
fn add_kernels(pass: Pass, builder: &mut PassBuilder) -> Result<()> {
    match pass {
        _ if !builder.model.steers() => Ok(()),
        Pass::Flock => flock::add(builder),
        Pass::Fields => fields::add(builder),
        Pass::Predict => predict::add(builder),
        Pass::Integrate => integrate::add(builder),
        // These passes keep their kernels themselves.
        Pass::Census | Pass::Scare | Pass::Spawn | Pass::Grid | Pass::Metrics => Ok(()),
        Pass::Focus | Pass::Choose | Pass::Overlays | Pass::Light | Pass::Cull => Ok(()),
        Pass::Draw | Pass::Post | Pass::Composite => Ok(()),
    }
}
