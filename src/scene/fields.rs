//! The `[fields]` table, and each species' own copy of it: the weights of the potential fields.

use crate::Result;
use crate::document::Section;

/// Weights are rates, in 1/s. Scales and ranges are lengths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fields {
    pub wall: f64,
    pub wall_scale: f64,
    pub obstacle: f64,
    pub obstacle_range: f64,
    pub attract: f64,
    pub current: f64,
    pub course: f64,
    pub chase: f64,
    pub flee: f64,
    pub scale: f64,
    pub bounce: f64,
}

impl Fields {
    /// The vivarium's published weights for a tick, times its 120 ticks a second.
    fn usual(range: f64) -> Self {
        Self {
            wall: 10.8,
            wall_scale: range,
            obstacle: 8.0,
            obstacle_range: range,
            attract: 1.0,
            current: 1.0,
            course: 2.0,
            chase: 6.0,
            flee: 4.8,
            scale: range,
            bounce: 36.0,
        }
    }

    /// Terms that a scene asks for by having obstacles, levels and so on are on. The rest are off.
    pub(super) fn defaults(range: f64) -> Self {
        Self { wall: 0.0, course: 0.0, ..Self::usual(range) }
    }

    /// Each number, under its key.
    pub(super) fn dials(&mut self) -> [(&'static str, &mut f64); 11] {
        [
            ("wall", &mut self.wall),
            ("wall_scale", &mut self.wall_scale),
            ("obstacle", &mut self.obstacle),
            ("obstacle_range", &mut self.obstacle_range),
            ("attract", &mut self.attract),
            ("current", &mut self.current),
            ("course", &mut self.course),
            ("chase", &mut self.chase),
            ("flee", &mut self.flee),
            ("scale", &mut self.scale),
            ("bounce", &mut self.bounce),
        ]
    }

    /// These weights, with any that `section` gives replaced.
    pub(super) fn read(mut self, section: &mut Section) -> Result<Self> {
        let usual = Self::usual(1.0);
        for (key, weight, usual) in [
            ("wall", &mut self.wall, usual.wall),
            ("obstacle", &mut self.obstacle, usual.obstacle),
            ("attract", &mut self.attract, usual.attract),
            ("current", &mut self.current, usual.current),
            ("course", &mut self.course, usual.course),
            ("chase", &mut self.chase, usual.chase),
            ("flee", &mut self.flee, usual.flee),
            ("bounce", &mut self.bounce, usual.bounce),
        ] {
            let when_on = if *weight == 0.0 { usual } else { *weight };
            *weight = section.weight(key, when_on)?.unwrap_or(*weight);
        }
        for (key, length) in [
            ("wall_scale", &mut self.wall_scale),
            ("obstacle_range", &mut self.obstacle_range),
            ("scale", &mut self.scale),
        ] {
            *length = section.number(key, 1e-3..=1e5)?.unwrap_or(*length);
        }
        Ok(self)
    }
}
