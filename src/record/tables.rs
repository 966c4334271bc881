//! The CSV files: states, trajectories and metrics. Floats are written so as to read back exactly.

use std::fmt::{Display, Write};
use std::path::Path;

use super::Output;
use crate::scene::{STATE_COLUMNS, escape_formula};
use crate::{Error, Metrics, Result, Scene, Simulation};

struct Table {
    writer: csv::Writer<Output>,
    /// Reused for each cell.
    text: String,
}

impl Table {
    fn create(path: &Path, header: impl IntoIterator<Item = impl Display>) -> Result<Self> {
        let mut table =
            Self { writer: csv::Writer::from_writer(Output::create(path)?), text: String::new() };
        table.cells(header)?;
        table.end_row()?;
        Ok(table)
    }

    fn cells(&mut self, values: impl IntoIterator<Item = impl Display>) -> Result<()> {
        values.into_iter().try_for_each(|value| {
            self.text.clear();
            write!(self.text, "{value}").expect("a String grows to fit");
            self.writer.write_field(&self.text).map_err(|error| self.failed(error))
        })
    }

    fn end_row(&mut self) -> Result<()> {
        self.writer.write_record(None::<&[u8]>).map_err(|error| self.failed(error))
    }

    fn failed(&self, error: csv::Error) -> Error {
        self.writer.get_ref().failed(match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => std::io::Error::other(format!("{other:?}")),
        })
    }

    fn finish(mut self) -> Result<()> {
        self.writer.flush().map_err(|error| self.failed(error.into()))?;
        self.writer.into_inner().expect("it was just flushed").finish()
    }
}

/// One row a fish. A trajectory is several states, each row led by its step.
pub(crate) struct StateTable {
    table: Table,
    has_steps: bool,
}

impl StateTable {
    pub fn state(path: &Path) -> Result<Self> {
        Ok(Self { table: Table::create(path, STATE_COLUMNS)?, has_steps: false })
    }

    pub fn trajectory(path: &Path) -> Result<Self> {
        Ok(Self {
            table: Table::create(path, ["step"].iter().chain(&STATE_COLUMNS))?,
            has_steps: true,
        })
    }

    /// Adds the fish as they are now.
    pub fn append(&mut self, simulation: &Simulation) -> Result<()> {
        let scene: &Scene = simulation.scene();
        let species: Vec<_> = scene.species_names().map(escape_formula).collect();
        for fish in simulation.fish()? {
            self.table.cells(self.has_steps.then(|| simulation.step()))?;
            self.table.cells([fish.id])?;
            self.table.cells([&species[fish.species as usize]])?;
            self.table.cells(
                fish.position.iter().chain(&fish.velocity).chain([&fish.length, &fish.radius]),
            )?;
            self.table.cells([scene.state_of(&fish), &escape_formula(scene.fish_name(fish.id))])?;
            self.table.end_row()?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.table.finish()
    }
}

/// One row a measured step.
pub(crate) struct MetricsTable(Table);

impl MetricsTable {
    pub fn create(path: &Path, scene: &Scene) -> Result<Self> {
        let fixed = "step,time,alive,polarisation,rotation,overlaps,predicted,born,eaten,refused";
        let counts = scene.species_names().map(|name| format!("count_{name}"));
        Table::create(path, fixed.split(',').map(String::from).chain(counts)).map(Self)
    }

    pub fn append(&mut self, metrics: &Metrics) -> Result<()> {
        // To the nanosecond, which hides the binary tail of a decimal `dt`.
        let time = (metrics.time * 1e9).round() / 1e9;
        self.0.cells([metrics.step.into(), time, metrics.alive.into()])?;
        self.0.cells([metrics.polarisation, metrics.rotation])?;
        self.0.cells([metrics.overlaps])?;
        self.0.cells([metrics.predicted, metrics.born, metrics.eaten, metrics.refused])?;
        self.0.cells(&metrics.populations)?;
        self.0.end_row()
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}
