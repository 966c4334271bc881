//! Baselines of exact scenes, and checks in which only one of the two scenes is exact.

use serde_json::Value;

use crate::support::{Driver, Folder, Outcome, alarm_example};

const SMALL: &str = "--steps 20 --size 32x18 --checkpoints 2 --set water.setting=plain";

fn has_check(report: &Value, name: &str) -> bool {
    report["checks"].as_array().unwrap().iter().any(|check| check["name"] == name)
}

#[test]
fn an_exact_baseline_demands_identity_on_every_driver() {
    let folder = alarm_example();
    let record = format!("baseline record alarm.toml b --fish 300 --set exact=true {SMALL} --json");
    Outcome::of(&mut Driver::Lavapipe.command(&folder, &record)).json();
    let flags = ["--portable --search walk", "--reads buffers", "--search walk", "--portable"];
    for (driver, flags) in Driver::ALL.into_iter().zip(flags) {
        let check = format!("baseline check b {flags} --json");
        let report = Outcome::of(&mut driver.command(&folder, &check)).json();
        assert!(report["exact"] == true && has_check(&report, "every step to 20"), "{report}");
        assert!(!report["notes"].to_string().contains("tolerances"), "{report}");
    }

    // No tolerance would see a change of a millionth.
    let check = "baseline check b --portable --json --set dt=0.02000002";
    let report = Outcome::of(&mut Driver::CurrentLavapipe.command(&folder, check)).failure_report();
    assert!(report["first_failure"]["step"] == 1 && report["first_failure"]["fish"].is_u64());
}

#[test]
fn tolerances_and_statistics_apply_when_only_one_side_is_exact() {
    let folder = Folder::new();
    for (recorded, checked, note) in
        [(true, false, "this scene is not"), (false, true, "the baseline is not")]
    {
        folder.json(&format!("baseline record bench b --fish 99 --set exact={recorded} {SMALL}"));
        let manifest: Value = serde_json::from_str(&folder.read("b/baseline.json")).unwrap();
        assert_eq!(manifest["statistics"]["alive"]["tolerance"].is_null(), recorded);

        let check = format!("baseline check b --set exact={checked}");
        let report = folder.json(&check);
        assert!(report["exact"] == false && report["notes"].to_string().contains(note), "{report}");
        let births = "--set event={spawn='fish',at=0.16,count=100} --json";
        let report = folder.run(&format!("{check} {births}")).failure_report();
        let message = report["first_failure"]["message"].as_str().unwrap();
        assert!(message.contains("the mean of alive is 199"), "{message}");
    }
}
