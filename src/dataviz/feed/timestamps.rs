//! Parses dates and times in the forms that people and programs write.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

pub(super) const DAY: f64 = 86_400.0;
/// A time under this many seconds, which is in 1973, is taken for a plain count and not a date.
pub(super) const EARLIEST_DATE: f64 = 1e8;

/// The names of each month in English, German, French and Spanish.
const MONTHS: [&str; 12] = [
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
];
/// The words in a date that add nothing to it. A day of the week may be cut to three letters.
const FILLERS: &str = "monday tuesday wednesday thursday friday saturday sunday at of de um à";

/// Converts a Unix time to seconds, and infers from its size whether it is in seconds,
/// milliseconds, microseconds or nanoseconds. It also reads 20260528202640 as a date and a time.
pub(super) fn from_count(mut count: f64) -> f64 {
    if let Some(seconds) = from_digits(count).filter(|_| count > 1e13) {
        return seconds;
    }
    // As seconds, 1e11 is the year 5138, so a larger count must be in a finer unit.
    while count.is_finite() && count > 1e11 {
        count /= 1e3;
    }
    count
}

/// Returns the seconds since 1970 for a number such as 20260528 or 20260528202640.
pub(super) fn from_digits(number: f64) -> Option<f64> {
    let digits = match number {
        2e7..2.1e7 => format!("{number}T000000"),
        2e13..2.1e13 => format!("{}T{:06}", (number / 1e6).floor(), number % 1e6),
        _ => return None,
    };
    unix_seconds(digits.parse().ok()?)
}

/// Returns seconds since 1970, or since midnight for a time of day, in UTC unless the text says
/// otherwise. A date such as 3/4/2026 is ambiguous, so the two results take the day first and the
/// month first. For any other text they are equal.
pub(super) fn parse(text: &str) -> [Option<f64>; 2] {
    let text = text.trim().trim_end_matches("UTC").trim_end();
    if let Ok(stamp) = text.parse::<jiff::Timestamp>() {
        return [Some(stamp.as_duration().as_secs_f64()); 2];
    }
    if let Ok(time) = text.parse::<DateTime>() {
        return [unix_seconds(time); 2];
    }
    if let Some(seconds) = time_of_day(text) {
        return [Some(seconds); 2];
    }
    let Some((date, clock)) = split_clock(&text.to_lowercase()) else { return [None; 2] };
    let on = |year: i16, month: i16, day: i16| {
        let year = if year < 100 { year + 2000 } else { year };
        let date = Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(unix_seconds(date.to_datetime(Time::midnight()))? + clock)
    };
    let Some((numbers, month)) = date_parts(&date) else { return [None; 2] };
    match (&numbers[..], month) {
        (&[year, day], Some(month)) if year >= 1000 => [on(year, month, day); 2],
        (&[year], Some(month)) if year >= 1000 => [on(year, month, 1); 2],
        (&[day, year], Some(month)) => [on(year, month, day); 2],
        (&[year, month, day], None) if year >= 1000 => [on(year, month, day); 2],
        (&[day, month, year], None) if date.contains('.') => [on(year, month, day); 2],
        (&[first, second, year], None) => [on(year, second, first), on(year, first, second)],
        _ => [None; 2],
    }
}

/// Joins a date to `time`, if that holds only a time of day.
pub(super) fn join(date: &str, time: &str) -> Option<String> {
    time.find(':').filter(|&colon| colon <= 2).map(|_| format!("{date} {time}").trim().into())
}

/// Splits lower-case text into its date, and its time of day in seconds after midnight UTC.
fn split_clock(text: &str) -> Option<(String, f64)> {
    let is_digit = |c: char| c.is_ascii_digit();
    let hour_at = |colon: usize| text[..colon].trim_end_matches(is_digit).len();
    // A web server's log has a colon between the year and the hour too.
    let mut colons = text.match_indices(':').map(|(colon, _)| colon);
    let Some(start) = colons.find(|&colon| colon - hour_at(colon) <= 2).map(hour_at) else {
        return Some((text.into(), 0.0));
    };
    let (date, rest) = text.split_at(start);
    let date = date.strip_suffix('t').filter(|date| date.ends_with(is_digit)).unwrap_or(date);
    // JavaScript ends with the zone's name in brackets, after its offset.
    let rest = rest.split_once('(').filter(|_| rest.contains("gmt")).map_or(rest, |parts| parts.0);
    let end = rest.find(|c: char| !is_digit(c) && !":.,".contains(c)).unwrap_or(rest.len());
    let (mut date, mut clock, mut offset) = (date.to_owned(), rest[..end].to_owned(), None);
    for word in rest[end..].split_whitespace() {
        match word.trim_start_matches("utc").trim_start_matches("gmt") {
            "" | "z" => {}
            half @ ("am" | "pm") => clock += half,
            zone if zone.starts_with(['+', '-']) => offset = Some(offset_seconds(zone)?),
            // The `date` command puts the year last.
            year if year.len() == 4 && year.chars().all(is_digit) => date += &format!(" {year}"),
            // Go follows an offset with the zone's abbreviation, which alone would be ambiguous.
            _ => drop(offset?),
        }
    }
    Some((date, time_of_day(&clock)? - offset.unwrap_or(0.0)))
}

/// Parses an offset from UTC, such as `+01:00`, `-0500` or `+2`.
fn offset_seconds(zone: &str) -> Option<f64> {
    let digits = zone[1..].replace(':', "");
    let number = f64::from(digits.parse::<u16>().ok().filter(|_| digits.len() <= 4)?);
    let minutes = if digits.len() > 2 {
        60.0 * (number / 100.0).floor() + number % 100.0
    } else {
        60.0 * number
    };
    Some(if zone.starts_with('-') { -60.0 } else { 60.0 } * minutes)
}

/// Returns the numbers in a lower-case date, and its month if that is given by name.
fn date_parts(date: &str) -> Option<(Vec<i16>, Option<i16>)> {
    let (mut numbers, mut month) = (Vec::new(), None);
    for word in date.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let starts = |names: &str| {
            let is_short_for = |name: &str| word.len() >= 3 && name.starts_with(word);
            names.split(' ').any(|name| name == word || is_short_for(name))
        };
        let ordinal = ["st", "nd", "rd", "th", "er"].iter().find_map(|end| word.strip_suffix(end));
        let mut months = (1..).zip(MONTHS).filter(|(_, names)| starts(names));
        match (ordinal.unwrap_or(word).parse(), months.next(), months.next()) {
            (Ok(number), ..) => numbers.push(number),
            (_, Some((number, _)), None) if month.is_none() => month = Some(number),
            _ if starts(FILLERS) => {}
            _ => return None,
        }
    }
    Some((numbers, month))
}

fn unix_seconds(time: DateTime) -> Option<f64> {
    Offset::UTC.to_timestamp(time).ok().map(|stamp| stamp.as_duration().as_secs_f64())
}

/// Parses `H:MM` or `H:MM:SS`, with an optional AM or PM, as seconds since midnight.
fn time_of_day(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let half = [("am", 0.0), ("pm", 0.5 * DAY)].into_iter().find(|(end, _)| text.ends_with(end));
    let parts = text.trim_end_matches(half.map_or("", |half| half.0)).trim_end().split(':');
    let part = |part: &str| part.replace(',', ".").parse().ok().filter(|n| (0.0..1e6).contains(n));
    let seconds = match parts.map(part).collect::<Option<Vec<f64>>>()?[..] {
        [hours, minutes] => 3600.0 * hours + 60.0 * minutes,
        [hours, minutes, seconds] => 3600.0 * hours + 60.0 * minutes + seconds,
        _ => return None,
    };
    Some(half.map_or(seconds, |(_, start)| start + seconds % (0.5 * DAY)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_moment_reads_the_same_in_every_form() {
        let time = Some(1_780_000_000.0);
        for text in [
            "2026-05-28T20:26:40Z",
            "2026-05-28T22:26:40+02:00",
            "2026-05-28 20:26:40",
            "2026-05-28 20:26:40 UTC",
            "2026/05/28 20:26:40",
            "28.05.2026 20:26:40",
            "28.05.2026T22:26:40+02:00",
            "2026-05-28 22:26:40 +0200 CEST",
            "28 May 2026 20:26:40",
            "28-MAY-26 8:26:40 pm",
            "May 28th, 2026 at 8:26:40 PM",
            "28. Mai 2026, 20:26:40",
            "28 de mayo de 2026 20:26:40",
            "Thu, 28 May 2026 20:26:40 GMT",
            "Thu May 28 20:26:40 UTC 2026",
            "Thu May 28 2026 15:26:40 GMT-0500 (Central Daylight Time)",
            "29/May/2026:01:56:40 +0530",
        ] {
            assert_eq!(parse(text), [time; 2], "{text}");
        }
        assert_eq!(parse("5/28/2026 8:26:40 PM"), [None, time]);
        assert_eq!(parse("28/5/26 20:26:40"), [time, None]);
        assert_eq!(parse("12:05 am"), [Some(300.0); 2]);
        assert_eq!(parse("4 Sept. 2026"), parse("2026-09-04"));
        for text in ["soon", "28 May", "31 Apr 2026", "4 jui 2026", "28 May 2026 20:26 CST", ":"] {
            assert_eq!(parse(text), [None; 2], "{text}");
        }
        assert_eq!(Some(from_count(20_260_528_202_640.0)), time);
        assert_eq!([1.78e9, 1.78e12, 1.78e15].map(from_count), [1.78e9; 3]);
    }
}
