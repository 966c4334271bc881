//! Waits for submitted work: by blocking in a program, and by a callback in a browser.

use super::Gpu;
use crate::Result;

impl Gpu {
    /// Returns a future that is ready once all that has been submitted so far has run. In a program
    /// it blocks, and so also covers whatever is submitted before its first poll.
    #[cfg(not(target_arch = "wasm32"))]
    pub(crate) fn work_done(&self) -> impl Future<Output = Result<()>> + use<> {
        let gpu = self.clone();
        async move { gpu.wait(None) }
    }

    #[cfg(target_arch = "wasm32")]
    pub(crate) fn work_done(&self) -> impl Future<Output = Result<()>> + use<> {
        let (gpu, (sender, done)) = (self.clone(), futures_channel::oneshot::channel());
        let pending = std::sync::Arc::new(());
        let (watched, queue) = (std::sync::Arc::downgrade(&pending), self.queue().clone());
        self.queue().on_submitted_work_done(move || {
            drop(pending);
            _ = sender.send(());
        });
        // Firefox looks for finished work at each submission, and otherwise only every 100 ms (Mozilla
        // bug 1870699).
        wasm_bindgen_futures::spawn_local(async move {
            while watched.strong_count() > 0 {
                crate::platform::sleep(std::time::Duration::from_millis(8)).await;
                queue.submit([]);
            }
        });
        async move {
            _ = done.await;
            gpu.check()
        }
    }

    /// Blocks until `submission` has run, or everything submitted when it is `None`. A browser
    /// cannot, so there it fails.
    pub(crate) fn wait(&self, submission: Option<wgpu::SubmissionIndex>) -> Result<()> {
        if crate::platform::IS_BROWSER {
            return crate::platform::block_on(std::future::pending());
        }
        #[cfg(test)]
        super::Traffic::count(0, submission.is_none().into());
        self.poll(wgpu::PollType::Wait { submission_index: submission, timeout: None })
    }

    pub(crate) fn poll(&self, poll_type: wgpu::PollType) -> Result<()> {
        self.check()?;
        let polled = self.device().poll(poll_type);
        self.check()?;
        polled
            .map(drop)
            .map_err(|error| self.failure(format!("the GPU stopped answering: {error}")))
    }
}
