//! What a failed check names: the pass that a change comes from, and a rule's state.

use baitball::{Baseline, CheckOptions, Failure, RecordOptions, Scene};

use crate::support::{Folder, gpu, overrides};

const CIRCLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/rules/circles.toml");

fn record(folder: &Folder, scene: impl AsRef<std::path::Path>, set: &[&str]) -> Baseline {
    let mut options = RecordOptions::default();
    (options.checkpoints, options.size) = (2, [16, 16]);
    let set = overrides(&[&["steps=2", "water.setting=plain"], set].concat());
    Baseline::record(gpu(), &Scene::load(scene, &set).unwrap(), folder.path("b"), &options).unwrap()
}

fn first_failure(baseline: &Baseline, change: &str, portable: bool) -> Option<Failure> {
    let mut options = CheckOptions::default();
    (options.overrides, options.portable) = (overrides(&[change]), portable);
    baseline.check(gpu(), &options).unwrap().first_failure().cloned()
}

#[track_caller]
fn assert_blames(baseline: &Baseline, change: &str, pass: &str) {
    for portable in [false, true] {
        let first = first_failure(baseline, change, portable).expect(change);
        assert_eq!(first.pass.as_deref(), Some(pass), "{change}, portable {portable}: {first}");
    }
}

#[test]
fn a_small_change_of_a_weight_is_blamed_on_flock() {
    let folder = Folder::new();
    let baseline = record(&folder, CIRCLES, &[]);
    assert_blames(&baseline, "flock.repulse=0.0505", "flock");
    assert_blames(&baseline, "species.circle.turn_rate=1", "integrate");
}

/// In each case the steering changes by less than its own tolerance, and `integrate` magnifies it.
#[test]
fn a_change_that_integrate_magnifies_is_blamed_on_its_source() {
    let folder = Folder::new();
    let rule = std::fs::read_to_string(CIRCLES.replace(".toml", ".wgsl")).unwrap();
    let stateless = Vec::from_iter(rule.lines().filter(|line| !line.contains("drift")));
    folder.write("circles.wgsl", stateless.join("\n"));
    let scene = folder.write("circles.toml", std::fs::read(CIRCLES).unwrap());

    let long_step = record(&folder, &scene, &["species.circle.speed=100"]);
    assert_blames(&long_step, "flock.repulse=0.0505", "flock");

    let least_speed =
        ["flock.repulse=1e-6", "species.circle={min_speed=1,speed=2}", "world.boundary=reflect"];
    let least_speed = record(&folder, &scene, &[&least_speed[..], &["fields.wall=1e-7"]].concat());
    assert_blames(&least_speed, "flock.repulse=1.01e-6", "flock");
    assert_blames(&least_speed, "fields.wall=1.1e-7", "fields");
    assert_blames(&least_speed, "species.circle.min_speed=1.001", "integrate");
}

#[test]
fn a_change_to_new_fish_is_blamed_on_spawn() {
    let folder = Folder::new();
    let event = "event=[{spawn='late',at=0,count=50,centre=0,size=2}]";
    let baseline = record(&folder, "bench", &["fish=100", "species.late.count=0", event]);
    assert_blames(&baseline, "event.0.centre=[0.001,0,0]", "spawn");
    assert_blames(&baseline, "species.late.start.heading=[1,0,0]", "spawn");
    assert_blames(&baseline, "species.late.radius=0.01", "spawn");
    assert_blames(&baseline, "flock.cohesion=1.05", "flock");
}

/// This rule's state moves no fish. `gain` changes it for one fish, in the step after `onset`.
const COUNTER: &str = "
// @weight gain = 1
// @weight onset = 0
// @state age = 0
// @state mood = 1
struct Sums { unused: f32 }
fn add_neighbour(sums: ptr<function, Sums>, fish: Fish, other: Neighbour) {}
fn steer(sums: Sums, fish: Fish) -> vec3f {
    next_state.age += 1.0;
    next_state.mood = select(1.0, fish.weights.gain, fish.id == 7u && fish.state.age == fish.weights.onset);
    return fish.velocity;
}";

#[test]
fn a_state_that_moves_no_fish_is_compared_and_named() {
    let folder = Folder::new();
    folder.write("counter.wgsl", COUNTER);
    let scene = folder.write("s.toml", "fish = 20\nflock.rule = 'counter.wgsl'");
    let names_it = |first: Option<Failure>, step| {
        let first = first.expect("the check should fail");
        assert_eq!((first.step, first.fish), (Some(step), Some(7)), "{first}");
        assert!(
            first.message.contains("state `mood`") && !first.message.contains("`age`"),
            "{first}"
        );
        first.pass
    };

    let baseline = record(&folder, &scene, &[]);
    assert_eq!(names_it(first_failure(&baseline, "flock.gain=1.002", true), 1).unwrap(), "flock");
    assert!(first_failure(&baseline, "flock.gain=1.0005", true).is_none());
    names_it(first_failure(&baseline, "flock.gain=1.000001", false), 1);

    // No stored fish shows a difference that lasts for one step between checkpoints.
    let baseline = record(&folder, &scene, &["steps=12", "flock.onset=6"]);
    names_it(first_failure(&baseline, "flock.gain=2", false), 7);
}
