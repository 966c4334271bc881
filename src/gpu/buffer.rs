//! Typed buffers. A buffer's label is also the name of the WGSL variable that it binds to.

use std::marker::PhantomData;

use bytemuck::Pod;
use encase::ShaderType;
use encase::internal::WriteInto;
use wgpu::BufferUsages;

use super::{Gpu, Readback};
use crate::{Result, platform};

fn create(gpu: &Gpu, name: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
    gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: Some(name),
        size,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

/// A storage array, zeroed at first.
#[derive(Debug)]
pub(crate) struct Buffer<T> {
    name: &'static str,
    buffer: wgpu::Buffer,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    const STRIDE: u64 = size_of::<T>() as u64;

    /// Creates an array of `len` items. `extra_usage` is any usage beyond storage and copying.
    pub fn new(gpu: &Gpu, name: &'static str, len: u32, extra_usage: BufferUsages) -> Self {
        // An empty buffer cannot be bound.
        let size = u64::from(len.max(1)) * Self::STRIDE;
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | extra_usage;
        Self { name, buffer: create(gpu, name, size, usage), element: PhantomData }
    }

    pub fn from_slice(
        gpu: &Gpu,
        name: &'static str,
        items: &[T],
        extra_usage: BufferUsages,
    ) -> Self {
        let buffer = Self::new(gpu, name, items.len() as u32, extra_usage);
        buffer.write(gpu, items);
        buffer
    }

    /// Overwrites the start of the array, ahead of the next submission.
    pub fn write(&self, gpu: &Gpu, items: &[T]) {
        gpu.queue().write_buffer(self.raw(), 0, bytemuck::cast_slice(items));
    }

    /// Reads the first `len` items back. It blocks until all submitted work has run.
    pub fn read(&self, gpu: &Gpu, len: u32) -> Result<Vec<T>> {
        platform::block_on(self.read_async(gpu, len))
    }

    pub async fn read_async(&self, gpu: &Gpu, len: u32) -> Result<Vec<T>> {
        if len == 0 {
            return Ok(Vec::new());
        }
        let mut readback = Readback::new(gpu, self.name, len);
        let mut encoder = gpu.encoder("read back");
        readback.request(&mut encoder, self.raw());
        gpu.submit(encoder);
        Ok(readback.next().await?.unwrap_or_default())
    }

    pub fn clear(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(self.raw(), 0, None);
    }

    pub fn len(&self) -> u32 {
        (self.raw().size() / Self::STRIDE) as u32
    }

    pub fn raw(&self) -> &wgpu::Buffer {
        &self.buffer
    }
}

/// Parameters that the CPU writes, laid out by encase.
#[derive(Debug)]
pub(crate) struct Uniform<T> {
    buffer: wgpu::Buffer,
    value: PhantomData<T>,
}

impl<T: ShaderType + WriteInto> Uniform<T> {
    pub fn new(gpu: &Gpu, name: &'static str, value: &T) -> Self {
        // `baitball verify` reads uniforms back.
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_SRC;
        let buffer = create(gpu, name, T::min_size().get(), usage);
        let uniform = Self { buffer, value: PhantomData };
        uniform.write(gpu, value);
        uniform
    }

    /// Replaces the value, ahead of the next submission.
    pub fn write(&self, gpu: &Gpu, value: &T) {
        gpu.queue().write_buffer(&self.buffer, 0, &uniform_bytes(value));
    }

    pub fn raw(&self) -> &wgpu::Buffer {
        &self.buffer
    }
}

pub(crate) fn uniform_bytes(value: &(impl ShaderType + WriteInto)) -> Vec<u8> {
    let mut bytes = encase::UniformBuffer::new(Vec::new());
    bytes.write(value).expect("a Vec grows to fit");
    bytes.into_inner()
}
