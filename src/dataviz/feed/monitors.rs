//! Recognises the replies of uptime monitors, and gives their entries the usual fields.
//!
//! An entry keeps its own fields too, so that `feed.columns` can still map any of them.

use std::collections::HashMap;

use serde_json::Value;

use super::json::{field, number};
use super::timestamps;
use crate::document::text::excerpt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Monitor {
    /// `/api/v1/endpoints/statuses`, in which each endpoint has a list of results.
    Gatus,
    /// `components.json` or `summary.json`.
    Statuspage,
    /// `getMonitors`, whose statuses are codes of its own.
    UptimeRobot,
    /// `history/summary.json`.
    Upptime,
}

/// UptimeRobot's statuses: paused, not checked yet (twice), up, seems down and down.
const UPTIME_ROBOT_STATUSES: &[(&str, Option<bool>)] = &[
    ("0", None),
    ("1", None),
    ("started", None),
    ("2", Some(true)),
    ("8", Some(false)),
    ("9", Some(false)),
];

impl Monitor {
    /// Returns the monitor that wrote an entry. `list` is the key of the list that held it, if any.
    pub fn of(entry: &Value, list: &str) -> Option<Self> {
        let has = |key: &str| field(entry, key).is_some();
        let status = entry["status"].to_string().trim_matches('"').to_lowercase();
        let is_robots = list == "monitors"
            || has("interval") && has("type")
            || ["2", "8", "9", "started"].contains(&status.as_str());
        // A duration in the millions can only be in nanoseconds, as Gatus writes it.
        let is_nanoseconds = number(&entry["results"][0]["duration"]) > Some(1e6);
        if has("results.0.success")
            && (has("key") || has("results.0.conditionResults") || is_nanoseconds)
        {
            Some(Self::Gatus)
        } else if (has("friendly_name") || has("friendlyName")) && is_robots {
            Some(Self::UptimeRobot)
        } else if has("slug") && (has("uptime") || has("url")) {
            Some(Self::Upptime)
        } else {
            (has("name") && has("status") && (list == "components" || has("page_id")))
                .then_some(Self::Statuspage)
        }
    }

    /// Returns the statuses that mean something else in this monitor's replies.
    pub fn statuses(self) -> &'static [(&'static str, Option<bool>)] {
        if self == Self::UptimeRobot { UPTIME_ROBOT_STATUSES } else { &[] }
    }

    /// Gives each entry its current figures under the usual names, and a name of its own.
    pub fn translate(self, entries: &mut [Value]) {
        for entry in entries.iter_mut() {
            let figures = self.figures(entry);
            let Some(keys) = entry.as_object_mut() else { continue };
            for (key, value) in figures.into_iter().filter(|(_, value)| !value.is_null()) {
                keys.entry(key).or_insert(value);
            }
        }
        let group = match self {
            Self::Gatus => "group",
            Self::Statuspage => "group_id",
            Self::UptimeRobot => "id",
            Self::Upptime => "slug",
        };
        for qualifier in [group, "id"] {
            self.qualify_shared_names(entries, qualifier);
        }
    }

    fn figures(self, entry: &Value) -> Vec<(&'static str, Value)> {
        match self {
            Self::Gatus => {
                let result = latest(&entry["results"], "timestamp");
                let response_ms = number(&result["duration"]).map(|nanoseconds| nanoseconds / 1e6);
                vec![("status", result["success"].clone()), ("response_ms", response_ms.into())]
            }
            Self::UptimeRobot => {
                vec![("response_ms", latest(&entry["response_times"], "datetime")["value"].clone())]
            }
            // `timeDay` is 0 when no check in the last day recorded a time.
            Self::Upptime if entry.get("timeDay").is_some() => {
                let is_missing =
                    entry["timeDay"].is_null() || number(&entry["timeDay"]) == Some(0.0);
                vec![("response_ms", entry[if is_missing { "time" } else { "timeDay" }].clone())]
            }
            Self::Upptime | Self::Statuspage => Vec::new(),
        }
    }

    /// Puts the field `group` before each name that several entries share. As one site, an entry
    /// that is up would hide another that is down.
    fn qualify_shared_names(self, entries: &mut [Value], group: &str) {
        let is_used = |key: &&str| entries.iter().any(|entry| entry.get(key).is_some());
        let robots_name = ["friendly_name", "friendlyName"].into_iter().find(is_used);
        let name = robots_name.filter(|_| self == Self::UptimeRobot).unwrap_or("name");
        let text = |value: &Value| match value {
            Value::Number(id) => Some(id.to_string()),
            other => other.as_str().filter(|text| !text.is_empty()).map(String::from),
        };
        let (mut counts, mut names_by_id) = (HashMap::<_, u32>::new(), HashMap::new());
        for entry in entries.iter() {
            *counts.entry(text(&entry[name])).or_default() += 1;
            // Statuspage's groups are components too.
            if group == "group_id" {
                names_by_id.extend(text(&entry["id"]).zip(text(&entry[name])));
            }
        }
        for entry in entries {
            if let (Some(own), Some(group)) = (text(&entry[name]), text(&entry[group]))
                && counts[&Some(own.clone())] > 1
            {
                let group = names_by_id.get(&group).unwrap_or(&group);
                entry[name] = format!("{}/{own}", excerpt(group)).into();
            }
        }
    }
}

/// Returns the item of a list with the latest time under `key`, or the last of several such.
fn latest<'a>(list: &'a Value, key: &str) -> &'a Value {
    let time = |item: &Value| {
        let written = || timestamps::parse(item[key].as_str()?)[0];
        number(&item[key]).or_else(written).unwrap_or(f64::MIN)
    };
    let items = list.as_array().into_iter().flatten();
    items.max_by(|a, b| time(a).total_cmp(&time(b))).unwrap_or(&Value::Null)
}
