//! Extracts the cells of a site table from delimited text or from JSON.

use serde_json::Value;

use super::columns::{Columns, TIME};
use super::json::{field, is_json};
use super::monitors::Monitor;
use super::{FeedSettings, entries, timestamps};
use crate::document::table::{Table, unescape_formula};
use crate::document::text;
use crate::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub text: String,
    /// The cell's value if it was a JSON number, whose decimal mark is unambiguous.
    pub number: Option<f64>,
}

impl Cell {
    pub fn from_json(value: Option<&Value>) -> Self {
        match value {
            None | Some(Value::Null) => Self::default(),
            Some(Value::String(text)) => Self { text: text.trim().into(), number: None },
            Some(other) => Self { text: other.to_string(), number: other.as_f64() },
        }
    }
}

/// A row's cell for each role.
pub(super) type Cells = [Cell; 6];

/// A table, cut down to the columns that have a role.
pub(super) struct Rows {
    /// What comes before a row's number in an error: `FILE:` for a line, or `FILE, entry ` for a
    /// JSON entry.
    row_prefix: String,
    pub headings: Vec<String>,
    pub columns: Columns,
    /// The delimiter between cells. JSON counts as comma-separated.
    pub separator: u8,
    /// Each row's number, and its cells.
    pub rows: Vec<(usize, Cells)>,
    pub monitor: Option<Monitor>,
    /// The size in milliseconds of the response's unit, if something besides its heading gives it.
    pub response_unit: Option<f64>,
}

impl Rows {
    pub fn parse(
        file: &str,
        text: String,
        settings: &FeedSettings,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        // JSON allows no remarks, but its error names the cause better than a table's would.
        let is_remark = |line: &&str| ["//", "```"].iter().any(|start| line.starts_with(start));
        let remarks: usize = text.split_inclusive('\n').take_while(is_remark).map(str::len).sum();
        if is_json(&text[remarks..]) {
            Self::from_json(file, &text, settings, warnings)
        } else {
            Self::from_delimited(file, text, settings)
        }
    }

    /// Returns the heading of the column with this role, which is empty if there is none.
    pub fn heading(&self, role: usize) -> &str {
        self.columns.0[role].map_or("", |index| &self.headings[index])
    }

    /// Returns an error that quotes a cell. `rest` finishes the sentence.
    pub fn refuse(&self, index: usize, role: usize, rest: &str) -> Error {
        let (row, cells) = &self.rows[index];
        let [heading, cell] = [self.heading(role), &cells[role].text].map(text::excerpt);
        Error::input(self.place(*row), format!("`{heading}` is `{cell}`, {rest}"))
    }

    /// Returns a row's location, for an error message.
    pub fn place(&self, row: usize) -> String {
        format!("{}{row}", self.row_prefix)
    }

    fn from_delimited(file: &str, text: String, settings: &FeedSettings) -> Result<Self> {
        // This scores a row as the header. If no row has a name column, the widest row wins, so
        // that the error can quote it.
        let score = |separator: u8, cells: &[String]| match Columns::detect(cells, settings).score()
        {
            _ if separator == b' ' => 0,
            0 => cells.iter().filter(|cell| !cell.is_empty()).count().min(99),
            known => 100 * known + usize::from(cells.len() > 1),
        };
        let if_empty = "the table is empty. Give it a `name` column, and a row for each site";
        let table = Table::find(text, score).ok_or_else(|| Error::input(file, if_empty))?;
        let columns = Columns::detect(&table.headings, settings);
        columns.check(&format!("{file}:{}", table.header_line), &table.headings, settings)?;
        // A `date` column is joined to a time column that holds only the time of day.
        let date = table.headings.iter().position(|heading| heading.eq_ignore_ascii_case("date"));
        let mut rows = Vec::new();
        for (line, row) in table.rows() {
            let refuse = |problem: String| Error::input(format!("{file}:{line}"), problem);
            let row = row.map_err(|error| refuse(format!("{error}. Mend the row")))?;
            if row[0].starts_with("# ") {
                continue;
            }
            if row.iter().skip(table.headings.len()).any(|cell| !cell.is_empty()) {
                return Err(refuse(format!(
                    "this row has more cells than the header's {}. Put quotes round any value \
                     with a `{}` in it",
                    table.headings.len(),
                    char::from(table.separator).escape_default()
                )));
            }
            let cell =
                |column: Option<usize>| column.and_then(|index| row.get(index)).unwrap_or("");
            let texts = columns.0.map(cell);
            if texts.iter().any(|text| text.contains('\n'))
                || row.iter().any(|cell| table.holds_rows(cell))
            {
                let problem = "a quote is left open, and swallows the next row. Close it";
                return Err(refuse(problem.into()));
            }
            let mut cells =
                texts.map(|text| Cell { text: unescape_formula(text).into(), number: None });
            if let Some(joined) = timestamps::join(cell(date), &cells[TIME].text) {
                cells[TIME].text = joined;
            }
            rows.push((line, cells));
        }

        let Table { headings, separator, .. } = table;
        Ok(Self {
            row_prefix: format!("{file}:"),
            headings,
            columns,
            separator,
            rows,
            monitor: None,
            response_unit: None,
        })
    }

    fn from_json(
        file: &str,
        text: &str,
        settings: &FeedSettings,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (entries, monitor) = entries::parse(file, text, settings, warnings)?;
        let mut seen = std::collections::HashSet::new();
        let keys = entries.iter().filter_map(Value::as_object).flat_map(|entry| entry.keys());
        let mapped = settings.columns.iter().map(|(_, path)| path);
        let nested = mapped.filter(|path| entries.iter().any(|entry| field(entry, path).is_some()));
        let headings = Vec::from_iter(keys.chain(nested).filter(|key| seen.insert(*key)).cloned());
        let columns = Columns::detect(&headings, settings);
        if !entries.is_empty() {
            columns.check(file, &headings, settings)?;
        }
        let cells = |entry| {
            let mut cells =
                columns.0.map(|at| Cell::from_json(at.and_then(|at| field(entry, &headings[at]))));
            let date = Cell::from_json(field(entry, "date")).text;
            let is_clear =
                |text: &String| matches!(timestamps::parse(text), [Some(a), Some(b)] if a == b);
            if let Some(joined) = timestamps::join(&date, &cells[TIME].text).filter(is_clear) {
                cells[TIME].text = joined;
            }
            cells
        };
        let is_nanoseconds = monitor == Some(Monitor::Gatus)
            && settings.column("response_ms").is_some_and(|path| path.ends_with(".duration"));
        Ok(Self {
            rows: (1..).zip(entries.iter().map(cells)).collect(),
            row_prefix: format!("{file}, entry "),
            headings,
            columns,
            separator: b',',
            monitor,
            response_unit: is_nanoseconds.then_some(1e-6),
        })
    }
}
