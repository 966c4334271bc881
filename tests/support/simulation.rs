//! Starting simulations through the library on one shared device, and reading their fish back.

use std::sync::OnceLock;

use baitball::{Gpu, GpuOptions, Overrides, Reads, Scene, Search, Simulation};

use super::process::Folder;
use crate::reference::Fish;

/// Returns the device that the tests share. It walks buffers, as a hardware GPU would, while the
/// binary uses a software adapter's defaults, tiles and textures. So both ways are tested. With
/// `BAITBALL_TEST_TILES` set, as in the second run of `scripts/test --full`, it uses tiles.
pub fn gpu() -> &'static Gpu {
    gpu_with(if wants_tiles() { Search::Tiles } else { Search::Walk })
}

fn wants_tiles() -> bool {
    std::env::var_os("BAITBALL_TEST_TILES").is_some()
}

/// Whether a test that has two sizes takes the larger. Only the first run of the full tests does.
pub fn is_long_form() -> bool {
    cfg!(feature = "full-tests") && !wants_tiles()
}

/// Returns a shared device that reads buffers with this search.
pub fn gpu_with(search: Search) -> &'static Gpu {
    static GPUS: [OnceLock<Gpu>; 2] = [const { OnceLock::new() }; 2];
    GPUS[usize::from(search == Search::Tiles)].get_or_init(|| {
        let mut options = GpuOptions::default();
        (options.reads, options.search) = (Some(Reads::Buffers), Some(search));
        Gpu::new(&options).unwrap()
    })
}

pub fn overrides(set: &[&str]) -> Overrides {
    let mut overrides = Overrides::default();
    overrides.set = set.iter().map(|text| text.to_string()).collect();
    overrides
}

/// Starts a built-in scene with the `KEY=VALUE` overrides in `set`.
pub fn start(name: &str, set: &[&str]) -> Simulation {
    Simulation::new(gpu(), &Scene::load(name, &overrides(set)).unwrap()).unwrap()
}

/// Starts the scene whose text is `toml`.
pub fn start_scene(toml: &str, set: &[&str]) -> Simulation {
    Simulation::new(gpu(), &Scene::parse("test", toml, &overrides(set)).unwrap()).unwrap()
}

/// Starts the scene whose text is `toml`, with exactly these fish.
pub fn start_with(toml: &str, set: &[&str], fish: &[Fish]) -> Simulation {
    let folder = Folder::new();
    let mut overrides = overrides(set);
    overrides.init = Some(folder.write("start.csv", state_csv(fish)));
    Simulation::new(gpu(), &Scene::parse("test", toml, &overrides).unwrap()).unwrap()
}

/// Returns the text of a built-in scene.
pub fn built_in(name: &str) -> &'static str {
    Scene::built_in(name).unwrap()
}

pub fn bench() -> &'static str {
    built_in("bench")
}

/// Returns the text of a state file that holds these fish.
pub fn state_csv(fish: &[Fish]) -> String {
    let row = |fish: &Fish| {
        let (p, v) = (fish.position.as_vec3(), fish.velocity.as_vec3());
        format!("{},{},{},{},{},{},{},{}\n", fish.id, fish.species, p.x, p.y, p.z, v.x, v.y, v.z)
    };
    "id,species,x,y,z,vx,vy,vz\n".to_owned() + &fish.iter().map(row).collect::<String>()
}

/// Reads the fish back in id order, in the form that the reference models take.
pub fn read_fish(simulation: &Simulation) -> Vec<Fish> {
    simulation.fish().unwrap().iter().map(Fish::from).collect()
}

pub fn all_finite(fish: &[Fish]) -> bool {
    fish.iter().all(|fish| fish.position.is_finite() && fish.velocity.is_finite())
}
