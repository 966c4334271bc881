//! Delimited text as spreadsheets and people save it: any separator, title rows and remarks.

use std::borrow::Cow;

use csv::StringRecord;

const SEPARATORS: [u8; 5] = *b",;\t| ";
/// The most rows of titles that may stand above the header.
pub(crate) const MAX_TITLE_ROWS: usize = 50;
/// A spreadsheet runs a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// The names that spreadsheets and reports give a row that sums or averages the others.
const SUMMARY_LABELS: &str = "total totals grandtotal subtotal sum summary overall all allsites \
    average averages avg mean median gesamt gesamtergebnis summe mittelwert totale totaal moyenne \
    totalgénéral totalgeneral итого 合计 总计 合計";

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// The text from the header row on.
    pub body: String,
    pub separator: u8,
    /// The cells of the header row, trimmed.
    pub headings: Vec<String>,
    pub header_line: usize,
}

impl Table {
    /// Finds the header: the first row, split at any separator, whose cells `score` best.
    /// Returns `None` when every row scores 0.
    pub fn find(mut text: String, score: impl Fn(u8, &[String]) -> usize) -> Option<Self> {
        let (mut offset, mut best) = (0, (0, 0, None));
        for (line, header_line) in text.split_inclusive('\n').take(MAX_TITLE_ROWS).zip(1..) {
            // NumPy's `savetxt` writes the header as a comment.
            let header = line.trim_start_matches('#');
            for separator in SEPARATORS {
                let row = rows(header, separator).next().and_then(|(_, row)| row.ok());
                let headings = Vec::from_iter(row.iter().flatten().map(String::from));
                let points = score(separator, &headings);
                if points > best.0 {
                    let body = String::new();
                    best = (points, offset, Some(Self { body, separator, headings, header_line }));
                }
            }
            offset += line.len();
        }
        text.drain(..best.1);
        best.2.map(|table| Self { body: text, ..table })
    }

    /// Each row under the header that is neither blank nor a remark, with its line in the file.
    pub fn rows(&self) -> impl Iterator<Item = (usize, csv::Result<StringRecord>)> {
        let under_header = self.rows_in(&self.body).filter(|(lines_before, _)| *lines_before > 0);
        under_header.map(|(lines_before, row)| (self.header_line + lines_before, row))
    }

    /// Each row of `text` that is neither blank nor a remark, with the number of lines before it.
    pub fn rows_in(&self, text: &str) -> impl Iterator<Item = (usize, csv::Result<StringRecord>)> {
        // Text that was copied from Markdown may have a code fence round it.
        let is_remark = |cell: &str| cell.starts_with('#') || cell.starts_with("```");
        let has_data = move |row: &StringRecord| {
            let filled = row.iter().filter(|cell| !cell.is_empty()).count();
            filled > 1 || (filled == 1 && !is_remark(&row[0]))
        };
        rows(text, self.separator).filter(move |(_, row)| row.as_ref().map_or(true, has_data))
    }

    /// Whether a cell has whole rows in it, as it does after a quote that is left open.
    pub fn holds_rows(&self, cell: &str) -> bool {
        let is_row = |line: &str| {
            line.split(char::from(self.separator)).count() >= self.headings.len().max(3) - 1
        };
        cell.lines().skip(1).any(is_row)
    }
}

/// Rows of trimmed cells, each with the number of lines before it.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = (usize, csv::Result<StringRecord>)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
    builder.from_reader(text.as_bytes()).into_records().map(move |row| {
        let start = row.as_ref().map_or_else(csv::Error::position, StringRecord::position);
        // The reader's position is where it began to look, before any empty lines.
        let lines_before = start.map_or(0, |start| {
            let empty =
                text.as_bytes()[start.byte() as usize..].iter().take_while(|&&b| b == b'\n');
            start.line() as usize - 1 + empty.count()
        });
        let aligned = |row: StringRecord| row.iter().filter(|cell| !cell.is_empty()).collect();
        (lines_before, if separator == b' ' { row.map(aligned) } else { row })
    })
}

/// Whether a cell names a total or an average, as `Total` or `Grand total:` does.
pub(crate) fn is_summary_label(cell: &str) -> bool {
    let label = cell.split('(').next().unwrap_or(cell).to_lowercase().replace([' ', ':', '*'], "");
    SUMMARY_LABELS.split_whitespace().any(|known| known == label)
}

fn could_be_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

/// Text that a spreadsheet shows and never runs.
pub(crate) fn escape_formula(text: &str) -> Cow<'_, str> {
    if could_be_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`escape_formula`].
pub(crate) fn unescape_formula(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| could_be_formula(rest)).unwrap_or(cell)
}
