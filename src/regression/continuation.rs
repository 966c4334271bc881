//! The few steps that follow a checkpoint, which a baseline stores in a `.next` file.

use std::path::Path;

use bytemuck::cast_slice;
use serde::{Deserialize, Serialize};

use super::manifest::VERSION;
use super::school::School;
use super::statistics::{self, MetricMap};
use crate::output::container::Format;
use crate::sim::{Probe, inspect};
use crate::{Result, Simulation};

const FORMAT: Format = Format { name: "baseline file", signature: *b"BAITNEXT", version: VERSION };

/// The number of steps after a checkpoint for which two adapters still agree closely.
pub(super) const HORIZON: u32 = 4;

/// A checkpoint's metrics, and the results of the steps that follow it.
pub(super) struct Continuation {
    /// The metrics at the checkpoint's own step.
    pub measures: MetricMap,
    /// The result of each pass in the first step, which shows the pass that a difference comes
    /// from.
    pub probe: Probe,
    /// The fish after one step, and after [`HORIZON`] steps.
    pub after: [School; 2],
}

/// The file's JSON header. It is followed by the probe's ids, an array for each of its passes, the
/// two arrays of fish, and the two arrays of their rule's states. Version 1 lacks those last two.
#[derive(Serialize, Deserialize)]
struct Header {
    measures: MetricMap,
    order: u64,
    passes: Vec<String>,
}

impl Continuation {
    /// Advances the simulation by [`HORIZON`] steps, and collects the results.
    pub fn observe(simulation: &mut Simulation) -> Result<Self> {
        let measures = statistics::all_metrics(&simulation.metrics()?);
        let probe = inspect::probe_step(simulation)?;
        let next = School::read(simulation)?;
        simulation.advance(HORIZON - 1)?;
        Ok(Self { measures, probe, after: [next, School::read(simulation)?] })
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let Probe { order, ids, stages } = &self.probe;
        let passes = stages.iter().map(|(pass, _)| pass.clone()).collect();
        let mut arrays: Vec<&[u8]> = vec![cast_slice(ids)];
        arrays.extend(stages.iter().map(|(_, vectors)| cast_slice(vectors)));
        arrays.extend(self.after.iter().map(|school| cast_slice(&school.fish)));
        arrays.extend(self.after.iter().map(|school| cast_slice(&school.rule_states)));
        let header = Header { measures: self.measures.clone(), order: *order, passes };
        FORMAT.write(path, &header, &arrays)
    }

    pub fn load(path: &Path) -> Result<Self> {
        let (Header { measures, order, passes }, mut arrays) = FORMAT.read(path)?;
        let ids = arrays.next()?;
        let stages =
            passes.into_iter().map(|pass| Ok((pass, arrays.next()?))).collect::<Result<_>>()?;
        let probe = Probe { order, ids, stages };
        let mut after =
            [arrays.next()?, arrays.next()?].map(|fish| School { fish, rule_states: Vec::new() });
        if arrays.version > 1 {
            for school in &mut after {
                school.rule_states = arrays.next()?;
            }
        }
        Ok(Self { measures, probe, after })
    }
}
