//! Turns a device's asynchronous failures into errors.

use std::sync::Arc;

use super::Gpu;
use crate::platform::{self, IS_BROWSER};
use crate::{Error, Result};

impl Gpu {
    pub(super) fn install_error_handlers(&self) {
        let first_error = self.first_error.clone();
        self.device().on_uncaptured_error(Arc::new(move |error| {
            first_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => {
                    "the GPU is out of memory. Use fewer fish or a smaller image".into()
                }
                other => format!("the GPU refused a command: {other}"),
            });
        }));
        let (first_error, loss) = (self.first_error.clone(), self.loss.clone());
        self.device().set_device_lost_callback(move |_, message| {
            let text =
                format!("the GPU was lost ({message}). Run again, with fewer fish if it recurs");
            loss.get_or_init(|| text.clone());
            first_error.get_or_init(|| text);
        });
    }

    /// Runs `create`, which builds something from the shader at `path`, in error scopes. A
    /// refusal of the shader is then reported as bad input, and leaves the device usable. A browser
    /// answers only later, so there the error reaches the enclosing [`checked`](Self::checked).
    pub(crate) fn validated<T>(&self, path: &str, create: impl FnOnce() -> T) -> Result<T> {
        if IS_BROWSER {
            return Ok(create());
        }
        // What naga accepts and then FXC, DXC or Metal's compiler refuses is an internal error.
        let filters = [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation];
        let [outer, inner] = filters.map(|filter| self.device().push_error_scope(filter));
        let created = create();
        let [invalid, refused] = [inner, outer].map(|scope| pollster::block_on(scope.pop()));
        let error = refused.or(invalid);
        self.check()?;
        error.map_or(Ok(created), |error| Err(refusal(path, &error)))
    }

    /// Runs `build`, which compiles the shaders of the scene or the rule at `place`. In a browser it
    /// then awaits the verdict on them, because that has a compiler of its own, which refuses some
    /// shaders that naga accepts.
    pub(crate) async fn checked<T>(
        &self,
        place: &str,
        build: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let (built, error) = platform::with_late_errors(self.device(), build).await;
        let Some(error) = error else { return built };
        // The cache has taken the refused shader for a good one.
        self.shaders.clear();
        Err(refusal(place, &error))
    }

    /// Fails if the device has reported an error or has been lost.
    pub(crate) fn check(&self) -> Result<()> {
        self.first_error.get().map_or(Ok(()), |first_error| Err(self.failure(first_error.clone())))
    }

    /// Returns the error for a failure, or for the device's loss if that caused it. wgpu reports a
    /// loss only from a poll that succeeds, so this polls once more.
    pub(super) fn failure(&self, message: String) -> Error {
        let timeout = Some(std::time::Duration::from_secs(1));
        _ = self.device().poll(wgpu::PollType::Wait { submission_index: None, timeout });
        Error::Gpu(self.loss.get().cloned().unwrap_or(message))
    }
}

fn refusal(place: &str, error: &impl ToString) -> Error {
    Error::input(
        place,
        format!("the adapter refuses this shader: {}", error.to_string().trim_end()),
    )
}
