//! Labelled passes, with timestamps when someone is timing them.

use wgpu_profiler::{GpuProfiler, GpuProfilerQuery, GpuProfilerSettings, GpuTimerQueryResult};

use super::{Bindings, Gpu, Kernel, Prelude};
use crate::{Error, Result};

/// An encoder through which every pass is begun, so that none lacks a label or a timestamp.
pub(crate) struct Recorder<'a> {
    pub encoder: &'a mut wgpu::CommandEncoder,
    timer: Option<&'a Timer>,
}

impl<'a> Recorder<'a> {
    pub fn new(encoder: &'a mut wgpu::CommandEncoder, timer: Option<&'a Timer>) -> Self {
        Self { encoder, timer }
    }

    pub fn compute(&mut self, label: &str, record: impl FnOnce(&mut wgpu::ComputePass)) {
        let nudge = self.timer.and_then(|timer| timer.nudge.as_ref());
        self.timed(label, |encoder, query| {
            let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: Some(label),
                timestamp_writes: query.and_then(GpuProfilerQuery::compute_pass_timestamp_writes),
            });
            for nudge in nudge.into_iter().chain(nudge) {
                nudge.dispatch(&mut pass, [1, 1, 1]);
            }
            record(&mut pass);
        });
    }

    pub fn render(
        &mut self,
        label: &str,
        colour: wgpu::RenderPassColorAttachment,
        depth: Option<wgpu::RenderPassDepthStencilAttachment>,
        record: impl FnOnce(&mut wgpu::RenderPass),
    ) {
        self.timed(label, |encoder, query| {
            record(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some(label),
                color_attachments: &[Some(colour)],
                depth_stencil_attachment: depth,
                timestamp_writes: query.and_then(GpuProfilerQuery::render_pass_timestamp_writes),
                ..Default::default()
            }));
        });
    }

    fn timed(
        &mut self,
        label: &str,
        pass: impl FnOnce(&mut wgpu::CommandEncoder, Option<&GpuProfilerQuery>),
    ) {
        let Some(Timer { profiler, .. }) = self.timer else {
            return pass(self.encoder, None);
        };
        let query = profiler.begin_pass_query(label, self.encoder);
        pass(self.encoder, Some(&query));
        profiler.end_query(self.encoder, query);
    }
}

/// GPU timestamps round each pass of a frame.
pub(crate) struct Timer {
    gpu: Gpu,
    profiler: GpuProfiler,
    /// lavapipe reads its clock at the barrier after a timestamp, and so would miss a pass's first
    /// dispatch. On a software adapter each pass opens with two of these, and a barrier between.
    nudge: Option<Kernel>,
}

impl Timer {
    /// `None` when the adapter has no timestamps.
    pub fn new(gpu: &Gpu) -> Result<Option<Self>> {
        if !gpu.device().features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            return Ok(None);
        }
        let settings = GpuProfilerSettings { enable_debug_groups: false, ..Default::default() };
        let profiler = GpuProfiler::new(gpu.device(), settings).map_err(failed)?;
        let mut bindings = Bindings::new(gpu, Prelude::new());
        bindings.storage::<u32>("nudges", 1);
        let [nudge] = bindings.kernels("common/nudge.wgsl", ["nudge"])?;
        Ok(Some(Self { gpu: gpu.clone(), profiler, nudge: gpu.is_software().then_some(nudge) }))
    }

    /// Submits a frame that was recorded with this timer, waits, and returns its passes in order.
    pub fn finish(
        &mut self,
        mut encoder: wgpu::CommandEncoder,
    ) -> Result<Vec<GpuTimerQueryResult>> {
        self.profiler.resolve_queries(&mut encoder);
        self.gpu.submit(encoder);
        self.profiler.end_frame().map_err(failed)?;
        let period = self.gpu.queue().get_timestamp_period();
        loop {
            self.gpu.wait(None)?;
            if let Some(passes) = self.profiler.process_finished_frame(period) {
                return Ok(passes);
            }
        }
    }
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Gpu(format!("cannot take timestamps: {error}"))
}
