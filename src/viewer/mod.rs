//! The window: its event loop, its surface and its controls.

mod clock;
mod controls;
mod session;
mod title;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::WindowId;

pub(crate) use controls::CONTROLS;
use session::Session;

use crate::{Error, Gpu, GpuOptions, Result, Scene, Simulation};

/// Shows `scene` in a window until it is closed. Call it once, on the main thread.
pub fn view(scene: &Scene, options: &GpuOptions) -> Result<()> {
    show(scene, options, None, &|_| ()).map(drop)
}

/// Also closes after `last_step`, calls `opened` once the window is up, and returns the fish.
pub(crate) fn show(
    scene: &Scene,
    options: &GpuOptions,
    last_step: Option<u32>,
    opened: &dyn Fn(&Gpu),
) -> Result<Simulation> {
    // winit reports a missing display with its own source path, which helps nobody.
    let event_loop = EventLoop::new().map_err(|_| no_window("there is no display"))?;
    let mut app = App { scene, options, last_step, opened, session: None, failure: None };
    event_loop.run_app(&mut app).map_err(no_window)?;
    match (app.failure, app.session) {
        (Some(failure), _) => Err(failure),
        (None, Some(session)) => Ok(session.into_simulation()),
        (None, None) => Err(no_window("the display closed")),
    }
}

fn no_window(cause: impl std::fmt::Display) -> Error {
    Error::Gpu(format!(
        "cannot open a window: {cause}. Check DISPLAY or WAYLAND_DISPLAY, or draw to a file with \
         `baitball render SCENE -o FILE.png`"
    ))
}

struct App<'a> {
    scene: &'a Scene,
    options: &'a GpuOptions,
    last_step: Option<u32>,
    opened: &'a dyn Fn(&Gpu),
    session: Option<Session>,
    failure: Option<Error>,
}

impl App<'_> {
    fn fail(&mut self, event_loop: &ActiveEventLoop, failure: Error) {
        self.failure.get_or_insert(failure);
        event_loop.exit();
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.session.is_none() {
            match Session::open(event_loop, self.scene, self.options, self.last_step) {
                Ok(session) => (self.opened)(self.session.insert(session).gpu()),
                Err(failure) => self.fail(event_loop, failure),
            }
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match self.session.as_mut().map(|session| session.handle(&event)) {
            Some(Ok(flow)) if flow.is_break() => event_loop.exit(),
            Some(Err(failure)) => self.fail(event_loop, failure),
            _ => {}
        }
    }
}
