//! An orbiting camera, and the uniform that it becomes. Mirrors `wgsl/render/view.wgsl`.

use std::f64::consts::{PI, TAU};

use glam::camera::rh::{proj::directx, view};
use glam::{Mat4, Quat, Vec3};

use crate::Scene;
use crate::gpu::uniform_struct;

/// Seconds after which the drifting light repeats.
const DRIFT_PERIOD: f64 = 40.0;
/// The optical depth of the water between the eye and its target, whatever the scene's scale.
const MURK_AT_TARGET: f32 = 0.3;

uniform_struct! {
    struct View {
        to_clip: Mat4,
        eye: Vec3,
        lag: f32,
        right: Vec3,
        pixel_scale: f32,
        up: Vec3,
        murk: f32,
        forward: Vec3,
        drift: f32,
    }
}

/// A viewpoint that looks at a target from a distance. Angles are radians.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The point in the middle of the picture.
    pub target: [f32; 3],
    /// Round the vertical. At 0 the camera looks along −Z.
    pub yaw: f32,
    /// Above the horizontal.
    pub pitch: f32,
    /// From the target.
    pub distance: f32,
    /// The vertical angle of the picture.
    pub field_of_view: f32,
}

impl Camera {
    /// The scene's own viewpoint.
    pub fn new(scene: &Scene) -> Self {
        let (world, viewpoint) = (&scene.world, &scene.viewpoint);
        let half_angle = 0.5 * viewpoint.field_of_view;
        let fitting = if world.flat {
            0.52 * world.size.max_element() / half_angle.tan()
        } else {
            0.5 * world.size.length() / half_angle.sin()
        };
        Self {
            target: viewpoint.target.as_vec3().into(),
            yaw: viewpoint.yaw as f32,
            pitch: viewpoint.pitch as f32,
            distance: (fitting / viewpoint.zoom) as f32,
            field_of_view: viewpoint.field_of_view as f32,
        }
    }

    /// The override that makes this the scene's own viewpoint.
    pub(crate) fn as_override(&self, scene: &Scene) -> String {
        let zoom = scene.viewpoint.zoom * f64::from(Self::new(scene).distance / self.distance);
        let (yaw, pitch) =
            (self.yaw.to_degrees() % 360.0, self.pitch.to_degrees().clamp(-90.0, 90.0));
        let (target, zoom) = (self.target, zoom.clamp(1e-3, 1e4));
        format!(
            "camera={{ target = {target:?}, yaw = {yaw:?}, pitch = {pitch:?}, zoom = {zoom:?} }}"
        )
    }

    /// `time` is that of the last step, and the picture shows `lag` seconds before it.
    pub(super) fn view(&self, [width, height]: [u32; 2], time: f64, lag: f64) -> View {
        let turn = Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch);
        let (forward, up) = (turn * Vec3::NEG_Z, turn * Vec3::Y);
        let aspect = width as f32 / height as f32;
        let slope = (0.5 * self.field_of_view).tan();
        let project =
            directx::perspective_infinite_reverse(self.field_of_view, aspect, 1e-3 * self.distance);
        View {
            to_clip: project * view::look_at_mat4(Vec3::ZERO, forward, up),
            eye: Vec3::from(self.target) - forward * self.distance,
            lag: lag as f32,
            right: turn * Vec3::X * slope * aspect,
            pixel_scale: 0.5 * height as f32 / slope,
            up: up * slope,
            murk: MURK_AT_TARGET / self.distance,
            forward,
            drift: (((time - lag) / DRIFT_PERIOD).rem_euclid(1.0) * TAU - PI) as f32,
        }
    }
}
