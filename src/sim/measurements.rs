//! What the `metrics` pass finds, as a program sees it.

#[cfg(doc)]
use crate::Scene;

/// The order parameters above which a school has that order, and below which it lacks it.
const ORDERED: f64 = 0.65;
const DISORDERED: f64 = 0.35;

/// Measurements of all the fish, pellets included, at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// Steps taken so far.
    pub step: u32,
    /// Simulated seconds so far.
    pub time: f64,
    /// The number of fish: always `born` − `eaten`.
    pub alive: u32,
    /// The length of the mean heading: 1 when all swim the same way.
    pub polarisation: f32,
    /// The length of the mean of `unit(position − centroid) × heading`: 1 for a perfect mill.
    pub rotation: f32,
    /// The mean position. It means little for a school that spans the seam of a wrapped world.
    pub centroid: [f32; 3],
    /// Pairs whose hit spheres overlap. Past the neighbour budget it is an estimate.
    pub overlaps: u64,
    /// Collisions that the last step predicted: pairs by time to collision, sightings by a view.
    pub predicted: u32,
    /// Fish so far, counting those at the start and each respawn.
    pub born: u32,
    /// Fish eaten so far.
    pub eaten: u32,
    /// Fish so far whose spawn was refused for lack of room.
    pub refused: u32,
    /// The number of each species, in the order of [`Scene::species_names`].
    pub populations: Vec<u32>,
    /// As in [`SchoolMetrics`].
    pub nearest_neighbour: Option<f32>,
    /// As in [`SchoolMetrics`].
    pub mean_speed: f32,
    /// As in [`SchoolMetrics`].
    pub extent: f32,
    /// Each species as a school of its own, in the same order. `None` when it has no fish.
    pub species: Vec<Option<SchoolMetrics>>,
}

impl Metrics {
    /// All the fish as one school.
    pub fn school(&self) -> SchoolMetrics {
        let Self {
            polarisation, rotation, centroid, nearest_neighbour, mean_speed, extent, ..
        } = *self;
        SchoolMetrics { polarisation, rotation, centroid, nearest_neighbour, mean_speed, extent }
    }
}

/// Measurements of some of the fish, at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SchoolMetrics {
    /// As in [`Metrics`].
    pub polarisation: f32,
    /// As in [`Metrics`], about this school's own centroid.
    pub rotation: f32,
    /// The mean position.
    pub centroid: [f32; 3],
    /// The mean distance to the nearest fish of any species. `None` when there is no other.
    pub nearest_neighbour: Option<f32>,
    /// In units a second.
    pub mean_speed: f32,
    /// The root mean square distance from the centroid.
    pub extent: f32,
}

impl SchoolMetrics {
    /// What its polarisation and rotation amount to.
    pub fn phase(&self) -> Phase {
        Phase::of(self.polarisation.into(), self.rotation.into())
    }
}

/// The kind of order in a school, by the thresholds of Tunstrøm et al. (2013).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Polarisation and rotation are both below 0.35.
    Swarm,
    /// Rotation is above 0.65, and polarisation below 0.35.
    Milling,
    /// Polarisation is above 0.65, and rotation below 0.35.
    Polar,
    /// None of those.
    Transitional,
}

impl Phase {
    pub(crate) const ALL: [Self; 4] = [Self::Swarm, Self::Milling, Self::Polar, Self::Transitional];

    pub(crate) fn of(polarisation: f64, rotation: f64) -> Self {
        match (polarisation < DISORDERED, rotation < DISORDERED) {
            (true, true) => Self::Swarm,
            (true, false) if rotation > ORDERED => Self::Milling,
            (false, true) if polarisation > ORDERED => Self::Polar,
            _ => Self::Transitional,
        }
    }

    /// In lower case, as files have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Swarm => "swarm",
            Self::Milling => "milling",
            Self::Polar => "polar",
            Self::Transitional => "transitional",
        }
    }
}
