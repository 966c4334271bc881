//! Interprets a site table's cells as measurements, and infers its decimal mark.

use std::collections::{HashMap, HashSet};

use super::columns::{self, NAME, RESPONSE, ROLES, STATUS, TIME, TRAFFIC};
use super::monitors::Monitor;
use super::numbers::{self, COUNTS, MILLISECONDS, Quantity, Units};
use super::records::canonical_name;
use super::rows::{Cell, Cells, Rows};
use super::status::StatusWords;
use super::timestamps::EARLIEST_DATE;
use super::{FeedRecord, FeedSettings, MAX_ENTITIES, SiteSample, Timeline, history};
use crate::document::decimal::Decimal;
use crate::document::text;
use crate::{Error, Result};

/// The longest name that a site may have, in characters.
const MAX_NAME_LENGTH: usize = 1000;

pub(super) fn parse(
    file: &str,
    text: String,
    settings: &FeedSettings,
    warnings: &mut Vec<String>,
) -> Result<Timeline> {
    let text = super::prometheus::table_of_saved_reply(file, text, settings, warnings)?;
    let mut table = Rows::parse(file, text, settings, warnings)?;
    let words = settings.statuses.with(table.monitor.map_or(&[], Monitor::statuses));
    table.remove_non_data(&words, warnings);
    if table.rows.is_empty() {
        return Err(Error::input(file, "the table has no sites. Add a row for each"));
    }
    let names = table.names()?;
    let site_count = HashSet::<&String>::from_iter(&names).len();
    // A row that is repeated with its time does not make a history.
    let timed_names = names.iter().zip(table.rows.iter().map(|(_, cells)| &cells[TIME].text));
    let is_snapshot = HashSet::<_>::from_iter(timed_names).len() == site_count;
    let responses =
        table.quantities(RESPONSE, MILLISECONDS, &words, "a time such as 120 or 1.2 s")?;
    let traffic = table.quantities(TRAFFIC, COUNTS, &words, "a number such as 1200 or 1.2k")?;
    let table_mark = settings
        .decimal
        .or_else(|| numbers::common_mark(responses.iter().chain(&traffic).flatten()));
    let point_unless = |separators: &[u8]| {
        table_mark.or((!separators.contains(&table.separator)).then_some(Decimal::Point))
    };
    // A semicolon separator suggests a decimal comma, so it leaves the mark open. Spreadsheets
    // write tabs in every locale, so for counts a tab leaves it open too.
    let (mark, count_mark) = (point_unless(b";"), point_unless(b";\t"));
    let [response_mark, traffic_mark] = [&responses, &traffic]
        .map(|column| settings.decimal.or_else(|| numbers::common_mark(column.iter().flatten())));
    let default_unit =
        table.response_unit.or(columns::heading_unit(table.heading(RESPONSE))).unwrap_or(1.0);
    let mut times = table.times(mark.unwrap_or(Decimal::Comma), is_snapshot)?;
    let statuses = table.statuses(&words, warnings)?;

    let mut sites = Vec::new();
    for (index, name) in names.into_iter().enumerate() {
        let response = |quantity: Quantity| {
            let (unit, [smaller, larger]) =
                (quantity.unit.unwrap_or(default_unit), quantity.candidates());
            match response_mark.or(mark) {
                // In a unit above milliseconds the smaller value is meant, since no site takes a
                // thousand seconds to respond.
                _ if smaller == larger || unit > 1.0 => Ok(smaller * unit),
                Some(mark) => Ok(quantity.value(mark) * unit),
                None => {
                    let fix = "Add --set feed.decimal=comma, or =point";
                    let problem = format!("which may be {smaller} or {larger}. {fix}");
                    Err(table.refuse(index, RESPONSE, &problem))
                }
            }
        };
        let count = |quantity: Quantity| {
            let number = match (traffic_mark, count_mark) {
                (Some(mark), _) | (None, Some(mark @ Decimal::Point)) => quantity.value(mark),
                // A count is a whole number, unless it has a multiplier such as `k`.
                _ => quantity.candidates()[usize::from(quantity.unit.unwrap_or(1.0) == 1.0)],
            };
            (number * quantity.unit.unwrap_or(1.0)).min(f64::MAX)
        };
        sites.push(SiteSample {
            name,
            // Monitors write 0 when they have no measurement.
            response_ms: responses[index].map(response).transpose()?.filter(|ms| ms.is_normal()),
            traffic: traffic[index].map(count),
            is_up: statuses[index],
        });
    }

    // In a snapshot, small numbers under `time` are more likely to be response times.
    let uses_times =
        site_count < sites.len() || times.iter().flatten().all(|time| *time >= EARLIEST_DATE);
    let mut span = None;
    if site_count < sites.len() {
        warnings.extend(table.repeated_site(&sites, &times));
    }
    if !is_snapshot {
        if table.rows.iter().all(|(_, cells)| !cells[TIME].text.contains(':')) {
            warnings.extend(history::check_numbered_dates(&mut times, file));
        }
        span = history::span(&times, settings, |index| table.place(table.rows[index].0), warnings);
    }
    warnings.extend(
        table.missing_roles(uses_times, settings).map(|missing| format!("{file}: {missing}")),
    );
    let records = sites.into_iter().map(FeedRecord::Site);
    Ok(Timeline::from_history(times.into_iter().zip(records).collect(), span, settings))
}

impl Rows {
    fn names(&self) -> Result<Vec<String>> {
        let names = Vec::from_iter(self.rows.iter().map(|row| canonical_name(&row.1[NAME].text)));
        let mut distinct = HashSet::new();
        for (index, name) in names.iter().enumerate() {
            if name.is_empty() || name.chars().count() > MAX_NAME_LENGTH {
                let fix = format!(
                    "but a name has 1 to {MAX_NAME_LENGTH} characters. Name the site, or remove it"
                );
                return Err(self.refuse(index, NAME, &fix));
            }
            if distinct.insert(name) && distinct.len() > MAX_ENTITIES as usize {
                let problem =
                    format!("this is past the limit of {MAX_ENTITIES} sites. Split the table");
                return Err(Error::input(self.place(self.rows[index].0), problem));
            }
        }
        Ok(names)
    }

    /// Parses the column with this role. `expected` describes a valid cell, for errors.
    fn quantities(
        &self,
        role: usize,
        units: Units,
        words: &StatusWords,
        expected: &str,
    ) -> Result<Vec<Option<Quantity>>> {
        let problem = format!("which is not {expected}. Mend it, or leave it empty");
        // Monitors write -1 for a figure that they could not measure.
        let is_minus_one = |text: &str| {
            let magnitude = text.strip_prefix(['-', '−']).and_then(|n| Quantity::parse(n, units));
            magnitude.is_some_and(|magnitude| magnitude.candidates()[0] == 1.0)
        };
        let read = |(index, (_, cells)): (usize, &(usize, Cells))| {
            let Cell { text, number } = &cells[role];
            match number.map_or_else(|| Quantity::parse(text, units), Quantity::exact) {
                None if is_minus_one(text) => Ok(None),
                // A site that is down may have "timeout" for its figures.
                None if words.is_up(text).is_some_and(|up| up != Some(true)) => Ok(None),
                None => Err(self.refuse(index, role, &problem)),
                quantity => Ok(quantity),
            }
        };
        self.rows.iter().enumerate().map(read).collect()
    }

    /// Returns a warning about the first row that overwrites another. Rows with the same time may
    /// each give some of a site's figures, so they count only if they disagree on its status.
    fn repeated_site(&self, sites: &[SiteSample], times: &[Option<f64>]) -> Option<String> {
        let mut seen = HashMap::new();
        let index = sites.iter().zip(times).position(|(site, time)| {
            let earlier = seen.insert((&site.name, time.map(f64::to_bits)), site.is_up);
            let disagrees =
                |earlier: Option<bool>| earlier.zip(site.is_up).is_some_and(|(a, b)| a != b);
            earlier.is_some_and(|earlier| time.is_none() || disagrees(earlier))
        })?;
        let (place, name) = (self.place(self.rows[index].0), text::excerpt(&sites[index].name));
        let fix = match times[index] {
            None => "A `time` column would replay them",
            Some(_) => "Give each its own time or name",
        };
        Some(format!("{place}: `{name}` is there twice, and the later row wins. {fix}"))
    }

    /// Returns a warning if the status column is empty, or if a role has no column while some
    /// column has no role, since the user probably meant to map one to the other.
    fn missing_roles(&self, uses_times: bool, settings: &FeedSettings) -> Option<String> {
        let is_blank = |cells: &Cells| {
            [STATUS, columns::SECOND_STATUS].iter().all(|&at| numbers::is_blank(&cells[at].text))
        };
        // Prometheus's table has an empty status column when the scene asks for no status.
        let expects_status =
            self.columns.0[STATUS].is_some() && !settings.queries.status.is_empty();
        if expects_status && self.rows.iter().all(|(_, cells)| is_blank(cells)) {
            return Some(format!(
                "`{}` has no value in any row, so it cannot show an outage. Check the export",
                text::excerpt(self.heading(STATUS))
            ));
        }
        let is_used = |index: usize| match self.columns.0.iter().position(|at| *at == Some(index)) {
            Some(role) => role != TIME || uses_times,
            None => columns::is_name(&self.headings[index]),
        };
        let unused = (0..self.headings.len()).filter(|&index| !is_used(index));
        let unused =
            Vec::from_iter(unused.take(8).map(|index| text::excerpt(&self.headings[index])));
        // A known monitor's reply has no more to give, unless its status is missing.
        let roles: &[_] =
            if self.monitor.is_some() { &[STATUS] } else { &[STATUS, RESPONSE, TRAFFIC] };
        let is_missing = |role: usize| match role {
            STATUS => !self.has_status(),
            _ => self.columns.0[role].is_none(),
        };
        let missing = roles.iter().filter(|&&role| is_missing(role));
        let missing = Vec::from_iter(missing.map(|&role| ROLES[role].0));
        let first = missing.first().filter(|_| !unused.is_empty())?;
        Some(format!(
            "no column is taken for `{}`, and these are unused: {}. \
             --set feed.columns.{first}=HEADING maps one",
            missing.join("` or `"),
            unused.join(", ")
        ))
    }
}
