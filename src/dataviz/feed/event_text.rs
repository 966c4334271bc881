//! Splits the text of an event feed into events. It may be JSON Lines, a JSON list or a table.

use serde_json::{Map, Value};

use super::FeedSettings;
use super::event_fields;
use super::json::is_json;
use crate::document::table::{self, Table, unescape_formula};

/// What databases and data frames write in a table's cell for a missing value.
const NULLS: [&str; 7] = ["null", "NULL", "\\N", "NaN", "None", "n/a", "N/A"];

#[derive(Clone, Debug)]
pub(super) enum Layout {
    Json,
    /// A table, of which only the header is kept.
    Table(Table),
}

impl Layout {
    /// Returns the layout of text that is not blank, and the part of the text after any header.
    pub fn detect<'a>(text: &'a str, settings: &FeedSettings) -> (Self, &'a str) {
        let lines = || text.split_inclusive('\n');
        let before_json = lines().take_while(|line| !is_json(line));
        let head = String::from_iter(before_json.take(table::MAX_TITLE_ROWS));
        let known = |cells: &[String]| {
            cells.iter().filter(|cell| event_fields::is_known(cell, settings)).count()
        };
        let has_json = lines().any(is_json);
        // A line of a log above the first event must not pass for a header.
        let score = |separator: u8, cells: &[String]| match known(cells) {
            _ if separator == b' ' => 0,
            0 | 1 if has_json => 0,
            0 => usize::from(cells.len() > 1),
            known => 2 * known + usize::from(cells.len() > 1),
        };
        match Table::find(head, score) {
            None => (Self::Json, text),
            Some(table) => {
                let header_end = lines().take(table.header_line).map(str::len).sum();
                (Self::Table(Table { body: String::new(), ..table }), &text[header_end..])
            }
        }
    }

    /// Calls `take` with each JSON value or row in `text`, or with the reason that it cannot be
    /// read. The first argument counts the lines before it.
    pub fn split(&self, text: &str, mut take: impl FnMut(usize, Result<Value, String>)) {
        match self {
            Self::Json => split_json(text, take),
            Self::Table(table) => {
                for (lines_before, row) in table.rows_in(text) {
                    let row = row.map_err(|error| error.to_string());
                    take(lines_before, row.and_then(|row| event_of_row(table, &row)));
                }
            }
        }
    }
}

/// A value may span lines. After a fault, reading resumes at the next line.
fn split_json(text: &str, mut take: impl FnMut(usize, Result<Value, String>)) {
    let (mut rest, mut lines_before) = (text, 0);
    loop {
        let start = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
        lines_before += rest[..rest.len() - start.len()].matches('\n').count();
        if start.is_empty() {
            return;
        }
        let mut values = serde_json::Deserializer::from_str(start).into_iter::<Value>();
        let value = start.starts_with(['{', '[']).then(|| values.next()?.ok()).flatten();
        let length = match value {
            Some(_) => values.byte_offset(),
            None => start.find('\n').unwrap_or(start.len()),
        };
        take(lines_before, value.ok_or_else(|| "this line is not JSON".into()));
        lines_before += start[..length].matches('\n').count();
        rest = &start[length..];
    }
}

/// Returns a row as an object with a key for each heading.
fn event_of_row(table: &Table, row: &csv::StringRecord) -> Result<Value, String> {
    let headings = &table.headings;
    if row.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
        return Err(format!("this row has more cells than the header's {}", headings.len()));
    }
    if row.iter().any(|cell| table.holds_rows(cell) && !is_json(cell)) {
        return Err("a quote is left open, and swallows the next rows".into());
    }
    if row.len() == 1 && headings.len() > 1 {
        return Err("this row has only one cell".into());
    }
    if row.iter().eq(headings) {
        return Err("this row is the header again".into());
    }
    let is_figure = |cell: &str| cell.is_empty() || cell.parse::<f64>().is_ok();
    if table::is_summary_label(&row[0]) && row.iter().skip(1).all(is_figure) {
        return Err("this row is a total".into());
    }
    let mut event = Map::new();
    for (heading, cell) in headings.iter().zip(row).filter(|(_, cell)| !NULLS.contains(cell)) {
        let nested = is_json(cell).then(|| serde_json::from_str(cell).ok()).flatten();
        event.entry(heading).or_insert(nested.unwrap_or_else(|| unescape_formula(cell).into()));
    }
    Ok(event.into())
}
