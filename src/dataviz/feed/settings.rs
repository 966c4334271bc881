//! The `[feed]` table: where the data is, and how to read it.

use std::path::PathBuf;
use std::time::Duration;

use super::FeedKind;
use super::address::Address;
use super::prometheus::QUERY_PATH;
use super::status::StatusWords;
use crate::Result;
use crate::document::decimal::Decimal;
use crate::document::{Link, Section, Value, text_in};
use crate::scene::Folder;

pub(super) const DEFAULT_STATUS_QUERY: &str = "probe_success";
pub(super) const DEFAULT_RESPONSE_QUERY: &str = "probe_duration_seconds";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Source {
    File(PathBuf),
    /// The process's standard input, which a scene writes as `-`.
    Stdin,
    /// The address of a table.
    Web(Address),
    /// The address of a server, without `/api/v1/query`.
    Prometheus(Address),
}

impl Source {
    /// Returns the name that messages and titles use. It holds no credentials.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Stdin => "standard input".into(),
            Self::Web(address) | Self::Prometheus(address) => address.to_string(),
        }
    }

    /// Parses `feed.source`. An error is the rest of a sentence that starts with the key. It never
    /// quotes an address, which may hold a secret.
    pub fn parse(typed: &str, origin: &Link) -> Result<Self, String> {
        if typed == "-" {
            return Ok(Self::Stdin);
        }
        // A scheme of one letter is a drive.
        let Some((scheme, rest)) = typed.split_once("://").filter(|(scheme, _)| scheme.len() != 1)
        else {
            return Ok(Self::File(origin.beside(typed).path));
        };
        let scheme = scheme.to_lowercase();
        let is_https = match scheme.as_str() {
            "http" | "prometheus" | "prometheus:http" | "prometheus+http" => false,
            "https" | "prometheus:https" | "prometheus+https" => true,
            _ => return Err("must be a file, `-`, or an http:// or https:// address".into()),
        };
        let address = Address::parse(is_https, rest)?;
        let path = address.path.trim_end_matches('/');
        let with_path = |path: &str| Address { path: path.into(), ..address.clone() };
        let lower = path.to_lowercase();
        let extension = lower.trim_end_matches(".gz").rsplit_once('.').map(|(_, end)| end);
        let has_query = !address.query.is_empty();
        Ok(match path.strip_suffix(QUERY_PATH) {
            _ if matches!(extension, Some("csv" | "tsv" | "json" | "jsonl" | "ndjson")) => {
                Self::Web(with_path(path))
            }
            Some(server) if !has_query => Self::Prometheus(with_path(server)),
            None if !has_query || scheme.starts_with("prometheus") => Self::Prometheus(address),
            _ => Self::Web(address),
        })
    }
}

/// The PromQL queries, each of which gives one value for each site. An empty query is not sent.
#[derive(Clone, Debug, Default)]
pub(super) struct Queries {
    pub status: String,
    pub response_seconds: String,
    pub traffic: String,
    /// The label that names a site.
    pub label: String,
}

#[derive(Clone, Debug)]
pub(crate) struct FeedSettings {
    pub(super) kind: FeedKind,
    /// Where the data comes from. With `None`, demo data is generated.
    pub(super) source: Option<Source>,
    /// The seconds of history that play in each simulated second.
    pub(super) speed: f64,
    /// Whether history is replayed from its start. Otherwise the view starts at its end.
    pub(super) replays: bool,
    /// The time between polls of the source.
    pub(super) interval: Duration,
    /// The time limit for one HTTP request.
    pub(super) timeout: Duration,
    /// How long a site may be missing from its table before it leaves.
    pub(super) grace: Duration,
    /// The decimal mark. With `None` it is inferred from the data.
    pub(super) decimal: Option<Decimal>,
    /// Each column role that `feed.columns` maps, with the heading that it maps it to.
    pub(super) columns: Vec<(&'static str, String)>,
    pub(super) statuses: StatusWords,
    pub(super) queries: Queries,
    /// Lower-case words. An event whose name contains one of them creates an asset.
    pub(super) create_words: Vec<String>,
}

impl FeedSettings {
    /// Reads the `[feed]` table.
    pub fn read(feed: &mut Section, kind: FeedKind, folder: &mut Folder) -> Result<Self> {
        let origin = &folder.origin(feed.help("A file, `-`, or an address."), "source");
        let typed = feed.text("source")?.filter(|typed| !typed.is_empty());
        let source = typed.map(|typed| Source::parse(typed, origin)).transpose();
        let source = source.map_err(|problem| feed.refuse("source", problem))?;
        if let Some(Source::File(_)) = source {
            folder.note_path(feed, "source");
        }
        let is_remote = matches!(source, Some(Source::Web(_) | Source::Prometheus(_)));
        if is_remote && kind == FeedKind::Visits {
            let problem = "is an address, but events come from a file or `-`. Pipe them in";
            return Err(feed.refuse("source", problem));
        }
        let mut seconds = |key, help, min, default| -> Result<Duration> {
            let seconds = feed.help(help).number(key, min..=86_400.0)?;
            Ok(Duration::from_secs_f64(seconds.unwrap_or(default)))
        };
        let roles: &[&str] = match kind {
            FeedKind::Sites => &["name", "response_ms", "traffic", "status", "time"],
            FeedKind::Visits => &["user", "page", "event", "time"],
        };
        let (interval, grace) = if is_remote { (5.0, 60.0) } else { (0.25, 10.0) };
        Ok(Self {
            interval: seconds("interval", "The seconds between polls.", 0.05, interval)?,
            timeout: seconds("timeout", "The seconds to wait for a reply.", 0.05, 10.0)?,
            grace: seconds("grace", "The seconds that a site may be missing.", 0.0, grace)?,
            speed: feed.help("The rate of replay.").number("speed", 1e-3..=1e9)?.unwrap_or(1.0),
            replays: feed
                .help("Whether history plays from its start.")
                .flag("replay")?
                .unwrap_or(true),
            decimal: feed
                .help("The decimal mark of its numbers.")
                .choice("decimal", &[("point", Decimal::Point), ("comma", Decimal::Comma)])?,
            columns: feed.table("columns", |columns| {
                let heading = |&role| {
                    let typed =
                        columns.help("The heading or field that has this role.").text(role)?;
                    Ok(typed.map(|typed| (role, typed.into())))
                };
                roles.iter().map(heading).filter_map(Result::transpose).collect()
            })?,
            statuses: feed.table("status", StatusWords::read)?,
            queries: feed.table("prometheus", read_queries)?,
            create_words: read_create_words(feed)?,
            source,
            kind,
        })
    }

    pub(super) fn column(&self, role: &str) -> Option<&str> {
        self.columns.iter().find(|(own, _)| *own == role).map(|(_, heading)| heading.as_str())
    }
}

fn read_queries(table: &mut Section) -> Result<Queries> {
    let mut text = |key, help, default| -> Result<String> {
        Ok(table.help(help).text(key)?.unwrap_or(default).into())
    };
    Ok(Queries {
        status: text("status", "PromQL for whether a site is up.", DEFAULT_STATUS_QUERY)?,
        response_seconds: text(
            "response_seconds",
            "PromQL for its delay.",
            DEFAULT_RESPONSE_QUERY,
        )?,
        traffic: text("traffic", "PromQL for its traffic.", "")?,
        label: text("label", "The label that names a site.", "instance")?,
    })
}

fn read_create_words(feed: &mut Section) -> Result<Vec<String>> {
    feed.help("An event with one of these words in its name creates an asset.");
    let words = feed.get("creates", "a word, or a list of them", |node| match &node.value {
        Value::List(items) => items.iter().map(text_in).collect(),
        _ => text_in(node).map(|word| vec![word]),
    })?;
    let words = words.unwrap_or_else(|| vec!["create", "upload", "publish"]);
    Ok(words.into_iter().filter(|word| !word.is_empty()).map(str::to_lowercase).collect())
}
