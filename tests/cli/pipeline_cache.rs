//! The pipeline cache on disk, which must never change or fail a run.

use std::fs;

use crate::support::{Folder, Outcome};

#[test]
fn the_cache_is_kept_mended_moved_and_turned_off_without_changing_a_run() {
    let folder = Folder::new();
    let run = |cache: &str| {
        let mut command = folder.command("run bench --fish 99 --steps 1 --json");
        command.env("BAITBALL_CACHE", cache);
        if cache.is_empty() {
            command.env("XDG_CACHE_HOME", folder.path("home"));
        }
        let outcome = Outcome::of(&mut command);
        assert!(!outcome.err.contains("cache"), "{}", outcome.err);
        outcome.json()["state_hash"].clone()
    };
    let expected = run("off");
    assert!(folder.names().is_empty());

    assert_eq!(run(""), expected);
    let [Ok(entry)] = &Vec::from_iter(fs::read_dir(folder.path("home/baitball")).unwrap())[..]
    else {
        panic!("there should be one file");
    };
    let (path, whole) = (entry.path(), fs::read(entry.path()).unwrap());
    assert!(entry.file_name().to_string_lossy().starts_with("wgpu_pipeline_cache_vulkan_"));

    let long_ago = std::time::UNIX_EPOCH;
    fs::File::open(&path).unwrap().set_modified(long_ago).unwrap();
    assert_eq!(run("home/baitball"), expected);
    assert_eq!(fs::metadata(&path).unwrap().modified().unwrap(), long_ago);

    fs::write(&path, &whole[..whole.len() - 1]).unwrap();
    assert_eq!(run("home/baitball"), expected);
    assert_eq!(fs::read(&path).unwrap().len(), whole.len());

    folder.write("file", "");
    assert_eq!(run("file/cache"), expected);
}
