//! The settings and callbacks that the caller gives the viewer.

use std::path::Path;

use super::page::Page;
use crate::output::Output;
use crate::{Camera, Result, Simulation};

/// What the program that opens the viewer supplies: the command line, `crate::view` or the page.
pub(crate) struct Host<'a> {
    /// The step after which the window closes. With `None` it stays open.
    pub last_step: Option<u32>,
    pub is_full_screen: bool,
    /// Takes a capture when the user presses F12 and RenderDoc is not loaded. It is given the
    /// window's size in pixels.
    pub capture: &'a CaptureFn<'a>,
    /// Receives each message that the window shows, so that it can also be logged.
    pub log: &'a dyn Fn(&str),
    /// Runs at the end of every frame. An error, such as an interrupt, closes the window.
    pub check_interrupt: &'a dyn Fn() -> Result<()>,
    /// The page round the viewer, in a browser.
    pub page: Option<&'a dyn Page>,
}

type CaptureFn<'a> = dyn Fn(&Simulation, &Camera, [u32; 2]) -> Result<()> + 'a;

impl Host<'_> {
    /// Saves a file, which in a browser is a download.
    pub(super) fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        let Some(page) = self.page else { return Output::write_whole(path, bytes) };
        page.download(path, bytes);
        Ok(())
    }
}
