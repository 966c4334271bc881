//! A long, read-only array in the rows of a texture, as `wgsl/common/texels.wgsl` addresses it.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use bytemuck::Pod;

use super::Gpu;
use crate::Result;

pub(crate) const TEXELS_PER_ROW: u32 = 4096;
/// The number of arrays that a device keeps for [`TexelArray::cached`].
const MAX_CACHED: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct TexelArray(wgpu::Texture);

/// The most recently used array is last.
#[derive(Debug, Default)]
pub(super) struct TexelCache(Mutex<VecDeque<(String, TexelArray)>>);

impl TexelArray {
    pub fn new(gpu: &Gpu, label: &str, format: wgpu::TextureFormat, len: u32) -> Self {
        let size = [len.clamp(1, TEXELS_PER_ROW), len.div_ceil(TEXELS_PER_ROW).max(1)];
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        Self(gpu.texture(label, size, format, 1, usage))
    }

    /// The array that was lately made under `key` with the same shaders, or else a new one.
    pub async fn cached(
        gpu: &Gpu,
        key: &str,
        make: impl AsyncFnOnce() -> Result<Self>,
    ) -> Result<Self> {
        let key = format!("{key} {:?}", gpu.shader_folder());
        let lock = || gpu.texel_arrays.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = lock().iter().find(|entry| entry.0 == key).map(|entry| entry.1.clone());
        let array = match found {
            Some(array) => array,
            None => make().await?,
        };
        let mut entries = lock();
        entries.retain(|entry| entry.0 != key);
        entries.push_back((key, array.clone()));
        if entries.len() > MAX_CACHED {
            entries.pop_front();
        }
        Ok(array)
    }

    pub fn view(&self) -> wgpu::TextureView {
        self.0.create_view(&Default::default())
    }

    /// Writes the start of the array, ahead of the next submission.
    pub fn write<T: Pod>(&self, gpu: &Gpu, texels: &[T]) {
        for (layout, target, size) in self.regions(0, texels.len() as u32) {
            gpu.queue().write_texture(target, bytemuck::cast_slice(texels), layout, size);
        }
    }

    /// Submits a copy of `len` texels from the start of `buffer`. `first` must start a row.
    pub fn copy_from(&self, gpu: &Gpu, buffer: &wgpu::Buffer, first: u32, len: u32) {
        gpu.record("fill texture", |recorder| {
            for (layout, target, size) in self.regions(first, len) {
                let source = wgpu::TexelCopyBufferInfo { buffer, layout };
                recorder.encoder.copy_buffer_to_texture(source, target, size);
            }
        });
    }

    /// The whole rows of a copy, and then the rest.
    fn regions(
        &self,
        first: u32,
        len: u32,
    ) -> impl Iterator<
        Item = (wgpu::TexelCopyBufferLayout, wgpu::TexelCopyTextureInfo<'_>, wgpu::Extent3d),
    > {
        let texel_bytes = self.0.format().block_copy_size(None).expect("it is a colour format");
        let (rows, row_bytes) = (len / TEXELS_PER_ROW, TEXELS_PER_ROW * texel_bytes);
        let parts = [(0, TEXELS_PER_ROW, rows), (rows, len % TEXELS_PER_ROW, 1)];
        parts.into_iter().filter(|(_, width, height)| width * height > 0).map(
            move |(row, width, height)| {
                let offset = u64::from(row) * u64::from(row_bytes);
                let origin = wgpu::Origin3d { x: 0, y: first / TEXELS_PER_ROW + row, z: 0 };
                (
                    wgpu::TexelCopyBufferLayout {
                        offset,
                        bytes_per_row: Some(row_bytes),
                        rows_per_image: None,
                    },
                    wgpu::TexelCopyTextureInfo { origin, ..self.0.as_image_copy() },
                    wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                )
            },
        )
    }
}
