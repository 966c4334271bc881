//! The fish that a scene starts with.

use glam::{DVec3, Quat, Vec3};

use super::species::{Abundance, Heading};
use super::{Boundary, FishState, Scene};
use crate::random::{Draw, Stream};

/// One fish at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fish {
    /// Kept for life.
    pub id: u32,
    /// An index into [`Scene::species_names`].
    pub species: u32,
    /// The body's centre.
    pub position: [f32; 3],
    /// In units a second.
    pub velocity: [f32; 3],
    /// From nose to tail.
    pub length: f32,
    /// Of the hit sphere.
    pub radius: f32,
    /// A quaternion (x, y, z, w) that turns +Z to the nose and +Y to the back.
    pub orientation: [f32; 4],
    /// How many fish and pellets this one has eaten.
    pub meals: u32,
    /// What it is doing.
    pub state: FishState,
    /// The part of that which it is at, from 1; or 0 in a state that has none.
    pub phase: u8,
}

impl Fish {
    /// This fish at `velocity`, upright and with its nose that way.
    pub(crate) fn swimming(self, velocity: Vec3) -> Self {
        let yaw = Quat::from_rotation_y(velocity.x.atan2(velocity.z));
        let pitch = Quat::from_rotation_x(-velocity.y.atan2(velocity.x.hypot(velocity.z)));
        Self { velocity: velocity.into(), orientation: (yaw * pitch).into(), ..self }
    }
}

/// How many of `total` fish each species gets. Counted species are served first. When they ask
/// for too many, or no species has a share, the counts act as shares.
pub(super) fn apportion(abundances: &[Abundance], total: u32) -> Vec<u32> {
    let (counts, shares): (Vec<f64>, Vec<f64>) = (abundances.iter())
        .map(|abundance| match *abundance {
            Abundance::Count(count) => (f64::from(count), 0.0),
            Abundance::Share(share) => (0.0, share),
        })
        .unzip();
    let left = f64::from(total) - counts.iter().sum::<f64>();
    if left > 0.0 && shares.iter().any(|&share| share > 0.0) {
        let shared = divide(&shares, left as u32);
        return counts.iter().zip(shared).map(|(&count, shared)| count as u32 + shared).collect();
    }
    let any_counted = counts.iter().any(|&count| count > 0.0);
    divide(&if any_counted { counts } else { vec![1.0; counts.len()] }, total)
}

/// Whole numbers in proportion to `weights` that add up to `total`.
fn divide(weights: &[f64], total: u32) -> Vec<u32> {
    let sum: f64 = weights.iter().sum();
    let (mut running, mut given) = (0.0, 0);
    let part = |weight: &f64| {
        running += weight;
        let due = (running / sum * f64::from(total)).round() as u32;
        due - std::mem::replace(&mut given, due)
    };
    weights.iter().map(part).collect()
}

impl Scene {
    /// The start state, in id order.
    pub(crate) fn start(&self) -> Vec<Fish> {
        match &self.given {
            Some(given) => given.fish.clone(),
            None => (0..)
                .zip(self.species_by_rank())
                .map(|(id, species)| self.spawn(id, species))
                .collect(),
        }
    }

    /// The species of each fish in turn, when nothing else says.
    pub(super) fn species_by_rank(&self) -> impl Iterator<Item = u32> + use<> {
        let abundances: Vec<_> = self.species.iter().map(|species| species.abundance).collect();
        let counts = apportion(&abundances, self.fish);
        (0..).zip(counts).flat_map(|(species, count)| std::iter::repeat_n(species, count as usize))
    }

    /// The length that the fish `id` starts with, or else that of the first species.
    pub(crate) fn length_of(&self, id: u32) -> f64 {
        let given =
            self.given.as_ref().and_then(|given| given.fish.iter().find(|fish| fish.id == id));
        let usual =
            || self.species[self.species_by_rank().nth(id as usize).unwrap_or(0) as usize].length;
        given.map_or_else(usual, |fish| fish.length.into())
    }

    /// The usual length of the commonest species.
    pub(crate) fn usual_length(&self) -> f64 {
        let abundances: Vec<_> = self.species.iter().map(|species| species.abundance).collect();
        let counted = self.species.iter().zip(apportion(&abundances, self.fish.max(1)));
        counted.max_by_key(|(_, count)| *count).map_or(1.0, |(species, _)| species.length)
    }

    /// A fish somewhere in its species' start region.
    pub(super) fn spawn(&self, id: u32, species: u32) -> Fish {
        let start = &self.species[species as usize].start;
        let draw = |stream| Draw::new(self.seed, stream, id);
        let offset = match start.size {
            None => (draw(Stream::Position).fractions() - 0.5) * self.world.size,
            Some(size) => {
                let root = if self.world.flat { f64::sqrt } else { f64::cbrt };
                let distance = 0.5 * root(draw(Stream::Distance).fractions().x);
                draw(Stream::Position).direction(self.world.flat) * distance * size
            }
        };
        let mut position = start.centre + offset;
        if self.world.boundary == Boundary::Reflect {
            position = position.clamp(-0.5 * self.world.size, 0.5 * self.world.size);
        }
        self.spawn_at(id, species, position)
    }

    /// A fish at `position`, with its species' heading, speed and size.
    pub(crate) fn spawn_at(&self, id: u32, species: u32, position: DVec3) -> Fish {
        let kind = &self.species[species as usize];
        let random = self.random_direction(self.seed, id);
        let heading = match kind.start.heading {
            _ if kind.is_pellet => DVec3::NEG_Y * f64::from(!self.world.flat),
            Heading::Random => random,
            Heading::Mill => DVec3::Y.cross(position - kind.start.centre).normalize_or(random),
            Heading::Along(direction) => direction,
        };
        let spread = 2.0 * Draw::new(self.seed, Stream::Size, id).fractions().x - 1.0;
        let scale = 1.0 + kind.variation * spread;
        Fish {
            id,
            species,
            position: self.wrapped(position).as_vec3().into(),
            velocity: [0.0; 3],
            length: (kind.length * scale) as f32,
            radius: (kind.radius * scale) as f32,
            orientation: Quat::IDENTITY.into(),
            meals: 0,
            state: FishState::Swimming,
            phase: 0,
        }
        .swimming((heading * kind.speed).as_vec3())
    }

    /// Brings a point into a wrapped world. One already there keeps its exact value.
    fn wrapped(&self, point: DVec3) -> DVec3 {
        let outside = point.as_vec3().abs().cmpgt(0.5 * self.world.size.as_vec3());
        DVec3::select(outside, self.world.shortest(point), point)
    }

    /// A unit vector within the world's dimensions, drawn from `seed` and a fish's id.
    pub(crate) fn random_direction(&self, seed: u32, id: u32) -> DVec3 {
        Draw::new(seed, Stream::Heading, id).direction(self.world.flat)
    }

    /// Where in its beat a fish's tail starts, from 0 to 1.
    pub(crate) fn tail_phase(&self, id: u32) -> f64 {
        Draw::new(self.seed, Stream::Tail, id).fractions().x
    }
}

#[cfg(test)]
mod tests {
    use super::Abundance::{Count, Share};
    use super::apportion;

    #[test]
    fn counts_are_served_first_and_shares_split_the_rest() {
        let mixed = [Share(3.0), Count(4), Share(1.0)];
        assert_eq!(apportion(&mixed, 104), [75, 4, 25]);
        assert_eq!(apportion(&mixed, 2), [0, 2, 0]);
        assert_eq!(apportion(&mixed, 0), [0, 0, 0]);
        assert_eq!(apportion(&[Count(1), Count(2), Count(0)], 30), [10, 20, 0]);
        assert_eq!(apportion(&[Share(1.0); 3], 100).iter().sum::<u32>(), 100);
    }
}
