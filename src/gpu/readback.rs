//! Asynchronous readback through recycled staging buffers.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use bytemuck::Pod;

use super::Gpu;
use crate::{Error, Result};

/// A queue of copies on their way to the CPU. They arrive in the order they were asked for.
#[derive(Debug)]
pub(crate) struct Readback<T> {
    gpu: Gpu,
    label: String,
    bytes: u64,
    in_flight: VecDeque<PendingCopy>,
    free_buffers: Vec<wgpu::Buffer>,
    element: PhantomData<T>,
}

#[derive(Debug)]
struct PendingCopy {
    staging: wgpu::Buffer,
    mapped: Arc<OnceLock<Result<(), wgpu::BufferAsyncError>>>,
}

impl<T: Pod> Readback<T> {
    /// Creates a queue in which each copy holds `len` items.
    pub fn new(gpu: &Gpu, name: &str, len: u32) -> Self {
        Self {
            gpu: gpu.clone(),
            label: format!("{name} readback"),
            bytes: u64::from(len) * size_of::<T>() as u64,
            in_flight: VecDeque::new(),
            free_buffers: Vec::new(),
            element: PhantomData,
        }
    }

    /// Requests a copy of the start of `source`, as it is at this point of `encoder`.
    pub fn request(&mut self, encoder: &mut wgpu::CommandEncoder, source: &wgpu::Buffer) {
        let bytes = self.bytes;
        self.request_with(encoder, |encoder, staging| {
            encoder.copy_buffer_to_buffer(source, 0, staging, 0, bytes);
        });
    }

    /// Requests a copy of each whole buffer in `parts`, end to end.
    pub fn request_joined(&mut self, encoder: &mut wgpu::CommandEncoder, parts: &[&wgpu::Buffer]) {
        self.request_with(encoder, |encoder, staging| {
            let mut offset = 0;
            for part in parts {
                encoder.copy_buffer_to_buffer(part, 0, staging, offset, part.size());
                offset += part.size();
            }
        });
    }

    /// Requests whatever `fill` copies into the staging buffer.
    pub fn request_with(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        fill: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) {
        let staging = self.free_buffers.pop().unwrap_or_else(|| {
            self.gpu.device().create_buffer(&wgpu::BufferDescriptor {
                label: Some(&self.label),
                size: self.bytes,
                usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
                mapped_at_creation: false,
            })
        });
        fill(encoder, &staging);
        let mapped = Arc::new(OnceLock::new());
        let signal = mapped.clone();
        encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |outcome| {
            signal.get_or_init(|| outcome);
        });
        self.in_flight.push_back(PendingCopy { staging, mapped });
    }

    /// Returns the oldest copy if it has arrived. It never blocks.
    pub fn take_ready(&mut self) -> Result<Option<Vec<T>>> {
        self.gpu.poll(wgpu::PollType::Poll)?;
        let Some(outcome) = self.in_flight.front().and_then(|copy| copy.mapped.get()) else {
            return Ok(None);
        };
        let failed = |error: String| Error::Gpu(format!("the {} failed: {error}", self.label));
        outcome.clone().map_err(|error| failed(error.to_string()))?;
        let staging = self.in_flight.pop_front().expect("it was at the front").staging;
        let bytes = staging.get_mapped_range(..).map_err(|error| failed(error.to_string()))?;
        let items = bytemuck::pod_collect_to_vec(&bytes);
        drop(bytes);
        staging.unmap();
        self.free_buffers.push(staging);
        Ok(Some(items))
    }

    /// Blocks until the oldest copy arrives, or returns `None` if none is in flight. Its encoder
    /// must have been submitted.
    pub fn wait_for_oldest(&mut self) -> Result<Option<Vec<T>>> {
        while !self.in_flight.is_empty() {
            if let Some(items) = self.take_ready()? {
                return Ok(Some(items));
            }
            // Another thread that polls the device may be the one to run the map callback, so one
            // wait is not always enough.
            self.gpu.wait(None)?;
        }
        Ok(None)
    }
}
