//! The `[water]` table: what surrounds the fish. It is only drawn, and moves nothing.

use super::world::{Boundary, World};
use crate::Result;
use crate::document::Section;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    /// A surface above the box, and sand at the bottom of it.
    Sea,
    /// A surface far above the eye, and no floor.
    Open,
    /// The box, in glass.
    Tank,
    /// One colour, and even light.
    Plain,
}

#[derive(Clone, Debug)]
pub(crate) struct Water {
    pub setting: Setting,
    /// The distance at which a twentieth of a fish's contrast is left.
    pub visibility: f64,
}

impl Water {
    pub(super) fn read(water: &mut Section, world: &World, is_show: bool) -> Result<Self> {
        use Setting::{Open, Plain, Sea, Tank};
        let settings = [("sea", Sea), ("open", Open), ("tank", Tank), ("plain", Plain)];
        let setting = water.choice("setting", &settings)?.unwrap_or(match world.boundary {
            _ if world.flat => Plain,
            Boundary::Reflect => Tank,
            Boundary::Wrap | Boundary::Open => Open,
        });
        if world.flat && matches!(setting, Sea | Tank) {
            return Err(
                water.refuse("setting", "needs a world with a height. Use `plain` or `open`")
            );
        }
        let usual = world.size.length()
            * if setting == Sea && is_show {
                3.5
            } else if setting == Sea {
                1.5
            } else {
                8.0
            };
        let visibility = world.distance(water, "visibility")?.unwrap_or(usual);
        Ok(Self { setting, visibility: visibility.max(1e-6 * usual) })
    }
}
