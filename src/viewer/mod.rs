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

use crate::{Camera, Error, Gpu, GpuOptions, Result, Scene, Simulation};

/// Shows `scene` in a window until it is closed. Call it once, on the main thread.
pub fn view(scene: &Scene, options: &GpuOptions) -> Result<()> {
    show(&Host {
        options,
        start: &|gpu| Simulation::new(gpu, scene),
        last_step: None,
        capture: &|_, _, _| (),
    })
    .map(drop)
}

/// What the program round a window decides.
pub(crate) struct Host<'a> {
    pub options: &'a GpuOptions,
    pub start: &'a dyn Fn(&Gpu) -> Result<Simulation>,
    /// The window closes after it.
    pub last_step: Option<u32>,
    /// Called at F12 when RenderDoc is not loaded, with the picture's size.
    pub capture: &'a dyn Fn(&Simulation, &Camera, [u32; 2]),
}

/// Runs a window, and returns its fish.
pub(crate) fn show(host: &Host) -> Result<Simulation> {
    // winit reports a missing display with its own source path, which helps nobody.
    let event_loop = EventLoop::new().map_err(|_| no_window("there is no display"))?;
    let mut app = App { host, session: None, failure: None };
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
    host: &'a Host<'a>,
    session: Option<Session<'a>>,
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
            match Session::open(event_loop, self.host) {
                Ok(session) => self.session = Some(session),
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
