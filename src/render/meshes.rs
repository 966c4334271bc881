//! Uploads every species' mesh at every level of detail, into one vertex buffer and one index
//! buffer.

use glam::Vec3;
use wgpu::{BufferUsages, VertexBufferLayout, VertexStepMode};

use super::draw_args::DrawIndexedArgs;
use crate::Scene;
use crate::gpu::{Bindings, Buffer, uniform_struct};
use crate::scene::Species;
use crate::sim::per_species;
use crate::species::{DETAIL_LEVELS, Mesh, SOLID_FINS_FROM, Vertex};

/// An upper bound on how much larger a coarse level of detail is than the one that is measured.
const MAX_LEVEL_GROWTH: f32 = 1.5;
/// An upper bound on how far bending into a turn moves a vertex, in fish lengths.
const MAX_BEND_OFFSET: f32 = 0.2;
/// The height, in fish lengths, above which a deep body gets a finer level of detail than its
/// length alone would give it.
const REFERENCE_HEIGHT: f32 = 0.3;

uniform_struct! {
    struct Look {
        #[shader(align(16))]
        bounding_radius: f32,
        tail_amplitude: f32,
        detail_scale: f32,
        fin_opacity: f32,
        half_size: Vec3,
    }
}

impl Look {
    pub fn of(species: &Species) -> Self {
        let (vertices, tail_amplitude) = (mesh_of(species, 1).vertices, species.look.wave);
        let max_of = |of: fn(&Vertex) -> f32| vertices.iter().map(of).fold(0.0, f32::max);
        Self {
            bounding_radius: MAX_LEVEL_GROWTH
                * max_of(|vertex| vertex.base.length() + vertex.arm.length())
                + tail_amplitude
                + MAX_BEND_OFFSET,
            tail_amplitude,
            detail_scale: (2.0 * max_of(|vertex| vertex.point().y.abs()) / REFERENCE_HEIGHT)
                .max(1.0),
            fin_opacity: species.look.fin_opacity(),
            half_size: vertices
                .iter()
                .map(|vertex| vertex.point().abs())
                .fold(Vec3::ZERO, Vec3::max),
        }
    }
}

fn mesh_of(species: &Species, level: u32) -> Mesh {
    if species.is_pellet { Mesh::pellet(level) } else { species.look.mesh(level) }
}

#[repr(C)]
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
struct ListedVertex {
    vertex: Vertex,
    /// The list of instances that this mesh is drawn for. The shader looks up where that starts,
    /// because a nonzero `first_instance` needs an optional feature.
    list: u32,
}

#[derive(Debug)]
pub(super) struct Meshes {
    vertices: Buffer<ListedVertex>,
    indices: Buffer<[u32; 3]>,
    /// The draws, with instance counts of zero. Each level of each species has one for the body and
    /// then one for the fins.
    pub draws: Vec<DrawIndexedArgs>,
}

impl Meshes {
    pub const LAYOUT: VertexBufferLayout<'_> = VertexBufferLayout {
        array_stride: size_of::<ListedVertex>() as u64,
        step_mode: VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![
            0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Float32x4, 4 => Float32x2, 5 => Uint32
        ],
    };

    pub fn new(bindings: &mut Bindings, scene: &Scene) -> Self {
        bindings.uniform("all_looks", &per_species(&scene.model, |_, species| Look::of(species)));
        let levels = |species| (0..DETAIL_LEVELS).map(move |level| mesh_of(species, level));
        // A flat varying comes from a triangle's first corner, but on OpenGL from its last. A far
        // fish's light differs between corners, so there the first corner is put last.
        let corner_order = if bindings.gpu.is_opengl() { [1, 2, 0] } else { [0, 1, 2] };
        let (mut vertices, mut indices, mut draws) = (Vec::new(), Vec::new(), Vec::new());
        for (mut mesh, list) in scene.model.species.iter().flat_map(levels).zip(0..) {
            // Far fins are drawn with the body, whose back faces are culled, so they need both
            // windings.
            if list % DETAIL_LEVELS >= SOLID_FINS_FROM {
                let both_sides = mesh.fins.drain(..).flat_map(|[a, b, c]| [[a, b, c], [a, c, b]]);
                mesh.body.extend(both_sides);
            }
            let first = vertices.len() as u32;
            vertices.extend(mesh.vertices.iter().map(|&vertex| ListedVertex { vertex, list }));
            for triangles in [mesh.body, mesh.fins] {
                draws.push(DrawIndexedArgs::of_triangles(indices.len(), triangles.len()));
                indices.extend(
                    triangles.iter().map(|corners| corner_order.map(|at| first + corners[at])),
                );
            }
        }
        let gpu = &bindings.gpu;
        Self {
            vertices: Buffer::from_slice(gpu, "fish_vertices", &vertices, BufferUsages::VERTEX),
            indices: Buffer::from_slice(gpu, "fish_indices", &indices, BufferUsages::INDEX),
            draws,
        }
    }

    pub fn bind(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.vertices.raw().slice(..));
        pass.set_index_buffer(self.indices.raw().slice(..), wgpu::IndexFormat::Uint32);
    }
}
