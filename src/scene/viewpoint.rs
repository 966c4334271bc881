//! The `[camera]` table: where a scene is first seen from.

use glam::DVec3;

use super::section::Section;
use super::world::World;
use crate::Result;

#[derive(Clone, Debug)]
pub(crate) struct Viewpoint {
    pub target: DVec3,
    /// Radians round the vertical, and above the horizontal.
    pub yaw: f64,
    pub pitch: f64,
    /// At 1 the whole world just fits the picture's height.
    pub zoom: f64,
    /// The vertical angle, in radians.
    pub field_of_view: f64,
}

impl Viewpoint {
    pub(super) fn read(camera: &mut Section, world: &World) -> Result<Self> {
        let (yaw, pitch) = if world.flat { (0.0, 90.0) } else { (30.0, 12.0) };
        Ok(Self {
            target: world.point(camera, "target")?.unwrap_or_default(),
            yaw: camera.number("yaw", -360.0..=360.0)?.unwrap_or(yaw).to_radians(),
            pitch: camera.number("pitch", -90.0..=90.0)?.unwrap_or(pitch).to_radians(),
            zoom: camera.number("zoom", 1e-3..=1e4)?.unwrap_or(1.0),
            field_of_view: camera
                .number("field_of_view", 1.0..=150.0)?
                .unwrap_or(45.0)
                .to_radians(),
        })
    }
}
