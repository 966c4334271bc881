//! Builds every render pipeline, and owns the attachments that they all draw into.

use crate::Result;
use crate::gpu::{Bindings, Gpu, Shader, bind_by_name};

const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
/// Above this many pixels, four samples of each would take over half a gigabyte.
const MAX_MULTISAMPLED_PIXELS: u64 = 4096 * 4096;

/// The depth buffer and, with multisampling, the colour buffer that is resolved into the picture.
#[derive(Debug)]
pub(crate) struct RenderTargets {
    format: wgpu::TextureFormat,
    samples: u32,
    /// The picture's width and height, in pixels.
    pub size: [u32; 2],
    depth: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
}

impl RenderTargets {
    pub fn new(
        gpu: &Gpu,
        format: wgpu::TextureFormat,
        size: [u32; 2],
        is_multisampled: bool,
    ) -> Self {
        let is_huge = u64::from(size[0]) * u64::from(size[1]) > MAX_MULTISAMPLED_PIXELS;
        Self::with_samples(gpu, format, size, if is_huge || !is_multisampled { 1 } else { 4 })
    }

    /// Returns targets of another size with the same format and sample count, so that existing
    /// pipelines can draw into them.
    pub fn resized(&self, gpu: &Gpu, size: [u32; 2]) -> Self {
        Self::with_samples(gpu, self.format, size, self.samples)
    }

    fn with_samples(gpu: &Gpu, format: wgpu::TextureFormat, size: [u32; 2], samples: u32) -> Self {
        let attachment = |label, format| {
            let usage = wgpu::TextureUsages::RENDER_ATTACHMENT;
            gpu.texture(label, size, format, samples, usage).create_view(&Default::default())
        };
        let multisampled = (samples > 1).then(|| attachment("colour samples", format));
        Self { format, samples, size, depth: attachment("depth", DEPTH_FORMAT), multisampled }
    }

    pub fn is_multisampled(&self) -> bool {
        self.samples > 1
    }

    /// Returns each attachment's label and its size in bytes.
    pub fn sizes(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let bytes = |view: &wgpu::TextureView| {
            view.texture().format().theoretical_memory_footprint(view.texture().size())
                * u64::from(self.samples)
        };
        [("depth", bytes(&self.depth))]
            .into_iter()
            .chain(self.multisampled.as_ref().map(|view| ("colour samples", bytes(view))))
    }

    /// Returns the colour attachment that leaves the picture in `target`.
    pub fn colour<'a>(
        &'a self,
        target: &'a wgpu::TextureView,
    ) -> wgpu::RenderPassColorAttachment<'a> {
        let (view, resolve_target, store) = match &self.multisampled {
            Some(samples) => (samples, Some(target), wgpu::StoreOp::Discard),
            None => (target, None, wgpu::StoreOp::Store),
        };
        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store };
        wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops }
    }

    /// Returns the depth attachment. Depth is reversed, so 0 is infinitely far.
    pub fn depth(&self) -> wgpu::RenderPassDepthStencilAttachment<'_> {
        let ops =
            wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard };
        wgpu::RenderPassDepthStencilAttachment {
            view: &self.depth,
            depth_ops: Some(ops),
            stencil_ops: None,
        }
    }
}

/// A pipeline's blending, face culling and depth writes. Every pipeline tests depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Blend {
    /// Opaque, with back faces culled.
    Opaque,
    /// Opaque, and visible from both sides.
    OpaqueTwoSided,
    /// Two-sided. With multisampling, alpha sets the fraction of a pixel's samples that are
    /// covered.
    AlphaToCoverage,
    /// Two-sided and blended with premultiplied alpha. It writes no depth.
    Translucent,
}

/// A render pipeline with its bind group.
#[derive(Debug)]
pub(crate) struct DrawPipeline {
    pipeline: wgpu::RenderPipeline,
    bind_group: wgpu::BindGroup,
}

impl DrawPipeline {
    /// `entries` names the vertex entry point and then the fragment entry point.
    pub fn new(
        bindings: &Bindings,
        targets: &RenderTargets,
        shader: &Shader,
        entries: [&str; 2],
        blend: Blend,
        buffers: &[Option<wgpu::VertexBufferLayout>],
    ) -> Result<Self> {
        let gpu = &bindings.gpu;
        let is_translucent = blend == Blend::Translucent;
        let target = wgpu::ColorTargetState {
            format: targets.format,
            blend: is_translucent.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            // Alpha that stands for coverage must not be written, or it would make the picture
            // translucent.
            write_mask: match blend {
                Blend::AlphaToCoverage => wgpu::ColorWrites::COLOR,
                _ => wgpu::ColorWrites::ALL,
            },
        };
        let (layout, bind_group) = bind_by_name(gpu, shader, &entries, &bindings.all)?;
        let descriptor = wgpu::RenderPipelineDescriptor {
            label: Some(&shader.path),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &shader.module,
                entry_point: Some(entries[0]),
                compilation_options: Default::default(),
                buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module: &shader.module,
                entry_point: Some(entries[1]),
                compilation_options: Default::default(),
                targets: &[Some(target)],
            }),
            primitive: wgpu::PrimitiveState {
                cull_mode: (blend == Blend::Opaque).then_some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(!is_translucent),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: targets.samples,
                alpha_to_coverage_enabled: blend == Blend::AlphaToCoverage
                    && targets.is_multisampled(),
                ..Default::default()
            },
            multiview_mask: None,
            cache: gpu.pipeline_cache(),
        };
        let pipeline =
            gpu.validated(&shader.path, || gpu.device().create_render_pipeline(&descriptor))?;
        Ok(Self { pipeline, bind_group })
    }

    /// Runs `draw` with this pipeline set, inside a debug group that is named `label`.
    pub fn draw(
        &self,
        pass: &mut wgpu::RenderPass,
        label: &str,
        draw: impl FnOnce(&mut wgpu::RenderPass),
    ) {
        pass.push_debug_group(label);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bind_group, &[]);
        draw(pass);
        pass.pop_debug_group();
    }
}
