//! The `[[mark]]` tables: stripes, bars, spots and mottling, each within a region of the flank.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec4};

use super::{noise, ramp, random};
use crate::Result;
use crate::document::Section;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Stripe,
    Bars,
    Spots,
    Mottle,
}

#[derive(Clone, Debug)]
pub(in crate::species) struct Mark {
    kind: Kind,
    colour: Vec3,
    strength: f32,
    /// The region: from front to rear, and from the lower rise to the higher.
    along: Vec2,
    rise: Vec2,
    /// The width of the region's edge, as a rise.
    softness: f32,
    /// Repeats from front to rear, and the share of each that is covered.
    count: f32,
    size: f32,
    /// From 0 for a regular pattern to 1.
    scatter: f32,
    pub is_on_fins: bool,
    /// Body lengths of skin to a radian round the body.
    girth: f32,
}

impl Mark {
    pub fn read(mark: &mut Section, girth: f32) -> Result<Self> {
        use Kind::{Bars, Mottle, Spots, Stripe};
        let kinds = [("stripe", Stripe), ("bars", Bars), ("spots", Spots), ("mottle", Mottle)];
        let mut span = |key, range, usual| {
            let ends: Vec2 = mark.pair(key, range)?.unwrap_or(usual);
            Ok::<_, crate::Error>(Vec2::new(ends.min_element(), ends.max_element()))
        };
        Ok(Self {
            along: span("along", -1.0..=3.0, Vec2::new(0.0, 1.0))?,
            rise: span("rise", -2.0..=2.0, Vec2::new(-2.0, 2.0))?,
            kind: mark.choice("kind", &kinds)?.unwrap_or(Stripe),
            colour: mark.colour("colour")?.unwrap_or(Vec3::splat(0.01)),
            strength: mark.real("strength", 0.0..=1.0, 1.0)?,
            softness: mark.real("softness", 0.0..=2.0, 0.05)?,
            count: mark.real("count", 1.0..=500.0, 10.0)?,
            size: mark.real("size", 0.0..=1.0, 0.4)?,
            scatter: mark.real("scatter", 0.0..=1.0, 0.0)?,
            is_on_fins: mark.flag("on_fins")?.unwrap_or(false),
            girth,
        })
    }

    /// A rise within the region.
    pub fn middle(&self) -> f32 {
        self.rise.x.midpoint(self.rise.y)
    }

    /// `place` is in the side view, and `flat` on the unrolled skin.
    pub fn over(&self, skin: Vec4, place: Vec2, flat: Vec2, rise: f32, blur: f32) -> Vec4 {
        let soft = self.softness.max(4.0 * blur);
        let inside = |value: f32, ends: Vec2, edge: f32| {
            ramp(value - ends.x, edge) * ramp(ends.y - value, edge)
        };
        let region = inside(rise, self.rise, soft) * inside(place.x, self.along, 0.2 * soft);
        if region == 0.0 {
            return skin;
        }
        let repeats = self.count / (self.along.y - self.along.x).max(1e-3);
        let (grid, edge) = ((flat - Vec2::X * self.along.x) * repeats, blur * repeats + 0.04);
        let cover = match self.kind {
            Kind::Stripe => 1.0,
            Kind::Bars => {
                let wave = (TAU * 0.45 * grid.y + 5.0 * noise(0.6 * grid)).sin();
                let phase = grid.x + 0.4 * self.scatter * wave + 0.03 * noise(50.0 * flat);
                ramp(0.5 * self.size - (phase.rem_euclid(1.0) - 0.5).abs(), edge)
            }
            Kind::Spots => {
                // One row runs down the middle of the region.
                let grid = grid
                    - Vec2::Y
                        * (self.girth * self.middle().clamp(-1.0, 1.0).asin() * repeats - 0.5);
                let cell = grid.floor();
                let radius = 0.5 * self.size * (1.0 - 0.7 * self.scatter * random(cell, 2));
                let shift = Vec2::new(random(cell, 3), random(cell, 4)) - 0.5;
                let centre = cell + 0.5 + self.scatter * (1.0 - 2.0 * radius) * shift;
                ramp(radius - grid.distance(centre), edge)
            }
            Kind::Mottle => {
                let blotches = 0.6 * noise(grid) + 0.4 * noise(2.3 * grid + 7.0);
                ramp(0.25 + 0.5 * self.size - blotches, 0.06)
            }
        };
        skin.lerp(self.colour.extend(0.5 * skin.w), self.strength * region * cover)
    }
}
