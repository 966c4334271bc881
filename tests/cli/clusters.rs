//! A sweep under the variables that Slurm and MPI launchers set, and the choice among identical
//! adapters.

use crate::support::{Folder, Outcome};

/// Runs a sweep of four runs. `environment` holds `NAME=VALUE` pairs between spaces.
fn sweep(folder: &Folder, environment: &str, flags: &str) -> Outcome {
    let mut command =
        folder.command(&format!("sweep vicsek --fish 10 --steps 2 --seeds 4 --json {flags}"));
    Outcome::of(command.envs(environment.split(' ').filter_map(|pair| pair.split_once('='))))
}

/// Returns how many runs a process simulated, and how many were finished when it ended.
fn counts(outcome: &Outcome) -> [u64; 2] {
    ["simulated", "finished"].map(|field| outcome.json()[field].as_u64().unwrap())
}

/// Asserts that four processes simulate one run each, and that the last writes the table.
fn assert_one_run_each(environment: impl Fn(u64) -> String) {
    let folder = Folder::new();
    for index in 0..4 {
        assert_eq!(counts(&sweep(&folder, &environment(index), "")), [1, index + 1]);
    }
    assert_eq!(folder.rows("sweep.csv").len(), 4);
}

#[test]
fn a_lone_rank_says_what_is_left_and_its_advice_finishes_it() {
    let (folder, shell) = (Folder::new(), "SLURM_PROCID=0 SLURM_LOCALID=0 SLURM_STEP_NUM_TASKS=4");
    for (flags, simulated) in [("", 1), ("--part 1/1", 0)] {
        let outcome = sweep(&folder, shell, flags);
        assert_eq!(counts(&outcome), [simulated, 1]);
        for words in ["rank 0 of 4 (SLURM_PROCID)", "the 3 left", "with --ignore-launcher"] {
            assert!(outcome.err.contains(words), "{}", outcome.err);
        }
    }
    sweep(&folder, shell, "--merge").assert_refused(2, &["1 of 4", "with --ignore-launcher"]);
    let outcome = sweep(&folder, shell, "--ignore-launcher");
    assert_eq!((counts(&outcome), folder.rows("sweep.csv").len()), ([3, 4], 4));
}

#[test]
fn ranks_divide_a_part_unless_the_launcher_is_ignored() {
    for (flag, each) in [("", 1), ("--ignore-launcher", 2)] {
        let folder = Folder::new();
        for rank in 0..2 {
            let environment = format!("OMPI_COMM_WORLD_RANK={rank} OMPI_COMM_WORLD_SIZE=2");
            let outcome = sweep(&folder, &environment, &format!("--part {}/2 {flag}", rank + 1));
            assert_eq!(counts(&outcome), [each, each * (rank + 1)]);
            assert_eq!(outcome.err.contains("Ranks divide a --part"), each == 1, "{}", outcome.err);
        }
    }
}

#[test]
fn the_ranks_of_mpich_under_slurm_take_one_run_each() {
    assert_one_run_each(|rank| {
        format!(
            "SLURM_PROCID={} SLURM_LOCALID=0 SLURM_STEP_NUM_TASKS=2 \
             PMI_RANK={rank} PMI_SIZE=4 MPI_LOCALRANKID={}",
            rank / 2,
            rank % 2
        )
    });
}

#[test]
fn the_tasks_of_a_listed_array_take_one_run_each() {
    let task =
        |id| format!("$ID={id} $MIN=0 $MAX=12 $STEP=1 $COUNT=4").replace('$', "SLURM_ARRAY_TASK_");
    assert_one_run_each(|index| task(4 * index));
    let folder = Folder::new();
    sweep(&folder, &task(5), "").assert_refused(2, &["task 5", "--array=0-3"]);
    sweep(&folder, &task(5), "--merge").assert_refused(2, &["0 of 4 runs"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_second_of_two_identical_adapters_can_be_chosen() {
    let folder = Folder::new();
    // The Vulkan loader takes each copy of a driver's library for a driver of its own.
    let library = std::path::Path::new(crate::support::SWIFTSHADER);
    let manifests = ["a", "b"].map(|name| {
        let copy = folder.path(&format!("{name}.so"));
        std::fs::copy(library.with_file_name("libvk_swiftshader.so"), &copy).unwrap();
        let driver = serde_json::json!({ "library_path": copy, "api_version": "1.3.0" });
        let manifest = serde_json::json!({ "file_format_version": "1.0.0", "ICD": driver });
        folder.write(&format!("{name}.json"), manifest.to_string()).display().to_string()
    });
    let run = |arguments: &str| {
        let mut command = folder.command(arguments);
        command.env("WGPU_BACKEND", "vulkan").env("VK_ICD_FILENAMES", manifests.join(":"));
        Outcome::of(command.env_remove("VK_DRIVER_FILES").env("SLURM_JOB_GPUS", "0"))
    };
    let listed = run("adapters --json").json();
    let name = listed["adapters"][1].as_str().unwrap();
    assert_eq!(listed["choices"], serde_json::json!([format!("{name} #1"), format!("{name} #2")]));
    assert_eq!(run("run vicsek --fish 1 --steps 0 --json --adapter #2").json()["adapter"], name);
    run("run vicsek --adapter #3").assert_refused(3, &["`#3`", &format!("{name} #2")]);
    assert!(run("sweep vicsek --fish 1 --steps 0").err.contains("Slurm gave this job a GPU"));
}
