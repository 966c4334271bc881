//! The calls that compile for one system only. `scripts/check-systems` type-checks each of them.

use std::fs::File;
use std::io;
use std::process::Command;

/// Keeps Ctrl-C at a terminal from reaching the process that `command` starts.
#[cfg_attr(not(any(unix, windows)), expect(unused_variables))]
pub(crate) fn shield_from_interrupts(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        // A new group ignores Ctrl-C. Ctrl-Break still reaches it, unless it has another console.
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x0000_0200;
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        let flags = CREATE_NEW_PROCESS_GROUP | CREATE_NO_WINDOW;
        std::os::windows::process::CommandExt::creation_flags(command, flags);
    }
}

/// Returns standard output as a file that shares its position.
pub(crate) fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    return Ok(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?.into());
    #[cfg(windows)]
    return Ok(std::os::windows::io::AsHandle::as_handle(&io::stdout())
        .try_clone_to_owned()?
        .into());
    #[cfg(not(any(unix, windows)))]
    Err(io::ErrorKind::Unsupported.into())
}

/// Creates the event loop. On macOS it has no menu, because winit's would take Cmd+Q and end the
/// process at once, with unsaved work lost and a clip unfinished.
#[cfg(feature = "viewer")]
pub(crate) fn event_loop() -> Result<winit::event_loop::EventLoop<()>, winit::error::EventLoopError>
{
    let mut builder = winit::event_loop::EventLoop::builder();
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    builder.build()
}
