//! The `[picture]` table: the user's side view of a fish.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};
use image::imageops::FilterType;
use image::{DynamicImage, ImageDecoder, ImageReader, ImageResult, RgbaImage};

use super::body::TEXTURE;
use super::trace;
use crate::document::{Attachments, Link, Section};
use crate::{Error, Result, colour};

const FILE_LIMIT_MB: u64 = 512;
const LONGEST_SIDE: u32 = 8192;
/// A larger picture is shrunk to this, which is as fine as any skin.
const KEPT_SIDE: u32 = 2048;

#[derive(Debug)]
pub(super) struct Photo {
    /// Upright, with the silhouette in its alpha.
    pub image: Arc<RgbaImage>,
    source: Source,
    /// The nose and the end of the body.
    pub midline: Option<[Vec2; 2]>,
    /// From the side view into the picture, for parts that have no texture points.
    pub projection: Option<Affine2>,
}

/// All that decides a photo's pixels.
#[derive(Debug, PartialEq)]
struct Source {
    files: [Option<(PathBuf, Option<std::time::SystemTime>)>; 2],
    is_upside_down: bool,
    is_cut_out: bool,
}

impl Photo {
    pub fn read(
        picture: &mut Section,
        species: &Link,
        attachments: &mut Attachments,
        earlier: Option<&Self>,
    ) -> Result<Option<Self>> {
        let is_cut_out = picture.flag("cut_out")?.unwrap_or(false);
        let is_upside_down = picture.flag("upside_down")?.unwrap_or(false);
        let ends = [picture.pair("nose", TEXTURE)?, picture.pair("tail", TEXTURE)?];
        let (file, silhouette) = (picture.text("file")?, picture.text("silhouette")?);
        if picture.keys().is_empty() {
            return Ok(None);
        }
        let file = picture.require("file", file)?;
        let files = [Some(file), silhouette].map(|name| {
            let path = species.beside(name?).path;
            let modified = path.metadata().and_then(|about| about.modified()).ok();
            Some((path, modified))
        });
        let source = Source { files, is_upside_down, is_cut_out };
        let mut load = |key: &str, name: &str| {
            let image = decode(&species.beside(name), attachments)
                .map_err(|error| picture.refuse(key, format!("names {error}")))?;
            Ok::<_, Error>(if is_upside_down { image.flipv() } else { image })
        };
        let image = match earlier.filter(|earlier| earlier.source == source) {
            Some(earlier) => earlier.image.clone(),
            None => {
                let mut image = load("file", file)?.into_rgba8();
                if let Some(name) = silhouette {
                    cut_to_silhouette(&mut image, &load("silhouette", name)?);
                }
                if is_cut_out {
                    trace::cut_out(&mut image).map_err(|problem| {
                        picture.refuse("cut_out", format!("fails on {file}: {problem}"))
                    })?;
                }
                Arc::new(image)
            }
        };
        let midline = match ends {
            [None, None] => None,
            [Some(nose), Some(tail)] if nose != tail => Some([nose, tail]),
            _ => return Err(picture.refuse("nose", "and `tail` go together. Give two places")),
        };
        let projection = midline.map(|midline| projection(midline, size_of_image(&image)));
        Ok(Some(Self { image, source, midline, projection }))
    }

    pub fn project(&self, place: Vec2) -> Option<Vec2> {
        Some(self.projection?.transform_point2(place))
    }

    /// Linear colour and alpha at a fraction of the width and height, from the top left.
    pub fn sample(&self, at: Vec2) -> Vec4 {
        let size = size_of_image(&self.image);
        let at = (at * size - 0.5).clamp(Vec2::ZERO, size - 1.0);
        // Weighted by alpha, so that a clear background lends no colour.
        let texel = |step: Vec2| {
            let place = (at + step).min(size - 1.0);
            let [red, green, blue, alpha] = self.image.get_pixel(place.x as u32, place.y as u32).0;
            Vec3::from([red, green, blue].map(colour::from_byte)).extend(1.0) * f32::from(alpha)
        };
        let row = |step: Vec2| texel(step).lerp(texel(step + Vec2::X), at.x.fract());
        let sum = row(Vec2::ZERO).lerp(row(Vec2::Y), at.y.fract());
        (sum / sum.w.max(1e-6)).with_w(sum.w / 255.0)
    }
}

pub(super) fn size_of_image(image: &RgbaImage) -> Vec2 {
    Vec2::new(image.width() as f32, image.height() as f32)
}

/// From the side view to fractions of a picture that is `size` pixels.
pub(super) fn projection([nose, tail]: [Vec2; 2], size: Vec2) -> Affine2 {
    let aft = (tail - nose) * size;
    // Whichever way the fish faces, its back is towards the top.
    let up = -aft.perp() * aft.x.signum();
    Affine2::from_cols(aft / size, up / size, nose)
}

fn cut_to_silhouette(image: &mut RgbaImage, silhouette: &DynamicImage) {
    let mask = silhouette.resize_exact(image.width(), image.height(), FilterType::Triangle);
    for (texel, shape) in image.pixels_mut().zip(mask.into_luma_alpha8().pixels()) {
        texel[3] = texel[3].min(shape[0]).min(shape[1]);
    }
}

/// Whether a file is named or begins as a picture does, of any format.
pub(crate) fn is_picture(path: &Path) -> bool {
    use image::ImageFormat::{self, Gif, Jpeg, Png};
    let begins_as_one = || {
        let mut start = Vec::new();
        std::fs::File::open(path).and_then(|file| file.take(16).read_to_end(&mut start)).is_ok()
            && matches!(image::guess_format(&start), Ok(Png | Jpeg | Gif))
    };
    // Reading the start of a pipe would take it away.
    ImageFormat::from_path(path).is_ok() || (path.is_file() && begins_as_one())
}

/// A PNG, JPEG or GIF, told by its content, and turned as its camera says.
pub(super) fn decode(link: &Link, attachments: &mut Attachments) -> Result<DynamicImage> {
    let bytes = attachments.bytes(link, FILE_LIMIT_MB)?;
    let damaged = |error| {
        let problem = format!("cannot read it as a picture: {error}. Save it as PNG, JPEG or GIF");
        Error::input(link.name(), problem)
    };
    let open = || -> ImageResult<_> {
        ImageReader::new(Cursor::new(&bytes[..])).with_guessed_format()?.into_decoder()
    };
    let mut decoder = open().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    if width.max(height) > LONGEST_SIDE || width.min(height) == 0 {
        let problem = format!(
            "it is {width} × {height}, but a side must be from 1 to the limit of {LONGEST_SIDE} \
             pixels. Resize it"
        );
        return Err(Error::input(link.name(), problem));
    }
    let orientation = decoder.orientation().map_err(damaged)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    if width.max(height) > KEPT_SIDE {
        image = image.thumbnail(KEPT_SIDE, KEPT_SIDE);
    }
    image.apply_orientation(orientation);
    Ok(image)
}
