//! Captures with the real RenderDoc, and replays them.

use std::process::Command;

use crate::support::renderdoc::replay_debugging;
use crate::support::{Folder, Outcome};

#[test]
fn a_capture_of_ocean_has_named_passes_and_buffers_and_an_indirect_draw() {
    let release =
        std::env::var("BAITBALL_RELEASE").expect("`scripts/test --full` builds it and says where");
    for (binary, fish) in [(env!("CARGO_BIN_EXE_baitball"), None), (&release, Some(42))] {
        let folder = Folder::new();
        let mut command = Command::new(binary);
        command
            .current_dir(folder.path(""))
            .args("capture ocean --steps 2 --size 320x180 --reads buffers --json".split(' '))
            .args(fish.iter().flat_map(|_| ["--search", "walk"]));
        let outcome = Outcome::of(command.args([
            "--set",
            "description=\"it's\"",
            "-o",
            "the ocean's frame.rdc",
        ]));
        let report = outcome.json();
        assert!(
            !outcome.err.contains(binary) && !outcome.err.contains('\u{1e}'),
            "{}",
            outcome.err
        );
        assert_eq!(
            (&report["steps"], folder.names()),
            (&3.into(), vec!["the ocean's frame.rdc".into()])
        );

        let replay = replay_debugging(&folder.path("the ocean's frame.rdc"), fish);
        let list = |key: &str| {
            Vec::from_iter(
                replay[key].as_array().unwrap().iter().map(|name| name.as_str().unwrap()),
            )
        };
        let top_level = list("top_level");
        assert_eq!(top_level[..2], ["before grid", "grid"]);
        assert!(!top_level.iter().any(|name| name.starts_with("vkCmd")), "{top_level:?}");
        for (key, wanted) in [
            ("markers", "grid flock fields predict integrate light cull draw post composite"),
            (
                "buffers",
                "positions motions bodies sorted_positions broad_phase_data cell_starts census draws visible",
            ),
            (
                "pipelines",
                "count_cells place flock fields_and_hunt predict integrate cull render/fish.wgsl",
            ),
        ] {
            assert!(
                wanted.split(' ').all(|name| list(key).contains(&name)),
                "{key}: {:?}",
                list(key)
            );
        }
        // RenderDoc numbers what has no name.
        let is_numbered = |name: &&str| name.ends_with(|last: char| last.is_ascii_digit());
        assert!(
            !list("buffers").iter().chain(&list("pipelines")).any(is_numbered),
            "{}",
            replay["buffers"]
        );
        assert!(
            list("timed").iter().any(|path| path.ends_with("fields/fields_and_hunt")),
            "{:?}",
            list("timed")
        );
        let in_step = |path: &&str| {
            ["grid/", "flock/", "fields/", "predict/", "integrate/"]
                .iter()
                .any(|pass| path.contains(pass))
        };
        assert_eq!(list("timed").into_iter().filter(in_step).count(), 15, "{:?}", list("timed"));
        let fish_drawn =
            replay["indirect_fish"].as_array().unwrap().iter().map(|count| count.as_u64().unwrap());
        assert!((30_000..=50_000).contains(&fish_drawn.sum::<u64>()));
        let source = replay["source"].as_str().unwrap();
        let (_, rule) = source.split_once("// ======== wgsl/rules/").unwrap();
        assert!(rule.split("// ========").next().unwrap().contains("fn add_neighbour"));
        assert!(source.contains("// ======== wgsl/sim/flock.wgsl, from line "));
        if let Some(id) = fish {
            assert_debugged(&replay["debugged"], id);
        }
    }
}

/// The debugger must have run the rule for this fish, and got the velocity that the adapter did.
fn assert_debugged(debugged: &serde_json::Value, id: u32) {
    assert_eq!(debugged["id"], id);
    assert!(debugged["functions"].as_array().unwrap().contains(&"add_neighbour".into()));
    for axis in 0..3 {
        let [steered, wanted] =
            ["steered", "wanted"].map(|key| debugged[key][axis].as_f64().unwrap());
        assert!((steered - wanted).abs() < 1e-4, "{debugged}");
    }
}

#[test]
fn a_launcher_that_fails_is_quoted() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::new();
    let script = "#!/bin/sh\necho Launching\necho 'Failed to inject' >&2\nexit 7";
    let launcher = folder.write("renderdoccmd", script);
    std::fs::set_permissions(launcher, PermissionsExt::from_mode(0o755)).unwrap();
    Outcome::of(folder.command("capture ocean -o a.rdc").env("PATH", folder.path("")))
        .assert_refused(3, &["renderdoccmd: Failed to inject", "exit status: 7"]);
}

#[test]
fn errors_come_back_through_the_launcher() {
    let folder = Folder::new();
    let mistyped = folder.run("capture ocaen -o a.rdc");
    mistyped.assert_refused(2, &["`ocean`?"]);
    assert_eq!(mistyped.err, folder.run("run ocaen").err);
    folder.run("capture ocean -o missing/a.rdc").assert_refused(4, &["missing/a.rdc"]);
    Outcome::of(folder.command("capture ocean -o a.rdc").env("PATH", ""))
        .assert_refused(2, &["apt install renderdoccmd"]);
}
