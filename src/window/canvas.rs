//! A window that is a canvas in a page, where the browser owns the event loop.

use std::cell::Cell;
use std::rc::Rc;

use futures_channel::oneshot;
use wasm_bindgen_futures::spawn_local;
use winit::application::ApplicationHandler;
use winit::event::{DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::ModifiersState;
use winit::platform::web::{EventLoopExtWebSys, WindowAttributesExtWebSys};
use winit::window::{Window, WindowId};

use super::event_loop::{App, State};
use super::shell::{Program, Shell};
use super::surface::no_window;
use crate::{GpuOptions, Result};

/// A browser accepts frames faster than a slow adapter draws them, and input would then wait behind
/// them all.
const MAX_FRAMES_IN_FLIGHT: u32 = 2;

/// Runs the program that `start` makes until it fails. `before_frame` can add to its input.
pub(crate) async fn run<P: Program + 'static>(
    canvas: web_sys::HtmlCanvasElement,
    start: impl AsyncFnOnce(&mut Shell) -> Result<P> + 'static,
    before_frame: impl FnMut(&mut Shell) + 'static,
) -> Result<()> {
    let (sender, opened) = oneshot::channel();
    let open = |event_loop: &ActiveEventLoop| {
        // The page decides which of the browser's own shortcuts and gestures to keep.
        let attributes =
            Window::default_attributes().with_canvas(Some(canvas)).with_prevent_default(false);
        _ = sender.send((event_loop.owned_display_handle(), event_loop.create_window(attributes)));
    };
    let (state, (running, ended)) = (State::default(), oneshot::channel());
    let app = App { open: Some(open), state: state.clone() };
    let (before_frame, in_flight) = (Box::new(before_frame), Rc::default());
    let page = Page { app, before_frame, in_flight, was_full_screen: false, _running: running };
    EventLoop::new().map_err(no_window)?.spawn_app(page);

    let (display, window) = opened.await.map_err(no_window)?;
    let mut shell =
        Shell::open(display, window.map_err(no_window)?, &GpuOptions::default()).await?;
    let program = start(&mut shell).await?;
    // The event that said so came before there was anything to take it.
    shell.input.egui_input_mut().focused = shell.window.has_focus();
    shell.request_frame();
    state.replace(Some(Ok((shell, program))));
    _ = ended.await;
    state.take().transpose().map(drop)
}

struct Page<P, F> {
    app: App<P, F>,
    before_frame: Box<dyn FnMut(&mut Shell)>,
    in_flight: Rc<Cell<u32>>,
    was_full_screen: bool,
    /// winit drops this when the event loop ends.
    _running: oneshot::Sender<()>,
}

impl<P, F> Page<P, F> {
    /// Gets a frame's input ready, and returns whether the frame should be drawn now.
    fn begin_frame(&mut self, shell: &mut Shell) -> bool {
        if self.in_flight.get() >= MAX_FRAMES_IN_FLIGHT {
            shell.request_frame();
            return false;
        }
        // The browser keeps the Escape that leaves a full screen to itself.
        let is_full_screen = shell.window.fullscreen().is_some();
        if std::mem::replace(&mut self.was_full_screen, is_full_screen) && !is_full_screen {
            let (key, modifiers) = (egui::Key::Escape, egui::Modifiers::NONE);
            let event = |pressed| egui::Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers,
            };
            shell.input.egui_input_mut().events.extend([true, false].map(event));
        }
        (self.before_frame)(shell);
        true
    }

    fn end_frame(&self, shell: &Shell) {
        let (in_flight, done) = (self.in_flight.clone(), shell.gpu.work_done());
        in_flight.update(|frames| frames + 1);
        spawn_local(async move {
            // The next frame reports any failure.
            _ = done.await;
            in_flight.update(|frames| frames - 1);
        });
    }
}

impl<P: Program, F: FnOnce(&ActiveEventLoop)> ApplicationHandler for Page<P, F> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.app.resumed(event_loop);
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        self.app.new_events(event_loop, cause);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, mut event: WindowEvent) {
        let (state, is_frame) = (self.app.state.clone(), event == WindowEvent::RedrawRequested);
        // egui-winit knows the Command key only when it is built for macOS.
        if let WindowEvent::ModifiersChanged(modifiers) = &mut event
            && modifiers.state().super_key()
        {
            *modifiers = (modifiers.state() | ModifiersState::CONTROL).into();
        }
        // winit gives each finger a device of its own, but egui finds a pinch only within one.
        if let WindowEvent::Touch(touch) = &mut event {
            touch.device_id = DeviceId::dummy();
        }
        if let Some(Ok((shell, _))) = &mut *state.borrow_mut()
            && is_frame
            && !self.begin_frame(shell)
        {
            return;
        }
        self.app.window_event(event_loop, id, event);
        if let Some(Ok((shell, _))) = &*state.borrow()
            && is_frame
        {
            self.end_frame(shell);
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.app.about_to_wait(event_loop);
    }
}
