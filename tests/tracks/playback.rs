//! Playing a recording: its metrics, its files and its pictures.

use baitball::{Checkpoint, Overrides, Scene, Simulation, Spawn};
use glam::{Quat, Vec3};

use crate::support::{Folder, alarm_example, gpu, npy};

/// The counts that no recording gives.
const UNKNOWN: [&str; 4] = ["predicted", "born", "eaten", "refused"];
/// The measures that need velocities. At step 0 an array has only those of step 1.
const OF_VELOCITY: [&str; 4] = ["polarisation", "rotation", "mean_speed", "phase"];

/// Two species of varied sizes, of which one eats the other, with a birth and a current.
const REEF: &str = "fish = 120\nsteps = 12\n[world]\nsize = 4\ncurrent = 0.1\n\
    [species.prey]\nlevel = 2\nspeed = 2\nvariation = 0.3\nradius = 0.1\n\
    [species.hunter]\ncount = 6\nlevel = 1\nspeed = 3\nlength = 0.8\nradius = 0.3\n";

fn assert_same_metrics(folder: &Folder, tolerance: f64, has_velocities: bool) {
    let (simulated, played) = (folder.rows("simulated.csv"), folder.rows("played.csv"));
    assert_eq!(simulated.len(), played.len());
    for (step, (simulated, played)) in simulated.iter().zip(&played).enumerate() {
        assert!(simulated.0.keys().eq(played.0.keys()));
        for (column, expected) in &simulated.0 {
            let found = played.text(column);
            let is_excused = !has_velocities
                && step == 0
                && OF_VELOCITY.iter().any(|own| column.starts_with(own));
            let agrees = match (expected.parse::<f64>(), found.parse::<f64>()) {
                _ if UNKNOWN.contains(&column.as_str()) => found.is_empty(),
                (Ok(expected), Ok(found)) => (expected - found).abs() <= tolerance,
                _ => expected == found,
            };
            assert!(agrees || is_excused, "step {step}: {column} is {found}, not {expected}");
        }
    }
}

#[test]
fn a_played_array_gives_the_metrics_of_the_run_that_wrote_it() {
    let folder = Folder::new();
    folder.write("reef.toml", REEF);
    for (boundary, dimensions) in [("open", 2), ("open", 3), ("wrap", 2), ("wrap", 3)] {
        let run = format!(
            "run reef.toml --set world.boundary={boundary} --set world.dimensions={dimensions}"
        );
        let simulated = folder.json(&format!("{run} --metrics simulated.csv --trajectory t.npy"));
        let played =
            folder.json(&format!("{run} --play t.npy --metrics played.csv --trajectory again.npy"));
        assert!(simulated["eaten"].as_u64() > Some(0) && simulated["overlaps"].as_u64() > Some(0));
        assert!(played["eaten"].is_null() && played["species"] == simulated["species"]);
        assert_same_metrics(&folder, 2e-5, false);
        let [first, again] =
            ["t.npy", "again.npy"].map(|name| std::fs::read(folder.path(name)).unwrap());
        assert!(first == again);
    }
}

#[test]
fn a_played_table_gives_them_between_walls_and_at_the_start_too() {
    let folder = Folder::new();
    folder.write("reef.toml", format!("{REEF}[[event]]\nat = 0.1\nspawn = 'hunter'\ncount = 3\n"));
    folder.json("run reef.toml --metrics simulated.csv --trajectory t.csv");
    let outcome =
        folder.run("run reef.toml --play t.csv --metrics played.csv --trajectory again.csv");
    assert_eq!((outcome.code, outcome.err.as_str()), (Some(0), ""));
    assert_same_metrics(&folder, 2e-6, true);
    assert_eq!(folder.read("again.csv"), folder.read("t.csv"));

    // An array names no species, but the scene's events say whose births they are.
    let simulated = folder.json("run reef.toml --trajectory t.npy");
    let played = folder.json("run reef.toml --play t.npy");
    assert!(played["species"] == simulated["species"] && played["species"]["hunter"] == 9);
}

#[test]
fn a_rule_s_state_is_played_from_a_table_and_is_not_made_up_for_an_array() {
    let folder = alarm_example();
    let run = "run alarm.toml --steps 8 --set world.size=10";
    let row = |id: u32| {
        format!("{id},{},0,{},{}\n", 0.1 * f64::from(id), id % 3, f64::from(id % 5) / 4.0)
    };
    folder.write("s.csv", format!("id,x,y,z,fear\n{}", String::from_iter((0..9).map(row))));
    folder.json(&format!("{run} --init s.csv --metrics simulated.csv --trajectory t.csv"));
    folder.json(&format!("{run} --play t.csv --metrics played.csv --trajectory again.csv"));
    assert_same_metrics(&folder, 2e-6, true);
    assert_eq!(folder.read("again.csv"), folder.read("t.csv"));
    assert!(folder.rows("played.csv")[8].number("mean_fear") > 0.0);

    folder.json(&format!("{run} --play t.csv --trajectory t.npy"));
    let report = folder.json(&format!("{run} --play t.npy --metrics played.csv"));
    assert!(report.get("mean_fear").is_none() && !folder.read("played.csv").contains("fear"));
    let render =
        "render alarm.toml --set world.size=10 --size 160x120 --colour-by fear -o f.png --play";
    folder.run(&format!("{render} t.npy")).assert_refused(2, &["coloured by `fear`"]);
    folder.json(&format!("{render} t.csv"));
}

#[test]
fn a_fish_that_is_lost_keeps_its_laps_when_it_is_unwrapped() {
    let folder = Folder::new();
    folder.write(
        "t.csv",
        String::from_iter((0..20).map(|frame| match frame {
            0 => "frame,x,y\n0,-2,0\n".into(),
            9 => String::new(),
            _ => format!("{frame},{},0\n", (frame + 3) % 10 - 5),
        })),
    );
    folder
        .json("run vicsek --set world.size=10 --play t.csv --every 19 --unwrap --trajectory u.csv");
    assert_eq!(
        Vec::from_iter(folder.rows("u.csv").iter().map(|row| row.number("x"))),
        [-2.0, 17.0]
    );
}

#[test]
fn real_and_simulated_schools_go_on_one_plot() {
    let folder = Folder::new();
    circling(&folder);
    folder.json("run --play t.npy --frame-rate 20 --metrics zebrafish.csv");
    let run = "run bench --fish 20 --steps 5 --plot p.svg";
    let points = || {
        let text = folder.read("p.svg");
        let svg = roxmltree::Document::parse(&text).unwrap();
        let lines = svg.descendants().filter_map(|node| node.attribute("points"));
        let count = |points: &&str| [6, 40].contains(&points.split_whitespace().count());
        (lines.filter(count).count(), text.matches("zebrafish").count())
    };
    folder.json(run);
    assert_eq!(points(), (5, 0));
    folder.json(&format!("{run} --plot-with zebrafish.csv"));
    assert_eq!(points(), (10, 5));
    folder.write("other.csv", "time,polarisation\n0,high\n");
    folder
        .run(&format!("{run} --plot-with other.csv"))
        .assert_refused(2, &["other.csv:2", "`high`"]);
    folder
        .run(&format!("{run} --plot-with other.csv --metrics other.csv"))
        .assert_refused(2, &["also an input"]);
}

/// Returns a scene that plays fish on circles, of which the first is lost at the start and the second
/// for a while.
fn circling(folder: &Folder) -> Scene {
    let position = |frame: i32, fish: i32| {
        let angle = 0.05 * f64::from(frame) + f64::from(fish);
        let is_lost = (fish == 0 && frame < 2) || (fish == 1 && (10..15).contains(&frame));
        [angle.cos(), angle.sin()].map(|part| if is_lost { f64::NAN } else { 500.0 + 100.0 * part })
    };
    let values = (0..40).flat_map(|frame| (0..3).flat_map(move |fish| position(frame, fish)));
    let mut overrides = Overrides::default();
    overrides.play = Some(folder.write("t.npy", npy(&[40, 3, 2], values)));
    overrides.tracks.frame_rate = Some(20.0);
    Scene::load("recording", &overrides).unwrap()
}

#[test]
fn tracks_that_fill_a_wrapped_box_are_warned_of_unless_they_wrapped_too() {
    let folder = Folder::new();
    circling(&folder);
    let warns = |flags: &str| {
        let outcome = folder.run(&format!("run vicsek --steps 1 {flags}"));
        assert_eq!(outcome.code, Some(0), "{}", outcome.err);
        outcome.err.contains("across its seams")
    };
    assert!(warns("--play t.npy --fit") && warns("--init t.npy --fit"));
    assert!(!warns("--play t.npy --fit --set world.boundary=reflect"));
    assert!(!warns("--play t.npy --scale 0.001"));
    assert!(!warns("--fish 40 --trajectory own.npy"));
    assert!(!warns("--play own.npy") && !warns("--play own.npy --scale 1"));
}

#[test]
fn fish_that_are_lost_at_first_count_towards_the_box_and_those_born_later_do_not() {
    let folder = Folder::new();
    let corners = [0.7, 0.7, 0.7, -0.7, -0.7, 0.7, -0.7, -0.7];
    let late = [0.7, 0.7].into_iter().chain([f64::NAN; 6]).chain(corners);
    let mut overrides = Overrides::default();
    overrides.play = Some(folder.write("late.npy", npy(&[2, 4, 2], late)));
    // At this density, the box reaches 1 from the centre for four fish, and 0.5 for one.
    let toml = "[world]\ndimensions = 2\ndensity = 1\n[[event]]\nspawn = 'fish'\ncount = 3\n";
    let play = |event: &str, overrides: &Overrides| {
        Scene::parse("s", &format!("{toml}{event}"), overrides).unwrap()
    };
    assert!(!play("key = 'b'", &overrides).warnings().concat().contains("beyond the box"));
    assert!(play("at = 0.01", &overrides).warnings().concat().contains("box of ±[0.5, 0, 0.5]"));
    overrides.tracks.fit = true;
    for event in ["key = 'b'", "at = 0.01"] {
        let fish = Simulation::new(gpu(), &play(event, &overrides)).unwrap().fish().unwrap();
        assert_eq!(fish[0].position, [0.95, 0.0, 0.95], "{event}");
    }
}

#[test]
fn only_a_species_size_makes_overlaps_known_in_a_tank() {
    let folder = Folder::new();
    circling(&folder);
    for (set, is_known) in [("description=length", false), ("Species.fish.Length=9", true)] {
        let report = folder.json(&format!("run --play t.npy --steps 1 --set {set}"));
        assert_eq!(report["overlaps"].is_u64(), is_known, "{set}");
    }
}

#[test]
fn played_fish_turn_and_bank_as_simulated_ones_do() {
    let folder = Folder::new();
    folder.write("one.toml", "fish = 30\n[world]\nsize = 2\nboundary = 'wrap'");
    folder.json("run one.toml --steps 20 --trajectory t.csv");
    let mut overrides = Overrides::default();
    let simulated = Scene::load(folder.path("one.toml"), &overrides).unwrap();
    overrides.play = Some(folder.path("t.csv"));
    let played = Scene::load(folder.path("one.toml"), &overrides).unwrap();
    let [simulated, played] = [simulated, played].map(|scene| {
        let mut simulation = Simulation::new(gpu(), &scene).unwrap();
        simulation.advance(20).unwrap();
        let picture =
            baitball::Picture::take(&simulation, &baitball::Camera::new(&scene), [96, 96]);
        (simulation.fish().unwrap(), picture.unwrap().pixels)
    });
    for (a, b) in simulated.0.iter().zip(&played.0) {
        assert!(Quat::from_array(a.orientation).abs_diff_eq(Quat::from_array(b.orientation), 1e-3));
    }
    // The pictures also show the tails.
    let differing = simulated.1.iter().zip(&played.1).filter(|(a, b)| a != b).count();
    assert!(differing < 20, "{differing}");
}

#[test]
fn lost_fish_leave_and_return_facing_their_way_and_the_recording_loops() {
    let folder = Folder::new();
    let scene = circling(&folder);
    assert_eq!((scene.steps(), scene.dt()), (39, 0.05));
    let mut simulation = Simulation::new(gpu(), &scene).unwrap();
    for step in 0..45 {
        let (fish, metrics) = (simulation.fish().unwrap(), simulation.metrics().unwrap());
        let expected: &[u32] = match step % 40 {
            0..2 => &[1, 2],
            10..15 => &[0, 2],
            _ => &[0, 1, 2],
        };
        assert_eq!(Vec::from_iter(fish.iter().map(|own| own.id)), expected);
        assert!(metrics.step == step && (metrics.mean_speed - 100.0).abs() < 0.1);
        for own in fish.iter().filter(|_| step < 40) {
            let nose = Quat::from_array(own.orientation) * Vec3::Z;
            assert!(nose.dot(Vec3::from(own.velocity).normalize()) > 0.97, "{step}: {own:?}");
        }
        simulation.advance(1).unwrap();
    }
    assert!(Checkpoint::take(&simulation).unwrap_err().to_string().contains("no checkpoints"));
    assert!(simulation.spawn(&Spawn::new("fish", 1)).is_err());
}

#[cfg(all(feature = "full-tests", target_os = "linux"))]
#[test]
fn the_window_plays_loops_and_rewinds_a_recording() {
    let mut desktop = crate::support::desktop::Desktop::open_with(|folder| {
        circling(folder);
        folder.command("--play t.npy --frame-rate 20")
    });
    desktop.await_title(|title| title.contains(" fish"));
    desktop.on_window("windowfocus");
    desktop.await_change(&desktop.screen());
    for (gesture, fish, step) in [
        ("key space r", 2, 0),
        ("key period period period", 3, 3),
        ("key s BackSpace", 2, 0),
        ("key --repeat 41 period", 2, 41),
        ("key period", 3, 42),
    ] {
        desktop.xdotool(gesture);
        let shown = [format!(" {fish} fish"), format!("paused at step {step}")];
        desktop.await_title(|title| shown.iter().all(|part| title.contains(part)));
    }
    desktop.xdotool("key q");
    assert_eq!(desktop.exit_code(), Some(0));
}

#[test]
fn the_commands_play_a_recording_or_say_why_not() {
    let folder = Folder::new();
    circling(&folder);
    let play = "--play t.npy --frame-rate 20";
    let report =
        folder.json(&format!("run {play} --scale 0.5 --plot p.svg --trajectory again.npy"));
    assert!((report["mean_speed"].as_f64().unwrap() - 50.0).abs() < 0.1);
    // Nothing says how large these fish are.
    assert!(report["overlaps"].is_null() && folder.read("p.svg").contains("polarisation"));
    // The fish that is lost at first keeps its column.
    let again = folder.json("run --play again.npy --frame-rate 20 --init-frame 30");
    assert_eq!((again["fish"].as_u64(), again["steps"].as_u64()), (Some(3), Some(9)));
    let film = folder.json(&format!("render {play} --fps 10 --warm-up 19 --size 32x32 -o f.gif"));
    assert_eq!((film["frames"].as_u64(), film["steps"].as_u64()), (Some(11), Some(39)));
    for (command, word) in [
        ("run --steps 40", "ends at step 39"),
        ("run --checkpoint saved", "--checkpoint"),
        ("run --trajectory t.npy", "also an input"),
        ("run --fit", "needs a scene"),
        ("run sites", "come from its data"),
        ("render --frames 99 -o f.gif", "ends at step 39"),
        ("profile --counts 10,20", "--counts"),
    ] {
        folder.run(&format!("{command} {play}")).assert_refused(2, &[word]);
    }
}
