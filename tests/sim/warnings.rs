//! What a run says when it cannot do what it was asked. The library's unit tests cover the warnings
//! that need no step.

use baitball::{Checkpoint, Overrides, Scene, Simulation};
use glam::DVec3;

use crate::reference::Fish;
use crate::support::{Folder, gpu, read_fish, start_with, state_csv};

/// Returns a folder with `scene.toml`, whose rule has these bodies for its two functions.
fn with_rule(scene: &str, add_neighbour: &str, steer: &str) -> Folder {
    let folder = Folder::new();
    let rule = format!(
        "// @weight sectors = 64\n// @state memory = 1\nstruct Sums {{ turns: f32 }}\n\
         fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {{ {add_neighbour} }}\n\
         fn steer(sums: Sums, fish: Fish) -> vec3f {{ {steer} }}"
    );
    folder.write("rule.wgsl", rule);
    folder.write("scene.toml", format!("flock.rule = 'rule.wgsl'\n{scene}"));
    folder
}

fn run(folder: &Folder, steps: u32) -> Simulation {
    let scene = Scene::load(folder.path("scene.toml"), &Overrides::default()).unwrap();
    let mut simulation = Simulation::new(gpu(), &scene).unwrap();
    simulation.advance(steps).unwrap();
    simulation
}

#[track_caller]
fn assert_warnings(actual: &[String], expected: &[&str]) {
    let matches = |(warning, words): (&String, &&str)| warning.contains(words);
    assert!(
        actual.len() == expected.len() && actual.iter().zip(expected).all(matches),
        "{actual:#?}"
    );
}

/// From step 3, fish 40 and up divide by zero. From step 5, all do. Only fish 7 spoils its state.
const DIVIDES_BY_ZERO: &str = "
    let is_sound = census.step < 2u || (census.step < 4u && fish.id < 40u);
    next_state.memory = 1.0 / (f32(fish.id) - 7.0);
    return fish.velocity / f32(is_sound);";

#[test]
fn results_that_are_not_finite_are_counted_and_ignored_and_survive_a_checkpoint() {
    let scene = "species = { fish.count = 50, food = { count = 9, pellet = true } }";
    let simulation = run(&with_rule(scene, "", DIVIDES_BY_ZERO), 4);
    assert!(crate::support::all_finite(&read_fish(&simulation)));
    let mut resumed = Checkpoint::take(&simulation).unwrap().resume(gpu()).unwrap();
    resumed.advance(1).unwrap();
    let expected = [
        "rule.wgsl returned a velocity that is not finite 70 times, first for fish 40 in step 3",
        "not finite in `next_state` 5 times, first for fish 7 in step 1",
    ];
    assert_warnings(&resumed.warnings().unwrap(), &expected);
}

#[test]
fn a_long_loop_gives_the_right_answer_or_a_warning() {
    let scene = "world = { boundary = 'open', size = 1 }\nflock.range = 10\nflock.budget = 16384\n\
                 species.fish = { speed = 1, min_speed = 0, max_speed = 5000 }";
    let retina = "for (var i = 0.0; i < fish.weights.sectors; i += 1.0) { (*sums).turns += 1.0; }";
    let steer = "return fish.heading * sums.turns / fish.weights.sectors;";
    let speeds_of = |fish: u32| {
        let simulation = run(&with_rule(&format!("fish = {fish}\n{scene}"), retina, steer), 1);
        let is_wrong = |own: &Fish| (own.velocity.length() - f64::from(fish - 1)).abs() > 0.01;
        (
            read_fish(&simulation).into_iter().filter(is_wrong).count(),
            simulation.warnings().unwrap(),
        )
    };
    match speeds_of(1500) {
        (0, warnings) => assert_warnings(&warnings, &[]),
        (1500, warnings) => {
            assert_warnings(&warnings, &["cut loops short 1500 times, first for fish 0 in step 1"])
        }
        (wrong, warnings) => panic!("{wrong} are wrong: {warnings:?}"),
    }
    #[cfg(feature = "full-tests")]
    assert_eq!(speeds_of(60), (0, Vec::new()));
}

#[test]
#[cfg(feature = "full-tests")]
fn a_rules_speed_that_the_default_limits_override_is_reported() {
    let warnings = |limits: &str, factor: f64| {
        let scene = format!("fish = 20\nspecies.fish = {{ speed = 2, {limits} }}");
        let steer = format!("return fish.heading * fish.speed * {factor:?};");
        run(&with_rule(&scene, "", &steer), 2).warnings().unwrap()
    };
    assert_warnings(&warnings("", 2.0), &["other than the species' `speed` 40 times"]);
    assert_warnings(&warnings("max_speed = 3", 0.5), &["40 times"]);
    assert_warnings(&warnings("max_speed = 3", 2.0), &[]);
    assert_warnings(&warnings("", 1.05), &[]);

    let rare = "species = { shark.count = 2, cod.count = 600 }";
    let folder =
        with_rule(rare, "", "return fish.velocity * select(1.0, 3.0, fish.species == 0u);");
    assert_warnings(&run(&folder, 2).warnings().unwrap(), &["4 times"]);
}

#[test]
#[cfg(feature = "full-tests")]
fn every_command_passes_a_rules_fault_on() {
    let folder = with_rule("fish = 50\nsteps = 4", "", DIVIDES_BY_ZERO);
    let words = "not finite 20 times, first for fish 40";
    let outcome = folder.run("run scene.toml --json");
    assert!(outcome.json()["non_finite"] == 20 && outcome.json()["cut_short"] == 0);
    assert!(outcome.err.contains("warning: ") && outcome.err.contains(words), "{}", outcome.err);
    // The second sweep takes its runs from the cache.
    let commands = [
        "render scene.toml --size 16x16 -o p.png",
        "sweep scene.toml --seeds 2",
        "sweep scene.toml --seeds 2",
        "baseline record scene.toml b --size 16x16",
        "baseline check b",
    ];
    for command in commands {
        let outcome = folder.run(command);
        let printed = outcome.out + &outcome.err;
        assert!(outcome.code == Some(0) && printed.contains(words), "{command}: {printed}");
    }
    let swept = folder.run("sweep couzin-swarm --fish 9 --steps 1 --set flock.orientation=2,99");
    assert!(swept.err.contains("`flock.orientation` is 99"), "{}", swept.err);
}

const DRIFTING: &str = "world.boundary = 'open'\nflock.rule = 'none'";

fn warnings_of_start(scene: &str, fish: &[Fish]) -> Vec<String> {
    let (folder, mut overrides) = (Folder::new(), Overrides::default());
    overrides.init = Some(folder.write("start.csv", state_csv(fish)));
    Scene::parse("test", scene, &overrides).unwrap().warnings().into()
}

#[test]
fn a_given_start_that_is_too_far_out_or_too_fast_is_reported() {
    let at = |id, x, speed| Fish::new(id, x * DVec3::X, speed * DVec3::X);
    let far = [at(0, 1e5, 1.0), at(1, 3e5, 1.0), at(2, 6e5, 1.0)];
    assert_warnings(&warnings_of_start(DRIFTING, &far), &["start.csv: `fish` can be 6.000e5"]);
    let mixed = [at(0, 0.0, 1.0), at(1, 1.0, 3.0), at(2, 2.0, 0.0), at(3, 3.0, 0.99)];
    assert_warnings(&warnings_of_start(DRIFTING, &mixed), &["start.csv: 2 fish have a speed"]);
    assert_warnings(&warnings_of_start(DRIFTING, &[at(0, 4000.0, 1.0)]), &[]);
}

#[test]
fn a_fish_that_swims_too_far_out_is_reported_and_is_right_until_then() {
    // From 8,192 on, a step of 0.02 is rounded by up to 2.4%.
    let start = DVec3::new(8191.0, 0.0, 0.0);
    let mut simulation = start_with(DRIFTING, &[], &[Fish::new(0, start, DVec3::X)]);
    simulation.advance(40).unwrap();
    assert!((read_fish(&simulation)[0].position.distance(start) / 0.8 - 1.0).abs() < 0.02);
    assert_warnings(&simulation.warnings().unwrap(), &[]);
    simulation.advance(20).unwrap();
    assert_warnings(&simulation.warnings().unwrap(), &["by step 60, `fish` can be 8.192e3"]);
}
