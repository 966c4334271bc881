//! An image in memory, and reading and writing it as a PNG file.

use std::path::Path;

use glam::Vec3;
use image::ImageEncoder;
use image::codecs::png::PngEncoder;

use super::file::Output;
use crate::{Error, Result, colour};

/// One rendered frame, in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The width and height in pixels.
    pub size: [u32; 2],
    /// The sRGB pixels, row by row from the top left.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// Writes a PNG file. A failure leaves any earlier file at `path` whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write(Output::create(path.as_ref())?)
    }

    pub(crate) fn write(&self, mut output: Output) -> Result<()> {
        self.encode(&mut output).map_err(|error| output.failed(error))?;
        output.finish()
    }

    /// Writes the bytes of a PNG file.
    pub(crate) fn encode(&self, out: impl std::io::Write) -> std::io::Result<()> {
        let [width, height] = self.size;
        PngEncoder::new(out)
            .write_image(self.pixels.as_flattened(), width, height, image::ExtendedColorType::Rgb8)
            .map_err(|error| match error {
                image::ImageError::IoError(error) => error,
                other => std::io::Error::other(other),
            })
    }

    /// Replaces each square of `factor` × `factor` pixels by its mean in linear light.
    pub(crate) fn downsampled(self, factor: u32) -> Self {
        if factor == 1 {
            return self;
        }
        let size = self.size.map(|side| side / factor);
        let mean = |index: u32| {
            let first = factor * (index / size[0] * self.size[0] + index % size[0]);
            let square = (0..factor * factor)
                .map(|step| first + step / factor * self.size[0] + step % factor);
            let light: Vec3 =
                square.map(|at| Vec3::from(self.pixels[at as usize].map(colour::from_byte))).sum();
            (light / (factor * factor) as f32).to_array().map(colour::to_byte)
        };
        Self { size, pixels: (0..size[0] * size[1]).map(mean).collect() }
    }

    /// Copies as much of `part` as fits, with its top left corner at the given pixel.
    pub(crate) fn paste(&mut self, part: &Self, [left, top]: [u32; 2]) {
        let rows = self.pixels.chunks_mut(self.size[0] as usize).skip(top as usize);
        for (row, source) in rows.zip(part.pixels.chunks(part.size[0] as usize)) {
            for (to, from) in row.iter_mut().skip(left as usize).zip(source) {
                *to = *from;
            }
        }
    }

    pub(crate) fn load(path: &Path) -> Result<Self> {
        let unreadable = |error| {
            let problem = format!("cannot read: {error}. Use another copy, or make it again");
            Error::input(path.display(), problem)
        };
        let image = image::open(path).map_err(unreadable)?.into_rgb8();
        let pixels = image.pixels().map(|pixel| pixel.0).collect();
        Ok(Self { size: image.dimensions().into(), pixels })
    }
}
