//! Time budgets, which limit the milliseconds that each named pass may take.

use std::collections::BTreeMap;

use super::verdict::{Failure, Verdict};
use crate::document::text;
use crate::gpu::Granularity;
use crate::output::OffscreenRenderer;
use crate::pass::Pass;
use crate::profile::{Profiler, pass_times};
use crate::sim::inspect;
use crate::{Error, Result, Simulation};

const TIMED_STEPS: u32 = 15;
const TIMED_PICTURES: u32 = 5;
/// A suggested budget is at least this many times the measured time, so that noise does not miss it.
const HEADROOM: f64 = 1.5;

/// Refuses a budget that names no pass of this simulation, or is not a positive time.
pub(super) fn refuse_unknown_passes(
    simulation: &Simulation,
    budgets: &BTreeMap<String, f64>,
) -> Result<()> {
    let passes = inspect::step_passes(simulation).into_iter().chain(Pass::drawing());
    let passes = Vec::from_iter(passes.map(Pass::label));
    for (name, &ms) in budgets {
        let place = format!("the budget for `{}`", text::excerpt(name));
        if !passes.contains(&name.as_str()) {
            let problem = format!("the scene has no such pass. {}", text::suggest(name, &passes));
            return Err(Error::input(place, problem));
        }
        if !(ms > 0.0 && ms.is_finite()) {
            return Err(Error::input(place, "make it a positive number of milliseconds"));
        }
    }
    Ok(())
}

/// Times the passes from wherever the simulation is, and adds a check for each that has a budget.
pub(super) fn check(
    budgets: &BTreeMap<String, f64>,
    simulation: &mut Simulation,
    offscreen: &mut OffscreenRenderer,
    verdict: &mut Verdict,
) -> Result<()> {
    let mut profiler = Profiler::new(simulation.gpu(), Some(Granularity::Passes))?;
    if !profiler.has_timestamps() {
        verdict.notes.push("time budgets need timestamps, which this adapter lacks".into());
        return Ok(());
    }
    let is_drawn = Pass::drawing().any(|pass| budgets.contains_key(pass.label()));
    let frames = if is_drawn { TIMED_PICTURES } else { 0 };
    let steps = profiler.steps(simulation, TIMED_STEPS, &mut |_, _| Ok(()))?;
    let pictures = profiler.pictures(offscreen, simulation, frames, &mut |_, _| Ok(()))?;
    if !profiler.has_timestamps() {
        verdict
            .notes
            .push("time budgets need timestamps, and this adapter's came back as zero".into());
        return Ok(());
    }
    verdict.notes.extend(profiler.notes());
    for pass in pass_times(&[&steps, &pictures]) {
        if let Some(&budget) = budgets.get(&pass.name) {
            let message =
                format!("it takes {:.3} ms, over its budget of {budget} ms", pass.median_ms);
            let failure =
                (pass.median_ms > budget).then(|| Failure::new(None, Some(&pass.name), message));
            if failure.is_some() {
                verdict.suggested_budgets.push((pass.name.clone(), suggestion(pass.median_ms)));
            }
            verdict.add(format!("time of {}", pass.name), failure);
        }
    }
    Ok(())
}

/// Returns a budget that a pass of this median time meets, in whole hundredths of a millisecond.
fn suggestion(median_ms: f64) -> f64 {
    (100.0 * HEADROOM * median_ms).ceil() / 100.0
}
