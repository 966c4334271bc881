//! Pictures taken without a window.

use std::path::Path;

use image::ImageEncoder;
use image::codecs::png::PngEncoder;
use wgpu::TextureUsages;

use super::Output;
use crate::gpu::Readback;
use crate::{Camera, Renderer, Result, Simulation};

pub(crate) const PICTURE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;

/// One rendered frame, in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// sRGB pixels, row by row from the top left.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// Draws the fish as they are now. Blocks.
    pub fn take(simulation: &Simulation, camera: &Camera, size: [u32; 2]) -> Result<Self> {
        let mut renderer = Renderer::new(simulation, PICTURE_FORMAT, size)?;
        let gpu = &simulation.bindings().gpu;
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let texture = gpu.texture("picture", size, PICTURE_FORMAT, 1, usage);
        let mut encoder = gpu.encoder("picture");
        renderer.encode(
            &mut encoder,
            simulation,
            camera,
            0.0,
            &texture.create_view(&Default::default()),
        )?;

        let padded_width = size[0].next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4);
        let mut readback = Readback::<[u8; 4]>::new(gpu, "picture", padded_width * size[1]);
        readback.request_with(&mut encoder, |encoder, buffer| {
            let layout = wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(4 * padded_width),
                ..Default::default()
            };
            let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
            encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        });
        gpu.submit(encoder);
        let padded = readback.wait_for_oldest()?.unwrap_or_default();
        let rows = padded.chunks(padded_width as usize).flat_map(|row| &row[..size[0] as usize]);
        Ok(Self { size, pixels: rows.map(|&[red, green, blue, _]| [red, green, blue]).collect() })
    }

    /// Writes a PNG file. A failure leaves any earlier file at `path` whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write(Output::create(path.as_ref())?)
    }

    pub(crate) fn write(&self, mut output: Output) -> Result<()> {
        let [width, height] = self.size;
        PngEncoder::new(&mut output)
            .write_image(self.pixels.as_flattened(), width, height, image::ExtendedColorType::Rgb8)
            .map_err(|error| match error {
                image::ImageError::IoError(error) => output.failed(error),
                other => output.failed(std::io::Error::other(other)),
            })?;
        output.finish()
    }
}
