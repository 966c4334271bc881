//! The file of expected hashes, which `scripts/hashes` writes. A line has the name of a check, a
//! step, and `LABEL=HASH` for each stage of that step. Each operation has a line of its own.

use super::plan::OPERATIONS;
use super::trace::Digest;

const SHIPPED: &str = include_str!("../../assets/verify/hashes.txt");
pub(super) const HEADER: &str =
    "# What `baitball verify` expects. `scripts/hashes` writes this file.\n";

/// The hashes that ship for one check, in order.
pub(super) fn expected(check: &str) -> Vec<Digest> {
    parse(SHIPPED, check).expect("`scripts/hashes` wrote it")
}

fn parse(text: &'static str, check: &str) -> Option<Vec<Digest>> {
    let mut digests = Vec::new();
    for line in text.lines() {
        if let Some(rest) = line.strip_prefix(&format!("{check} ")) {
            let (step, stages) = rest.split_once(' ')?;
            let step = step.parse().ok()?;
            // An operation's name may have spaces.
            for stage in
                if check == OPERATIONS { vec![stages] } else { stages.split(' ').collect() }
            {
                let (label, hash) = stage.split_once('=')?;
                digests.push(Digest { step, label, hash: u64::from_str_radix(hash, 16).ok()? });
            }
        }
    }
    Some(digests)
}

/// The lines of the file for one check.
pub(super) fn lines(check: &str, digests: &[Digest]) -> String {
    let line = |stages: &[Digest]| {
        let word = |Digest { label, hash, .. }: &Digest| format!(" {label}={hash:016x}");
        format!("{check} {}{}\n", stages[0].step, String::from_iter(stages.iter().map(word)))
    };
    digests.chunk_by(|a, b| a.step == b.step && check != OPERATIONS).map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_file_has_every_check_and_nothing_else() {
        let names = crate::verify::check_names();
        assert!(names.iter().all(|name| !expected(name).is_empty()));
        let written = String::from_iter(names.iter().map(|name| lines(name, &expected(name))));
        assert!((HEADER.to_owned() + &written).lines().eq(SHIPPED.lines()));
    }
}
