//! Opens a device, and says what it is.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::cache::ShaderCache;
use super::exact::Underflow;
use super::pipeline_cache::PipelineCache;
use super::texel_array::TexelCache;
use super::{Debugger, Reads, Search, adapter, adapter_label, choices, shader_folder};
use crate::platform;
use crate::{Error, Result};

/// How to open a [`Gpu`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GpuOptions {
    /// Part of an adapter's description, in any letter case. `#2` after it takes the second of
    /// several identical cards, and a PCI address names one too. `None` takes the best adapter.
    pub adapter: Option<String>,
    /// A folder shaped like `wgsl/` whose files replace the embedded shaders. It must exist.
    /// `None` takes it from the environment variable `BAITBALL_SHADERS`, if that is set.
    pub shaders: Option<PathBuf>,
    /// Where the neighbour search reads from. `None` takes what suits the kind of adapter.
    pub reads: Option<Reads>,
    /// How the neighbour search works. `None` takes a checkpoint's or a baseline's own, or else
    /// what suits the kind of adapter.
    pub search: Option<Search>,
    /// The invocations in each workgroup of the kernels that steer and move fish: 32, 64, 128 or
    /// 256. It changes only their speed. `None` takes 64.
    pub workgroup_size: Option<u32>,
    /// Which of several equally good adapters to take. It counts from 0, and wraps round.
    pub index: usize,
}

/// A device and its queue. Clones share them.
#[derive(Clone, Debug)]
pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub(super) shader_folder: Option<PathBuf>,
    pub(super) shaders: Arc<ShaderCache>,
    pub(super) texel_arrays: Arc<TexelCache>,
    pipeline_cache: Option<Arc<PipelineCache>>,
    /// This is measured when an exact shader first needs it.
    pub(super) underflow: Arc<OnceLock<Underflow>>,
    pub(super) reads: Option<Reads>,
    pub(super) search: Option<Search>,
    pub(super) workgroup_size: Option<u32>,
    /// Whether the device was opened under RenderDoc.
    pub(super) is_debugged: bool,
    /// The first error that the device reported. Later ones only follow from it.
    pub(super) first_error: Arc<OnceLock<String>>,
    /// The message for a lost device. It is reported in preference to `first_error`, which it
    /// causes.
    pub(super) loss: Arc<OnceLock<String>>,
}

impl Gpu {
    /// Opens the best adapter that fits `options`: discrete first, software last.
    ///
    /// On Vulkan, compiled pipelines are read from the user's cache folder, and are saved there
    /// when the last clone is dropped. The environment variable `BAITBALL_CACHE` names another
    /// folder, or is `off`.
    pub fn new(options: &GpuOptions) -> Result<Self> {
        platform::block_on(Self::headless(options))
    }

    pub(crate) async fn headless(options: &GpuOptions) -> Result<Self> {
        let instance = Self::instance(wgpu::InstanceDescriptor::new_without_display_handle());
        Ok(Self::open(&instance, options, None).await?.0)
    }

    /// Uses a host program's device. Its error handlers are left alone, and no pipeline cache is
    /// read or written.
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self {
            device,
            queue,
            shader_folder: None,
            shaders: Arc::default(),
            texel_arrays: Arc::default(),
            pipeline_cache: None,
            underflow: Arc::default(),
            reads: None,
            search: None,
            workgroup_size: None,
            is_debugged: false,
            first_error: Arc::default(),
            loss: Arc::default(),
        }
    }

    pub(crate) fn instance(mut descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        // Indirect arguments come only from our own kernels, and checking them costs a dispatch
        // each.
        descriptor.flags = wgpu::InstanceFlags::empty();
        // Labels and shader source reach a capture only with this flag. It can slow shaders down,
        // so it is set only under RenderDoc.
        descriptor.flags.set(wgpu::InstanceFlags::DEBUG, Debugger::find().is_some());
        wgpu::Instance::new(descriptor.with_env())
    }

    pub(crate) async fn open(
        instance: &wgpu::Instance,
        options: &GpuOptions,
        surface: Option<&wgpu::Surface<'_>>,
    ) -> Result<(Self, wgpu::Adapter)> {
        let shader_folder = shader_folder::find(options.shaders.as_deref())?;
        let adapter =
            adapter::choose(instance, options.adapter.as_deref(), options.index, surface).await?;
        // Ask for WebGPU's default limits, so that what runs on one adapter runs on all. Only the
        // buffer sizes are raised.
        let supported = adapter.limits();
        let required_limits = wgpu::Limits {
            max_buffer_size: supported.max_buffer_size,
            max_storage_buffer_binding_size: supported.max_storage_buffer_binding_size,
            ..wgpu::Limits::default()
        };
        let required_limits = required_limits.or_worse_values_from(&supported);
        if let Some(size) = options.workgroup_size {
            choices::check_workgroup_size(size, &required_limits)?;
        }
        let is_debugged = Debugger::find().is_some();
        let mut wanted = wgpu::Features::TIMESTAMP_QUERY | wgpu::Features::SUBGROUP;
        // RenderDoc stands in for the driver's cache, and would replace the user's with its own.
        wanted.set(wgpu::Features::PIPELINE_CACHE, !is_debugged);
        let request = adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("baitball"),
            required_features: adapter.features() & wanted,
            required_limits,
            ..Default::default()
        });
        let (device, queue) = request.await.map_err(|error| {
            let name = adapter_label::describe(&adapter.get_info());
            Error::Gpu(format!("cannot open {name}: {error}. Try another with --adapter"))
        })?;

        let mut gpu = Self::from_device(device, queue);
        (gpu.shader_folder, gpu.is_debugged) = (shader_folder, is_debugged);
        (gpu.reads, gpu.search) = (options.reads, options.search);
        if let Some(size) = options.workgroup_size {
            gpu = gpu.with_workgroup_size(size);
        }
        gpu.install_error_handlers();
        gpu.pipeline_cache = PipelineCache::open(&gpu.device).map(Arc::new);
        Ok((gpu, adapter))
    }

    /// Returns the folder whose files replace the embedded shaders.
    pub(crate) fn shader_folder(&self) -> Option<&std::path::Path> {
        self.shader_folder.as_deref()
    }

    /// Returns the same device, with shaders from `folder`.
    pub(crate) fn with_shaders(&self, folder: PathBuf) -> Self {
        Self { shader_folder: Some(folder), ..self.clone() }
    }

    /// Returns the same device, with only the embedded shaders.
    pub(crate) fn without_shaders(&self) -> Self {
        Self { shader_folder: None, ..self.clone() }
    }

    /// The cache that every pipeline should be built with, if there is one.
    pub(crate) fn pipeline_cache(&self) -> Option<&wgpu::PipelineCache> {
        self.pipeline_cache.as_deref().map(|cache| &cache.raw)
    }

    /// The wgpu device.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// The wgpu queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// The adapter's name, API and kind.
    pub fn description(&self) -> String {
        adapter_label::describe(&self.device.adapter_info())
    }

    /// The driver's name and version.
    pub(crate) fn driver(&self) -> String {
        let info = self.device.adapter_info();
        format!("{} {}", info.driver, info.driver_info).trim().into()
    }

    /// Whether shaders run on the CPU.
    pub fn is_software(&self) -> bool {
        self.device.adapter_info().device_type == wgpu::DeviceType::Cpu
    }

    pub(crate) fn is_opengl(&self) -> bool {
        self.device.adapter_info().backend == wgpu::Backend::Gl
    }

    /// The size in bytes of the largest storage buffer that a kernel can bind.
    pub(crate) fn largest_binding(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
    }

    pub(crate) fn texture(
        &self,
        label: &str,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
        sample_count: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }

    pub(crate) fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    pub(crate) fn submit(&self, encoder: wgpu::CommandEncoder) -> wgpu::SubmissionIndex {
        #[cfg(test)]
        super::Traffic::count(1, 0);
        self.queue.submit([encoder.finish()])
    }
}
