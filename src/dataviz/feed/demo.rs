//! Generates sites and users for a scene that has no feed.

use super::{FeedKind, FeedRecord, SiteSample, Timeline, Visit};
use crate::random::{Random, Stream};

/// The simulated seconds after which the data repeats.
const PERIOD: f64 = 240.0;
const SERVICES: [&str; 20] = [
    "shop", "search", "blog", "mail", "maps", "docs", "video", "login", "pay", "news", "forum",
    "photos", "wiki", "chat", "cdn", "jobs", "music", "help", "api", "status",
];
const PAGES: [&str; 7] =
    ["/home", "/search", "/editor", "/gallery", "/docs", "/pricing", "/account"];

pub(super) fn timeline(kind: FeedKind, count: u32, seed: u32) -> Timeline {
    let mut items = Vec::new();
    for index in 0..count {
        let mut draws = 0;
        let mut random = || {
            draws += 1;
            Random::new(seed, Stream::Demo, index).and(draws).fractions().x
        };
        match kind {
            FeedKind::Sites => site(index, &mut random, &mut items),
            FeedKind::Visits => user(index, &mut random, &mut items),
        }
    }
    Timeline::new(items, Some(PERIOD))
}

/// Adds one site's records. A tenth of the sites have an outage, a fifth a traffic spike, and the
/// rest a change in response time.
fn site(index: u32, random: &mut impl FnMut() -> f64, items: &mut Vec<(f64, FeedRecord)>) {
    let (service, round) =
        (SERVICES[index as usize % SERVICES.len()], index / SERVICES.len() as u32);
    let suffix = if round == 0 { String::new() } else { format!("-{round}") };
    let name = format!("{service}{suffix}.example");
    let mut spread =
        |median: f64, factor: f64| (median * libm::pow(factor, random() + random() - 1.0)).round();
    let (response, traffic) = (spread(250.0, 12.0), spread(2000.0, 20.0));
    let mut push = |time: f64, response_ms, traffic, is_up| {
        let sample = SiteSample { name: name.clone(), response_ms, traffic, is_up };
        items.push((time, FeedRecord::Site(sample)));
    };
    push(0.0, Some(response), Some(traffic), Some(true));
    // The first sites change early, so that every kind of change is soon seen.
    let start = 4.0 + random() * if round == 0 { 20.0 } else { PERIOD - 70.0 };
    match index % 10 {
        3 => {
            push(start, None, None, Some(false));
            push(start + 35.0 + 20.0 * random(), None, None, Some(true));
        }
        1 | 6 => {
            push(start, None, Some(8.0 * traffic), None);
            push(start + 60.0, None, Some(traffic), None);
        }
        _ => {
            push(start, Some((response * (0.5 + 2.5 * random())).round()), None, None);
            push(start + 60.0, Some(response), None, None);
        }
    }
}

/// Adds one user's events. The user is active from the start, and goes idle once in each period.
fn user(index: u32, random: &mut impl FnMut() -> f64, items: &mut Vec<(f64, FeedRecord)>) {
    let idle_start = 20.0 + 110.0 * random();
    let (mut time, mut page) = (-10.0 * random(), None);
    while time < PERIOD {
        if page.is_none() || random() < 0.12 {
            page = Some(PAGES[(libm::pow(random(), 1.5) * PAGES.len() as f64) as usize]);
        }
        let creates = page == Some("/editor") && random() < 0.3;
        let visit = Visit { user: format!("user {index}"), page: page.map(Into::into), creates };
        items.push((time, FeedRecord::Visit(visit)));
        time += 1.0 + 14.0 * random();
        if (idle_start..idle_start + 100.0).contains(&time) {
            time = idle_start + 100.0;
        }
    }
}
