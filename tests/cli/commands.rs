//! The command line's contract: reports, files, exit codes.

use crate::support::{Folder, Outcome};

#[test]
fn run_reports_and_writes_its_files() {
    let folder = Folder::new();
    let report = folder.json("run bench --fish 3 --steps 5 --every 2 --state-out s.csv --metrics m.csv --trajectory t.csv");
    assert_eq!([&report["fish"], &report["steps"], &report["over_budget"]], [3, 5, 0]);
    assert!(
        report["ms_per_step"].as_f64().unwrap() > 0.0 && report["gpu_bytes"].as_u64().unwrap() > 0
    );
    assert!(report["adapter"].is_string() && report["state_hash"].as_str().unwrap().len() == 16);

    let columns = "id,species,x,y,z,vx,vy,vz,length,radius,state,name";
    let leading = |name: &str, count: usize| -> Vec<String> {
        let cut = |line: &str| line.split(',').take(count).collect::<Vec<_>>().join(",");
        folder.read(name).lines().skip(1).map(cut).collect()
    };
    assert!(folder.read("s.csv").starts_with(&format!("{columns}\n")));
    assert!(folder.read("s.csv").ends_with(",0.25,0.05,swimming,\n"));
    assert_eq!(leading("s.csv", 2), ["0,fish", "1,fish", "2,fish"]);
    assert!(folder.read("t.csv").starts_with(&format!("step,{columns}\n")));
    assert_eq!(
        leading("t.csv", 2),
        ["0,0", "0,1", "0,2", "2,0", "2,1", "2,2", "4,0", "4,1", "4,2"]
    );
    assert!(folder.read("m.csv").starts_with("step,time,alive,polarisation,rotation"));
    assert_eq!(leading("m.csv", 3), ["0,0,3", "2,0.04,3", "4,0.08,3"]);
    assert_eq!(folder.names(), ["m.csv", "s.csv", "t.csv"]);
}

#[test]
fn a_printed_scene_runs_as_the_built_in_does() {
    let folder = Folder::new();
    let listing = folder.run("scenes").out;
    for name in baitball::Scene::built_in_names() {
        assert!(listing.lines().any(|line| line.starts_with(name)));
        if !cfg!(feature = "full-tests") && !["vivarium", "vicsek", "sites"].contains(&name) {
            continue;
        }
        folder.write("copy.toml", folder.run(&format!("scenes {name}")).out);
        let hash = |scene: &str| {
            folder.json(&format!("run {scene} --fish 50 --steps 2"))["state_hash"].clone()
        };
        assert_eq!(hash(name), hash("copy.toml"));
    }
}

#[test]
fn the_gallery_has_a_picture_of_every_built_in_scene() {
    let docs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let page = std::fs::read_to_string(docs.join("gallery.md")).unwrap();
    for name in baitball::Scene::built_in_names() {
        let picture = format!("gallery/{name}.jpg");
        assert!(page.contains(&picture) && docs.join(&picture).exists(), "{picture}");
    }
}

#[test]
fn adapters_are_listed_and_chosen_by_any_part_of_their_name() {
    let folder = Folder::new();
    let listed = folder.run("adapters").out;
    let best = listed.lines().next().unwrap();
    let mut command = folder.command("run bench --fish 1 --steps 0 --json --adapter");
    assert_eq!(Outcome::of(command.arg(best[1..].to_uppercase())).json()["adapter"], best);
    folder.run("run bench --adapter nonesuch").assert_refused(3, &["nonesuch", best]);
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_adapter_or_display_the_message_says_what_to_do() {
    let folder = Folder::new();
    for arguments in ["run bench", "adapters"] {
        let mut command = folder.command(arguments);
        command
            .env("WGPU_BACKEND", "vulkan")
            .env("VK_ICD_FILENAMES", "none")
            .env("VK_DRIVER_FILES", "none");
        Outcome::of(&mut command).assert_refused(3, &["mesa-vulkan-drivers"]);
    }
    let mut command = folder.command("");
    Outcome::of(command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY"))
        .assert_refused(3, &["baitball render"]);
}

#[test]
fn an_output_that_cannot_be_written_fails_before_the_run() {
    let folder = Folder::new();
    for output in [
        "run bench --state-out",
        "run bench --metrics",
        "run bench --trajectory",
        "render bench -o",
    ] {
        folder
            .run(&format!("{output} missing/out --steps 4000000000"))
            .assert_refused(4, &["missing/out"]);
    }
    folder
        .run("run bench --state-out a.csv --metrics ./a.csv")
        .assert_refused(2, &["a.csv", "its own file"]);
    assert!(folder.names().is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_exits_4_and_a_closed_pipe_is_quiet() {
    let folder = Folder::new();
    folder
        .run("run bench --fish 9 --steps 0 --state-out /dev/full")
        .assert_refused(4, &["/dev/full", "space"]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Outcome::of(folder.command("scenes ocean").stdout(writer)).assert_refused(0, &[]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_the_earlier_file_whole() {
    let folder = Folder::new();
    folder.write("t.csv", "earlier");
    let mut command = folder.command("run bench --fish 500 --steps 4000000000 --trajectory t.csv");
    let mut child = command.stderr(std::process::Stdio::null()).spawn().unwrap();
    let is_long = |name: &String| folder.path(name).metadata().unwrap().len() > 100_000;
    crate::support::eventually("rows to be written", || folder.names().into_iter().find(is_long));
    crate::support::interrupt(&child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((folder.names(), folder.read("t.csv")), (vec!["t.csv".into()], "earlier".into()));
}

#[test]
fn a_shader_error_names_the_original_file_and_line() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("rules")).unwrap();
    folder.write("rules/reynolds.wgsl", "// A rule.\n\nconst BROKEN = ;\n");
    let mut command = folder.command("run bench --fish 1");
    Outcome::of(command.env("BAITBALL_SHADERS", "."))
        .assert_refused(2, &["reynolds.wgsl:3", "BROKEN"]);
}

#[cfg(feature = "full-tests")]
#[test]
fn opengl_simulates_and_draws_what_vulkan_does() {
    let folder = Folder::new();
    folder.json("baseline record ocean b --fish 600 --steps 20 --size 192x108");
    let report =
        Outcome::of(folder.command("baseline check b --json").env("WGPU_BACKEND", "gl")).json();
    assert!(
        report["passed"] == true && report["adapter"].as_str().unwrap().contains("[Gl"),
        "{report}"
    );
}

#[test]
fn no_output_lands_on_an_input() {
    let folder = Folder::new();
    folder.write("in.csv", "x,y,z\n0,0,0\n");
    folder.write("mine", crate::support::bench());
    folder.json("baseline record mine b --fish 5 --steps 2 --size 8x8");
    for arguments in [
        "run bench --init in.csv --metrics in.csv",
        "run bench --init in.csv --checkpoint b/../in.csv",
        "run bench --state-out b/../new.csv --metrics new.csv",
        "profile bench --init in.csv --trace in.csv",
        "render mine -o mine",
        "baseline check b --scene mine --junit mine",
        "baseline check b --junit b/baseline.json",
    ] {
        folder.run(arguments).assert_refused(2, &["its own file"]);
    }
    folder.write("b/baseline.json", "{ \"version\": 1, \"of\": \"another program\" }");
    folder.run("baseline record mine b --fish 5 --steps 2").assert_refused(2, &["in the way"]);
    assert_eq!(folder.json("run bench --init in.csv --steps 1 --state-out in.csv")["fish"], 1);
}

#[test]
fn a_path_with_backslashes_is_read_however_it_is_given() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("tank")).unwrap();
    let run = |set: &str| folder.json(&format!("run bench --fish 9 --steps 2 --set {set}"));
    folder.write("tank/new.wgsl", folder.run("rules reynolds").out);
    let expected = run("flock.rule=tank/new.wgsl")["state_hash"].clone();
    assert_eq!(run(r#"flock.rule=".\tank\new.wgsl""#)["state_hash"], expected);

    // An override reads its file again, and does not take the baseline's copy.
    let set = r"--set flock.rule=tank\new.wgsl";
    folder.json(&format!("baseline record bench b --fish 9 --steps 2 --size 8x8 {set}"));
    folder.write("tank/new.wgsl", folder.read("tank/new.wgsl") + "const BROKEN = ;");
    folder.run(&format!("baseline check b {set}")).assert_refused(2, &["new.wgsl"]);

    folder.write("a.toml", r#"flock.rule = "tank\new.wgsl""#);
    folder.run("run a.toml").assert_refused(2, &[r"tank\new.wgsl", "in single quotes"]);
    folder.run("run sites --feed Q://missing.csv").assert_refused(2, &["cannot read"]);
}

#[cfg(windows)]
#[test]
fn outputs_go_to_the_null_device_and_past_open_files() {
    use std::os::windows::fs::OpenOptionsExt;

    let folder = Folder::new();
    let run = "run bench --fish 2 --steps 1 --state-out";
    folder.json(&format!("{run} NUL"));
    assert!(folder.names().is_empty());

    let reader = std::fs::File::open(folder.write("a.csv", "earlier")).unwrap();
    folder.json(&format!("{run} a.csv"));
    drop(reader);
    // A spreadsheet shares its file with readers alone.
    let _held =
        std::fs::File::options().read(true).share_mode(1).open(folder.path("a.csv")).unwrap();
    folder.run(&format!("{run} a.csv")).assert_refused(4, &["a-1.csv"]);
    assert_eq!(folder.read("a-1.csv"), folder.read("a.csv"));
}

#[cfg(target_os = "linux")]
#[test]
fn outputs_go_through_links_and_follow_on_in_a_redirected_stdout() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("far.csv", folder.path("link.csv")).unwrap();
    let log = std::fs::File::options().append(true).open(folder.write("log", "earlier\n")).unwrap();
    let mut command =
        folder.command("run bench --fish 2 --steps 1 --state-out link.csv --metrics /dev/stdout");
    assert!(command.stdout(log).status().unwrap().success());
    assert!(folder.path("link.csv").is_symlink() && folder.read("far.csv").starts_with("id,"));
    assert!(
        folder.read("log").starts_with("earlier\nstep,")
            && folder.read("log").contains("state_hash")
    );
}
