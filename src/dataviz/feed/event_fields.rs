//! Finds the user, the page, the name and the time of an event, wherever its tracker puts them.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde_json::Value;

use super::FeedSettings;
use super::json::{field, parameter};
use super::rows::Cell;

pub(super) const USER: usize = 0;
pub(super) const PAGE: usize = 1;
pub(super) const EVENT: usize = 2;
pub(super) const TIME: usize = 3;

/// Each role, and the paths that are tried for it, best first. A path that starts with `*.` is
/// tried among the event's properties and then at its top level.
pub(super) const ROLES: [(&str, &str); 4] = [
    (
        "user",
        "distinct_id properties.distinct_id user_id properties.user_id *.user *.anonymous_id \
         *.device_id user_pseudo_id client_id amplitude_id *.visitor_id",
    ),
    (
        "page",
        "*.amplitude_page_path *.amplitude_page_location *.amplitude_page_url *.page \
         *.current_url_path *.path *.module *.screen *.current_url *.page_location *.page_path \
         context.page.path context.page.url *.url *.pathname *.page_url *.screen_name \
         *.firebase_screen",
    ),
    ("event", "event properties.event action event_name event_type properties.action *.type name"),
    // Anyone may give an event a property called `time`, so the tracker's own fields come first.
    (
        "time",
        "time timestamp ts event_time event_timestamp client_event_time timestamp_micros \
         original_timestamp properties.time properties.timestamp properties.ts sent_at \
         received_at datetime date",
    ),
];

/// The keys under which trackers keep an event's properties, as [`normalise`] leaves them.
const PROPERTIES: [&str; 4] = ["properties", "eventproperties", "eventparams", "params"];

/// The role and the rank of each normalised path.
static PATHS: LazyLock<HashMap<String, (usize, usize)>> = LazyLock::new(|| {
    let mut known = HashMap::new();
    for (role, (_, paths)) in ROLES.iter().enumerate() {
        for path in paths.split_whitespace() {
            let nested = path.strip_prefix("*.").map(|name| format!("properties.{name}"));
            for path in nested.as_deref().into_iter().chain([path]) {
                known.insert(normalise(path), (role, known.len()));
            }
        }
    }
    known
});

/// Returns the letters and digits of a path in lower case, so that `userId`, `$user_id` and
/// `User ID` are one name, and a CSV's `context_page_path` is the same as a nested field.
pub(super) fn normalise(path: &str) -> String {
    path.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase()).collect()
}

/// Returns the role and the rank of a top-level key or a heading.
fn role_of(key: &str) -> Option<(usize, usize)> {
    let key = normalise(key);
    match PROPERTIES.iter().find_map(|prefix| key.strip_prefix(prefix)) {
        Some(name) => PATHS.get(&format!("properties{name}")),
        None => PATHS.get(&key),
    }
    .copied()
}

/// Returns whether a heading has a role, or holds properties that may have one.
pub(super) fn is_known(heading: &str, settings: &FeedSettings) -> bool {
    let heading = normalise(heading);
    role_of(&heading).is_some()
        || PROPERTIES.contains(&heading.as_str())
        || settings.columns.iter().any(|(_, path)| normalise(path) == heading)
}

/// Returns whether a field with this rank may hold other things than the time of the event.
pub(super) fn is_doubtful_time(rank: usize) -> bool {
    rank >= PATHS["sentat"].1
}

/// Returns whether an event is unusable when its time of this rank cannot be read. That holds for a
/// mapped field, which has rank 0, and for those that are called `time`, `timestamp` or `ts`.
pub(super) fn is_required_time(rank: usize) -> bool {
    let is_at = |path: &str| PATHS[path].1 == rank;
    let is_called = |name| is_at(name) || is_at(&format!("properties{name}"));
    rank == 0 || ["time", "timestamp", "ts"].into_iter().any(is_called)
}

/// Returns whether this is the rank of `date`, which may go with a time of day in another field.
pub(super) fn is_date(rank: usize) -> bool {
    rank == PATHS["date"].1
}

/// For each of [`ROLES`], the values that an event has for it with their ranks, best first.
#[derive(Debug, Default)]
pub(super) struct Fields(pub [Vec<(usize, Cell)>; 4]);

impl Fields {
    pub fn of(event: &Value, settings: &FeedSettings) -> Self {
        let (mut fields, mut decoded) = (Self::default(), None);
        for (key, value) in event.as_object().into_iter().flatten() {
            let key = normalise(key);
            if PROPERTIES.contains(&key.as_str()) {
                // An export from a database has the properties as JSON in a string.
                match value.as_str().and_then(|text| serde_json::from_str(text).ok()) {
                    Some(properties) => fields.add_all("properties", decoded.insert(properties)),
                    None => fields.add_all("properties", value),
                }
            } else if key == "context" {
                fields.add_all("contextpage", field(value, "page").unwrap_or(&Value::Null));
            } else {
                fields.add(role_of(&key), value);
            }
        }
        // Segment names a page or a screen in the field that other trackers use for the event.
        if event["type"] == "screen" || event["type"] == "page" {
            fields.add(Some((PAGE, usize::MAX)), &event["name"]);
        }
        for (role, (name, _)) in ROLES.iter().enumerate() {
            fields.0[role].sort_by_key(|(rank, _)| *rank);
            let Some(path) = settings.column(name) else { continue };
            fields.0[role].clear();
            let properties = decoded.as_ref().or_else(|| field(event, "properties"));
            let name = path.strip_prefix("properties.").unwrap_or(path);
            let nested = properties.and_then(|properties| field(properties, name));
            let own = field(event, path);
            for value in if role == TIME { [own, nested] } else { [nested, own] } {
                fields.add(Some((role, 0)), value.unwrap_or(&Value::Null));
            }
        }
        fields
    }

    fn add_all(&mut self, prefix: &str, values: &Value) {
        let keyed = values.as_object().into_iter().flatten().map(|(key, value)| (&**key, value));
        let listed = values.as_array().into_iter().flatten().filter_map(parameter);
        for (key, value) in keyed.chain(listed) {
            self.add(PATHS.get(&(prefix.to_owned() + &normalise(key))).copied(), value);
        }
    }

    fn add(&mut self, role: Option<(usize, usize)>, value: &Value) {
        let Some((role, rank)) = role.filter(|_| value.is_string() || value.is_number()) else {
            return;
        };
        let cell = Cell::from_json(Some(value));
        if !cell.text.is_empty() {
            self.0[role].push((rank, cell));
        }
    }

    /// Returns the best value for a role.
    pub fn text(&self, role: usize) -> Option<&str> {
        self.0[role].first().map(|(_, cell)| cell.text.as_str())
    }

    /// Returns the page, without its host, its query or its fragment.
    pub fn page(&self) -> Option<String> {
        // A bare number is most often a page of results, so any other field is better.
        let mut pages = self.0[PAGE].iter().map(|(_, cell)| cell.text.as_str());
        pages.find(|page| page.parse::<f64>().is_err()).or(self.text(PAGE)).map(path_of)
    }
}

/// Strips the host, the query and the fragment from a page's address, since each visit would
/// otherwise be to a different page. A fragment such as `#/settings` is a route, and stays.
fn path_of(page: &str) -> String {
    let is_scheme = |scheme: &str| scheme.chars().all(|c| c.is_alphanumeric() || "+-.".contains(c));
    let rest = match page.split_once("://").filter(|(scheme, _)| is_scheme(scheme)) {
        Some((_, rest)) => rest.find(['/', '?', '#']).map_or("", |start| &rest[start..]),
        None if page.starts_with('/') => page,
        None => return page.into(),
    };
    let (path, fragment) = rest.split_once('#').unwrap_or((rest, ""));
    let [path, route] = [path, fragment].map(|part| part.split('?').next().unwrap_or(part));
    let path = if path.is_empty() { "/" } else { path };
    if route.trim_start_matches('!').starts_with('/') {
        format!("{path}#{route}")
    } else {
        path.into()
    }
}
