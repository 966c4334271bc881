//! A perceptual comparison of two pictures, by distance in Ottosson's Oklab after a slight blur.

use glam::{Mat3, Vec3};
use image::{Rgb32FImage, imageops};

use crate::Picture;
use crate::colour::linear;

/// An Oklab distance that is just noticeable.
const NOTICEABLE: f32 = 0.02;

/// How much two pictures may differ and still count as the same.
#[derive(Clone, Copy, Debug)]
pub(super) struct ImageTolerance {
    /// The standard deviation of the Gaussian blur, in pixels.
    blur: f32,
    /// The Oklab distance at which a pixel of a smooth area counts as different.
    threshold: f32,
    /// The share of the local contrast that is added to a pixel's threshold, because fine detail
    /// hides differences.
    masking: f32,
    /// The share of pixels that may differ noticeably.
    pub allowed: f64,
}

impl ImageTolerance {
    /// This allows only for ties in depth, which are settled by the order that the instances are
    /// drawn in.
    pub const SAME_ADAPTER: Self =
        Self { blur: 1.0, threshold: NOTICEABLE, masking: 0.0, allowed: 0.001 };
    /// This is looser because rasterisers snap vertices differently, so a fish of a few pixels
    /// covers different ones.
    pub const ANY_ADAPTER: Self =
        Self { blur: 3.0, threshold: NOTICEABLE, masking: 0.7, allowed: 0.004 };
    /// This holds on any adapter, because a close-up's edges are a small part of it. The threshold
    /// is low enough to show a change in the shading of a dark fish.
    pub const CLOSE_UP: Self =
        Self { blur: 1.5, threshold: 0.5 * NOTICEABLE, masking: 0.2, allowed: 0.001 };
}

/// Two pictures of one size, and where they differ.
#[derive(Clone, Debug)]
pub(super) struct ImageDiff {
    pub expected: Picture,
    pub actual: Picture,
    /// The expected picture, dimmed, with noticeable differences in red and yellow.
    pub difference: Picture,
    /// The share of pixels that differ noticeably.
    pub differing: f64,
}

impl ImageDiff {
    pub fn new(expected: Picture, actual: Picture, tolerance: ImageTolerance) -> Self {
        let blur = |values: &[Vec3]| blurred(values, expected.size, tolerance.blur);
        let sharp = linear_pixels(&expected);
        let [before, after] = [&sharp, &linear_pixels(&actual)]
            .map(|light| Vec::from_iter(blur(light).into_iter().map(oklab)));
        let contrast = |(sharp, soft): (&Vec3, &Vec3)| Vec3::splat(oklab(*sharp).distance(*soft));
        let detail = blur(&Vec::from_iter(sharp.iter().zip(&before).map(contrast)));
        let thresholds =
            detail.iter().map(|detail| tolerance.threshold + tolerance.masking * detail.x);
        let errors: Vec<f32> = (before.iter().zip(&after).zip(thresholds))
            .map(|((a, b), threshold)| a.distance(*b) / threshold)
            .collect();
        let mark = |(colour, &error): (&Vec3, &f32)| match error {
            ..=1.0 => [(110.0 * colour.x) as u8; 3],
            _ => [255, (40.0 * (error - 1.0)) as u8, 0],
        };
        let difference =
            Picture { size: expected.size, pixels: before.iter().zip(&errors).map(mark).collect() };
        let differing =
            errors.iter().filter(|&&error| error > 1.0).count() as f64 / errors.len() as f64;
        Self { expected, actual, difference, differing }
    }
}

fn linear_pixels(picture: &Picture) -> Vec<Vec3> {
    let channel = |byte: u8| linear(f32::from(byte) / 255.0);
    picture.pixels.iter().map(|pixel| pixel.map(channel).into()).collect()
}

fn blurred(values: &[Vec3], [width, height]: [u32; 2], sigma: f32) -> Vec<Vec3> {
    let image = Rgb32FImage::from_vec(width, height, bytemuck::cast_slice(values).into());
    let image = imageops::blur(&image.expect("a picture's pixels fill its size"), sigma);
    bytemuck::cast_slice(image.as_raw()).into()
}

/// Converts linear sRGB to Oklab.
fn oklab(light: Vec3) -> Vec3 {
    const TO_CONES: Mat3 = Mat3::from_cols_array(&[
        0.412_221, 0.211_903, 0.088_302, 0.536_333, 0.680_700, 0.281_719, 0.051_446, 0.107_397,
        0.629_979,
    ]);
    const TO_LAB: Mat3 = Mat3::from_cols_array(&[
        0.210_454, 1.977_998, 0.025_904, 0.793_618, -2.428_592, 0.782_772, -0.004_072, 0.450_594,
        -0.808_676,
    ]);
    TO_LAB * (TO_CONES * light).map(f32::cbrt)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn white_and_red_have_their_published_coordinates() {
        assert!(oklab(Vec3::ONE).distance(Vec3::X) < 1e-4);
        assert!(oklab(Vec3::X).distance(Vec3::new(0.628, 0.225, 0.126)) < 1e-3);
    }

    #[test]
    fn dithering_passes_and_a_small_fish_does_not() {
        let picture = |colour: &dyn Fn(u32, u32) -> [u8; 3]| Picture {
            size: [100, 50],
            pixels: (0..5000).map(|i| colour(i % 100, i / 100)).collect(),
        };
        let water = picture(&|_, _| [20, 100, 150]);
        let dithered = picture(&|x, y| [20, 96 + 8 * ((x + y) % 2) as u8, 150]);
        let fish =
            picture(&|x, y| if x / 6 == 5 && y / 2 == 9 { [30, 50, 70] } else { [20, 100, 150] });
        assert_eq!(
            ImageDiff::new(water.clone(), dithered, ImageTolerance::SAME_ADAPTER).differing,
            0.0
        );
        assert!(
            ImageDiff::new(water, fish, ImageTolerance::SAME_ADAPTER).differing
                > ImageTolerance::SAME_ADAPTER.allowed
        );
    }
}
