//! Long-run statistics, and how far chaos alone moves them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::profile::ProgressFn;
use crate::random::{Random, Stream};
use crate::sim::{COUNTS, MEASURES, ORDER_PARAMETERS, Snapshot};
use crate::{Metrics, Result, Scene, Simulation};

/// The number of extra runs from a slightly different start. They show how much a statistic varies
/// by chance.
pub(super) const PERTURBED_RUNS: u32 = 3;
/// How far each fish of a perturbed run starts from its original place, as a share of
/// `flock.range`. This is far more than adapters differ by.
const PERTURBATION: f64 = 1e-3;
/// A statistic's tolerance is this many times its spread over the runs, plus a floor.
const SPREAD_FACTOR: f64 = 4.0;

/// The values of metrics, by name.
pub(super) type MetricMap = BTreeMap<String, f64>;

/// The metrics that are compared with tolerances. This list is part of the stored format, so a new
/// measure does not join it.
const PORTABLE: [&str; 6] = ["alive", "polarisation", "rotation", "overlaps", "predicted", "eaten"];

/// Returns every metric that is defined and finite.
pub(super) fn all_metrics(metrics: &Metrics) -> MetricMap {
    let counts = COUNTS.map(|(name, read)| (name, Some(read(metrics) as f64)));
    let values = metrics.school().values().map(|value| value.map(f64::from));
    let all = MEASURES.into_iter().zip(values).chain(counts);
    all.filter_map(|(name, value)| Some((name.into(), value.filter(|value| value.is_finite())?)))
        .collect()
}

fn is_order_parameter(name: &str) -> bool {
    MEASURES[..ORDER_PARAMETERS].contains(&name)
}

/// Returns how far two adapters may differ when they measure the very same fish, or `None` for a
/// metric that is compared only where identity is demanded.
pub(super) fn measuring_tolerance(name: &str, expected: f64) -> Option<f64> {
    let tolerance = if is_order_parameter(name) { 1e-4 } else { (1e-3 * expected).round() };
    PORTABLE.contains(&name).then_some(tolerance)
}

/// Averages the metrics over the second half of a run, when the start no longer affects them.
pub(super) struct Averager {
    first_step: u32,
    sums: MetricMap,
    samples: f64,
}

impl Averager {
    pub fn new(steps: u32) -> Self {
        Self { first_step: steps / 2, sums: MetricMap::new(), samples: 0.0 }
    }

    pub fn wants(&self, step: u32) -> bool {
        step >= self.first_step
    }

    pub fn add(&mut self, metrics: &Metrics) {
        if self.wants(metrics.step) {
            self.samples += 1.0;
            let all = all_metrics(metrics).into_iter();
            for (name, value) in all.filter(|(name, _)| PORTABLE.contains(&name.as_str())) {
                *self.sums.entry(name).or_default() += value;
            }
        }
    }

    pub fn means(self) -> MetricMap {
        self.sums.into_iter().map(|(name, sum)| (name, sum / self.samples)).collect()
    }
}

/// The expected long-run mean of one metric, and how far a later run may be from it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Statistic {
    pub mean: f64,
    /// An exact baseline has none, because it makes no perturbed runs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
}

/// Returns the statistics of a single run, which have no tolerances.
pub(super) fn uncalibrated(means: MetricMap) -> BTreeMap<String, Statistic> {
    means.into_iter().map(|(name, mean)| (name, Statistic { mean, tolerance: None })).collect()
}

/// Makes the perturbed runs, and works out each statistic from their means and from `means`, which
/// are those of the run from `start` itself.
pub(super) fn calibrate(
    simulation: &mut Simulation,
    start: &Snapshot,
    steps: u32,
    means: &MetricMap,
    progress: ProgressFn,
) -> Result<BTreeMap<String, Statistic>> {
    let mut runs = vec![means.clone()];
    for run in 1..=PERTURBED_RUNS {
        simulation.restore(&perturbed(start, simulation.scene(), run))?;
        let progress = &mut |step, steps| {
            progress(u64::from(run - 1) * steps + step, u64::from(PERTURBED_RUNS) * steps)
        };
        runs.push(run_for_means(simulation, steps, progress)?);
    }
    let statistic = |name: &String| {
        let values = runs.iter().filter_map(|run| run.get(name).copied());
        let mean = values.clone().sum::<f64>() / values.clone().count() as f64;
        let spread = values.clone().fold(mean, f64::max) - values.fold(mean, f64::min);
        // A rare event may happen later although no run met it, so a count's floor is twice its
        // Poisson noise, plus one.
        let floor = if is_order_parameter(name) { 0.02 } else { 1.0 + 2.0 * mean.sqrt() };
        (name.clone(), Statistic { mean, tolerance: Some(SPREAD_FACTOR * spread + floor) })
    };
    Ok(means.keys().map(statistic).collect())
}

/// Returns the start of perturbed run number `run`.
fn perturbed(start: &Snapshot, scene: &Scene, run: u32) -> Snapshot {
    let mut snapshot = start.clone();
    for fish in &mut snapshot.fish {
        let shift = Random::new(run, Stream::Heading, fish.id).direction(scene.model.world.flat)
            * PERTURBATION
            * scene.model.flock.range;
        fish.position = (glam::Vec3::from(fish.position) + shift.as_vec3()).into();
    }
    snapshot
}

/// Runs a simulation that is at step 0 to `steps`, and returns the means of its metrics.
pub(super) fn run_for_means(
    simulation: &mut Simulation,
    steps: u32,
    progress: ProgressFn,
) -> Result<MetricMap> {
    let mut averager = Averager::new(steps);
    if averager.wants(0) {
        simulation.request_metrics();
    }
    let mut is_over = false;
    while !is_over {
        simulation.advance_measuring(steps - simulation.step(), |step| averager.wants(step))?;
        is_over = simulation.step() == steps;
        while let Some(metrics) = simulation.take_metrics(is_over)? {
            averager.add(&metrics);
        }
        progress(simulation.step().into(), steps.into())?;
    }
    Ok(averager.means())
}

/// Describes each measure that is farther from its expected value than its tolerance.
pub(super) fn out_of_bounds<'a>(
    bounds: impl Iterator<Item = (&'a String, (f64, f64))>,
    actual: &MetricMap,
) -> Option<String> {
    let describe = |(name, (expected, tolerance)): (&String, (f64, f64))| {
        let Some(&value) = actual.get(name) else {
            return Some(format!("{name} is undefined, not {}", expected as f32));
        };
        let is_within = (value - expected).abs() <= tolerance;
        (!is_within).then(|| {
            format!("{name} is {}, not {} ± {}", value as f32, expected as f32, tolerance as f32)
        })
    };
    bounds.filter_map(describe).reduce(|all, one| format!("{all}; {one}"))
}
