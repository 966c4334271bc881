//! The folder of replacement shaders, when it is missing or has files that replace nothing.

use baitball::{Gpu, GpuOptions};

use crate::support::{Folder, Outcome};

fn run(folder: &Folder, shaders: &str, arguments: &str) -> Outcome {
    Outcome::of(folder.command(arguments).env("BAITBALL_SHADERS", shaders))
}

#[test]
fn a_missing_folder_is_refused_by_whatever_opens_a_gpu() {
    let folder = Folder::new();
    for arguments in [
        "bench",
        "run bench",
        "render bench -o a.png",
        "profile bench",
        "sweep bench",
        "capture bench -o a.rdc",
        "baseline record bench b",
        "species show cod -o a.png",
    ] {
        run(&folder, "nowhere", arguments).assert_refused(2, &["nowhere", "BAITBALL_SHADERS"]);
    }
    for arguments in ["scenes", "species list"] {
        assert_eq!(run(&folder, "nowhere", arguments).code, Some(0), "{arguments}");
    }

    let mut options = GpuOptions::default();
    for path in [folder.path("nowhere"), folder.write("file", "")] {
        options.shaders = Some(path);
        let error = Gpu::new(&options).unwrap_err();
        assert!(error.exit_code() == 2 && error.to_string().contains("shader folder"), "{error}");
    }
}

#[test]
fn only_a_file_that_replaces_nothing_gets_a_warning() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("mine/rules")).unwrap();
    let rule = include_str!("../../wgsl/rules/reynolds.wgsl");
    folder.write("mine/rules/reynolds.wgsl", format!("// @include helper.wgsl\n{rule}"));
    for name in
        ["helper.wgsl", ".hidden", "rules/reynolds.wgsl~", "couzin.wgsl", "rules/heyer.wsgl"]
    {
        folder.write(&format!("mine/{name}"), "");
    }
    let outcome = run(&folder, "mine", "run bench --fish 1 --steps 0");
    let [first, second] = Vec::from_iter(outcome.err.lines())[..] else {
        panic!("expected two warnings: {}", outcome.err)
    };
    assert_eq!(outcome.code, Some(0));
    assert!(first.starts_with("warning: mine") && first.contains("`rules/couzin.wgsl`"), "{first}");
    assert!(second.contains("heyer.wsgl") && second.contains("`rules/heyer.wgsl`"), "{second}");
}
