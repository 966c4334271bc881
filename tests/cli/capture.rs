//! Captures with the real RenderDoc, and replays them.

use std::process::Command;

use crate::support::renderdoc::replay;
use crate::support::{Folder, Outcome};

#[test]
fn a_capture_of_ocean_has_named_passes_and_buffers_and_an_indirect_draw() {
    let release =
        std::env::var("BAITBALL_RELEASE").expect("`scripts/test --full` builds it and says where");
    for binary in [env!("CARGO_BIN_EXE_baitball"), &release] {
        let folder = Folder::new();
        let mut command = Command::new(binary);
        command
            .current_dir(folder.path(""))
            .args("capture ocean --steps 2 --size 320x180 --reads buffers --json".split(' '));
        let report = Outcome::of(command.args([
            "--set",
            "description=\"it's\"",
            "-o",
            "the ocean's frame.rdc",
        ]))
        .json();
        assert_eq!(
            (&report["steps"], folder.names()),
            (&3.into(), vec!["the ocean's frame.rdc".into()])
        );

        let replay = replay(&folder.path("the ocean's frame.rdc"));
        let list = |key: &str| {
            Vec::from_iter(
                replay[key].as_array().unwrap().iter().map(|name| name.as_str().unwrap()),
            )
        };
        for (key, wanted) in [
            ("markers", "grid flock fields predict integrate light cull draw"),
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
        assert_eq!(list("timed").into_iter().filter(in_step).count(), 13, "{:?}", list("timed"));
        let instances = replay["indirect_instances"]
            .as_array()
            .unwrap()
            .iter()
            .map(|count| count.as_u64().unwrap());
        assert!((30_000..=50_000).contains(&instances.sum::<u64>()));
        assert!(replay["source"].as_str().unwrap().contains("fn add_neighbour"));
    }
}

#[test]
fn errors_come_back_through_the_launcher() {
    let folder = Folder::new();
    folder.run("capture ocaen -o a.rdc").assert_refused(2, &["`ocean`?"]);
    folder.run("capture ocean -o missing/a.rdc").assert_refused(4, &["missing/a.rdc"]);
    Outcome::of(folder.command("capture ocean -o a.rdc").env("PATH", ""))
        .assert_refused(2, &["apt install renderdoccmd"]);
}
