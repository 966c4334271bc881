//! Reads a feed of user events as visits: first its history, and then the lines that follow.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::event_fields::{EVENT, Fields, PAGE, ROLES, TIME, USER};
use super::event_text::Layout;
use super::event_times::{DateOrder, EventTime};
use super::json::is_table;
use super::records::canonical_name;
use super::{FeedRecord, FeedSettings, Timeline, Visit, history};
use crate::document::text;
use crate::{Error, Result};

/// The keys under which a batch or an API's reply keeps its events.
const BATCH_KEYS: [&str; 4] = ["batch", "events", "results", "data"];
/// The longest value, in bytes, that a batch passes on to each of its events.
const MAX_INHERITED: usize = 1000;
/// The number of live events after which a role that none of them has is reported.
const EVENTS_BEFORE_WARNING: usize = 20;

/// A tally of the events that could not be used.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SkippedEvents {
    pub count: u64,
    /// The location and the cause of the first unusable event.
    pub first: Option<String>,
}

impl SkippedEvents {
    pub fn add(&mut self, more: Self) {
        self.count += more.count;
        self.first = self.first.take().or(more.first);
    }
}

/// A line, and for an event in a list, its number in that list.
type Place = (usize, Option<usize>);

/// An event's place, and its visit and its time or the reason that it is unusable.
type Event = (Place, Result<(Visit, Option<EventTime>), String>);

/// What has been learnt about a feed from the text so far.
#[derive(Clone, Debug, Default)]
pub(super) struct EventReader {
    file: String,
    /// The layout, which is unknown until there has been some text.
    layout: Option<Layout>,
    /// The number of events that have had a user.
    count: usize,
    /// Whether any event has had each role.
    has_role: [bool; 4],
    /// The fields of the first event, for messages.
    first_fields: Option<Vec<String>>,
}

impl EventReader {
    pub fn new(file: String) -> Self {
        Self { file, ..Self::default() }
    }

    /// Parses the start of a feed as history. It is an error if there are events and none is usable.
    pub fn read_history(
        &mut self,
        text: &str,
        settings: &FeedSettings,
        unusable: &mut SkippedEvents,
        warnings: &mut Vec<String>,
    ) -> Result<Timeline> {
        let events = self.read(text, 1, settings);
        let times = || events.iter().filter_map(|(_, event)| event.as_ref().ok()?.1.as_ref());
        let (order, are_numbers) = (DateOrder::of(times()), times().all(|time| time.is_number));
        let (mut places, mut visits, mut times, mut doubt) = (vec![], vec![], vec![], None);
        for (place, event) in events {
            let timed = event.and_then(|(visit, time)| match time.map(|t| (t.seconds(order), t)) {
                Some((Err(cause), time)) if time.is_optional => {
                    doubt.get_or_insert_with(|| format!("{}: {cause}", self.locate(place)));
                    Ok((visit, None))
                }
                time => Ok((visit, time.map(|(seconds, _)| seconds).transpose()?)),
            });
            match timed {
                Ok((visit, time)) => {
                    places.push(place);
                    visits.push(FeedRecord::Visit(visit));
                    times.push(time);
                }
                Err(cause) => self.skip(place, &cause, unusable),
            }
        }
        warnings.extend(doubt.map(|doubt| format!("{doubt}, so such times are ignored")));
        match &unusable.first {
            _ if !visits.is_empty() => {
                warnings.extend(self.missing_roles(&[PAGE, EVENT, TIME], settings))
            }
            None => warnings.push(format!(
                "{}: there are no events yet, so no user is shown until one arrives",
                self.file
            )),
            Some(first) => {
                return Err(Error::Input(format!(
                    "{first}, and no other event is usable. Give JSON objects or a table with a \
                     header, and name the fields with `feed.columns`{}",
                    self.listed_fields()
                )));
            }
        }
        if are_numbers {
            warnings.extend(history::check_numbered_dates(&mut times, &self.file));
        }
        let span = history::span(&times, settings, |index| self.locate(places[index]), warnings);
        // An event without a time takes the time of the one before it.
        let mut latest = None;
        for time in &mut times {
            latest = time.or(latest);
            *time = latest;
        }
        Ok(Timeline::from_history(times.into_iter().zip(visits).collect(), span, settings))
    }

    /// Parses lines that have just arrived, whose times do not matter. `first_line` is the number
    /// of the first. Line 1 starts a new file, which may have another layout.
    pub fn read_live(
        &mut self,
        text: &str,
        first_line: usize,
        settings: &FeedSettings,
        unusable: &mut SkippedEvents,
        warnings: &mut Vec<String>,
    ) -> Vec<Visit> {
        self.layout.take_if(|_| first_line == 1);
        let mut visits = Vec::new();
        for (place, event) in self.read(text, first_line, settings) {
            match event {
                Ok((visit, _)) => visits.push(visit),
                Err(cause) => self.skip(place, &cause, unusable),
            }
        }
        if self.count >= EVENTS_BEFORE_WARNING {
            warnings.extend(self.missing_roles(&[PAGE, EVENT], settings));
        }
        visits
    }

    fn read(&mut self, text: &str, first_line: usize, settings: &FeedSettings) -> Vec<Event> {
        let (layout, body) = match self.layout.take() {
            Some(layout) => (layout, text),
            None if text.trim().is_empty() => return Vec::new(),
            None => Layout::detect(text, settings),
        };
        let first_line = first_line + text[..text.len() - body.len()].matches('\n').count();
        let mut events = Vec::new();
        layout.split(body, |lines_before, value| {
            let line = first_line + lines_before;
            let value = match value {
                Ok(value) => value,
                Err(cause) => return events.push(((line, None), Err(cause))),
            };
            let fields = Fields::of(&value, settings);
            let Some(list) = batch_in(&value, &fields) else {
                return events.push(((line, None), self.interpret(&value, fields, settings)));
            };
            for (number, event) in (1..).zip(list) {
                let mut own = Fields::of(event, settings);
                for role in [USER, PAGE, TIME] {
                    let shared = fields.0[role].first();
                    let shared = shared.filter(|(_, cell)| cell.text.len() <= MAX_INHERITED);
                    if own.0[role].is_empty() {
                        own.0[role].extend(shared.cloned());
                    }
                }
                events.push(((line, Some(number)), self.interpret(event, own, settings)));
            }
        });
        self.layout = Some(layout);
        events
    }

    fn interpret(
        &mut self,
        event: &Value,
        fields: Fields,
        settings: &FeedSettings,
    ) -> Result<(Visit, Option<EventTime>), String> {
        if self.first_fields.is_none() {
            self.first_fields = event.is_object().then(|| paths_in(event));
        }
        let user = fields.text(USER).ok_or_else(|| match settings.column("user") {
            Some(path) => format!("this event has no `{}`", text::excerpt(path)),
            None => "this event has no `distinct_id`, `user_id` or other user".into(),
        })?;
        let name = fields.text(EVENT).unwrap_or_default().to_lowercase();
        let visit = Visit {
            user: canonical_name(user),
            page: fields.page().map(|page| canonical_name(&page)),
            creates: settings.create_words.iter().any(|word| name.contains(word)),
        };
        let time = EventTime::best(&fields);
        self.count += 1;
        self.has_role[PAGE] |= visit.page.is_some();
        self.has_role[EVENT] |= !name.is_empty();
        self.has_role[TIME] |= time.is_some();
        Ok((visit, time))
    }

    /// Returns a warning for each of `roles` that no event has had.
    fn missing_roles(&self, roles: &[usize], settings: &FeedSettings) -> Vec<String> {
        let warning = |&role: &usize| {
            let (file, name) = (&self.file, ROLES[role].0);
            let effect = match role {
                PAGE => "all users gather in one place",
                EVENT => "none creates an asset",
                _ => "all of them play at once",
            };
            match settings.column(name) {
                Some(path) => format!(
                    "{file}: no event has `{}`, which `feed.columns.{name}` names, so {effect}. \
                     Check the path{}",
                    text::excerpt(path),
                    self.listed_fields()
                ),
                None => format!(
                    "{file}: no event has a field for `{name}`, so {effect}. \
                     --set feed.columns.{name}=PATH maps one{}",
                    self.listed_fields()
                ),
            }
        };
        roles.iter().filter(|&&role| !self.has_role[role]).map(warning).collect()
    }

    /// Returns a sentence that lists the first event's fields, to go at the end of a message.
    fn listed_fields(&self) -> String {
        let fields = self.first_fields.as_ref().filter(|fields| !fields.is_empty());
        fields.map_or(String::new(), |all| format!(". The first event has: {}", all.join(", ")))
    }

    fn skip(&self, place: Place, cause: &str, unusable: &mut SkippedEvents) {
        unusable.count += 1;
        unusable.first.get_or_insert_with(|| format!("{}: {cause}", self.locate(place)));
    }

    fn locate(&self, place: Place) -> String {
        match place {
            (line, None) => format!("{}:{line}", self.file),
            (1, Some(entry)) => format!("{}, entry {entry}", self.file),
            (line, Some(entry)) => format!("{}:{line}, entry {entry}", self.file),
        }
    }
}

/// Returns the events in a list or a batch, or `None` for a value that is itself an event.
fn batch_in<'a>(value: &'a Value, fields: &Fields) -> Option<&'a Vec<Value>> {
    // An event may have a list of its own under one of these keys, but it also has a user. Only
    // GA4's Measurement Protocol gives the user once for a whole batch.
    let is_from_ga4 = |key: &str| key == "events" && value.get("client_id").is_some();
    let list = |key: &str| {
        let list = value.get(key).filter(|_| fields.text(USER).is_none() || is_from_ga4(key))?;
        list.as_array()
            .filter(|items| is_table(list) || items.is_empty() && fields.text(USER).is_none())
    };
    value.as_array().or_else(|| BATCH_KEYS.into_iter().find_map(list))
}

/// Returns the first twenty paths in an event, to a depth of two.
fn paths_in(event: &Value) -> Vec<String> {
    let paths = |(key, value): (&String, &Value)| match value.as_object() {
        Some(inner) => inner.keys().take(20).map(|inner| format!("{key}.{inner}")).collect(),
        None => vec![key.clone()],
    };
    let all = event.as_object().into_iter().flatten().flat_map(paths);
    all.take(20).map(|path| text::excerpt(&path)).collect()
}
