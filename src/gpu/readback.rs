//! Asynchronous readback of a few items of one type.

use std::marker::PhantomData;

use bytemuck::Pod;

use super::{Gpu, StagingQueue};
use crate::{Result, platform};

/// A [`StagingQueue`] whose copies all hold the same number of items.
#[derive(Debug)]
pub(crate) struct Readback<T> {
    queue: StagingQueue<()>,
    bytes: u64,
    element: PhantomData<T>,
}

impl<T: Pod> Readback<T> {
    /// Creates a queue in which each copy holds `len` items.
    pub fn new(gpu: &Gpu, name: &str, len: u32) -> Self {
        let bytes = u64::from(len) * size_of::<T>() as u64;
        Self { queue: StagingQueue::new(gpu, name), bytes, element: PhantomData }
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
        self.queue.request_with(encoder, (), self.bytes, fill);
    }

    /// Returns the oldest copy if it has arrived. It never blocks.
    pub fn take_ready(&mut self) -> Result<Option<Vec<T>>> {
        self.queue.take(false)?.map(|((), copy)| copy.read(0)).transpose()
    }

    /// Blocks until the oldest copy arrives, or returns `None` if none is in flight. Its encoder
    /// must have been submitted.
    pub fn wait_for_oldest(&mut self) -> Result<Option<Vec<T>>> {
        platform::block_on(self.next())
    }

    /// Does the same without blocking a browser.
    pub async fn next(&mut self) -> Result<Option<Vec<T>>> {
        self.queue.next().await?.map(|((), copy)| copy.read(0)).transpose()
    }

    /// Returns whether no copy is in flight.
    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }
}
