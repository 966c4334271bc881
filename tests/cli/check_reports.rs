//! What a check says about its inputs, its recorded files and its time budgets.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, Outcome};

const SMALL: &str = "--steps 1 --size 16x16 --checkpoints 2";
const RULE: &str = include_str!("../../wgsl/rules/reynolds.wgsl");
const SPECIES: &str = include_str!("../../assets/species/sardine.toml");
const SCENE: &str =
    "water.setting = 'plain'\nflock.rule = 'own.wgsl'\nspecies.fish.look = 'look.toml'\n";
const FILES: [(&str, &str); 3] = [("reef.toml", SCENE), ("look.toml", SPECIES), ("own.wgsl", RULE)];

/// Records `project/reef.toml`, which names a rule and a species, as `project/b`.
fn recorded_project() -> Folder {
    let folder = Folder::new();
    fs::create_dir(folder.path("project")).unwrap();
    for (name, text) in FILES {
        folder.write(&format!("project/{name}"), text);
    }
    let scene = folder.path("project/reef.toml");
    folder.json(&format!("baseline record {} project/b --fish 9 {SMALL}", scene.display()));
    folder
}

#[test]
fn each_form_of_the_report_says_what_ran() {
    let folder = recorded_project();
    fs::create_dir_all(folder.path("mine/rules")).unwrap();
    folder.write("mine/rules/reynolds.wgsl", RULE);
    let check = |flags: &str| {
        let mut command = folder.command(&format!("baseline check project/b --seed 1 {flags}"));
        Outcome::of(command.env("BAITBALL_SHADERS", "mine"))
    };
    let lines = [
        ("scene", "reef.toml (the recorded copy)"),
        ("rule", "own.wgsl (the recorded copy)"),
        ("set", "fish=9"),
        ("set", "steps=1"),
        ("set", "seed=1"),
        ("shader", "mine/rules/reynolds.wgsl"),
    ];
    let text = check("--junit report.xml").out;
    let expected = String::from_iter(lines.map(|(name, value)| format!("{name:<7} {value}\n")));
    assert!(text.starts_with(&expected), "{text}");
    let xml = folder.read("report.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let properties =
        xml.descendants().filter_map(|node| node.attribute("name").zip(node.attribute("value")));
    assert_eq!(Vec::from_iter(properties), lines);

    let report = check("--scene project/reef.toml --json").json();
    let expected = json!({
        "scene": "project/reef.toml",
        "scene_is_recorded": false,
        "rule": "project/own.wgsl",
        "rule_is_recorded": false,
        "overrides": ["fish=9", "steps=1", "seed=1"],
        "init": null,
        "shaders": ["mine/rules/reynolds.wgsl"],
        "warnings": [],
    });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(report.get(name), Some(value), "{name}");
    }
}

#[test]
fn a_changed_file_gets_a_warning_in_any_checkout() {
    let folder = recorded_project();
    assert!(!folder.read("project/b/baseline.json").contains(folder.path("").to_str().unwrap()));
    fs::rename(folder.path("project"), folder.path("clone")).unwrap();
    let warnings = |flags: &str| -> Vec<String> {
        let mut report = folder.json(&format!("baseline check clone/b {flags}"));
        serde_json::from_value(report["warnings"].take()).unwrap()
    };
    for (name, text) in FILES {
        folder.write(&format!("clone/{name}"), text.replace('\n', "\r\n"));
    }
    assert_eq!(warnings(""), [""; 0]);

    for (name, text) in FILES {
        folder.write(&format!("clone/{name}"), format!("{text}\n"));
    }
    // Accepting the recorded copy does not forget where it came from.
    let accepted = folder.run("baseline check clone/b --accept").err;
    assert_eq!(
        accepted.matches("differs from the recorded copy").count(),
        FILES.len(),
        "{accepted}"
    );
    let changed = warnings("--junit report.xml");
    assert_eq!(changed.len(), FILES.len(), "{changed:?}");
    for (warning, (name, _)) in changed.iter().zip(FILES) {
        assert!(warning.starts_with(&format!("clone/{name} differs")), "{warning}");
        assert!(warning.ends_with("--scene clone/reef.toml"), "{warning}");
        assert!(folder.read("report.xml").contains(warning));
    }
    assert_eq!(warnings("--scene clone/reef.toml"), [""; 0]);

    fs::rename(folder.path("clone/b"), folder.path("alone")).unwrap();
    assert_eq!(folder.json("baseline check alone")["warnings"], json!([]));
}

#[test]
fn a_changed_state_file_and_an_absolute_path_get_warnings() {
    let folder = Folder::new();
    let rule = folder.write("own.wgsl", RULE);
    folder.write("it's.csv", "x,y,z\n0,0,0\n1,0,0\n");
    let flags = format!("--init it's.csv --set flock.rule={} {SMALL}", rule.display());
    let recorded = folder.run(&format!("baseline record bench b {flags}")).err;
    assert!(recorded.contains("by its absolute path"), "{recorded}");

    folder.write("it's.csv", "x,y,z\n0,0,0\n");
    let report = folder.json("baseline check b --scene bench");
    let warnings: Vec<String> = serde_json::from_value(report["warnings"].clone()).unwrap();
    assert!(warnings[0].ends_with(r"add --init 'it'\''s.csv'"), "{warnings:?}");
    assert!(warnings.len() == 2 && warnings[1].contains("by its absolute path"), "{warnings:?}");
}

#[test]
fn accepting_a_plain_scene_over_an_exact_baseline_gets_a_warning() {
    let folder = Folder::new();
    folder.json(&format!("baseline record bench b --fish 9 --set exact=true {SMALL}"));
    let accepted = folder.run("baseline check b --accept --set exact=false").err;
    assert!(accepted.contains("the baseline was exact and now is not"), "{accepted}");
}

#[test]
fn the_advice_on_a_missed_budget_replaces_it() {
    let folder = Folder::new();
    let budgets = "--budget flock=1e-9 --budget grid=1e-9 --budget integrate=1e9";
    folder.json(&format!("baseline record bench b --fish 99 {SMALL} {budgets}"));
    let outcome = folder.run("baseline check b --json --junit report.xml");
    let (_, advice) = outcome.err.split_once("leave out --junit and add ").expect(&outcome.err);
    folder.json(&format!("baseline check b {advice}"));

    // Timing the passes again would depend on the machine's load, so the budgets are read instead.
    let manifest: Value = serde_json::from_str(&folder.read("b/baseline.json")).unwrap();
    let checks = outcome.failure_report()["checks"].take();
    let failures = checks.as_array().unwrap().iter().map(|check| &check["failure"]);
    let missed = Vec::from_iter(failures.filter(|failure| !failure.is_null()));
    assert!(missed.len() == 2 && manifest["budgets_ms"]["integrate"] == 1e9, "{missed:?}");
    for failure in missed {
        let taken = failure["message"].as_str().unwrap().split(' ').nth(2).unwrap();
        let budget = manifest["budgets_ms"][failure["pass"].as_str().unwrap()].as_f64().unwrap();
        assert!(budget > taken.parse().unwrap(), "{budget} for {failure}");
    }

    let report = folder.json("baseline check b --portable --budget flock=1e-9");
    assert!(report["notes"].to_string().contains("time budgets do not apply"), "{report}");
}
