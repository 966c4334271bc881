//! What winit calls: it opens the window, passes its events on, and sleeps until a frame is due.

use std::cell::RefCell;
use std::rc::Rc;

use winit::application::ApplicationHandler;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::WindowId;

use super::shell::{Program, Shell};
use crate::Result;
use crate::platform::Instant;

/// The window and its program, or the error that ended them. It is `None` until they open, which
/// in a browser happens between events.
pub(super) type State<P> = Rc<RefCell<Option<Result<(Shell, P)>>>>;

pub(super) struct App<P, F> {
    /// The function that opens the window, until it has been called.
    pub open: Option<F>,
    pub state: State<P>,
}

impl<P: Program, F: FnOnce(&ActiveEventLoop)> ApplicationHandler for App<P, F> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(open) = self.open.take() {
            open(event_loop);
        }
    }

    fn new_events(&mut self, _: &ActiveEventLoop, _: StartCause) {
        if let Some(Ok((shell, _))) = &mut *self.state.borrow_mut()
            && shell.next_frame.take_if(|due| *due <= Instant::now()).is_some()
        {
            shell.window.request_redraw();
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let state = &mut *self.state.borrow_mut();
        if let Some(Ok((shell, program))) = state
            && !shell.is_closing
            && let Err(failure) = shell.handle(program, &event)
        {
            *state = Some(Err(failure));
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let due = match &*self.state.borrow() {
            None => None,
            Some(Ok((shell, _))) if !shell.is_closing => shell.next_frame,
            Some(_) => return event_loop.exit(),
        };
        event_loop.set_control_flow(due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}
