//! `sweep` runs a grid of settings, whole or in parts.

use crate::support::{Folder, Outcome, SWEEP, alarm_example};

#[test]
fn each_row_is_the_mean_of_the_run_that_it_names() {
    let folder = Folder::new();
    assert_eq!(folder.json(&format!("{SWEEP} -o s.csv --plot s.svg"))["runs"], 12);
    let rows = folder.rows("s.csv");
    let row = &rows[7];
    assert_eq!(
        ["flock.noise", "world.boundary", "seed"].map(|key| row.text(key)),
        ["2", "reflect", "2"]
    );
    let run = folder.json("run vicsek --fish 60 --steps 20 --set flock.noise=2 --set world.boundary=reflect --seed 2 --metrics m.csv");
    assert_eq!(run["state_hash"], row.text("state_hash"));
    for name in ["polarisation", "nearest_neighbour", "extent"] {
        let mean =
            folder.rows("m.csv")[10..].iter().map(|row| row.number(name)).sum::<f64>() / 11.0;
        assert!((row.number(name) - mean).abs() < 1e-6, "{name}");
    }
    assert!(folder.read("s.svg").contains("world.boundary = reflect"));

    // A wider grid runs only what is new, and two longer axes make a phase diagram.
    let wider =
        folder.json(&format!("{} -o s.csv --plot s.svg", SWEEP.replace("reflect", "reflect,open")));
    assert_eq!([&wider["runs"], &wider["simulated"]], [18, 6]);
    assert!(folder.read("s.svg").contains("milling"));
}

#[test]
fn the_tasks_of_a_job_array_make_the_same_table() {
    let folder = Folder::new();
    folder.json(&format!("{SWEEP} -o whole.csv"));
    for task in ["3", "1", "2"] {
        folder.run(&format!("{SWEEP} -o parts.csv --merge")).assert_refused(2, &["of 12 runs"]);
        let mut command = folder.command(&format!("{SWEEP} -o parts.csv --json"));
        for (name, value) in [("ID", task), ("MIN", "1"), ("MAX", "3"), ("COUNT", "3")] {
            command.env(format!("SLURM_ARRAY_TASK_{name}"), value);
        }
        assert_eq!(Outcome::of(&mut command).json()["simulated"], 4);
    }
    assert_eq!(folder.read("parts.csv"), folder.read("whole.csv"));
}

#[cfg(unix)]
#[test]
fn an_interrupted_sweep_carries_on() {
    let (folder, sweep) =
        (Folder::new(), "sweep vicsek --fish 20 --steps 150 --every 50 --seeds 12");
    let mut child = folder.command(sweep).stderr(std::process::Stdio::null()).spawn().unwrap();
    let is_run =
        |entry: std::fs::DirEntry| entry.path().extension().is_some_and(|end| end == "json");
    crate::support::eventually("a run", || {
        folder.path("sweep.runs").read_dir().ok()?.flatten().any(is_run).then_some(())
    });
    crate::support::interrupt(&child);
    assert!(child.wait().unwrap().code() == Some(130) && !folder.path("sweep.csv").exists());
    assert!((1..12).contains(&folder.json(sweep)["simulated"].as_u64().unwrap()));
    folder.json(&format!("{sweep} -o whole.csv"));
    assert_eq!(folder.read("sweep.csv"), folder.read("whole.csv"));
}

#[test]
fn an_edited_rule_never_meets_its_earlier_results() {
    let (folder, sweep) = (alarm_example(), "sweep alarm.toml --fish 30 --steps 2");
    assert_eq!([(); 2].map(|()| folder.json(sweep)["simulated"].clone()), [1, 0]);
    folder.write("alarm.wgsl", folder.read("alarm.wgsl").replace("0.8", "0.7"));
    assert_eq!(folder.json(sweep)["simulated"], 1);
}

#[test]
fn a_slip_is_refused_before_anything_runs() {
    let folder = Folder::new();
    for (arguments, words) in [
        ("--set flock.noise=1,2,lots", "flock.noise=lots"),
        ("--set flock.noise=[1,2,3]", "without brackets"),
        ("--set flock.noise=1,2 --set flock.noise=3", "twice"),
        ("--set flock.noise=0:1:1e-3 --seeds 1000", "limit of 100000"),
        ("--set fish=10,20 --fish 5", "would win"),
        ("--seeds 0", "--seeds"),
        ("--warm-up 9 --steps 5", "only 5 steps"),
        ("--plot p.pdf", ".svg or .png"),
    ] {
        folder.run(&format!("sweep vicsek {arguments}")).assert_refused(2, &[words]);
    }
    assert!(folder.names().is_empty());
}
