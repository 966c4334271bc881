//! Runs one check, and lists its hashes in the order that their results were made.

use glam::Vec3;

use super::cases::Case;
use crate::pass::Pass;
use crate::sim::digest::{self, Stage};
use crate::sim::{ScareCone, live};
use crate::{Gpu, Result, Simulation};

/// The label of what the CPU computed.
pub(super) const INPUTS: &str = "inputs";
/// The label of the last state of a second run, which reads nothing back on the way. A readback
/// after each pass would hide a driver's missing barrier.
pub(super) const UNINTERRUPTED: &str = "uninterrupted";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Digest {
    /// Steps count from 1. The start and the operations are at 0.
    pub step: u32,
    /// The name of an operation or a pass, or one of the two labels above.
    pub label: &'static str,
    pub hash: u64,
}

pub(super) async fn of_operations(gpu: &Gpu) -> Result<Vec<Digest>> {
    let digests = crate::gpu::exact::operations::digests(gpu).await?;
    Ok(digests.into_iter().map(|(label, hash)| Digest { step: 0, label, hash }).collect())
}

pub(super) async fn of_scene(gpu: &Gpu, case: &Case) -> Result<Vec<Digest>> {
    let scene = case.scene()?;
    let mut digests = Vec::new();
    let mut add = |step, (stage, hash)| {
        let label = match stage {
            Stage::Inputs => INPUTS,
            Stage::Pass(pass) => pass.label(),
        };
        digests.push(Digest { step, label, hash });
    };

    let simulation = &mut Simulation::build(gpu, &scene, None).await?;
    digest::start(simulation).await?.into_iter().for_each(|stage| add(0, stage));
    if case.scares_and_measures {
        scare(simulation)?;
        add(0, (Stage::Pass(Pass::Scare), digest::state(simulation).await?));
    }
    for step in 1..=scene.steps() {
        digest::step(simulation).await?.into_iter().for_each(|stage| add(step, stage));
    }
    if case.scares_and_measures {
        add(scene.steps(), (Stage::Pass(Pass::Metrics), digest::metrics(simulation).await?));
    }

    let simulation = &mut Simulation::build(gpu, &scene, None).await?;
    if case.scares_and_measures {
        scare(simulation)?;
    }
    simulation.advance(scene.steps())?;
    let hash = digest::state(simulation).await?;
    digests.push(Digest { step: scene.steps(), label: UNINTERRUPTED, hash });
    Ok(digests)
}

/// Scares the fish round the Z axis.
fn scare(simulation: &mut Simulation) -> Result<()> {
    let cone =
        ScareCone { apex: 10.0 * Vec3::Z, slope: 0.1, axis: Vec3::NEG_Z, ..ScareCone::default() };
    let gpu = simulation.gpu().clone();
    gpu.record("scare", |recorder| live::record_scare(simulation, recorder, &cone))
}
