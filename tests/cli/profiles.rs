//! What `profile` reports. How long the passes take is left to the benchmarks.

use serde_json::Value;

use crate::support::Folder;

fn column<'a>(list: &'a Value, key: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|item| &item[key]).collect()
}

fn sum(list: &Value, key: &str) -> f64 {
    column(list, key).iter().map(|value| value.as_f64().unwrap()).sum()
}

#[test]
fn every_pass_of_ocean_is_timed_without_changing_the_run() {
    let folder = Folder::new();
    let report = folder
        .json("profile ocean --fish 3000 --steps 10 --frames 3 --size 64x64 --trace trace.json");
    let passes = ["grid", "flock", "fields", "predict", "integrate", "light", "cull", "draw"];
    assert_eq!(column(&report["passes"], "name"), passes);
    assert!((sum(&report["passes"], "share") - 1.0).abs() < 1e-9);
    assert!(
        0.0 < sum(&report["passes"], "median_ms")
            && sum(&report["passes"], "median_ms") <= sum(&report["passes"], "p95_ms")
    );
    assert!(report["timed_steps"] == 8 && report["cpu_ms_per_frame"].as_f64().unwrap() > 0.0);
    assert_eq!(report["state_hash"], folder.json("run ocean --fish 3000 --steps 10")["state_hash"]);
    assert_eq!(column(&report["cells"], "fish"), [2995, 5]);

    let trace: Value = serde_json::from_str(&folder.read("trace.json")).unwrap();
    let on_thread = |thread: u32| {
        Vec::from_iter(
            trace["traceEvents"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|event| event["ph"] == "X" && event["tid"] == thread),
        )
    };
    assert_eq!([on_thread(1).len(), on_thread(2).len()], [8 + 3, 8 * 5 + 3 * 3]);
    let end = |event: &Value| event["ts"].as_f64().unwrap() + event["dur"].as_f64().unwrap();
    assert!(
        on_thread(2)[..40].windows(2).all(|pair| end(pair[0]) <= pair[1]["ts"].as_f64().unwrap())
    );
}

#[test]
fn memory_cells_and_candidates_are_counted() {
    let folder = Folder::new();
    folder.write("in.csv", "x,y,z\n0.01,0.5,0.5\n0.02,0.5,0.5\n0.03,0.5,0.5\n0.5,0.5,0.5\n");
    let report = folder
        .json("profile bench --init in.csv --set world.size=4 --steps 0 --frames 0 --size 10x10");
    let cells = &report["cells"][0];
    assert_eq!([&cells["cells"], &cells["occupied"], &cells["most_in_a_cell"]], [32 * 4 * 4, 2, 3]);
    // Each of four fish reads all four, and finds three.
    assert_eq!(report["candidates_per_neighbour"], 4.0 / 3.0);
    let bytes = |name: &str| {
        report["memory"].as_array().unwrap().iter().find(|item| item["name"] == name).unwrap()["bytes"].clone()
    };
    assert_eq!(
        [bytes("positions"), bytes("visible"), bytes("depth")],
        [4 * 16, 4 * 8, 10 * 10 * 4 * 4]
    );

    let report = folder.json("profile bench --fish 20000 --steps 2 --frames 0");
    assert!((2.5..4.0).contains(&report["candidates_per_neighbour"].as_f64().unwrap()), "{report}");
}

#[test]
fn several_counts_give_a_table_and_a_plot() {
    let folder = Folder::new();
    let arguments = "profile bench --counts 900,100,300 --steps 3 --frames 1 --size 32x32";
    assert_eq!(column(&folder.json(arguments)["scaling"], "fish"), [100, 300, 900]);
    let table = folder.run(&format!("{arguments} --plot plot.svg")).out;
    let first_words =
        Vec::from_iter(table.lines().skip(2).map(|line| line.split_whitespace().next().unwrap()));
    assert_eq!(first_words, ["fish", "100", "300", "900"]);
    let svg = folder.read("plot.svg");
    let plot = roxmltree::Document::parse(&svg).unwrap();
    assert!(plot.descendants().any(|node| node.text().is_some_and(|text| text.trim() == "flock")));
    assert_eq!(plot.descendants().filter(|node| node.has_tag_name("circle")).count(), 3 * 7);
}

#[test]
fn without_timestamps_whole_submissions_are_timed() {
    let outcome =
        Folder::new().run("profile bench --fish 500 --steps 4 --size 32x32 --no-timestamps --json");
    assert_eq!(column(&outcome.json()["passes"], "name"), ["step", "picture"]);
    assert!(outcome.json()["timestamps"] == false && outcome.err.contains("without timestamps"));
}

#[test]
fn compare_lists_each_choice_fastest_first_with_flags_that_work() {
    let folder = Folder::new();
    let report = folder.json("profile bench --fish 300 --steps 10 --compare");
    let choices = report["choices"].as_array().unwrap();
    assert!(choices.is_sorted_by_key(|choice| choice["ms_per_step"].as_f64()));
    assert_eq!(choices.iter().filter(|choice| choice["default"] == true).count(), 1);
    let hash = |choice: &serde_json::Value| {
        let flags = choice["flags"].as_str().unwrap();
        folder.json(&format!("run bench --fish 300 --steps 3 {flags}"))["state_hash"].clone()
    };
    assert_eq!(choices.len(), 4);
    assert!(choices.iter().map(hash).collect::<Vec<_>>().windows(2).all(|pair| pair[0] == pair[1]));
}
