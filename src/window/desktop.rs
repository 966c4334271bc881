//! A window on a desktop, whose event loop takes over the calling thread.

use winit::dpi::LogicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::event_loop::{App, State};
use super::shell::{Program, Shell};
use super::surface::no_window;
use crate::platform::system;
use crate::{GpuOptions, Result, platform};

const INITIAL_SIZE: LogicalSize<u32> = LogicalSize::new(1280, 720);

/// Runs the program that `start` makes until its window closes, and returns it.
pub(crate) fn run<P: Program>(
    options: &GpuOptions,
    start: impl FnOnce(&mut Shell) -> Result<P>,
) -> Result<P> {
    // winit reports a missing display with its own source path, which helps nobody.
    let event_loop = system::event_loop().map_err(|_| no_window("there is no display"))?;
    let state = State::default();
    let open = |event_loop: &ActiveEventLoop| {
        state.replace(Some(platform::block_on(async {
            let attributes =
                Window::default_attributes().with_title("baitball").with_inner_size(INITIAL_SIZE);
            let window = event_loop.create_window(attributes).map_err(no_window)?;
            let mut shell = Shell::open(event_loop.owned_display_handle(), window, options).await?;
            start(&mut shell).map(|program| (shell, program))
        })));
    };
    let mut app = App { open: Some(open), state: state.clone() };
    event_loop.run_app(&mut app).map_err(no_window)?;
    let (_, program) = state.take().ok_or_else(|| no_window("the display closed"))??;
    Ok(program)
}
