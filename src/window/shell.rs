//! An open window, whose frames drive a program, egui and the surface.

use std::sync::Arc;
use std::time::Duration;

use egui::ClippedPrimitive;
use wgpu::{Color, LoadOp, Operations, StoreOp, Texture};
use winit::event::WindowEvent;
use winit::event_loop::OwnedDisplayHandle;
use winit::window::{Fullscreen, Window};

use super::surface::WindowSurface;
use super::theme;
use crate::platform::Instant;
use crate::{Gpu, GpuOptions, Result};

/// What runs in a window. A frame follows any input; ask egui for a repaint to get more.
pub(crate) trait Program {
    /// Lays the panels out, and reads the input. egui may ask for this twice in a frame.
    fn ui(&mut self, ui: &mut egui::Ui);

    /// Acts on the input, and submits the program's GPU work. The panels are painted afterwards.
    fn update(&mut self, shell: &mut Shell) -> Result<()>;

    /// Returns whether the window may close, when the user asks the desktop to close it.
    fn may_close(&mut self) -> bool {
        true
    }
}

/// An open window, with its device and its egui state.
pub(crate) struct Shell {
    pub gpu: Gpu,
    pub egui: egui::Context,
    pub painter: egui_wgpu::Renderer,
    pub(super) window: Arc<Window>,
    surface: WindowSurface,
    pub input: egui_winit::State,
    pub title: String,
    /// When egui or the program wants a frame, if no input brings one sooner.
    pub(super) next_frame: Option<Instant>,
    pub(super) is_closing: bool,
}

impl Shell {
    pub(super) async fn open(
        display: OwnedDisplayHandle,
        window: Window,
        options: &GpuOptions,
    ) -> Result<Self> {
        let window = Arc::new(window);
        let (surface, gpu) = WindowSurface::open(display, &window, options).await?;
        let egui = egui::Context::default();
        theme::apply(&egui);
        // One slow frame could outlast any limit on a click's duration.
        egui.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
        let input = egui_winit::State::new(
            egui.clone(),
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(gpu.device().limits().max_texture_dimension_2d as usize),
        );
        // Dithering would disturb the fish's pixels on their way to the screen.
        let renderer_options =
            egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = egui_wgpu::Renderer::new(gpu.device(), surface.format(), renderer_options);
        window.request_redraw();
        Ok(Self {
            gpu,
            egui,
            painter,
            window,
            surface,
            input,
            title: String::new(),
            next_frame: None,
            is_closing: false,
        })
    }

    /// Returns the size of the window's surface, in physical pixels.
    pub fn size(&self) -> [u32; 2] {
        self.surface.size()
    }

    pub fn set_title(&mut self, title: String) {
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
    }

    pub fn set_full_screen(&self, is_full: bool) {
        self.window.set_fullscreen(is_full.then_some(Fullscreen::Borderless(None)));
    }

    /// Ends the window after this frame, without asking [`Program::may_close`].
    pub fn close(&mut self) {
        self.is_closing = true;
    }

    pub(super) fn handle(&mut self, program: &mut impl Program, event: &WindowEvent) -> Result<()> {
        let wants_frame = self.input.on_window_event(&self.window, event).repaint;
        match event {
            WindowEvent::RedrawRequested => return self.frame(program),
            WindowEvent::Destroyed => self.close(),
            WindowEvent::CloseRequested if program.may_close() => self.close(),
            // A minimised window draws no frame, so it could not ask its question.
            WindowEvent::CloseRequested => self.window.set_minimized(false),
            _ if wants_frame => {}
            _ => return Ok(()),
        }
        self.window.request_redraw();
        Ok(())
    }

    /// Takes this frame's input. A slider ignores a click that begins and ends within one frame, as
    /// it can on a slow adapter, so such a release and all later events are held over to the next
    /// frame.
    fn take_input(&mut self) -> egui::RawInput {
        let mut input = self.input.take_egui_input(&self.window);
        let mut is_held = false;
        let release = input.events.iter().position(|event| match event {
            egui::Event::PointerButton { pressed, .. } => std::mem::replace(&mut is_held, *pressed),
            _ => false,
        });
        if let Some(release) = release {
            self.input.egui_input_mut().events = input.events.split_off(release);
            self.window.request_redraw();
        }
        input
    }

    fn frame(&mut self, program: &mut impl Program) -> Result<()> {
        self.next_frame = None;
        let Some(frame) = self.surface.next_texture(&self.gpu)? else { return Ok(()) };
        let input = self.take_input();
        let mut output = self.egui.run_ui(input, |ui| program.ui(ui));
        self.input.handle_platform_output(&self.window, output.platform_output);
        let (device, queue) = (self.gpu.device(), self.gpu.queue());
        for (&id, changes) in &output.textures_delta.set {
            for change in changes {
                self.painter.update_texture(device, queue, id, change);
            }
        }
        let unused = Vec::from_iter(output.textures_delta.free.iter().copied());
        output.textures_delta.clear();

        program.update(self)?;
        // egui's renderer would panic on a lost device.
        self.gpu.check()?;
        let shapes = self.egui.tessellate(output.shapes, output.pixels_per_point);
        self.paint(&shapes, output.pixels_per_point, &frame.texture);
        for id in &unused {
            self.painter.free_texture(id);
        }
        self.window.pre_present_notify();
        self.gpu.queue().present(frame);

        let delay = output.viewport_output.values().map(|viewport| viewport.repaint_delay).min();
        self.request_frame_after(delay.unwrap_or(Duration::MAX));
        self.gpu.check()
    }

    /// Asks for another frame straight after this one, from [`Program::update`].
    pub fn request_frame(&self) {
        self.window.request_redraw();
    }

    /// Asks for another frame within `delay`.
    pub fn request_frame_after(&mut self, delay: Duration) {
        let due = Instant::now().checked_add(delay);
        self.next_frame = self.next_frame.into_iter().chain(due).min();
    }

    fn paint(&mut self, shapes: &[ClippedPrimitive], pixels_per_point: f32, target: &Texture) {
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels: self.size(), pixels_per_point };
        let (gpu, painter) = (&self.gpu, &mut self.painter);
        let mut encoder = gpu.encoder("panels");
        painter.update_buffers(gpu.device(), gpu.queue(), &mut encoder, shapes, &screen);
        let colour = wgpu::RenderPassColorAttachment {
            view: &target.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: Operations { load: LoadOp::Clear(Color::BLACK), store: StoreOp::Store },
        };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("panels"),
            color_attachments: &[Some(colour)],
            ..Default::default()
        });
        painter.render(&mut pass.forget_lifetime(), shapes, &screen);
        gpu.submit(encoder);
    }
}
