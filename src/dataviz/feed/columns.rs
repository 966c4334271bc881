//! Finds which column of a site table has each role, from its headings.

use super::FeedSettings;
use super::numbers::{MILLISECONDS, unit_size};
use crate::document::text;
use crate::{Error, Result};

pub(super) const NAME: usize = 0;
pub(super) const RESPONSE: usize = 1;
pub(super) const TRAFFIC: usize = 2;
pub(super) const STATUS: usize = 3;
pub(super) const TIME: usize = 4;
/// A second column that says whether a site is up, such as a flag beside an HTTP code.
pub(super) const SECOND_STATUS: usize = 5;

/// The headings that are recognised for [`SECOND_STATUS`], with the flags before the codes.
const SECOND_STATUS_HEADINGS: &str = "success issuccess successful probesuccess ok isok up isup \
    online alive available healthy passed state health statuscode httpstatus httpstatuscode httpcode responsecode";

/// Each role, and the headings that are recognised for it, likeliest first. They are written as
/// [`normalise`] leaves them.
pub(super) const ROLES: [(&str, &str); 5] = [
    (
        "name",
        "name sitename site websitename website servicename service monitorname monitor \
         friendlyname hostname host domain instance target endpoint server url",
    ),
    (
        "response_ms",
        "response responsetime resptime resp avgresponsetime averageresponsetime avgresponse \
         latency avglatency loadtime duration ping rtt ttfb rt",
    ),
    (
        "traffic",
        "traffic visits visitors uniquevisitors dailyvisits pageviews views hits requests \
         requestcount rps qps sessions users",
    ),
    (
        "status",
        "status state up isup online alive available health healthy success ok statuscode \
         probesuccess",
    ),
    ("time", "time timestamp datetime date t ts when checkedat"),
];

/// Returns a heading's letters and digits in lower case. If it ends with a time unit, the unit is
/// split off and returned as its size in milliseconds.
fn normalise(heading: &str) -> (String, Option<f64>) {
    let mut spaced = String::new();
    for (previous, next) in " ".chars().chain(heading.chars()).zip(heading.chars()) {
        spaced.extend((previous.is_lowercase() && next.is_uppercase()).then_some(' '));
        spaced.extend(next.to_lowercase());
    }
    let mut words =
        Vec::from_iter(spaced.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()));
    let unit = words.last().and_then(|last| unit_size(MILLISECONDS, last));
    if unit.is_some() && words.len() > 1 {
        words.pop();
        words.pop_if(|word| ["in", "per"].contains(word));
    }
    (words.concat(), unit)
}

/// For each of [`ROLES`] and then [`SECOND_STATUS`], the index of the column that has it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Columns(pub [Option<usize>; 6]);

impl Columns {
    /// Assigns the roles. A mapping in `feed.columns` takes priority over the recognised headings.
    pub fn detect(headings: &[String], settings: &FeedSettings) -> Self {
        let normalised = Vec::from_iter(headings.iter().map(|heading| normalise(heading).0));
        let has = |word: &str| normalised.iter().position(|heading| heading == word);
        let mapped = ROLES.map(|(role, _)| {
            let typed = settings.column(role)?.to_lowercase();
            Some(headings.iter().position(|heading| heading.to_lowercase() == typed))
        });
        let mut found: [_; 5] = std::array::from_fn(|role| {
            let is_free = |index: &usize| !mapped.contains(&Some(Some(*index)));
            let recognised = || ROLES[role].1.split_whitespace().filter_map(has).find(is_free);
            mapped[role].unwrap_or_else(recognised)
        });
        // In Upptime's summary, `time` is the mean response time, and `timeDay` is the last day's.
        let is_upptime = has("slug").and(has("uptime").or(has("url"))).is_some();
        if is_upptime && found[RESPONSE].is_none() && mapped[TIME].is_none() {
            found[RESPONSE] = has("timeday").or(found[TIME].take());
        }
        let is_free = |index: &usize| mapped[STATUS].is_none() && !found.contains(&Some(*index));
        let second = SECOND_STATUS_HEADINGS.split_whitespace().filter_map(has).find(is_free);
        Self(std::array::from_fn(|role| found.get(role).copied().unwrap_or(second)))
    }

    /// Scores how likely these headings are to be the header row. It is 0 without a name column.
    pub fn score(&self) -> usize {
        self.0[NAME].map_or(0, |_| self.0.iter().flatten().count())
    }

    /// Fails if the table has no name column, or lacks a column that the user has mapped.
    pub fn check(&self, place: &str, headings: &[String], settings: &FeedSettings) -> Result<()> {
        let headings = Vec::from_iter(headings.iter().take(30).map(|h| text::excerpt(h)));
        let headings = Vec::from_iter(headings.iter().map(String::as_str));
        for ((role, _), _) in ROLES.iter().zip(self.0).filter(|(_, found)| found.is_none()) {
            let problem = match settings.column(role) {
                Some(typed) => format!(
                    "there is no column `{}`, which `feed.columns.{role}` names. {}",
                    text::excerpt(typed),
                    text::suggest(typed, &headings)
                ),
                None if *role == "name" => format!(
                    "no column names the sites, among: {}. Call one `name`, or add \
                     --set feed.columns.name=HEADING",
                    headings.join(", ")
                ),
                None => continue,
            };
            return Err(Error::input(place, problem));
        }
        Ok(())
    }
}

/// Returns the size, in milliseconds, of the time unit that a heading ends with.
pub(super) fn heading_unit(heading: &str) -> Option<f64> {
    normalise(heading).1
}

/// Returns whether a heading may describe the monitor as well as the site, as `state` does.
pub(super) fn is_vague_status(heading: &str) -> bool {
    ["state", "health"].contains(&normalise(heading).0.as_str())
}

/// Returns whether a heading is empty, or is one more way to name a site.
pub(super) fn is_name(heading: &str) -> bool {
    let heading = normalise(heading).0;
    ROLES[NAME].1.split_whitespace().chain(["", "id", "slug"]).any(|name| name == heading)
}
