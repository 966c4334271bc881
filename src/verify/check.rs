//! Runs a plan, and compares its hashes with those that ship.

use super::cases::CASES;
use super::hashes;
use super::plan::{OPERATIONS, Options, Plan, Run};
use super::report::{Check, Failure, Report};
use super::trace::{self, Digest};
use crate::platform::block_on;
use crate::profile::ProgressFn;
use crate::{Error, Gpu, Result};

/// Runs every check, even after one has failed, because which of them fail points to the cause.
pub(crate) async fn check(
    gpu: &Gpu,
    options: &Options,
    progress: ProgressFn<'_>,
) -> Result<Report> {
    let Plan { has_operations, runs, not_run } = Plan::new(gpu, options);
    let total = runs.len() as u64 + u64::from(has_operations);
    let mut checks = Vec::new();
    progress(0, total)?;
    if has_operations {
        let failures = compare(gpu, OPERATIONS, trace::of_operations(gpu).await)?;
        checks.push(Check { name: OPERATIONS, search: None, reads: None, failures });
    }
    for Run { case, gpu } in &runs {
        progress(checks.len() as u64, total)?;
        let mut failures = compare(gpu, case.name, trace::of_scene(gpu, case).await)?;
        // Each later stage of a scene starts from the one that differed.
        failures.truncate(1);
        let (search, reads) = (Some(gpu.search()), Some(gpu.reads()));
        checks.push(Check { name: case.name, search, reads, failures });
    }
    progress(total, total)?;
    Ok(Report::new(gpu, options, checks, not_run))
}

/// Returns the text of `assets/verify/hashes.txt`, as this adapter computes it.
pub(crate) fn record(gpu: &Gpu, progress: ProgressFn) -> Result<String> {
    if let Some(folder) = gpu.shader_folder() {
        let problem = "the hashes must come from the shipped shaders. Unset BAITBALL_SHADERS";
        return Err(Error::input(folder.display(), problem));
    }
    let mut text = hashes::HEADER.to_owned();
    text += &hashes::lines(OPERATIONS, &block_on(trace::of_operations(gpu))?);
    for (case, done) in CASES.iter().zip(0..) {
        progress(done, CASES.len() as u64)?;
        text += &hashes::lines(case.name, &block_on(trace::of_scene(gpu, case))?);
    }
    Ok(text)
}

fn compare(gpu: &Gpu, check: &str, actual: Result<Vec<Digest>>) -> Result<Vec<Failure>> {
    match actual {
        Ok(actual) => Ok(differences(check, &hashes::expected(check), &actual)),
        // Every input ships in the binary, so one that is refused is a finding, and not bad input.
        Err(Error::Input(message)) if gpu.shader_folder().is_none() => {
            Ok(vec![Failure::refusal(message)])
        }
        Err(error) => Err(error),
    }
}

/// A stage that only one side has is a difference too.
fn differences(check: &str, expected: &[Digest], actual: &[Digest]) -> Vec<Failure> {
    let hash_in = |digests: &[Digest], at: &Digest| {
        let found = digests.iter().find(|own| (own.step, own.label) == (at.step, at.label));
        found.map(|own| own.hash)
    };
    let never_ran = expected.iter().filter(|at| hash_in(actual, at).is_none());
    let difference = |at: &Digest| {
        let hashes = [hash_in(expected, at), hash_in(actual, at)];
        (hashes[0] != hashes[1]).then(|| Failure::difference(check, at, hashes))
    };
    actual.iter().chain(never_ran).filter_map(difference).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::trace::{INPUTS, UNINTERRUPTED};

    /// Another system's `sin` or `cbrt` would change a start or a uniform as these settings do.
    #[cfg(feature = "full-tests")]
    #[test]
    fn a_difference_in_what_the_cpu_computes_is_not_blamed_on_the_gpu() {
        let name = "food-chain";
        for (from, to, step) in [
            ("density = 1.5", "density = 1.500001", 0),
            ("turn_rate = 25", "turn_rate = 25.00001", 0),
            ("[0.4, 2]]", "[0.4, 2], [0.5, 1]]", 10),
        ] {
            let case = CASES.iter().find(|case| case.name == name).unwrap();
            let case =
                crate::verify::cases::Case { toml: case.toml.replace(from, to).leak(), ..*case };
            let gpu = crate::shader_tests::gpu();
            let first = &serde_json::json!(
                compare(&gpu, name, block_on(trace::of_scene(&gpu, &case))).unwrap()
            )[0];
            assert!(first["source"] == "cpu" && first["step"] == step, "{to}: {first}");
        }
    }

    #[test]
    fn a_changed_a_missing_and_an_extra_stage_each_differ_and_are_blamed_on_their_maker() {
        let digest = |step, label, hash| Digest { step, label, hash };
        let expected = [digest(0, INPUTS, 1), digest(1, "grid", 2), digest(1, UNINTERRUPTED, 3)];
        assert!(differences("crowd", &expected, &expected).is_empty());

        let actual = [digest(0, INPUTS, 10), digest(1, "grid", 2), digest(1, "flock", 4)];
        let found = serde_json::json!(differences("crowd", &expected, &actual));
        let column = |key| Vec::from_iter((0..3).map(|row| found[row][key].as_str()));
        assert_eq!(found.as_array().unwrap().len(), 3);
        assert_eq!(column("source"), [Some("cpu"), Some("gpu"), Some("gpu")]);
        assert_eq!(column("pass"), [None, Some("flock"), None]);
        assert_eq!(column("actual"), [Some("000000000000000a"), Some("0000000000000004"), None]);
        assert_eq!(column("expected"), [Some("0000000000000001"), None, Some("0000000000000003")]);
    }
}
