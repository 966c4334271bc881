//! Work that compiles shaders, done off the thread that handles input.
//!
//! wgpu's error scopes belong to their thread, so a shader's error reaches the job that made it.

use std::thread::JoinHandle;
use std::time::Duration;

use crate::{Error, Gpu, Result};

/// How often a window that is otherwise at rest should look for a job's result.
pub(crate) const POLL_INTERVAL: Duration = Duration::from_millis(30);
/// naga's parser recurses, so a job gets as much stack as a main thread has on Linux.
const STACK_BYTES: usize = 8 << 20;

pub(crate) struct Job<T> {
    thread: Option<JoinHandle<Result<T>>>,
    /// The outcome of work that had no thread of its own.
    outcome: Option<Result<T>>,
}

impl<T: Send + 'static> Job<T> {
    /// Starts `work`. On OpenGL it is done at once instead. There a compilation holds the one
    /// context, which the window needs too, and wgpu panics after waiting six seconds for it.
    pub fn start(gpu: &Gpu, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        if gpu.is_opengl() {
            return Self::finished(work());
        }
        let builder = std::thread::Builder::new().name("build".into()).stack_size(STACK_BYTES);
        match builder.spawn(work) {
            Ok(thread) => Self { thread: Some(thread), outcome: None },
            Err(error) => {
                let problem = format!("cannot start a thread: {error}. Close some other programs");
                Self::finished(Err(Error::input("the window", problem)))
            }
        }
    }

    fn finished(outcome: Result<T>) -> Self {
        Self { thread: None, outcome: Some(outcome) }
    }

    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Returns the outcome, and blocks until there is one.
    pub fn wait(mut self) -> Result<T> {
        match self.thread.take() {
            Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => self.outcome.take().expect("a job has a thread or an outcome"),
        }
    }
}

/// A process that exits while a driver is compiling can crash, so a job is never left running.
impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        drop(self.thread.take().map(JoinHandle::join));
    }
}
