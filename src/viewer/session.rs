//! An open window with a simulation in it.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use wgpu::CurrentSurfaceTexture;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::clock::Clock;
use super::controls::{Controls, Request};
use super::title::Title;
use super::{Host, no_window};
use crate::gpu::Debugger;
use crate::{Camera, Gpu, Renderer, Result, Simulation};

const FIRST_SIZE: LogicalSize<u32> = LogicalSize::new(1280, 720);

pub(super) struct Session<'a> {
    host: &'a Host<'a>,
    debugger: Option<Debugger>,
    window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    /// The sRGB form of the surface's format.
    view_format: wgpu::TextureFormat,
    is_configured: bool,
    simulation: Simulation,
    renderer: Renderer,
    controls: Controls,
    clock: Clock,
    /// `None` while paused.
    last_frame: Option<Instant>,
    title: Title,
}

impl<'a> Session<'a> {
    pub fn open(event_loop: &ActiveEventLoop, host: &'a Host<'a>) -> Result<Self> {
        let attributes =
            Window::default_attributes().with_title("baitball").with_inner_size(FIRST_SIZE);
        let window = Arc::new(event_loop.create_window(attributes).map_err(no_window)?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = Gpu::instance(wgpu::InstanceDescriptor::new_with_display_handle(display));
        // With no driver there is no surface either, and the driver is the thing to report.
        crate::gpu::adapters(&instance)?;
        let surface = instance.create_surface(window.clone()).map_err(no_window)?;
        let (gpu, adapter) = Gpu::open(&instance, host.options, Some(&surface))?;

        let mut configuration = (surface.get_default_config(&adapter, 1, 1))
            .ok_or_else(|| no_window("the adapter offers no format for it"))?;
        let formats = surface.get_capabilities(&adapter).formats;
        let srgb = formats.iter().copied().find(wgpu::TextureFormat::is_srgb);
        configuration.format = srgb.unwrap_or(configuration.format);
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        let view_format = configuration.format.add_srgb_suffix();
        configuration
            .view_formats
            .extend((view_format != configuration.format).then_some(view_format));

        let simulation = (host.start)(&gpu)?;
        let mut debugger = Debugger::find();
        debugger.iter_mut().for_each(Debugger::release_keys);
        let renderer = Renderer::new(&simulation, view_format, [1, 1])?;
        window.request_redraw();
        Ok(Self {
            window,
            instance,
            surface,
            configuration,
            view_format,
            is_configured: false,
            host,
            debugger,
            renderer,
            controls: Controls::new(Camera::new(simulation.scene())),
            clock: Clock::new(simulation.scene().dt()),
            simulation,
            last_frame: Some(Instant::now()),
            title: Title::new(&gpu),
        })
    }

    fn gpu(&self) -> &Gpu {
        self.simulation.gpu()
    }

    pub fn into_simulation(self) -> Simulation {
        self.simulation
    }

    /// Breaks when the window should close.
    pub fn handle(&mut self, event: &WindowEvent) -> Result<ControlFlow<()>> {
        match (event, self.controls.handle(event)) {
            (_, Some(Request::Quit)) => return Ok(ControlFlow::Break(())),
            (_, Some(Request::TogglePause)) => {
                self.last_frame = self.last_frame.xor(Some(Instant::now()))
            }
            (_, Some(Request::Events(key))) => {
                let is_unbound = self.simulation.press(key)? == 0;
                self.title.unbound_key = is_unbound.then_some(key);
            }
            (_, Some(Request::Capture)) => match &mut self.debugger {
                Some(debugger) => debugger.capture_next_frame(),
                None => (self.host.capture)(
                    &self.simulation,
                    &self.controls.camera,
                    [self.configuration.width, self.configuration.height],
                ),
            },
            (WindowEvent::Resized(_), _) => self.is_configured = false,
            (WindowEvent::RedrawRequested, _) => {
                let is_visible = self.frame()?;
                if self.host.last_step == Some(self.simulation.step()) {
                    return Ok(ControlFlow::Break(()));
                }
                if !is_visible || self.last_frame.is_none() {
                    return Ok(ControlFlow::Continue(()));
                }
            }
            (WindowEvent::Occluded(false), _) | (_, Some(Request::Redraw)) => {}
            _ => return Ok(ControlFlow::Continue(())),
        }
        self.window.request_redraw();
        Ok(ControlFlow::Continue(()))
    }

    /// Steps and draws. False when there was nowhere to draw.
    fn frame(&mut self) -> Result<bool> {
        let Some(frame) = self.next_texture()? else { return Ok(false) };
        let gpu = self.gpu().clone();
        let mut encoder = gpu.encoder("frame");
        if let Some(last_frame) = &mut self.last_frame {
            let elapsed = std::mem::replace(last_frame, Instant::now()).elapsed();
            let left = self.host.last_step.map_or(u32::MAX, |last| last - self.simulation.step());
            for _ in 0..self.clock.tick(elapsed.as_secs_f64()).min(left) {
                self.simulation.encode_step(&mut encoder)?;
            }
        }
        let descriptor =
            wgpu::TextureViewDescriptor { format: Some(self.view_format), ..Default::default() };
        let target = frame.texture.create_view(&descriptor);
        self.renderer.encode(
            &mut encoder,
            &self.simulation,
            &self.controls.camera,
            self.clock.lag(),
            &target,
        )?;
        self.title.request(&mut encoder, &self.simulation);
        gpu.submit(encoder);
        self.window.pre_present_notify();
        gpu.queue().present(frame);
        self.title.show(&self.window, &self.simulation, self.last_frame.is_none())?;
        Ok(true)
    }

    fn next_texture(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        if !self.is_configured {
            let most = self.gpu().device().limits().max_texture_dimension_2d;
            let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(most));
            // A minimised window has no size, and a surface cannot be configured to that.
            if size.contains(&0) {
                return Ok(None);
            }
            [self.configuration.width, self.configuration.height] = size;
            self.surface.configure(self.gpu().device(), &self.configuration);
            self.renderer.resize(size)?;
            self.is_configured = true;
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
        self.gpu().check().map(|()| None)
    }
}
