//! Copies on their way from the GPU, in staging buffers that are used again and again.
//!
//! A copy is recorded in the submission that produces its data, and is mapped when that submission
//! has run. It can then be read on any thread, straight from the staging buffers. Dropping it
//! returns them to its queue.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use bytemuck::Pod;

use super::Gpu;
use crate::{Error, Result, platform};

/// A queue of copies, each with a tag that says what it is. They arrive in the order of their
/// requests.
#[derive(Debug)]
pub(crate) struct StagingQueue<Tag> {
    gpu: Gpu,
    pool: Arc<Pool>,
    in_flight: VecDeque<(Tag, Vec<Part>)>,
}

#[derive(Debug)]
struct Pool {
    label: String,
    /// These stay mapped until they are used again, so that a reader's thread never calls the
    /// driver. On OpenGL it would have to wait for the one context, and wgpu panics if that is slow.
    free: Mutex<Vec<wgpu::Buffer>>,
}

impl Pool {
    fn free(&self) -> MutexGuard<'_, Vec<wgpu::Buffer>> {
        self.free.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn failed(&self, error: impl std::fmt::Display) -> Error {
        Error::Gpu(format!("the {} failed: {error}", self.label))
    }
}

/// One staging buffer, of which the first `bytes` are in use.
#[derive(Debug)]
struct Part {
    buffer: wgpu::Buffer,
    bytes: u64,
    mapped: Arc<OnceLock<Result<(), wgpu::BufferAsyncError>>>,
}

impl<Tag> StagingQueue<Tag> {
    pub fn new(gpu: &Gpu, name: &str) -> Self {
        let pool = Arc::new(Pool { label: format!("{name} readback"), free: Mutex::default() });
        Self { gpu: gpu.clone(), pool, in_flight: VecDeque::new() }
    }

    /// Requests the first so many bytes of each buffer, as they are at this point of `encoder`.
    /// Returns the size of the staging buffers that the copy takes.
    pub fn request(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        tag: Tag,
        sources: &[(&wgpu::Buffer, u64)],
    ) -> u64 {
        // Each staging buffer is as large as its source, so that it suits every later request
        // until the source is replaced.
        let sizes = Vec::from_iter(sources.iter().map(|(source, _)| source.size()));
        let parts = sources.iter().map(|&(source, bytes)| {
            let staging = self.buffer(source.size(), &sizes);
            encoder.copy_buffer_to_buffer(source, 0, &staging, 0, bytes);
            Part::map_on_submit(encoder, staging, bytes)
        });
        let parts = parts.collect();
        self.in_flight.push_back((tag, parts));
        sizes.iter().sum()
    }

    /// Requests whatever `fill` copies into one staging buffer of `bytes`.
    pub fn request_with(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        tag: Tag,
        bytes: u64,
        fill: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) {
        let staging = self.buffer(bytes, &[bytes]);
        fill(encoder, &staging);
        self.in_flight.push_back((tag, vec![Part::map_on_submit(encoder, staging, bytes)]));
    }

    /// Returns a free buffer of `size`. When there is none, it makes one, and releases the free
    /// buffers whose sizes are no longer `in_use`.
    fn buffer(&self, size: u64, in_use: &[u64]) -> wgpu::Buffer {
        let mut free = self.pool.free();
        if let Some(index) = free.iter().rposition(|buffer| buffer.size() == size) {
            let buffer = free.swap_remove(index);
            buffer.unmap();
            return buffer;
        }
        free.retain(|buffer| in_use.contains(&buffer.size()));
        self.gpu.device().create_buffer(&wgpu::BufferDescriptor {
            label: Some(&self.pool.label),
            size,
            usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    /// Returns the oldest copy if it has arrived. With `wait`, it blocks as [`Self::next`] waits.
    pub fn take(&mut self, wait: bool) -> Result<Option<(Tag, MappedCopy)>> {
        if wait {
            return platform::block_on(self.next());
        }
        let Some((_, parts)) = self.in_flight.front() else {
            return self.gpu.check().map(|()| None);
        };
        let has_arrived = || parts.iter().all(|part| part.mapped.get().is_some());
        if !has_arrived() {
            self.gpu.poll(wgpu::PollType::Poll)?;
        }
        if !has_arrived() {
            return Ok(None);
        }
        self.gpu.check()?;
        if let Some(error) = parts.iter().find_map(|part| part.mapped.get()?.as_ref().err()) {
            return Err(self.pool.failed(error));
        }
        let pool = self.pool.clone();
        Ok(self.in_flight.pop_front().map(|(tag, parts)| (tag, MappedCopy { parts, pool })))
    }

    /// Waits for the oldest copy, so every request must have been submitted. `None` means that none
    /// is left.
    pub async fn next(&mut self) -> Result<Option<(Tag, MappedCopy)>> {
        // Another thread that polls the device may be the one to run the map callback, so one wait
        // is not always enough.
        loop {
            match self.take(false)? {
                None if !self.is_empty() => self.gpu.work_done().await?,
                oldest => return Ok(oldest),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.in_flight.is_empty()
    }
}

impl Gpu {
    /// Requests one copy of the first so many bytes of each buffer, as they are at this point of
    /// `encoder`. That must be submitted before the copy is awaited.
    pub(crate) fn read_back(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        name: &str,
        sources: &[(&wgpu::Buffer, u64)],
    ) -> impl Future<Output = Result<MappedCopy>> + use<> {
        let mut queue = StagingQueue::new(self, name);
        queue.request(encoder, (), sources);
        async move { Ok(queue.next().await?.expect("it was requested").1) }
    }
}

impl Part {
    fn map_on_submit(encoder: &mut wgpu::CommandEncoder, buffer: wgpu::Buffer, bytes: u64) -> Self {
        let mapped = Arc::new(OnceLock::new());
        let signal = mapped.clone();
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, ..bytes, move |outcome| {
            signal.get_or_init(|| outcome);
        });
        Self { buffer, bytes, mapped }
    }
}

/// A copy that has arrived, with one part for each buffer of its request.
#[derive(Debug)]
pub(crate) struct MappedCopy {
    parts: Vec<Part>,
    pool: Arc<Pool>,
}

impl MappedCopy {
    /// Returns the items in one part.
    pub fn read<T: Pod>(&self, part: usize) -> Result<Vec<T>> {
        let Part { buffer, bytes, .. } = &self.parts[part];
        let view = buffer.get_mapped_range(..*bytes).map_err(|error| self.pool.failed(error))?;
        Ok(bytemuck::pod_collect_to_vec(&view))
    }

    /// The size of the staging buffers that it holds.
    pub fn bytes(&self) -> u64 {
        self.parts.iter().map(|part| part.buffer.size()).sum()
    }
}

impl Drop for MappedCopy {
    fn drop(&mut self) {
        self.pool.free().extend(self.parts.drain(..).map(|part| part.buffer));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::Buffer;

    #[test]
    fn copies_arrive_in_order_and_their_buffers_are_used_again_until_the_source_changes() {
        let gpu = crate::shader_tests::gpu();
        let mut queue = StagingQueue::new(&gpu, "test");
        for len in [4, 9] {
            let source = Buffer::<u32>::new(&gpu, "source", len, wgpu::BufferUsages::empty());
            for round in 0..3 {
                gpu.record("test", |recorder| {
                    for tag in [2 * round, 2 * round + 1_u32] {
                        recorder.upload(source.raw(), 0, &tag.to_le_bytes());
                        queue.request(recorder.encoder, tag, &[(source.raw(), 8)]);
                    }
                });
                for wanted in [2 * round, 2 * round + 1] {
                    let (tag, copy) = queue.take(true).unwrap().unwrap();
                    let items = std::thread::spawn(move || copy.read::<u32>(0).unwrap());
                    assert_eq!((tag, items.join().unwrap()), (wanted, vec![wanted, 0]));
                }
                assert!(queue.take(true).unwrap().is_none());
            }
            let sizes = Vec::from_iter(queue.pool.free().iter().map(wgpu::Buffer::size));
            assert_eq!(sizes, [4 * u64::from(len); 2]);
        }
    }
}
