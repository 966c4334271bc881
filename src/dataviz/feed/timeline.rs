//! A feed's records in order of simulated time.

use std::collections::HashMap;

use super::{FeedRecord, FeedSettings, SiteSample};

/// The time given to a placeholder for a site that is missing from the data, but still within its
/// grace period. It sorts before every real record.
const PLACEHOLDER_TIME: f64 = f64::MIN;

#[derive(Clone, Debug, Default)]
pub(crate) struct Timeline {
    /// The records, sorted by their time in simulated seconds. Those at or before 0 make up the
    /// initial state.
    items: Vec<(f64, FeedRecord)>,
    /// The simulated seconds after which the records repeat, apart from the initial state.
    period: Option<f64>,
    /// The data's own time at simulated time 0, if the data is a history with timestamps.
    pub(super) origin: Option<f64>,
}

impl Timeline {
    /// Sorts records by their simulated times. Records with equal times keep their order.
    pub(super) fn new(mut items: Vec<(f64, FeedRecord)>, period: Option<f64>) -> Self {
        items.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { items, period, origin: None }
    }

    /// Converts the data's own times, in seconds, to simulated times. A record without a time
    /// belongs to the initial state. The times are limited to `span`, in the order that they had.
    pub(super) fn from_history(
        mut items: Vec<(Option<f64>, FeedRecord)>,
        span: Option<[f64; 2]>,
        settings: &FeedSettings,
    ) -> Self {
        let Some([first, last]) = span else {
            return Self::new(items.into_iter().map(|(_, record)| (0.0, record)).collect(), None);
        };
        let origin = if settings.replays { first } else { last };
        items.sort_by(|a, b| a.0.unwrap_or(origin).total_cmp(&b.0.unwrap_or(origin)));
        let since = |time: Option<f64>| time.map_or(0.0, |time| time.clamp(first, last) - origin);
        let items = items.into_iter().map(|(time, record)| (since(time) / settings.speed, record));
        Self { items: items.collect(), period: None, origin: Some(origin) }
    }

    /// Shifts a history that was read again onto the clock of the first read, which began at
    /// `origin`. If the first read was a snapshot, the view shows the present, so all is due at once.
    pub(super) fn align(&mut self, origin: Option<f64>, settings: &FeedSettings) {
        let Some(own) = self.origin.filter(|_| settings.replays) else { return };
        for (time, _) in &mut self.items {
            *time = origin.map_or(0.0, |first| *time + (own - first) / settings.speed);
        }
    }

    /// Shifts a history so that it starts no later than `now`. It would start later if the
    /// simulation had been paused while the data moved on.
    pub fn start_no_later_than(&mut self, now: f64) {
        let first = self.items.iter().map(|item| item.0).find(|&time| time > PLACEHOLDER_TIME);
        if let Some(first) = first.filter(|&first| first > now) {
            for (time, _) in &mut self.items {
                *time = *time - first + now;
            }
        }
    }

    /// Returns the records after `from` and up to and including `to`, each with its time.
    pub fn between(&self, from: f64, to: f64) -> Vec<(f64, &FeedRecord)> {
        let slice = |from: f64, to: f64, shift: f64| {
            let [first, end] =
                [from, to].map(|limit| self.items.partition_point(|(time, _)| *time <= limit));
            let items = &self.items[first..end.max(first)];
            items.iter().map(move |(time, record)| (time + shift, record))
        };
        let Some(period) = self.period else { return slice(from, to, 0.0).collect() };
        let cycles = (from.max(0.0) / period) as u32..=(to / period) as u32;
        let cycle = |cycle: u32| {
            let shift = f64::from(cycle) * period;
            slice(if cycle == 0 { from } else { (from - shift).max(0.0) }, to - shift, shift)
        };
        cycles.flat_map(cycle).collect()
    }

    /// Returns each site's state at `time`, in order of first mention.
    pub fn sites_at(&self, time: f64) -> Vec<SiteSample> {
        let (mut sites, mut indices) = (Vec::<SiteSample>::new(), HashMap::new());
        for (_, record) in self.items.iter().take_while(|(when, _)| *when <= time) {
            let FeedRecord::Site(site) = record else { continue };
            let index = *indices.entry(&site.name).or_insert(sites.len());
            match sites.get_mut(index) {
                None => sites.push(site.clone()),
                Some(known) => {
                    known.response_ms = site.response_ms.or(known.response_ms);
                    known.traffic = site.traffic.or(known.traffic);
                    known.is_up = site.is_up.or(known.is_up);
                }
            }
        }
        sites
    }

    pub fn entries(&self) -> &[(f64, FeedRecord)] {
        &self.items
    }

    pub fn records(&self) -> impl Iterator<Item = &FeedRecord> {
        self.items.iter().map(|(_, record)| record)
    }

    /// Adds an empty record for each named site to the initial state, so that the site stays with
    /// its previous values.
    pub(super) fn add_placeholders(&mut self, names: impl Iterator<Item = String>) {
        let placeholder = |name| {
            (PLACEHOLDER_TIME, FeedRecord::Site(SiteSample { name, ..SiteSample::default() }))
        };
        self.items.splice(0..0, names.map(placeholder));
    }
}
