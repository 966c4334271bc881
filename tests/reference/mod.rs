//! Double-precision models, written from the formulas in the manual. They test all pairs, and share
//! no code with the library.

mod metrics;
mod motion;
mod reynolds;

use glam::{DVec3, Vec3};
pub use metrics::order_parameters;

#[derive(Clone, Copy, Debug)]
pub struct Fish {
    pub id: u32,
    pub species: usize,
    pub position: DVec3,
    pub velocity: DVec3,
}

impl Fish {
    pub fn new(id: u32, position: DVec3, velocity: DVec3) -> Self {
        Self { id, species: 0, position, velocity }
    }
}

impl From<&baitball::Fish> for Fish {
    fn from(fish: &baitball::Fish) -> Self {
        let widen = |vector: [f32; 3]| Vec3::from(vector).as_dvec3();
        Self {
            species: fish.species as usize,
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

#[derive(Clone, Debug)]
pub struct Species {
    /// Cohesion, alignment and separation.
    pub own: [f64; 3],
    pub other: [f64; 3],
    pub speeds: [f64; 2],
    pub view_degrees: f64,
    pub turn_degrees_a_second: f64,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub dt: f64,
    pub range: f64,
    pub boundary: Boundary,
    /// With no height, the world is 2D.
    pub size: DVec3,
    pub species: Vec<Species>,
}

impl Species {
    pub const BENCH: Self = Self {
        own: [1.0, 1.0, 0.05],
        other: [0.0, 0.0, 0.05],
        speeds: [1.0, 1.0],
        view_degrees: 360.0,
        turn_degrees_a_second: 1e6,
    };
}

impl Model {
    pub fn bench(boundary: Boundary, size: DVec3) -> Self {
        Self { dt: 0.02, range: 1.0, boundary, size, species: vec![Species::BENCH] }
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
        school.iter().map(|fish| self.integrate(fish, self.reynolds(fish, school))).collect()
    }

    /// The same settings as a scene.
    pub fn toml(&self) -> String {
        let Self { dt, range, boundary, size, .. } = self;
        let dimensions = if size.y > 0.0 { 3 } else { 2 };
        let mut toml = format!(
            "dt = {dt:?}\nflock.range = {range:?}\n\
             world = {{ boundary = \"{boundary:?}\", size = {size}, dimensions = {dimensions} }}\n"
        );
        for (index, species) in self.species.iter().enumerate() {
            let Species { speeds: [least, most], view_degrees, turn_degrees_a_second, .. } =
                species;
            toml += &format!(
                "[species.s{index}]\nmin_speed = {least:?}\nmax_speed = {most:?}\n\
                 view_angle = {view_degrees:?}\nturn_rate = {turn_degrees_a_second:?}\n"
            );
            for (index, name) in ["cohesion", "alignment", "separation"].into_iter().enumerate() {
                let (own, other) = (species.own[index], species.other[index]);
                toml += &format!("flock.{name} = {own:?}\nflock.other_{name} = {other:?}\n");
            }
        }
        toml
    }

    /// Takes one step on the GPU and here, and compares every fish.
    #[track_caller]
    pub fn assert_step_matches(&self, simulation: &mut baitball::Simulation, tolerance: f64) {
        let expected = self.step(&crate::support::read_fish(simulation));
        simulation.advance(1).unwrap();
        let actual = crate::support::read_fish(simulation);
        assert_eq!(actual.len(), expected.len());
        for (actual, expected) in actual.iter().zip(&expected) {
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
