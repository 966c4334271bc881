//! Reads the time column of a site table, and infers the order of the day and the month.

use super::columns::{self, TIME};
use super::numbers::{self, MILLISECONDS, Quantity};
use super::rows::{Cell, Rows};
use super::timestamps;
use crate::Result;
use crate::document::decimal::Decimal;

impl Rows {
    /// Returns each row's time in seconds. The whole column decides whether the day or the month
    /// comes first in a date. A snapshot does not use its times, so it needs only one that is valid,
    /// to show that the column holds times at all.
    pub fn times(&self, mark: Decimal, is_snapshot: bool) -> Result<Vec<Option<f64>>> {
        let default_unit = columns::heading_unit(self.heading(TIME));
        let cells = || self.rows.iter().map(|(_, cells)| &cells[TIME]);
        let quantity = |Cell { text, number }: &Cell| {
            number.map_or_else(|| Quantity::parse(text, MILLISECONDS), Quantity::exact)
        };
        let quantities = Vec::from_iter(cells().map(quantity));
        let mark = numbers::common_mark(quantities.iter().flatten()).unwrap_or(mark);
        let seconds = |quantity: &Quantity| match quantity.unit.or(default_unit) {
            Some(unit) => (quantity.value(mark) * unit / 1e3).min(f64::MAX),
            None => timestamps::from_count(quantity.value(mark)),
        };
        let read = |(cell, quantity): (&Cell, &Option<Quantity>)| match quantity {
            Some(quantity) => [Some(seconds(quantity)); 2],
            None => timestamps::parse(&cell.text),
        };
        let candidates = Vec::from_iter(cells().zip(&quantities).map(read));
        if is_snapshot && candidates.iter().flatten().any(Option::is_some) {
            return Ok(candidates.iter().map(|[one, other]| one.or(*other)).collect());
        }
        let first_invalid = |order: usize| {
            let is_invalid = |(cell, candidates): (&Cell, &[Option<f64>; 2])| {
                candidates[order].is_none() && !numbers::is_blank(&cell.text)
            };
            cells().zip(&candidates).position(is_invalid)
        };
        // Only the time between rows matters, so the order is ambiguous only if it changes that.
        // Rows from a single day read the same either way.
        let gap = |candidates: &[Option<f64>; 2]| Some(candidates[0]? - candidates[1]?);
        let first_gap = candidates.iter().find_map(gap).unwrap_or(0.0);
        let differing = candidates.iter().position(|candidates| {
            gap(candidates).is_some_and(|gap| (gap - first_gap).abs() > 1.0)
        });
        let order = match (first_invalid(0), first_invalid(1), differing) {
            (Some(a), Some(b), _) => {
                let problem = "which is no time. Write seconds, or 2026-05-28 20:26:40";
                return Err(self.refuse(a.max(b), TIME, problem));
            }
            (None, None, Some(index)) => {
                let problem =
                    "where the day or the month may come first. Write dates as 2026-05-28";
                return Err(self.refuse(index, TIME, problem));
            }
            (day_first_fails, ..) => usize::from(day_first_fails.is_some()),
        };
        Ok(candidates.iter().map(|candidates| candidates[order]).collect())
    }
}
