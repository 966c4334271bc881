//! A window's surface, kept alive through resizing, minimising and loss.

use std::sync::Arc;

use wgpu::CurrentSurfaceTexture;
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use crate::platform::IS_BROWSER;
use crate::platform::system::System;
use crate::{Error, Gpu, GpuOptions, Result};

/// A surface cannot be configured while another thread submits work, as a job now and then does. A
/// failure that outlasts this many tries has some other cause.
const MAX_CONFIGURE_TRIES: u32 = 20;

pub(crate) fn no_window(cause: impl std::fmt::Display) -> Error {
    Error::Gpu(format!(
        "cannot open a window: {cause}. {}, or draw to a file with \
         `baitball render SCENE -o FILE.png`",
        System::CURRENT.display_advice()
    ))
}

pub(crate) struct WindowSurface {
    window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
}

impl WindowSurface {
    /// Creates the window's surface, and opens a device that can present to it.
    pub async fn open(
        display: OwnedDisplayHandle,
        window: &Arc<Window>,
        options: &GpuOptions,
    ) -> Result<(Self, Gpu)> {
        let display = Box::new(display);
        let instance = Gpu::instance(wgpu::InstanceDescriptor::new_with_display_handle(display));
        // With no driver there is no surface either, and the driver is the thing to report.
        crate::gpu::adapters(&instance).await?;
        let surface = instance.create_surface(window.clone()).map_err(no_window)?;
        let (gpu, adapter) = Gpu::open(&instance, options, Some(&surface)).await?;

        let [width, height] = pixels_of(window, &gpu).map(|side| side.max(1));
        let mut configuration = (surface.get_default_config(&adapter, width, height))
            .ok_or_else(|| no_window("the adapter offers no format for it"))?;
        // egui blends in gamma space, so it prefers a format that is not sRGB.
        let formats = surface.get_capabilities(&adapter).formats;
        configuration.format =
            egui_wgpu::preferred_framebuffer_format(&formats).map_err(no_window)?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        let window = window.clone();
        Ok((Self { window, instance, surface, configuration, is_configured: false }, gpu))
    }

    pub fn format(&self) -> wgpu::TextureFormat {
        self.configuration.format
    }

    pub fn size(&self) -> [u32; 2] {
        [self.configuration.width, self.configuration.height]
    }

    /// Returns the texture to draw this frame into, or `None` if there is none. When the cause is
    /// temporary, it also requests another frame.
    pub fn next_texture(&mut self, gpu: &Gpu) -> Result<Option<wgpu::SurfaceTexture>> {
        let size = pixels_of(&self.window, gpu);
        // A minimised window has no size, and a surface cannot be configured to that.
        if size.contains(&0) {
            return Ok(None);
        }
        if !self.is_configured || size != self.size() {
            [self.configuration.width, self.configuration.height] = size;
            self.configure(gpu)?;
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(texture) => return Ok(Some(texture)),
            CurrentSurfaceTexture::Suboptimal(texture) => {
                self.is_configured = false;
                return Ok(Some(texture));
            }
            CurrentSurfaceTexture::Occluded => return Ok(None),
            CurrentSurfaceTexture::Timeout => {}
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                self.is_configured = false
            }
            CurrentSurfaceTexture::Lost => {
                self.surface =
                    self.instance.create_surface(self.window.clone()).map_err(no_window)?;
                self.is_configured = false;
            }
        }
        self.window.request_redraw();
        gpu.check().map(|()| None)
    }

    fn configure(&mut self, gpu: &Gpu) -> Result<()> {
        self.is_configured = true;
        // A page has no other thread, and could not wait for the verdict.
        if IS_BROWSER {
            self.surface.configure(gpu.device(), &self.configuration);
            return Ok(());
        }
        let mut tries = 0;
        loop {
            let scope = gpu.device().push_error_scope(wgpu::ErrorFilter::Validation);
            self.surface.configure(gpu.device(), &self.configuration);
            let Some(error) = pollster::block_on(scope.pop()) else { break };
            gpu.check()?;
            tries += 1;
            if tries == MAX_CONFIGURE_TRIES {
                return Err(no_window(error));
            }
        }
        Ok(())
    }
}

/// Returns the window's size in pixels, cut to what a texture may have.
fn pixels_of(window: &Window, gpu: &Gpu) -> [u32; 2] {
    let max_side = gpu.device().limits().max_texture_dimension_2d;
    <[u32; 2]>::from(window.inner_size()).map(|side| side.min(max_side))
}
