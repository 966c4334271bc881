//! A rule that keeps, as its state, what the search gave it.

use baitball::{Gpu, Scene, Simulation};

use super::process::Folder;
use super::simulation::{overrides, state_csv};
use crate::reference::Fish;

const RULE: &str = "
// @state count = 0
// @state farthest = 0
// @state id_sum = 0
// @state order = 0
struct Sums { count: f32, farthest: f32, id_sum: u32, order: u32 }
fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {
    (*sums).order = hash((*sums).order, other.id + u32(other.weight));
    if other.weight == 1.0 {
        (*sums).count += 1.0;
        (*sums).farthest = max((*sums).farthest, sqrt(other.distance_squared));
        (*sums).id_sum += other.id * other.id;
    }
}
fn steer(sums: Sums, fish: Fish) -> vec3f {
    next_state = State(sums.count, sums.farthest, f32(sums.id_sum & 0xffffffu), f32(sums.order >> 8u));
    return fish.velocity;
}
";

/// The neighbours that one fish was given. All but `order` leave out those that were sampled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Given {
    pub count: usize,
    pub farthest: f64,
    /// The [`id_sum`] of the neighbours.
    pub id_sum: u32,
    /// A hash of every neighbour's id and weight, in the order that they came.
    pub order: u32,
}

/// Returns a checksum of a set of ids.
pub fn id_sum(ids: impl Iterator<Item = u32>) -> u32 {
    ids.fold(0_u32, |sum, id| sum.wrapping_add(id.wrapping_mul(id))) & 0xff_ffff
}

/// Takes one step of the scene `toml` with this rule. Returns what each of `fish` was given, and how
/// many of them were past the budget.
pub fn neighbours_given(gpu: &Gpu, toml: &str, fish: &[Fish]) -> (Vec<Given>, u32) {
    let folder = Folder::new();
    let rule = format!("flock.rule='{}'", folder.write("given.wgsl", RULE).display());
    let mut overrides = overrides(&[&rule]);
    overrides.init = Some(folder.write("start.csv", state_csv(fish)));
    let scene = Scene::parse("test", toml, &overrides).unwrap();
    let mut simulation = Simulation::new(gpu, &scene).unwrap();
    simulation.advance(1).unwrap();
    let given =
        simulation.rule_states().unwrap().into_iter().map(|[count, farthest, ids, order]| Given {
            count: count as usize,
            farthest: farthest.into(),
            id_sum: ids as u32,
            order: order as u32,
        });
    (given.collect(), simulation.over_budget().unwrap())
}
