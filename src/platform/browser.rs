//! A page in a browser, which has one thread and no file system. Its files are those that it has
//! been given with [`store`].

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::pin::pin;
use std::rc::Rc;
use std::sync::OnceLock;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use wasm_bindgen::JsCast;
use wasm_bindgen::prelude::wasm_bindgen;
use wasm_bindgen_futures::JsFuture;

use super::Stamp;
use crate::{Error, Result};

pub(crate) const IS_BROWSER: bool = true;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = setTimeout)]
    fn set_timeout(handler: &js_sys::Function, milliseconds: f64);

    type Device;
    #[wasm_bindgen(method, js_name = pushErrorScope)]
    fn push_error_scope(this: &Device, filter: &str);
    #[wasm_bindgen(method, js_name = popErrorScope)]
    fn pop_error_scope(this: &Device) -> js_sys::Promise;

    type DeviceError;
    #[wasm_bindgen(method, getter)]
    fn message(this: &DeviceError) -> String;
}

/// Returns the outcome of `future` if it has one already. Otherwise it fails, and does not wait.
pub(crate) fn block_on<T>(future: impl Future<Output = Result<T>>) -> Result<T> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(outcome) => outcome,
        Poll::Pending => Err(Error::Gpu("this waits for the GPU, which a page cannot do".into())),
    }
}

pub(crate) async fn sleep(duration: Duration) {
    let mut start = |resolve, _| set_timeout(&resolve, duration.as_secs_f64() * 1e3);
    // A timer is never rejected.
    _ = JsFuture::from(js_sys::Promise::new(&mut start)).await;
}

/// Waits for `timeout`, and then returns any message.
pub(crate) async fn receive<T>(
    receiver: &Receiver<T>,
    timeout: Duration,
) -> Result<T, RecvTimeoutError> {
    sleep(timeout).await;
    receiver.try_recv().map_err(|error| match error {
        TryRecvError::Empty => RecvTimeoutError::Timeout,
        TryRecvError::Disconnected => RecvTimeoutError::Disconnected,
    })
}

/// Lets the page handle its input between two long pieces of work.
pub(crate) async fn yield_now() {
    sleep(Duration::ZERO).await;
}

/// Work that runs between the page's events. It goes on if this is dropped.
pub(crate) struct Task<T>(Rc<RefCell<Option<T>>>);

impl<T: 'static> Task<T> {
    pub fn spawn(_name: &str, work: impl AsyncFnOnce() -> T + 'static) -> io::Result<Self> {
        let outcome = Rc::new(RefCell::new(None));
        let task = Self(outcome.clone());
        wasm_bindgen_futures::spawn_local(async move {
            // The frame that asked for the work is shown first.
            yield_now().await;
            outcome.replace(Some(work().await));
        });
        Ok(task)
    }
}

impl<T> Task<T> {
    pub fn is_finished(&self) -> bool {
        self.0.borrow().is_some()
    }

    /// Returns the outcome. It is an error if the work is not done.
    pub fn join(self) -> std::thread::Result<T> {
        self.0.take().ok_or_else(|| Box::new("a page cannot wait for a task") as _)
    }
}

/// Calls `work` on each item in turn.
pub(crate) fn for_each_parallel<T>(items: impl Iterator<Item = T>, work: impl Fn(T)) {
    items.for_each(work);
}

/// The number of files that had been stored before this one.
pub(super) type Version = u64;

#[derive(Clone)]
struct File {
    path: PathBuf,
    /// Its bytes, or why they could not be fetched.
    contents: Result<Rc<[u8]>, String>,
    version: Version,
}

thread_local! {
    /// The page's files, oldest first.
    static FILES: RefCell<Vec<File>> = const { RefCell::new(Vec::new()) };
}

/// Gives the page a file, in place of any at that path.
pub(crate) fn store(path: &Path, contents: Result<Rc<[u8]>, String>) {
    FILES.with_borrow_mut(|files| {
        let version = files.last().map_or(0, |newest| newest.version + 1);
        files.retain(|file| file.path != path);
        files.push(File { path: path.into(), contents, version });
    });
}

/// A dropped file comes without its folder, so it stands for any path that ends in its name.
fn find(path: &Path) -> Option<File> {
    let name = path.file_name().map(Path::new);
    let is_meant = |file: &&File| file.path == path || Some(&*file.path) == name;
    FILES.with_borrow(|files| files.iter().rfind(is_meant).cloned())
}

/// Returns the stamp of the file at `path`, or `None` if there is none.
pub(crate) fn stamp(path: &Path) -> Option<Stamp> {
    let File { contents, version, .. } = find(path)?;
    Some(Stamp { bytes: contents.ok()?.len() as u64, is_file: true, version })
}

pub(crate) fn open(path: &Path) -> io::Result<impl io::Read + use<>> {
    let missing = || Err("the page has no such file. Drop it on the page".into());
    find(path)
        .map_or_else(missing, |file| file.contents)
        .map(io::Cursor::new)
        .map_err(io::Error::other)
}

static ADAPTER_NAME: OnceLock<String> = OnceLock::new();

pub(crate) fn set_adapter_name(name: String) {
    ADAPTER_NAME.get_or_init(|| name);
}

/// Returns an adapter's name. wgpu has only a browser's description of it, which is often empty.
pub(crate) fn adapter_name(info: &wgpu::AdapterInfo) -> &str {
    ADAPTER_NAME.get().unwrap_or(&info.name)
}

/// Runs `work`, and awaits the first error that the device finds in it. The scopes are the browser's
/// own, because wgpu 30 panics on an internal error, which is how a driver's compiler refuses a shader.
pub(crate) async fn with_late_errors<T>(
    device: &wgpu::Device,
    work: impl FnOnce() -> T,
) -> (T, Option<String>) {
    let device: &Device = device.as_webgpu().expect("a page has only WebGPU").unchecked_ref();
    device.push_error_scope("validation");
    device.push_error_scope("internal");
    let outcome = work();
    // An internal error comes first, since it causes validation errors.
    for verdict in [device.pop_error_scope(), device.pop_error_scope()] {
        if let Ok(error) = JsFuture::from(verdict).await
            && !error.is_null()
        {
            return (outcome, Some(error.unchecked_into::<DeviceError>().message()));
        }
    }
    (outcome, None)
}
