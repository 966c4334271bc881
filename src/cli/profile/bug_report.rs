//! `baitball profile --report`: what a maintainer needs to know about someone else's GPU.

use std::env::consts::{ARCH, OS};

use serde_json::json;

use crate::cli::console;
use crate::profile::{CountSearch, FRAME_RATE, Profile, scaling_table};
use crate::{Error, Result};

/// The profiles of a search for the most fish that hold the frame rate.
pub(super) struct BugReport {
    /// They are in order of their numbers of fish, and there is at least one.
    profiles: Vec<Profile>,
    most_fish: Option<u64>,
    /// Why the search ended before it found a number that is too slow.
    stopped: Option<String>,
}

impl BugReport {
    /// Runs the search. `measure` profiles one number of fish.
    pub fn search(mut measure: impl FnMut(u64) -> Result<Profile>) -> Result<Self> {
        let (mut search, mut profiles, mut stopped) = (CountSearch::default(), Vec::new(), None);
        while let Some(count) = search.next() {
            match measure(count) {
                Ok(profile) => {
                    console::log(format!(
                        "{count} fish: {:.1} frames a second",
                        profile.frame_rate()
                    ));
                    search.add(count, profile.frame_rate() >= FRAME_RATE);
                    profiles.push(profile);
                }
                // A limit or a lost device is part of what the report has to tell.
                Err(error @ (Error::Input(_) | Error::Gpu(_))) if !profiles.is_empty() => {
                    stopped = Some(format!("The search stopped at {count} fish: {error}"));
                    break;
                }
                Err(error) => return Err(error),
            }
        }
        profiles.sort_by_key(|profile| profile.fish);
        Ok(Self { profiles, most_fish: search.holds, stopped })
    }

    pub fn profiles(&self) -> &[Profile] {
        &self.profiles
    }

    pub fn json(&self, scene: &str, notes: &[String]) -> serde_json::Value {
        let first = &self.profiles[0].summary;
        json!({
            "version": env!("CARGO_PKG_VERSION"),
            "system": format!("{OS} {ARCH}"),
            "adapter": first["adapter"],
            "driver": first["driver"],
            "scene": scene,
            "most_fish_at_60_fps": self.most_fish,
            "notes": Vec::from_iter(notes.iter().chain(&self.stopped)),
            "scaling": Vec::from_iter(self.profiles.iter().map(Profile::json)),
        })
    }

    /// Formats the report as a fenced block, which bug trackers show as it is.
    pub fn text(&self, scene: &str, notes: &[String]) -> String {
        let first = &self.profiles[0];
        let field = |name: &str| {
            let value = &first.summary[name];
            value.as_str().map_or_else(|| value.to_string(), String::from)
        };
        let build = if cfg!(debug_assertions) { ", debug build" } else { "" };
        let frame = match first.pictures.count {
            0 => "one step, with no picture".into(),
            _ => format!("one step, and one picture of {}", field("picture_size")),
        };
        let verdict = match self.most_fish {
            Some(fish) => format!("{fish} fish hold {FRAME_RATE} frames a second."),
            None => format!("Not even {} fish hold {FRAME_RATE} frames a second.", first.fish),
        };
        let lines = [
            format!("baitball  {} on {OS} {ARCH}{build}", env!("CARGO_PKG_VERSION")),
            format!("adapter   {}", field("adapter")),
            format!("driver    {}", field("driver")),
            format!(
                "settings  --search {} --reads {} --workgroup-size {}",
                field("search"),
                field("reads"),
                field("workgroup_size")
            ),
            format!(
                "scene     {scene}, timed over its last {} of {} steps",
                field("timed_steps"),
                field("steps")
            ),
            format!("frame     {frame}"),
            format!("\nPasses are medians, in ms.\n{}\n", scaling_table(&self.profiles)),
            verdict,
        ];
        let notes = notes.iter().map(|note| format!("note: {note}")).chain(self.stopped.clone());
        let body = Vec::from_iter(lines.into_iter().chain(notes)).join("\n");
        // The fence is longer than any run of backticks in a scene's name or a message.
        let fence = "`".repeat(body.split(|c| c != '`').map(str::len).fold(2, usize::max) + 1);
        format!("{fence}\n{body}\n{fence}")
    }
}
