//! Draws the fish and their water. Each pass has a file here, and its shaders in `wgsl/render/` or
//! `wgsl/overlays/`.
//!
//! The renderer sees a simulation only through a `FishView`, so a picture can never change a run.
//! As in a step, nothing waits for a readback: compute passes find what the camera follows, cull
//! the fish and write the indirect draws.
//!
//! Start at `renderer.rs`, which records a picture from top to bottom. It runs the compute passes
//! of `focus.rs`, `picking.rs`, `overlays.rs`, `light.rs` and `cull.rs`, and then one render pass,
//! in which `environment.rs`, `fish.rs` and an extension's `annotations.rs` draw. The other files
//! hold what those share: the camera, the meshes and skins, the draw arguments and the render
//! pipelines.

mod annotations;
mod camera;
mod centroid;
mod cull;
mod draw_args;
mod environment;
mod fish;
mod focus;
mod light;
mod meshes;
#[cfg(test)]
mod overlay_tests;
mod overlays;
mod picking;
#[cfg(test)]
mod picking_tests;
mod pipeline;
mod renderer;
mod skins;
#[cfg(test)]
mod tests;

pub(crate) use annotations::{Annotations, NewAnnotations};
pub use camera::Camera;
pub(crate) use cull::Workload;
pub(crate) use overlays::{MAX_SUBJECTS, OverlayPart, OverlayParts};
pub(crate) use pipeline::{Blend, DrawPipeline, RenderTargets};
pub use renderer::Renderer;

/// The layouts of the structs that drawing shares with WGSL.
#[cfg(test)]
pub(crate) fn shared_layouts() -> Vec<crate::gpu::Layout> {
    use crate::gpu::WgslStruct;
    vec![
        camera::View::layout(),
        picking::Request::layout(),
        picking::Selection::layout(),
        draw_args::DrawIndexedArgs::layout(),
        cull::Instance::layout(),
        meshes::Look::layout(),
        overlays::Stroke::layout(),
        environment::Water::layout(),
    ]
}
