//! Times each pass, or each dispatch, with GPU timestamp queries.

use wgpu_profiler::{GpuProfiler, GpuProfilerQuery, GpuProfilerSettings};

use super::{Bindings, Gpu, Kernel, Prelude};
use crate::platform::IS_BROWSER;
use crate::{Error, Result};

/// The most frames that may await their timestamps. It is well over the number of submissions ever
/// in flight, so that none is dropped.
const MAX_PENDING_FRAMES: usize = 16;

/// A labelled interval, in seconds from an arbitrary origin.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub label: String,
    pub start: f64,
    pub duration: f64,
}

/// What a timer measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Granularity {
    Passes,
    /// Each dispatch, under the label `PASS/ENTRY`. It runs as a compute pass of its own, because
    /// Apple GPUs take timestamps only between passes. If the timer has a fixed cost, an empty
    /// pass under the label `PASS/` measures it.
    Dispatches,
}

/// When a frame's timestamps are resolved. A timer moves down this list while they come back as
/// zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resolve {
    /// In the frame's own submission, which stalls nothing.
    WithFrame,
    /// Once that submission has finished, as macOS 26 needs (wgpu issue 9414). A browser cannot
    /// wait for that.
    AfterFrame,
    /// Neither works, so the timer is of no use.
    Never,
}

pub(crate) struct Timer {
    gpu: Gpu,
    profiler: GpuProfiler,
    pub granularity: Granularity,
    resolve: Resolve,
    /// The spans that have come back since the last verdict on them, and the unusable ones.
    returned: u32,
    lost: u32,
    /// A trivial kernel, on a software adapter only. lavapipe reads its clock at the first barrier
    /// after a timestamp, and so would miss a pass's first dispatch. Each timed compute pass
    /// therefore opens by dispatching this twice, with a barrier between.
    barrier_kernel: Option<Kernel>,
    /// Stands in for a driver whose timestamps are zero when they are resolved in these ways.
    #[cfg(test)]
    pub zero_when: &'static [Resolve],
}

impl Timer {
    /// Creates a timer of passes, or returns `None` when the adapter has no timestamp queries.
    pub fn new(gpu: &Gpu) -> Result<Option<Self>> {
        if !gpu.device().features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            return Ok(None);
        }
        let settings = GpuProfilerSettings {
            enable_timer_queries: true,
            enable_debug_groups: false,
            max_num_pending_frames: MAX_PENDING_FRAMES,
        };
        let profiler = GpuProfiler::new(gpu.device(), settings).map_err(failed)?;
        let mut bindings = Bindings::new(gpu, Prelude::new());
        bindings.storage::<u32>("barrier_counter", 1);
        let [barrier_kernel] = bindings.kernels("common/barrier.wgsl", ["force_barrier"])?;
        Ok(Some(Self {
            gpu: gpu.clone(),
            profiler,
            granularity: Granularity::Passes,
            resolve: Resolve::WithFrame,
            returned: 0,
            lost: 0,
            barrier_kernel: gpu.is_software().then_some(barrier_kernel),
            #[cfg(test)]
            zero_when: &[],
        }))
    }

    pub fn resolve(&self) -> Resolve {
        self.resolve
    }

    /// Ends a frame that was recorded with this timer. `submit` must submit the encoder. Once the
    /// timer has fallen back, this waits for the frame to finish.
    pub fn end_frame(
        &mut self,
        mut encoder: wgpu::CommandEncoder,
        submit: impl FnOnce(wgpu::CommandEncoder) -> Result<()>,
    ) -> Result<()> {
        if self.resolve == Resolve::WithFrame {
            self.profiler.resolve_queries(&mut encoder);
            submit(encoder)?;
        } else {
            submit(encoder)?;
            self.gpu.wait(None)?;
            let mut later = self.gpu.encoder("resolve timestamps");
            self.profiler.resolve_queries(&mut later);
            self.gpu.submit(later);
        }
        self.profiler.end_frame().map_err(failed)
    }

    /// Returns the spans of the frames that have finished since the last call, on the GPU's clock.
    /// A span that is zero, or that ends before it starts, is left out and counted.
    pub fn take_finished(&mut self) -> Vec<Span> {
        let (period, mut spans) = (self.gpu.queue().get_timestamp_period(), Vec::new());
        for query in std::iter::from_fn(|| self.profiler.process_finished_frame(period)).flatten() {
            let time = query.time;
            #[cfg(test)]
            let time = if self.zero_when.contains(&self.resolve) { Some(0.0..0.0) } else { time };
            self.returned += 1;
            match time.filter(|time| 0.0 < time.start && time.start <= time.end) {
                Some(time) => spans.push(Span {
                    label: query.label,
                    start: time.start,
                    duration: time.end - time.start,
                }),
                None => self.lost += 1,
            }
        }
        spans
    }

    /// Judges the spans since the last verdict, once there are `min_spans`, and returns how many
    /// were unusable. If over a quarter were, it moves on to the next way to [`Resolve`].
    pub fn fall_back_if_failing(&mut self, min_spans: u32) -> u32 {
        if self.returned < min_spans {
            return 0;
        }
        let (returned, lost) = (std::mem::take(&mut self.returned), std::mem::take(&mut self.lost));
        if 4 * lost > returned {
            self.resolve = match self.resolve {
                Resolve::WithFrame if !IS_BROWSER => Resolve::AfterFrame,
                Resolve::WithFrame | Resolve::AfterFrame | Resolve::Never => Resolve::Never,
            };
        }
        lost
    }

    /// Whether each timed compute pass includes work of the timer's own.
    pub(super) fn has_fixed_cost(&self) -> bool {
        self.barrier_kernel.is_some()
    }

    /// Runs `pass`, which must begin one pass with the query's timestamp writes.
    pub(super) fn time(
        &self,
        label: &str,
        encoder: &mut wgpu::CommandEncoder,
        pass: impl FnOnce(&mut wgpu::CommandEncoder, &GpuProfilerQuery),
    ) {
        let query = self.profiler.begin_pass_query(label, encoder);
        pass(encoder, &query);
        self.profiler.end_query(encoder, query);
    }

    /// Records a timed compute pass.
    pub(super) fn compute(
        &self,
        label: &str,
        encoder: &mut wgpu::CommandEncoder,
        record: impl FnOnce(&mut wgpu::ComputePass),
    ) {
        self.time(label, encoder, |encoder, query| {
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some(label),
                timestamp_writes: query.compute_pass_timestamp_writes(),
            });
            if let Some(kernel) = &self.barrier_kernel {
                // The second dispatch writes what the first did, which forces a barrier.
                for _ in 0..2 {
                    kernel.record(&mut pass, |pass| pass.dispatch_workgroups(1, 1, 1));
                }
            }
            record(&mut pass);
        });
    }
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Gpu(format!("cannot take timestamps: {error}"))
}
