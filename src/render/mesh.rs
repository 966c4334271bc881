//! The fish mesh at each level of detail: one unit long, nose along +Z, back along +Y.

use std::f32::consts::{PI, TAU};
use std::ops::Range;

use glam::Vec3;

pub(super) const DETAIL_LEVELS: u32 = 3;
/// Rings between nose and tail, and points in each ring.
const RESOLUTIONS: [(u16, u16); DETAIL_LEVELS as usize] = [(12, 10), (4, 6), (1, 4)];

const HALF_HEIGHT: f32 = 0.105;
const HALF_WIDTH: f32 = 0.055;
/// The share of the length that is body. The rest is tail fin.
const BODY: f32 = 0.86;

/// Triangles, as (z, y) in the plane of symmetry, with the coarsest level that has each.
const FINS: [([[f32; 2]; 3], usize); 4] = [
    ([[-0.28, 0.0], [-0.5, 0.125], [-0.41, 0.0]], 2),
    ([[-0.28, 0.0], [-0.41, 0.0], [-0.5, -0.125]], 2),
    ([[0.13, 0.08], [0.02, 0.175], [-0.08, 0.05]], 1),
    ([[-0.1, -0.04], [-0.24, -0.02], [-0.19, -0.105]], 0),
];

#[repr(C)]
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct Vertex {
    point: Vec3,
    normal: Vec3,
    height: f32,
}

impl Vertex {
    pub const ATTRIBUTES: [wgpu::VertexAttribute; 3] =
        wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32];
}

#[derive(Default)]
pub(super) struct Mesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u16>,
    /// The indices of each level, finest first.
    pub levels: Vec<Range<u32>>,
}

impl Mesh {
    pub fn new() -> Self {
        let mut mesh = Self::default();
        for (level, (rings, points)) in RESOLUTIONS.into_iter().enumerate() {
            let first = mesh.indices.len() as u32;
            mesh.add_body(rings, points);
            for (corners, _) in FINS.iter().filter(|(_, coarsest)| level <= *coarsest) {
                for &[z, y] in corners {
                    let corner = mesh.add(Vec3::new(0.0, y, z), Vec3::X, 1.0);
                    mesh.indices.push(corner);
                }
            }
            mesh.levels.push(first..mesh.indices.len() as u32);
        }
        // Buffers are written in whole words.
        mesh.indices.resize(mesh.indices.len().next_multiple_of(2), 0);
        mesh
    }

    fn add(&mut self, point: Vec3, normal: Vec3, height: f32) -> u16 {
        self.vertices.push(Vertex { point, normal, height });
        self.vertices.len() as u16 - 1
    }

    fn add_body(&mut self, rings: u16, points: u16) {
        let nose = self.add(surface(0.0, 0.0), Vec3::Z, 0.0);
        for ring in 1..=rings {
            // Rings crowd towards the nose, where the outline curves most.
            let aft = (f32::from(ring) / f32::from(rings + 1)).powf(1.4);
            for point in 0..points {
                let round = TAU * f32::from(point) / f32::from(points);
                let along = surface(aft + 1e-3, round) - surface(aft - 1e-3, round);
                let across = surface(aft, round + 1e-2) - surface(aft, round - 1e-2);
                self.add(surface(aft, round), across.cross(along).normalize(), round.cos());
            }
        }
        let tail = self.add(surface(1.0, 0.0), Vec3::NEG_Z, 0.3);
        let at = |ring: u16, point: u16| nose + 1 + ring * points + point % points;
        for point in 0..points {
            self.indices.extend([nose, at(0, point + 1), at(0, point)]);
            self.indices.extend([tail, at(rings - 1, point), at(rings - 1, point + 1)]);
            for ring in 0..rings - 1 {
                let [a, b] = [at(ring, point), at(ring, point + 1)];
                self.indices.extend([a, b, b + points, a, b + points, a + points]);
            }
        }
    }
}

/// A point on the body: `aft` runs from 0 at the nose to 1, and `round` from the back.
fn surface(aft: f32, round: f32) -> Vec3 {
    let girth = (PI * aft.powf(0.7)).sin().max(0.0);
    Vec3::new(HALF_WIDTH * girth * round.sin(), HALF_HEIGHT * girth * round.cos(), 0.5 - BODY * aft)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_level_is_a_unit_long_with_outward_normals_and_fewer_triangles() {
        let mesh = Mesh::new();
        for level in &mesh.levels {
            let vertices = level.clone().map(|i| mesh.vertices[mesh.indices[i as usize] as usize]);
            let along = vertices.clone().map(|vertex| vertex.point.z);
            assert_eq!((along.clone().fold(0.0, f32::min), along.fold(0.0, f32::max)), (-0.5, 0.5));
            for vertex in vertices {
                assert!(vertex.normal.is_normalized());
                assert!(vertex.normal.dot(vertex.point.with_z(0.0)) >= -1e-6, "{vertex:?}");
            }
        }
        assert!(mesh.levels.is_sorted_by(|finer, coarser| finer.len() > 2 * coarser.len()));
    }
}
