//! Draws the visible fish. Mirrors `wgsl/render/fish.wgsl`.

use glam::Vec3;
use wgpu::{BufferUsages, VertexBufferLayout, VertexStepMode};

use super::cull::CullPass;
use super::mesh::{Mesh, Vertex};
use super::painter::{Canvas, Painter};
use crate::gpu::{Bindings, Buffer, uniform_struct};
use crate::sim::per_species;
use crate::{Result, Scene};

uniform_struct! {
    struct Look {
        colour: Vec3,
    }
}

#[derive(Debug)]
pub(super) struct FishPainter {
    vertices: Buffer<Vertex>,
    indices: Buffer<u16>,
    painter: Painter,
}

impl FishPainter {
    pub fn new(
        bindings: &mut Bindings,
        canvas: &Canvas,
        scene: &Scene,
        mesh: &Mesh,
    ) -> Result<Self> {
        let looks =
            per_species(scene, |_, species| Look { colour: species.colour.as_vec3().map(linear) });
        bindings.uniform("all_looks", &looks);
        let buffers = [
            Some(VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode: VertexStepMode::Vertex,
                attributes: &Vertex::ATTRIBUTES,
            }),
            Some(VertexBufferLayout {
                array_stride: size_of::<u32>() as u64,
                step_mode: VertexStepMode::Instance,
                attributes: &wgpu::vertex_attr_array![3 => Uint32],
            }),
        ];
        let gpu = &bindings.gpu;
        Ok(Self {
            vertices: Buffer::from_slice(
                gpu,
                "fish_vertices",
                &mesh.vertices,
                BufferUsages::VERTEX,
            ),
            indices: Buffer::from_slice(gpu, "fish_indices", &mesh.indices, BufferUsages::INDEX),
            painter: Painter::new(
                bindings,
                canvas,
                "render/fish.wgsl",
                ["place_fish", "shade_fish"],
                &buffers,
            )?,
        })
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass, cull: &CullPass) {
        self.painter.paint(pass, "fish", |pass| {
            pass.set_vertex_buffer(0, self.vertices.raw().slice(..));
            pass.set_index_buffer(self.indices.raw().slice(..), wgpu::IndexFormat::Uint16);
            cull.draw_visible(pass, 1);
        });
    }
}

/// Decodes one sRGB channel.
pub(crate) fn linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}
