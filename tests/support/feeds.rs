//! Starting scenes that show a feed, and waiting for them to change.

use baitball::{Fish, Scene, Simulation};
use glam::Vec3;

use super::process::{Folder, eventually};
use super::simulation::{gpu, overrides};

/// The three lines that a scene of sites needs.
#[cfg(feature = "full-tests")]
pub const SITES_SCENE: &str = "show = 'sites'\nworld.boundary = 'open'\nflock.rule = 'none'\n";

/// Starts a built-in scene whose feed is a file that holds `data`.
pub fn start_with_feed(scene: &str, data: impl AsRef<[u8]>, set: &[&str]) -> Simulation {
    let (folder, mut overrides) = (Folder::new(), overrides(set));
    overrides.feed = Some(folder.write("data", data).display().to_string());
    Simulation::new(gpu(), &Scene::load(scene, &overrides).unwrap()).unwrap()
}

pub fn speed(fish: &Fish) -> f32 {
    Vec3::from(fish.velocity).length()
}

/// Starts a built-in scene that reads the feed `source` again every 50 ms.
pub fn start_following(scene: &str, source: &str, set: &[&str]) -> Simulation {
    let mut overrides = overrides(&[&["feed.interval=0.05"], set].concat());
    overrides.feed = Some(source.into());
    let mut simulation = Simulation::new(gpu(), &Scene::load(scene, &overrides).unwrap()).unwrap();
    simulation.follow_feed();
    simulation
}

/// Steps the simulation until `holds` is true of it. `what` names the condition in a timeout.
#[track_caller]
pub fn advance_until(simulation: &mut Simulation, what: &str, holds: impl Fn(&Simulation) -> bool) {
    eventually(what, || {
        simulation.advance(10).unwrap();
        holds(simulation).then_some(())
    });
}

pub fn states(simulation: &Simulation) -> Vec<&'static str> {
    simulation.fish().unwrap().iter().map(|fish| fish.state.name()).collect()
}

pub fn is_stale(simulation: &Simulation) -> bool {
    simulation.feed_status().unwrap().stale.is_some()
}
