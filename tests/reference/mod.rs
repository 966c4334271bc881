//! Double-precision models, written from the formulas in the manual. They test all pairs, and share
//! no code with the library.

mod fields;
mod food_chain;
mod metrics;
mod motion;
pub mod orbits;
mod predict;
mod published;
mod random;
mod reynolds;
mod scene;
mod vrfish;

pub use fields::{Attractor, Fields, Obstacle, wall_slope};
use glam::{DVec3, Vec3};
pub use metrics::{order_parameters, spacing};
pub use predict::{BRAKING, Prediction, View};
pub use published::{couzin, heyer, vicsek};
pub use vrfish::vrfish;

#[derive(Clone, Copy, Debug)]
pub struct Fish {
    pub id: u32,
    pub species: usize,
    pub position: DVec3,
    pub velocity: DVec3,
    pub course: DVec3,
    pub radius: f64,
}

impl Fish {
    pub fn new(id: u32, position: DVec3, velocity: DVec3) -> Self {
        Self { id, species: 0, position, velocity, course: velocity, radius: 0.0 }
    }

    pub fn of(self, species: usize) -> Self {
        Self { species, ..self }
    }
}

impl From<&baitball::Fish> for Fish {
    fn from(fish: &baitball::Fish) -> Self {
        let widen = |vector: [f32; 3]| Vec3::from(vector).as_dvec3();
        Self {
            species: fish.species as usize,
            radius: fish.radius.into(),
            ..Self::new(fish.id, widen(fish.position), widen(fish.velocity))
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Boundary {
    Reflect,
    Wrap,
    Open,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    None,
    Reynolds,
    Vivarium,
}

#[derive(Clone, Debug)]
pub struct Species {
    /// Cohesion, alignment and separation.
    pub own: [f64; 3],
    pub other: [f64; 3],
    pub speeds: [f64; 2],
    pub view_degrees: f64,
    pub turn_degrees_a_second: f64,
    pub max_acceleration: f64,
    pub radius: f64,
    pub hit_offset: f64,
    pub level: Option<u32>,
    pub is_pellet: bool,
    pub fields: Fields,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub dt: f64,
    pub range: f64,
    pub boundary: Boundary,
    /// With no height, the world is 2D.
    pub size: DVec3,
    pub species: Vec<Species>,
    pub rule: Rule,
    pub walls_stop_spheres: bool,
    pub current: DVec3,
    pub bottom_only: bool,
    pub obstacles: Vec<Obstacle>,
    pub attractors: Vec<Attractor>,
    pub prediction: Option<Prediction>,
}

impl Species {
    pub const BENCH: Self = Self {
        own: [1.0, 1.0, 0.05],
        other: [0.0, 0.0, 0.05],
        speeds: [1.0, 1.0],
        view_degrees: 360.0,
        turn_degrees_a_second: 1e6,
        max_acceleration: 1e9,
        radius: 0.05,
        hit_offset: 0.0,
        level: None,
        is_pellet: false,
        fields: Fields::OFF,
    };

    /// Free to take any speed, with a usual one of 1.
    pub const FREE: Self = Self { speeds: [0.0, 2.0], ..Self::BENCH };

    pub fn speed(&self) -> f64 {
        self.speeds[0].midpoint(self.speeds[1])
    }
}

impl Model {
    pub fn bench(boundary: Boundary, size: DVec3) -> Self {
        Self {
            dt: 0.02,
            range: 1.0,
            boundary,
            size,
            species: vec![Species::BENCH],
            rule: Rule::Reynolds,
            walls_stop_spheres: false,
            current: DVec3::ZERO,
            bottom_only: true,
            obstacles: Vec::new(),
            attractors: Vec::new(),
            prediction: None,
        }
    }

    /// With no flocking rule.
    pub fn of(boundary: Boundary, size: DVec3, species: &[Species]) -> Self {
        Self { rule: Rule::None, species: species.into(), ..Self::bench(boundary, size) }
    }

    pub fn is_flat(&self) -> bool {
        self.size.y == 0.0
    }

    /// From one point to another, the short way round.
    pub fn offset(&self, from: DVec3, to: DVec3) -> DVec3 {
        let mut offset = to - from;
        for axis in (0..3).filter(|&axis| self.boundary == Boundary::Wrap && self.size[axis] > 0.0)
        {
            offset[axis] -= self.size[axis] * (offset[axis] / self.size[axis]).round();
        }
        offset
    }

    pub fn step(&self, school: &[Fish]) -> Vec<Fish> {
        let next = |fish: &Fish| {
            let wanted = match self.rule {
                Rule::None => fish.velocity,
                Rule::Reynolds => self.reynolds(fish, school),
                Rule::Vivarium => fish.velocity + self.dt * self.vivarium(fish, school),
            };
            let avoidance: DVec3 = self.warnings(fish, school).iter().sum();
            self.integrate(
                fish,
                wanted + self.dt * (self.fields(fish) + self.food_chain(fish, school) + avoidance),
            )
        };
        school.iter().filter(|fish| self.eater(fish, school).is_none()).map(next).collect()
    }

    /// This model's scene on the GPU.
    pub fn start(&self, fish: &[Fish]) -> baitball::Simulation {
        crate::support::start_with(&self.toml(), &[], fish)
    }

    /// Takes one step on the GPU and here, and compares every fish.
    #[track_caller]
    pub fn assert_step_matches(&self, simulation: &mut baitball::Simulation, tolerance: f64) {
        let expected = self.step(&crate::support::read_fish(simulation));
        simulation.advance(1).unwrap();
        self.assert_same(&crate::support::read_fish(simulation), &expected, tolerance);
    }

    #[track_caller]
    pub fn assert_same(&self, actual: &[Fish], expected: &[Fish], tolerance: f64) {
        assert_eq!(actual.len(), expected.len());
        for (actual, expected) in actual.iter().zip(expected) {
            let spacing = f64::from(f32::EPSILON) * expected.position.abs().max_element();
            assert!(
                (actual.id, actual.species) == (expected.id, expected.species)
                    && self.offset(actual.position, expected.position).length()
                        <= tolerance + spacing
                    && actual.velocity.distance(expected.velocity) <= tolerance,
                "GPU   {actual:?}\nmodel {expected:?}"
            );
        }
    }
}
