//! A TOML tree to a validated, immutable [`Scene`]. Nothing here touches the GPU.
//!
//! Each table of the format has a file, which declares each of its keys once: the name, the range,
//! the default and a line of help. Unknown-key errors and the schema follow from those
//! declarations. Numbers that can change during a run are declared as in `tunable.rs`, which also
//! gives them ramps, sliders and a place in a uniform.
//!
//! A scene has two halves. The [`Model`] decides how fish move, and is all that the simulation's
//! passes see. The `Presentation` changes only the picture.

mod attack;
mod attractors;
mod boundary;
mod colouring;
mod current;
mod drawing;
mod effects;
mod events;
mod extension;
mod fields;
mod fish;
mod flock;
mod mesh_shape;
mod metrics;
mod model;
mod obstacles;
mod overlay;
pub(crate) mod parameters;
mod path;
mod playback;
pub(crate) mod population;
pub(crate) mod precision;
mod predict;
mod ramp;
mod root;
mod rotation;
mod rule;
pub(crate) mod rule_change;
mod source;
mod species;
mod startle;
mod swimming;
mod tunable;
mod viewpoint;
pub(crate) mod warnings;
mod water;
mod world;

pub(crate) use attack::AttackParams;
pub(crate) use boundary::Boundary;
pub(crate) use colouring::{Colouring, Quantity};
pub(crate) use drawing::{IMPOSTOR_LEVEL, MAX_LABELS, Quality};
pub(crate) use events::Birth;
pub use events::Spawn;
pub(crate) use fields::FieldWeights;
pub(crate) use fish::Goal;
pub use fish::{Fish, FishState};
pub(crate) use flock::{Flock, Neighbours};
pub(crate) use mesh_shape::{CLEARANCE_CELLS, MeshShape};
pub(crate) use model::{FrameSource, GivenStart, Model, Playback};
pub(crate) use obstacles::{MAX_FIXTURES, MAX_LAP, MAX_WRAPS, Obstacle, distinct_meshes};
pub(crate) use overlay::Overlay;
pub(crate) use predict::{PredictParams, Prediction};
pub(crate) use ramp::Ramp;
pub use root::Scene;
pub(crate) use root::written_fish;
pub(crate) use rule::{BUILT_IN_RULES, Code, MAX_STATE, Rule, STATE_VECTOR};
pub(crate) use source::{Folder, Source};
pub(crate) use species::{Heading, LENGTHS, MAX_SPECIES, RADII, Species, Start};
pub(crate) use startle::{MAX_SCARES, StartleParams};
pub(crate) use swimming::{FASTEST, Swimming};
pub(crate) use tunable::Tunable;
pub use viewpoint::Follow;
pub(crate) use water::{Setting, Water};
