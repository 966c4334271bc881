//! Leaves out the rows of a site table that are no sites: totals, units, rules and footers.

use super::columns::{NAME, RESPONSE, STATUS, TRAFFIC};
use super::numbers::{COUNTS, MILLISECONDS, Quantity, unit_size};
use super::rows::{Cells, Rows};
use super::status::StatusWords;
use crate::document::{table, text};

/// How the line that an exporter writes under a table starts.
const FOOTERS: [&str; 6] =
    ["generated ", "generated:", "exported ", "exported:", "source:", "note:"];

impl Rows {
    /// Removes the rows that are no data, and gives a warning for the first of each kind.
    pub fn remove_non_data(&mut self, statuses: &StatusWords, warnings: &mut Vec<String>) {
        let sums = self.sums();
        let kind = |(index, (_, cells)): (usize, &(usize, Cells))| {
            self.non_data_kind(index, cells, &sums, statuses)
        };
        let mut kinds = Vec::from_iter(self.rows.iter().enumerate().map(kind));
        // With no other rows to sum up, these are sites that happen to have such names.
        if kinds.iter().all(Option::is_some) {
            for kind in &mut kinds {
                kind.take_if(|kind| *kind == Kind::Summary);
            }
        }
        let mut seen = Vec::new();
        for ((row, cells), kind) in self.rows.iter().zip(&kinds) {
            let Some(kind) = kind.filter(|kind| !seen.contains(kind)) else { continue };
            seen.push(kind);
            let (place, name) = (self.place(*row), text::excerpt(&cells[NAME].text));
            let row = if name.is_empty() { "this row".into() } else { format!("`{name}`") };
            let others = kinds.iter().filter(|other| **other == Some(kind)).count() - 1;
            let others = if others > 0 { format!(", with {others} more") } else { String::new() };
            let fix =
                if kind == Kind::Summary { ". If it is a site, give it another name" } else { "" };
            warnings
                .push(format!("{place}: {row} is {}, and is left out{others}{fix}", kind.name()));
        }
        if kinds.first() == Some(&Some(Kind::Units)) {
            self.response_unit = response_unit(&self.rows[0].1).or(self.response_unit);
        }
        let mut kinds = kinds.iter();
        self.rows.retain(|_| kinds.next() == Some(&None));
    }

    fn non_data_kind(
        &self,
        index: usize,
        cells: &Cells,
        sums: &[f64],
        statuses: &StatusWords,
    ) -> Option<Kind> {
        let name = cells[NAME].text.as_str();
        let figures = || cells.iter().enumerate().skip(1).filter(|(_, cell)| !cell.text.is_empty());
        let is_heading = |role: usize| cells[role].text.eq_ignore_ascii_case(self.heading(role));
        let has_figures = figures().next().is_some();
        let has_digits = || figures().any(|(_, cell)| cell.text.contains(|c: char| c.is_numeric()));
        let has_status = || statuses.is_up(&cells[STATUS].text).flatten().is_some();
        // A total is half of its column's sum, to within its rounding.
        let adds_up = |role: usize| {
            let is_half = |own: f64| own > 0.0 && (2.0 * own - sums[role]).abs() <= 1e-3 * own;
            figure(cells, role).is_some_and(is_half)
        };
        let is_rule = |text: &str| text.len() > 2 && text.chars().all(|c| "-=_:+|─ ".contains(c));
        let is_down = |role: usize| statuses.is_up(&cells[role].text) == Some(Some(false));
        // A response time of 0 is missing, and not a status.
        let has_timed_out = is_down(RESPONSE) && figure(cells, RESPONSE).is_none();
        if self.rows.len() == 1 || !name.is_empty() && (is_down(STATUS) || has_timed_out) {
            None
        } else if has_figures && is_heading(NAME) && figures().all(|(role, _)| is_heading(role)) {
            Some(Kind::Header)
        } else if is_rule(name) && !has_digits() && !has_status() {
            Some(Kind::Rule)
        } else if index == 0 && has_figures && !has_digits() && !has_status() && is_units(cells) {
            Some(Kind::Units)
        } else if !has_figures && is_footer(name) {
            Some(Kind::Footer)
        } else if table::is_summary_label(name) && has_digits() && !has_status()
            || table::is_summary_label(name) && self.rows.len() > 2 && adds_up(TRAFFIC)
            || name.is_empty() && !has_status() && (adds_up(TRAFFIC) || adds_up(RESPONSE))
        {
            Some(Kind::Summary)
        } else {
            None
        }
    }

    /// Returns the sum of the column that has each role.
    fn sums(&self) -> Vec<f64> {
        let sum = |role| self.rows.iter().filter_map(|(_, cells)| figure(cells, role)).sum();
        (0..=TRAFFIC).map(sum).collect()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Header,
    Rule,
    Units,
    Footer,
    Summary,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Header => "the header again",
            Self::Rule => "a ruled line",
            Self::Units => "a row of units",
            Self::Footer => "a footer",
            Self::Summary => "a total or an average",
        }
    }
}

/// Returns a row's response or traffic, taking `1,200` for the larger number.
fn figure(cells: &Cells, role: usize) -> Option<f64> {
    let units = match role {
        RESPONSE => MILLISECONDS,
        TRAFFIC => COUNTS,
        _ => return None,
    };
    let cell = &cells[role];
    let quantity =
        cell.number.map_or_else(|| Quantity::parse(&cell.text, units), Quantity::exact)?;
    Some(quantity.candidates()[1] * quantity.unit.unwrap_or(1.0))
}

/// Returns the size in milliseconds of the unit that a row has in place of a response time.
fn response_unit(cells: &Cells) -> Option<f64> {
    unit_size(MILLISECONDS, &unit_name(cells, RESPONSE))
}

fn unit_name(cells: &Cells, role: usize) -> String {
    cells[role].text.trim_matches(['(', ')', '[', ']']).to_lowercase()
}

/// Returns whether a row without digits is a row of units. One that scales the traffic is not,
/// because leaving it out would change every figure.
fn is_units(cells: &Cells) -> bool {
    let is_scaled = unit_size(COUNTS, &unit_name(cells, TRAFFIC)).is_some_and(|size| size != 1.0);
    !is_scaled && (cells[NAME].text.is_empty() || response_unit(cells).is_some())
}

/// Returns whether a lone cell is an exporter's remark, or a count such as psql's `(3 rows)`.
fn is_footer(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    let is_count =
        cell.starts_with('(') && [" row)", " rows)"].iter().any(|end| cell.ends_with(end));
    is_count || FOOTERS.iter().any(|start| cell.starts_with(start))
}
