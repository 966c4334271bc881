//! Checks the times of a history, so that a few wrong ones cannot hide the rest.
//!
//! A replay starts at the earliest time. One record that is dated 1970 would therefore leave the
//! others to play in half a century.

use super::timestamps::{self, DAY, EARLIEST_DATE};
use super::{FeedKind, FeedSettings};

const HOUR: f64 = 3600.0;
/// The gap, in seconds, that sets strays apart where they cannot delay the start of a replay.
const WIDE_GAP: f64 = 30.0 * DAY;
/// Strays are at least this many of the history's usual gaps away from the rest.
const GAP_RATIO: f64 = 100.0;
/// The numbers that a spreadsheet gives the days from 2009 to 2064.
const SERIAL_DATES: std::ops::Range<f64> = 40_000.0..60_000.0;

/// Returns the first and the last time that is no stray, and warns of any that are. The times are
/// in seconds, and `place` gives the location of a record from its index.
pub(super) fn span(
    times: &[Option<f64>],
    settings: &FeedSettings,
    place: impl Fn(usize) -> String,
    warnings: &mut Vec<String>,
) -> Option<[f64; 2]> {
    let mut sorted = Vec::from_iter(times.iter().flatten().copied());
    sorted.sort_by(f64::total_cmp);
    // A site stays in view between its records, so it is worth a longer wait than a user.
    let wait = if settings.kind == FeedKind::Sites { DAY } else { HOUR };
    let leading_gap = if settings.replays { wait * settings.speed.max(1.0) } else { WIDE_GAP };
    sorted.drain(..count_strays(&sorted, leading_gap));
    sorted.reverse();
    let replayed_gap = if settings.replays { wait * settings.speed } else { 0.0 };
    sorted.drain(..count_strays(&sorted, WIDE_GAP.max(replayed_gap)));

    let (&last, &first) = sorted.first().zip(sorted.last())?;
    let is_stray = |time: &Option<f64>| time.is_some_and(|time| time < first || time > last);
    if let Some(index) = times.iter().position(is_stray) {
        let others = times.iter().filter(|time| is_stray(time)).count() - 1;
        let others = if others > 0 { format!(", as do {others} more") } else { String::new() };
        let end = if times[index] < Some(first) { "start" } else { "end" };
        warnings.push(format!(
            "{}: this time is far from the others, so it moves to the {end} of the \
             history{others}. Check the clock that wrote it",
            place(index)
        ));
    }
    Some([first, last])
}

/// Returns how many of the first of `times` are strays, which lie more than `min_gap` seconds from
/// the rest. The times are sorted in either direction.
fn count_strays(times: &[f64], min_gap: f64) -> usize {
    let gap = |at: usize| (times[at] - times[at - 1]).abs();
    let is_date = |at: usize| times[at] >= EARLIEST_DATE;
    let mut gaps = Vec::from_iter((1..times.len()).map(gap).filter(|gap| *gap > 0.0));
    gaps.sort_by(f64::total_cmp);
    // The widest gap is the one in question, so it says nothing of what is usual.
    gaps.pop();
    let usual_gap = gaps.get(gaps.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);
    let few = (times.len() / 100).max(3);
    let is_cut = |&count: &usize| {
        let rest = times.len() - count;
        if is_date(count - 1) != is_date(count) {
            // Dates are mixed with plain counts of seconds, and the rarer kind is wrong.
            count <= rest && gap(count) > min_gap.max(WIDE_GAP)
        } else if count < rest {
            is_date(count) && count <= few && gap(count) > min_gap.max(GAP_RATIO * usual_gap)
        } else {
            is_date(count) && times.len() == 2 && gap(count) > min_gap.max(365.0 * DAY)
        }
    };
    (1..times.len()).rev().find(is_cut).unwrap_or(0)
}

/// Reinterprets times that were all written as 20260528, and so were read as seconds. It returns a
/// warning if the times may be a spreadsheet's numbers for dates, which look like seconds too.
pub(super) fn check_numbered_dates(times: &mut [Option<f64>], file: &str) -> Option<String> {
    if times.iter().flatten().all(|&time| timestamps::from_digits(time).is_some()) {
        for time in times.iter_mut() {
            *time = time.and_then(timestamps::from_digits);
        }
        return None;
    }
    times.iter().flatten().all(|time| SERIAL_DATES.contains(time)).then(|| {
        format!(
            "{file}: the times are read as seconds, but may be a spreadsheet's numbers for dates. \
             If they are, format them as 2026-05-28 20:26:40"
        )
    })
}
