//! Profiles at several numbers of fish: which numbers to try, and their table.

use super::report::Profile;

/// The frames a second that a number of fish must hold. A frame is one step and one picture.
pub(crate) const FRAME_RATE: f64 = 60.0;
const FIRST_COUNT: u64 = 1000;
/// The search ends when the counts that hold and that do not are within this ratio.
const PRECISION: f64 = 1.1;

/// The search for the most fish that hold the frame rate. It doubles the count until one does not,
/// and then bisects.
#[derive(Debug, Default)]
pub(crate) struct CountSearch {
    /// The most fish that have held, and the fewest that have not.
    pub holds: Option<u64>,
    fails: Option<u64>,
}

impl CountSearch {
    /// Returns the count to try next, or `None` when the search is over.
    pub fn next(&self) -> Option<u64> {
        match (self.holds, self.fails) {
            (None, None) => Some(FIRST_COUNT),
            (None, Some(_)) => None,
            (Some(holds), None) => Some(2 * holds),
            (Some(holds), Some(fails)) => {
                // Two significant digits keep the table readable.
                let middle = holds.midpoint(fails);
                let rounded = middle - middle % 10_u64.pow(middle.ilog10() - 1);
                (fails as f64 > PRECISION * holds as f64 && rounded > holds).then_some(rounded)
            }
        }
    }

    pub fn add(&mut self, count: u64, has_held: bool) {
        *if has_held { &mut self.holds } else { &mut self.fails } = Some(count);
    }
}

/// Formats a table with one row for each profile, to show how the passes scale with the fish.
pub(crate) fn scaling_table(profiles: &[Profile]) -> String {
    let mut names: Vec<&str> = Vec::new();
    for pass in profiles.iter().flat_map(|profile| &profile.passes) {
        if !names.contains(&pass.name.as_str()) {
            names.push(&pass.name);
        }
    }
    let headings = ["fish", "ms a step", "ns a fish"].iter().chain(&names).chain(&["frames/s"]);
    let mut table = String::from_iter(headings.map(|heading| format!("{heading:>11}")));
    for profile in profiles {
        let (fish, ms) = (profile.fish, profile.ms_per_step);
        table += &format!("\n{fish:>11}{ms:>11.3}{:>11.1}", 1e6 * ms / f64::from(fish));
        for name in &names {
            table +=
                &profile.median_ms(name).map_or(format!("{:>11}", "-"), |ms| format!("{ms:>11.3}"));
        }
        table += &format!("{:>11.1}", profile.frame_rate());
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_ends_within_a_tenth_of_the_most_that_hold() {
        for most in [999, 1000, 1099, 1100, 1999, 50_000, 1_024_001, 1_090_000, 123_456_789] {
            let (mut search, mut tries) = (CountSearch::default(), 0);
            while let Some(count) = search.next() {
                search.add(count, count <= most);
                tries += 1;
            }
            assert!(tries <= (most / 1000).max(1).ilog2() + 7, "{most}: {tries}");
            match search.holds {
                Some(holds) => {
                    assert!(holds <= most && most < holds + holds / 8, "{most}: {holds}")
                }
                None => assert!(most < FIRST_COUNT),
            }
        }
    }
}
