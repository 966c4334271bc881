//! Rendering into a texture without a window, and reading it back as a [`Picture`].

use wgpu::TextureUsages;

use super::picture::Picture;
use crate::gpu::{Gpu, MappedCopy, Recorder, StagingQueue};
use crate::render::Purpose;
use crate::{Camera, Renderer, Result, Simulation, platform};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;

impl Picture {
    /// Draws the fish as they are now, and waits for the GPU to finish.
    pub fn take(simulation: &Simulation, camera: &Camera, size: [u32; 2]) -> Result<Self> {
        OffscreenRenderer::new(simulation, size)?.take(simulation, camera)
    }
}

/// A renderer with a texture of its own to draw into.
pub(crate) struct OffscreenRenderer {
    pub renderer: Renderer,
    target: wgpu::TextureView,
}

impl OffscreenRenderer {
    pub fn new(simulation: &Simulation, size: [u32; 2]) -> Result<Self> {
        Self::for_purpose(simulation, size, Purpose::View)
    }

    pub fn for_purpose(simulation: &Simulation, size: [u32; 2], purpose: Purpose) -> Result<Self> {
        let renderer = Renderer::for_purpose(simulation, FORMAT, size, purpose)?;
        Ok(Self { renderer, target: Self::target(simulation, size) })
    }

    pub fn resize(&mut self, simulation: &Simulation, size: [u32; 2]) -> Result<()> {
        self.renderer.resize(size)?;
        self.target = Self::target(simulation, size);
        Ok(())
    }

    fn target(simulation: &Simulation, size: [u32; 2]) -> wgpu::TextureView {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let texture = simulation.gpu().texture("picture", size, FORMAT, 1, usage);
        texture.create_view(&Default::default())
    }

    pub fn record(
        &mut self,
        recorder: &mut Recorder,
        simulation: &Simulation,
        camera: &Camera,
    ) -> Result<()> {
        self.renderer.record(recorder, simulation, camera, 0.0, &self.target)
    }

    /// Draws the fish as they are now, and waits for the picture.
    pub fn take(&mut self, simulation: &Simulation, camera: &Camera) -> Result<Picture> {
        platform::block_on(self.take_async(simulation, camera))
    }

    pub async fn take_async(
        &mut self,
        simulation: &Simulation,
        camera: &Camera,
    ) -> Result<Picture> {
        let mut queue = PictureQueue::new(simulation.gpu());
        (simulation.gpu()).record("picture", |recorder| {
            self.request(recorder, simulation, camera, 0.0, &mut queue)
        })?;
        let (size, copy) = queue.0.next().await?.expect("it was just requested");
        PictureCopy { size, copy }.decode()
    }

    /// Draws the fish as they were `lag` seconds before the last step, and starts reading the
    /// picture back. Submit it before drawing another, because pictures share their uniforms.
    pub fn request(
        &mut self,
        recorder: &mut Recorder,
        simulation: &Simulation,
        camera: &Camera,
        lag: f64,
        queue: &mut PictureQueue,
    ) -> Result<()> {
        self.renderer.record(recorder, simulation, camera, lag, &self.target)?;
        let texture = self.target.texture();
        let size = [texture.width(), texture.height()];
        let row_bytes = 4 * padded(size[0]);
        let bytes = u64::from(row_bytes) * u64::from(size[1]);
        queue.0.request_with(recorder.encoder, size, bytes, |encoder, buffer| {
            let layout = wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(row_bytes),
                ..Default::default()
            };
            let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
            encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        });
        Ok(())
    }
}

/// Returns the pixels in a row of a copy of a picture that is `width` pixels wide.
fn padded(width: u32) -> u32 {
    width.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4)
}

/// The pictures that are on their way from the GPU, in order.
pub(crate) struct PictureQueue(StagingQueue<[u32; 2]>);

impl PictureQueue {
    pub fn new(gpu: &Gpu) -> Self {
        Self(StagingQueue::new(gpu, "picture"))
    }

    /// Returns the oldest picture. Without `wait`, it does so only if that has arrived.
    pub fn take(&mut self, wait: bool) -> Result<Option<PictureCopy>> {
        Ok(self.0.take(wait)?.map(|(size, copy)| PictureCopy { size, copy }))
    }
}

/// A picture that is still in staging memory. Any thread may decode it.
pub(crate) struct PictureCopy {
    size: [u32; 2],
    copy: MappedCopy,
}

impl PictureCopy {
    pub fn bytes(&self) -> u64 {
        self.copy.bytes()
    }

    pub fn decode(self) -> Result<Picture> {
        let (size, pixels) = (self.size, self.copy.read::<[u8; 4]>(0)?);
        let rows = pixels.chunks(padded(size[0]) as usize).flat_map(|row| &row[..size[0] as usize]);
        Ok(Picture {
            size,
            pixels: rows.map(|&[red, green, blue, _]| [red, green, blue]).collect(),
        })
    }
}
