//! Bakes a mesh's signed distance field on the GPU.
//!
//! 1. Each triangle is scattered into the narrow band of nodes round it, where an atomic keeps the
//!    nearest. [`triangle`] gives it a frame, and [`bricks`] cuts its nodes into bounded work.
//! 2. Vector propagation carries the band's nearest points to the other nodes, with a [`sweep`] in
//!    each of six directions. Every node then measures to the triangle that its point lies on.
//! 3. A flood from the lattice's boundary finds the outside. It uses only the distances, so windings,
//!    open sheets and overlapping parts do not matter to it.
//!
//! [`baker`] runs those stages, and [`limits`] refuses what they cannot do. The work is done in
//! cells, so the mesh's size and place do not affect its precision. No result depends on the order of
//! invocations.

mod baker;
mod bricks;
mod limits;
mod sweep;
#[cfg(test)]
mod tests;
mod triangle;

use baker::Baker;
use glam::DVec3;
use triangle::BakeTriangle;

use crate::gpu::{Buffer, Exact};
use crate::mesh::{Lattice, TriangleMesh};
use crate::{Gpu, Result};

/// How far the narrow band reaches from the surface, in cells. The flood needs more than one.
const BAND: f64 = 1.5;
/// The fixed-point units in a cell, in which seeds are compared.
const SUBCELLS: u32 = 128;
/// With more, the square of the lattice's diagonal in [`SUBCELLS`] would not fit 32 bits.
const MAX_NODES_PER_AXIS: u32 = 288;
/// The side of a square workgroup.
const TILE: u32 = 8;

/// Returns the distance from each node of `lattice` to `mesh`, in the mesh's units. If the mesh
/// `is_solid`, it is negative at the nodes that the mesh encloses.
///
/// A distance is exact within [`BAND`] of the surface, and may be slightly too large beyond. A gap
/// that is narrower than a cell counts as closed, and so may the last half cell of a concave crease.
/// An [`Error::Input`](crate::Error::Input) from a limit names no place, which the caller should add.
pub(crate) async fn bake(
    gpu: &Gpu,
    exact: Option<Exact>,
    mesh: &TriangleMesh,
    lattice: &Lattice,
    is_solid: bool,
) -> Result<Buffer<f32>> {
    limits::check_sizes(gpu, mesh, lattice)?;
    let (origin, cell) = (lattice.origin.as_dvec3(), f64::from(lattice.cell));
    let positions = Vec::from_iter(mesh.positions.iter().map(|at| (at.as_dvec3() - origin) / cell));
    limits::check_margin(&positions, lattice)?;
    let corners =
        mesh.triangles.iter().map(|indices| sorted(indices.map(|i| positions[i as usize])));
    let triangles = Vec::from_iter(corners.clone().map(BakeTriangle::new));
    limits::check_work(&triangles)?;

    let baker = Baker::new(gpu, exact, &triangles, lattice, is_solid)?;
    baker.scatter(corners).await?;
    baker.propagate().await?;
    if is_solid {
        baker.flood().await?;
    }
    baker.finish().await
}

/// Puts a triangle's corners in an order of their own, so that its winding cannot affect the rounding.
fn sorted(mut corners: [DVec3; 3]) -> [DVec3; 3] {
    corners.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)).then(a.z.total_cmp(&b.z)));
    corners
}

#[cfg(test)]
pub(crate) fn shared_layouts() -> Vec<crate::gpu::Layout> {
    use crate::gpu::WgslStruct;
    vec![
        baker::BakeParams::layout(),
        bricks::BakeBrick::layout(),
        sweep::BakeSweep::layout(),
        BakeTriangle::layout(),
    ]
}
