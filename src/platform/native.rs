//! A program of its own, which has threads and a file system.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use super::Stamp;
use crate::Result;

pub(crate) const IS_BROWSER: bool = false;
/// naga's parser recurses, so a task gets as much stack as a main thread has on Linux.
const STACK_BYTES: usize = 8 << 20;

/// Returns the outcome of `future`, and blocks until there is one.
pub(crate) fn block_on<T>(future: impl Future<Output = Result<T>>) -> Result<T> {
    pollster::block_on(future)
}

/// Waits for a message, for at most `timeout`.
pub(crate) async fn receive<T>(
    receiver: &Receiver<T>,
    timeout: Duration,
) -> Result<T, RecvTimeoutError> {
    receiver.recv_timeout(timeout)
}

/// Lets a page handle its input between two long pieces of work. A program has nothing to do.
pub(crate) async fn yield_now() {}

/// Work on a thread of its own. It goes on if this is dropped.
pub(crate) struct Task<T>(JoinHandle<T>);

impl<T: Send + 'static> Task<T> {
    pub fn spawn(name: &str, work: impl AsyncFnOnce() -> T + Send + 'static) -> io::Result<Self> {
        let builder = thread::Builder::new().name(name.into()).stack_size(STACK_BYTES);
        builder.spawn(move || pollster::block_on(work())).map(Self)
    }
}

impl<T> Task<T> {
    pub fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    /// Blocks until the work is done. The error is its panic.
    pub fn join(self) -> thread::Result<T> {
        self.0.join()
    }
}

/// Calls `work` on each item, each on a thread of its own.
pub(crate) fn for_each_parallel<T: Send>(items: impl Iterator<Item = T>, work: impl Fn(T) + Sync) {
    thread::scope(|threads| {
        for item in items {
            threads.spawn(|| work(item));
        }
    });
}

pub(super) type Version = Option<SystemTime>;

/// Returns the stamp of the file at `path`, or `None` if there is none.
pub(crate) fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    let version = metadata.modified().ok();
    Some(Stamp { bytes: metadata.len(), is_file: metadata.is_file(), version })
}

pub(crate) fn open(path: &Path) -> io::Result<impl io::Read + use<>> {
    File::open(path)
}

pub(crate) fn adapter_name(info: &wgpu::AdapterInfo) -> &str {
    &info.name
}

/// Runs `work`. A program's device reports its errors at once, so there are no late ones.
pub(crate) async fn with_late_errors<T>(
    _: &wgpu::Device,
    work: impl FnOnce() -> T,
) -> (T, Option<String>) {
    (work(), None)
}
