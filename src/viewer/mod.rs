//! The interactive viewer: a window that runs a scene and lets the user tune, rewind and export it.
//!
//! A frame has two halves, because egui may lay the panels out twice. In the first, the panels and
//! the controls read the state and return actions. In the second, the actions are applied, and then
//! the simulation is stepped and drawn. While it runs, results come back by asynchronous readback,
//! so only exports and the switch to a rebuilt simulation wait for the GPU. In a browser nothing does.
//!
//! - [`frame`] is that frame, and the place to start reading. [`session`] is the state it works on.
//! - [`controls`] and [`panels`] turn input into an [`action`], which [`dispatch`] applies.
//!   [`leaving`] asks before one of them would lose unsaved changes, and [`dropped`] decides
//!   what a dropped file is for.
//! - [`live_scene`] owns the scene, its simulation and its viewport. It rebuilds them in the
//!   background for the queue of [`changes`], to which [`file_watcher`] adds each saved file.
//!   [`rewind`] keeps its bookmarks.
//! - [`plot_history`] collects the plots' data, [`notifications`] shows messages, and [`export`]
//!   and [`screenshot`] write clips, scenes and pictures.
//! - [`host`] is what the caller supplies, with a [`page`] in a browser. The event loop itself is in
//!   [`crate::window`].

mod action;
mod changes;
mod controls;
mod dispatch;
mod dropped;
mod export;
mod file_watcher;
mod frame;
mod host;
mod leaving;
mod live_scene;
mod notifications;
mod page;
mod panels;
mod plot_history;
mod rewind;
mod screenshot;
mod session;

#[cfg(target_arch = "wasm32")]
pub(crate) use dropped::Kind as FileKind;
pub(crate) use host::Host;
#[cfg(target_arch = "wasm32")]
pub(crate) use page::Page;
pub(crate) use session::Session;

use crate::{Gpu, GpuOptions, Result, Scene, Simulation};

/// Shows `scene` in a window until it is closed. Call it once, on the main thread.
#[cfg(not(target_arch = "wasm32"))]
pub fn view(scene: &Scene, options: &GpuOptions) -> Result<()> {
    let host = Host {
        last_step: None,
        is_full_screen: false,
        capture: &|_, _, _| Ok(()),
        log: &|_| (),
        check_interrupt: &|| Ok(()),
        page: None,
    };
    show(&host, options, |gpu| Simulation::new(gpu, scene)).map(drop)
}

/// Runs the viewer until its window closes, and returns the simulation in its final state. `start`
/// creates the first one, once the window's device exists.
#[cfg(not(target_arch = "wasm32"))]
pub(crate) fn show(
    host: &Host,
    options: &GpuOptions,
    start: impl FnOnce(&Gpu) -> Result<Simulation>,
) -> Result<Simulation> {
    let mut session = crate::window::desktop::run(options, |shell| {
        let simulation = start(&shell.gpu)?;
        Session::open(shell, host, simulation)
    })?;
    session.finish_exports()?;
    Ok(session.live.simulation)
}
