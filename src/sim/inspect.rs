//! Looking inside a step, for profiles and regression checks. Everything here blocks.

use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64;

use super::Simulation;
use crate::Result;
use crate::gpu::Recorder;

/// How full the cells of one layer of the grid are.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Occupancy {
    pub cell_size: [f32; 3],
    /// Then a cell is an entry of the table, which several places may share.
    pub hashed: bool,
    pub cells: u32,
    pub occupied: u32,
    pub fish: u32,
    pub most_in_a_cell: u32,
}

/// What the passes of one step made of the fish.
#[derive(Clone, Debug, Default)]
pub(crate) struct Probe {
    /// A hash of the ids in the order that the grid put them.
    pub order: u64,
    /// Rising.
    pub ids: Vec<u32>,
    /// A pass and a vector for each of `ids`: the position after `spawn`, and after each steering
    /// pass the wanted velocity.
    pub stages: Vec<(String, Vec<[f32; 3]>)>,
}

impl Simulation {
    /// How many fish the next step's searches would read for each neighbour that they find.
    /// It is taken on a copy, with kernels that count. `None` when no fish has a neighbour.
    pub(crate) fn candidates_per_neighbour(&self) -> Result<Option<f64>> {
        let mut encoder = self.gpu.encoder("count candidates");
        let mut counting = self.copy(&mut encoder, self.capacity(), true)?;
        counting.tuning.record(&self.gpu, &mut encoder, &self.present, &self.reaches);
        counting.record_step(&mut Recorder::new(&mut encoder, None));
        self.gpu.submit(encoder);
        let census = counting.state.read_census(&self.gpu)?;
        Ok((census.neighbours > 0)
            .then(|| f64::from(census.candidates) / f64::from(census.neighbours)))
    }

    pub(crate) fn occupancy(&mut self) -> Result<Vec<Occupancy>> {
        self.gpu.record("sort", |recorder| self.stages.sort(recorder));
        self.stages.grid.read_occupancy(&self.gpu)
    }

    /// Takes the next step a pass at a time.
    pub(crate) fn probe_step(&mut self) -> Result<Probe> {
        let gpu = self.gpu.clone();
        let has_spawned = gpu.record("spawn", |recorder| self.record_commands(recorder))?;
        // Measuring overwrites the grid's scratch, which is wanted here.
        self.stages.is_sorted = false;
        gpu.record("sort", |recorder| self.stages.sort(recorder));
        let state = &self.stages.state;
        let count = state.read_census(&gpu)?.fish.min(state.capacity());
        let unsorted = state.positions.read(&gpu, count)?;
        let sources = self.stages.grid.sources.read(&gpu, count)?;
        let sorted: Vec<_> =
            sources.iter().filter_map(|&source| unsorted.get(source as usize)).collect();
        let mut slots: Vec<usize> = (0..sorted.len()).collect();
        slots.sort_unstable_by_key(|&slot| sorted[slot].id);

        let order =
            xxh3_64(bytemuck::cast_slice(&Vec::from_iter(sorted.iter().map(|fish| fish.id))));
        let mut probe = Probe {
            order,
            ids: slots.iter().map(|&slot| sorted[slot].id).collect(),
            stages: Vec::new(),
        };
        if has_spawned {
            probe
                .stages
                .push(("spawn".into(), slots.iter().map(|&slot| sorted[slot].centre).collect()));
        }
        for pass in self.stages.steering.passes() {
            gpu.record(pass.label(), |recorder| pass.record(recorder, state.census.raw()));
            let wanted = state.motions.read(&gpu, count)?;
            probe.stages.push((
                pass.label().into(),
                slots.iter().map(|&slot| wanted[slot].velocity).collect(),
            ));
        }
        gpu.record("integrate", |recorder| self.stages.record_integration(recorder));
        self.count_step();
        Ok(probe)
    }
}
