//! The buffers and kernels of a bake, and the submissions that run them.

use glam::{DVec3, IVec3, UVec3};

use super::bricks::{self, BakeBrick, MAX_BRICK_NODES};
use super::limits::{self, MAX_FLOOD_ROUNDS};
use super::sweep::BakeSweep;
use super::triangle::BakeTriangle;
use super::{BAND, MAX_NODES_PER_AXIS, SUBCELLS, TILE};
use crate::gpu::{
    Bindings, Buffer, Exact, Kernel, Prelude, Recorder, Uniform, WORKGROUP_SIZE, groups_for,
    uniform_struct,
};
use crate::mesh::Lattice;
use crate::{Gpu, Result};

const PASS: &str = "bake";
/// The bricks in a submission, which measures at most 2²⁴ distances.
const BATCH: usize = (1 << 24) / MAX_BRICK_NODES as usize;
/// The most bits of a key that hold its distance. Single precision has no more to give.
const MAX_DISTANCE_BITS: u32 = 20;

uniform_struct! {
    /// What every kernel of a bake knows.
    struct BakeParams {
        nodes: IVec3,
        /// The side of a cell, in the mesh's units.
        cell: f32,
        /// The low bits of a key, which hold the index of a triangle.
        index_bits: u32,
        /// The steps of closeness that a key tells apart in each cell.
        key_steps: f32,
        /// The sign that a node has until the flood reaches it.
        first_sign: f32,
    }
}

impl BakeParams {
    fn new(lattice: &Lattice, triangles: usize, is_solid: bool) -> Self {
        let index_bits = triangles.next_power_of_two().ilog2();
        let distance_bits = (u32::BITS - index_bits).min(MAX_DISTANCE_BITS);
        Self {
            nodes: lattice.nodes.as_ivec3(),
            cell: lattice.cell,
            index_bits,
            // Closeness counts from 1, so that no key is 0.
            key_steps: (f64::from((1 << distance_bits) - 2) / BAND) as f32,
            first_sign: if is_solid { -1.0 } else { 1.0 },
        }
    }
}

/// One bake. Its stages must run in the order in which they are declared.
pub(super) struct Baker {
    gpu: Gpu,
    nodes: UVec3,
    sweep: Uniform<BakeSweep>,
    bricks: Buffer<BakeBrick>,
    cursors: Buffer<i32>,
    has_spread: Buffer<u32>,
    field: Buffer<f32>,
    scatter_triangles: Kernel,
    plant_seeds: Kernel,
    propagate_seeds: Kernel,
    measure_distances: Kernel,
    flood_rows: Kernel,
    finish_field: Kernel,
}

impl Baker {
    pub fn new(
        gpu: &Gpu,
        exact: Option<Exact>,
        triangles: &[BakeTriangle],
        lattice: &Lattice,
        is_solid: bool,
    ) -> Result<Self> {
        let mut prelude = Prelude::new();
        prelude.exact = exact;
        prelude.real("BAND", BAND).number("SUBCELLS", SUBCELLS).number("TILE", TILE);
        prelude.number("MAX_NODES_PER_AXIS", MAX_NODES_PER_AXIS);

        let mut bindings = Bindings::new(gpu, prelude);
        bindings.uniform("bake_params", &BakeParams::new(lattice, triangles.len(), is_solid));
        let sweep = bindings.uniform("bake_sweep", &BakeSweep::default());
        let shapes =
            Buffer::from_slice(gpu, "bake_triangles", triangles, wgpu::BufferUsages::empty());
        bindings.bind("bake_triangles", shapes.raw());
        let bricks = bindings.storage("bake_bricks", BATCH as u32);
        let cursors = bindings.storage("bake_cursors", MAX_NODES_PER_AXIS * MAX_NODES_PER_AXIS);
        let has_spread = bindings.storage("bake_has_spread", 1);
        bindings.storage::<u32>("bake_keys", lattice.len());
        bindings.storage::<f32>("bake_distances", lattice.len());
        let field = bindings.storage("bake_field", lattice.len());
        // Each of these is finished with before the buffer that it borrows is written.
        bindings.alias("bake_offsets", "bake_distances");
        bindings.alias("bake_seeds", "bake_field");

        let [scatter_triangles] =
            bindings.kernels("distance_field/scatter.wgsl", ["scatter_triangles"])?;
        let [plant_seeds, propagate_seeds] = bindings
            .kernels("distance_field/propagate.wgsl", ["plant_seeds", "propagate_seeds"])?;
        let [measure_distances, flood_rows, finish_field] = bindings.kernels(
            "distance_field/sign.wgsl",
            ["measure_distances", "flood_rows", "finish_field"],
        )?;
        Ok(Self {
            gpu: gpu.clone(),
            nodes: lattice.nodes,
            sweep,
            bricks,
            cursors,
            has_spread,
            field,
            scatter_triangles,
            plant_seeds,
            propagate_seeds,
            measure_distances,
            flood_rows,
            finish_field,
        })
    }

    /// Gives each node of the narrow band its nearest triangle. The corners are in cells.
    pub async fn scatter(&self, triangles: impl Iterator<Item = [DVec3; 3]>) -> Result<()> {
        let whole = [IVec3::ZERO, self.nodes.as_ivec3() - 1];
        let mut waiting = Vec::new();
        for (corners, index) in triangles.zip(0..) {
            bricks::cover(index, &corners, whole, &mut waiting);
            while waiting.len() >= BATCH {
                self.scatter_batch(&waiting[..BATCH]).await?;
                waiting.drain(..BATCH);
            }
        }
        waiting.resize(waiting.len().next_multiple_of(WORKGROUP_SIZE as usize), BakeBrick::EMPTY);
        self.scatter_batch(&waiting).await
    }

    async fn scatter_batch(&self, bricks: &[BakeBrick]) -> Result<()> {
        let groups = groups_for(bricks.len() as u32);
        self.submit(|recorder| {
            recorder.upload(self.bricks.raw(), 0, bytemuck::cast_slice(bricks));
            recorder.compute(PASS, |pass| self.scatter_triangles.dispatch(pass, groups));
        })
        .await
    }

    /// Gives every node its distance, from the triangles of the band.
    pub async fn propagate(&self) -> Result<()> {
        self.run_on_every_node(&self.plant_seeds).await?;
        for (sweep, groups) in BakeSweep::all(self.nodes) {
            self.submit(|recorder| {
                recorder.write(&self.sweep, &sweep);
                recorder.transfer("clear", |encoder| self.cursors.clear(encoder));
                recorder.compute(PASS, |pass| {
                    for _ in 1..sweep.row_length {
                        self.propagate_seeds.dispatch(pass, groups);
                    }
                });
            })
            .await?;
        }
        self.run_on_every_node(&self.measure_distances).await
    }

    /// Makes the nodes positive that can be reached from the lattice's boundary.
    pub async fn flood(&self) -> Result<()> {
        for _ in 0..MAX_FLOOD_ROUNDS {
            self.submit(|recorder| {
                recorder.transfer("clear", |encoder| self.has_spread.clear(encoder));
                for (sweep, groups) in BakeSweep::all(self.nodes) {
                    recorder.write(&self.sweep, &sweep);
                    recorder.compute(PASS, |pass| self.flood_rows.dispatch(pass, groups));
                }
            })
            .await?;
            if self.has_spread.read_async(&self.gpu, 1).await? == [0] {
                return Ok(());
            }
        }
        Err(limits::unfinished_flood())
    }

    /// Settles the signs next to the surface, and returns the field in the mesh's units.
    pub async fn finish(self) -> Result<Buffer<f32>> {
        self.run_on_every_node(&self.finish_field).await?;
        self.gpu.work_done().await.map(|()| self.field)
    }

    async fn run_on_every_node(&self, kernel: &Kernel) -> Result<()> {
        let UVec3 { x, y, z } = self.nodes;
        let groups = [x.div_ceil(TILE), (y * z).div_ceil(TILE), 1];
        self.submit(|recorder| recorder.compute(PASS, |pass| kernel.dispatch(pass, groups))).await
    }

    /// Records a submission while the one before it runs, and waits for that one before sending it.
    async fn submit(&self, record: impl FnOnce(&mut Recorder)) -> Result<()> {
        let mut encoder = self.gpu.encoder(PASS);
        record(&mut Recorder::new(&self.gpu, &mut encoder, None));
        self.gpu.work_done().await?;
        self.gpu.submit(encoder);
        self.gpu.check()
    }
}
