//! Work that compiles shaders or waits for the GPU, done while the window goes on.
//!
//! wgpu's error scopes belong to their thread, so a shader's error reaches the job that made it.

use std::time::Duration;

use crate::platform::{self, IS_BROWSER, Task};
use crate::{Error, Gpu, Result};

/// How often a window that is otherwise at rest should look for a job's result.
pub(crate) const POLL_INTERVAL: Duration = Duration::from_millis(30);

pub(crate) struct Job<T> {
    task: Option<Task<Result<T>>>,
    /// The outcome of work that had no task of its own.
    outcome: Option<Result<T>>,
}

impl<T: Send + 'static> Job<T> {
    /// Starts `work`. On OpenGL it is done at once instead. There a compilation holds the one
    /// context, which the window needs too, and wgpu panics after waiting six seconds for it.
    pub fn start(gpu: &Gpu, work: impl AsyncFnOnce() -> Result<T> + Send + 'static) -> Self {
        if gpu.is_opengl() { Self::brief(work) } else { Self::spawn(work) }
    }

    /// Does `work` at once, except in a browser, which cannot wait for it.
    pub fn brief(work: impl AsyncFnOnce() -> Result<T> + Send + 'static) -> Self {
        if IS_BROWSER { Self::spawn(work) } else { Self::finished(platform::block_on(work())) }
    }

    fn spawn(work: impl AsyncFnOnce() -> Result<T> + Send + 'static) -> Self {
        match Task::spawn("build", work) {
            Ok(task) => Self { task: Some(task), outcome: None },
            Err(error) => {
                let problem = format!("cannot start a thread: {error}. Close some other programs");
                Self::finished(Err(Error::input("the window", problem)))
            }
        }
    }

    fn finished(outcome: Result<T>) -> Self {
        Self { task: None, outcome: Some(outcome) }
    }

    pub fn is_finished(&self) -> bool {
        self.task.as_ref().is_none_or(Task::is_finished)
    }

    /// Returns the outcome, and blocks until there is one. In a browser it must have finished.
    pub fn wait(mut self) -> Result<T> {
        match self.task.take() {
            Some(task) => task.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => self.outcome.take().expect("a job has a task or an outcome"),
        }
    }
}

/// A process that exits while a driver is compiling can crash, so a job is never left running.
impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        drop(self.task.take().map(Task::join));
    }
}
