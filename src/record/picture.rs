//! Pictures taken without a window.

use std::path::Path;

use image::ImageEncoder;
use image::codecs::png::PngEncoder;
use wgpu::TextureUsages;

use super::Output;
use crate::gpu::{Readback, Recorder};
use crate::{Camera, Error, Renderer, Result, Simulation};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;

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
        Studio::new(simulation, size)?.take(simulation, camera)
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

    pub(super) fn load(path: &Path) -> Result<Self> {
        let unreadable = |error| {
            Error::input(
                path.display(),
                format!("cannot read: {error}. Use another copy, or make it again"),
            )
        };
        let image = image::open(path).map_err(unreadable)?.into_rgb8();
        Ok(Self {
            size: image.dimensions().into(),
            pixels: image.pixels().map(|pixel| pixel.0).collect(),
        })
    }
}

/// A renderer with a texture of its own to draw into.
pub(crate) struct Studio {
    pub renderer: Renderer,
    target: wgpu::TextureView,
}

impl Studio {
    pub fn new(simulation: &Simulation, size: [u32; 2]) -> Result<Self> {
        let renderer = Renderer::new(simulation, FORMAT, size)?;
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let texture = simulation.gpu().texture("picture", size, FORMAT, 1, usage);
        Ok(Self { renderer, target: texture.create_view(&Default::default()) })
    }

    pub fn record(
        &mut self,
        recorder: &mut Recorder,
        simulation: &Simulation,
        camera: &Camera,
    ) -> Result<()> {
        self.renderer.record(recorder, simulation, camera, 0.0, &self.target)
    }

    pub fn take(&mut self, simulation: &Simulation, camera: &Camera) -> Result<Picture> {
        let texture = self.target.texture().clone();
        let size = [texture.width(), texture.height()];
        let padded_width = size[0].next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4);
        let mut readback =
            Readback::<[u8; 4]>::new(simulation.gpu(), "picture", padded_width * size[1]);
        simulation.gpu().record("picture", |recorder| {
            self.record(recorder, simulation, camera)?;
            readback.request_with(recorder.encoder, |encoder, buffer| {
                let layout = wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(4 * padded_width),
                    ..Default::default()
                };
                let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
                encoder.copy_texture_to_buffer(
                    texture.as_image_copy(),
                    destination,
                    texture.size(),
                );
            });
            Ok::<_, Error>(())
        })?;
        let padded = readback.wait_for_oldest()?.unwrap_or_default();
        let rows = padded.chunks(padded_width as usize).flat_map(|row| &row[..size[0] as usize]);
        Ok(Picture {
            size,
            pixels: rows.map(|&[red, green, blue, _]| [red, green, blue]).collect(),
        })
    }
}
