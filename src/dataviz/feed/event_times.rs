//! Reads the times of events, and infers the order of the day and the month from all of them.

use super::event_fields::{self, Fields, TIME};
use super::numbers::{MILLISECONDS, Quantity};
use super::rows::Cell;
use super::timestamps::{self, EARLIEST_DATE};
use crate::document::text;

pub(super) struct EventTime {
    /// The time in seconds with the day first, and with the month first.
    candidates: [Option<f64>; 2],
    /// The time as it was written, which is kept only if a message may need it.
    typed: String,
    pub is_number: bool,
    /// Whether the event is still usable if this time cannot be read.
    pub is_optional: bool,
    /// Whether its field may mean something other than the time of the event.
    is_doubtful: bool,
}

impl EventTime {
    /// Returns the best of an event's times. Any time is better than text that is none, and a date
    /// is better than a count of seconds, which may be a duration.
    pub fn best(fields: &Fields) -> Option<Self> {
        let date = fields.0[TIME].iter().find(|(rank, _)| event_fields::is_date(*rank));
        let read = |(rank, cell): &(usize, Cell)| {
            let joined = date.and_then(|(date_rank, date)| {
                let text = timestamps::join(&date.text, &cell.text)?;
                Some(Self::read(&Cell { text, number: None }, *date_rank))
            });
            joined.filter(|time| time.any().is_some()).unwrap_or_else(|| Self::read(cell, *rank))
        };
        let badness = |time: &Self| {
            (time.any().is_none(), time.is_doubtful, time.any() < Some(EARLIEST_DATE))
        };
        fields.0[TIME].iter().map(read).min_by_key(badness)
    }

    fn any(&self) -> Option<f64> {
        self.candidates[0].or(self.candidates[1])
    }

    fn read(cell: &Cell, rank: usize) -> Self {
        let localised = || {
            let quantity = Quantity::parse(&cell.text, MILLISECONDS)?;
            let [smaller, larger] = quantity.candidates();
            (quantity.unit.is_none() && smaller == larger).then_some(smaller)
        };
        let count = cell.number.or_else(|| cell.text.parse().ok()).filter(|n| n.is_finite());
        let count = count.or_else(localised);
        let candidates = match count {
            Some(count) => [Some(timestamps::from_count(count)); 2],
            None => timestamps::parse(&cell.text),
        };
        let is_clear = candidates[0].is_some() && candidates[0] == candidates[1];
        Self {
            candidates,
            typed: if is_clear { String::new() } else { text::excerpt(&cell.text) },
            is_number: count.is_some(),
            is_optional: !event_fields::is_required_time(rank),
            is_doubtful: event_fields::is_doubtful_time(rank),
        }
    }

    /// Returns the time in seconds, or the reason that it cannot be read.
    pub fn seconds(&self, order: Option<DateOrder>) -> Result<f64, String> {
        let typed = &self.typed;
        match (self.candidates, order) {
            ([Some(seconds), _], Some(DateOrder::DayFirst))
            | ([_, Some(seconds)], Some(DateOrder::MonthFirst)) => Ok(seconds),
            ([Some(one), Some(other)], _) if one != other => {
                Err(format!("`{typed}` may have its day or its month first, unlike 2026-05-28"))
            }
            ([one, other], _) => one.or(other).ok_or_else(|| format!("`{typed}` is no time")),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    /// Returns the order that some of `times` need, unless another needs the other.
    pub fn of<'a>(times: impl Iterator<Item = &'a EventTime>) -> Option<Self> {
        let mut orders = times.filter_map(|time| match time.candidates {
            [Some(_), None] => Some(Self::DayFirst),
            [None, Some(_)] => Some(Self::MonthFirst),
            _ => None,
        });
        let first = orders.next()?;
        orders.all(|order| order == first).then_some(first)
    }
}
