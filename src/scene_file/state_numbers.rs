//! Reads the numbers of a state file, in which `1,250` may be 1250 or 1.25.

use std::cell::OnceCell;
use std::str::FromStr;

use crate::document::decimal::Decimal;
use crate::document::table::Table;

/// Parses numbers by the decimal mark that the rest of their column, or else of their file, has.
#[derive(Default)]
pub(super) struct Numbers {
    /// For each column, whether some number needs a point, and whether some needs a comma. Finding
    /// that takes a pass over the file, so it waits for the first ambiguous number.
    marks: OnceCell<Vec<[bool; 2]>>,
    /// The first number that was read without any other to settle its mark.
    guess: OnceCell<String>,
}

impl Numbers {
    /// Parses a cell, which gives `None` if it is no number. `holds_numbers` says which headings
    /// count as evidence. An error holds the two values that the cell may have, the smaller first.
    pub fn parse<T: FromStr>(
        &self,
        cell: &str,
        column: usize,
        table: &Table,
        holds_numbers: impl Fn(&str) -> bool,
    ) -> Result<Option<T>, [f64; 2]> {
        let Some(values) = ambiguous_values(cell) else {
            return Ok(Decimal::Point.parse(cell).or_else(|| Decimal::Comma.parse(cell)));
        };
        let marks = self.marks.get_or_init(|| find_marks(table, holds_numbers));
        let in_file = [0, 1].map(|mark| marks.iter().any(|column| column[mark]));
        let written = if cell.contains('.') { Decimal::Point } else { Decimal::Comma };
        let mark = match (marks[column], in_file, written, table.separator) {
            ([true, false], ..) | (_, [true, false], ..) => Decimal::Point,
            ([false, true], ..) | (_, [false, true], ..) => Decimal::Comma,
            (_, [true, true], ..) | (.., Decimal::Comma, b',') => return Err(values),
            (.., Decimal::Comma, _) | (.., b';') => {
                self.guess.get_or_init(|| format!("`{cell}` is read as {}", values[0]));
                written
            }
            _ => written,
        };
        Ok(mark.parse(cell))
    }

    /// Returns a warning if the mark of some number had to be guessed.
    pub fn warning(&self) -> Option<String> {
        self.guess.get().map(|guess| {
            format!("{guess}. If its mark groups thousands, save the file without grouping")
        })
    }
}

/// Returns both values of a number that has one mark with three digits after it, the nearer to 0
/// first.
fn ambiguous_values(cell: &str) -> Option<[f64; 2]> {
    cell.bytes().nth_back(3).filter(|byte| b".,".contains(byte))?;
    let [a, b]: [f64; 2] = [Decimal::Point.parse(cell)?, Decimal::Comma.parse(cell)?];
    Some(if a.abs() < b.abs() { [a, b] } else { [b, a] })
}

fn find_marks(table: &Table, holds_numbers: impl Fn(&str) -> bool) -> Vec<[bool; 2]> {
    let mut marks = vec![[false; 2]; table.headings.len()];
    let counts = Vec::from_iter(table.headings.iter().map(|heading| holds_numbers(heading)));
    for row in table.rows().filter_map(|(_, row)| row.ok()) {
        for ((cell, marks), _) in row.iter().zip(&mut marks).zip(&counts).filter(|both| *both.1) {
            if let Some(mark) = Decimal::implied_by(cell) {
                marks[usize::from(mark == Decimal::Comma)] = true;
            }
        }
    }
    marks
}

#[cfg(test)]
mod tests {
    use crate::document::gzip::compress;
    use crate::{Overrides, Result, Scene};

    /// Returns each fish's id and x, and the warnings.
    fn read(bytes: impl AsRef<[u8]>) -> Result<(Vec<(u32, f32)>, String)> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("s.csv");
        std::fs::write(&path, bytes).unwrap();
        let overrides = Overrides { init: Some(path), ..Overrides::default() };
        let scene = Scene::parse("scene", "[world]\nsize = 5000", &overrides)?;
        let fish = &scene.model.given.as_ref().unwrap().fish;
        Ok((
            fish.iter().map(|fish| (fish.id, fish.position[0])).collect(),
            scene.warnings().concat(),
        ))
    }

    #[test]
    fn the_other_numbers_settle_whether_a_mark_groups_thousands() {
        let case = include_str!("../../tests/cases/feeds/state-thousands.csv");
        let expected = (vec![(7, 900.0), (2000, 1250.0)], String::new());
        assert_eq!(read(compress(case.as_bytes())).unwrap(), expected);
        for text in [
            case,
            "id;x;y;z\n2.000;1.250;0,5;0,5\n7;900;0,5;0,5\n",
            "id\tx\ty\tz\n2 000\t1'250.0\t0\t0\n7\t900\t0\t0\n",
            "id;x;y;z\n2000;1.250,0;0;0\n7;900;0;0\n",
        ] {
            assert_eq!(read(text).unwrap(), expected, "{text}");
        }
        for text in ["x,y,z\n-1.250,2,3", "x;y;z\n−1,250;0,5;3", "x;y;z\n-1.250;0.5;3"] {
            assert_eq!(read(text).unwrap(), (vec![(0, -1.25)], String::new()), "{text}");
        }
    }

    #[test]
    fn a_mark_that_nothing_settles_is_refused_or_reported() {
        for text in ["x,y,z\n\"1,250\",2,3", "x;y;z\n1,250;0.5;0,5"] {
            let error = read(text).unwrap_err().to_string();
            assert!(error.contains("s.csv:2: `x` is `1,250`") && error.contains("1.25 or 1250"));
        }
        let (fish, warning) = read("x;y;z\n1,250;2;3").unwrap();
        assert!(fish == [(0, 1.25)] && warning.contains("`1,250` is read as 1.25"), "{warning}");
    }

    #[test]
    fn a_total_is_no_fish_and_an_open_quote_hides_none() {
        let (fish, warning) = read("name,x,y,z\na,1,0,0\nb,2,0,0\nTotal,3,0,0\n").unwrap();
        assert!(fish.len() == 2 && warning.contains("s.csv:4: this row is a total"), "{warning}");
        assert_eq!(read("name,x,y,z\na,1,0,0\nb,2,0,0\nTotal,5,0,0\n").unwrap().0.len(), 3);
        assert!(read("x,y,z\n").unwrap().1.contains("no rows"));
        let error = read("x,y,z,name\n1,0,0,\"a\n2,0,0,b\n").unwrap_err().to_string();
        assert!(error.contains("s.csv:2: a quote is left open"), "{error}");
        let noted = "x,y,z,name\n0,0,0,\"seen at\nreef, north, deep\"\n1,0,0,\n";
        assert_eq!(read(noted).unwrap().0.len(), 2);
    }
}
