//! Reads a reply of Prometheus's that was saved as a file. It does not say which query it answers,
//! so the names of its metrics decide what each series means.

use super::reply::{Reply, Series};
use super::table::{Role, Table};
use crate::dataviz::feed::FeedSettings;
use crate::dataviz::feed::credentials::Credentials;
use crate::dataviz::feed::settings::{DEFAULT_RESPONSE_QUERY, DEFAULT_STATUS_QUERY};
use crate::document::text;
use crate::{Error, Result};

/// Returns the site table that `text` stands for if it is a reply, or else `text` itself.
pub(crate) fn table_of_saved_reply(
    file: &str,
    text: String,
    settings: &FeedSettings,
    warnings: &mut Vec<String>,
) -> Result<String> {
    // This spares other tables a second parse.
    let has = |field: &str| text.contains(&format!("\"{field}\""));
    let is_likely = has("resultType")
        || has("errorType")
        || text.trim_start().starts_with('[') && has("metric") && (has("value") || has("values"));
    let reply = is_likely.then(|| Reply::parse(text.as_bytes(), &Credentials::default()));
    let Some(reply) = reply.flatten() else { return Ok(text) };
    let reply = reply.map_err(|problem| Error::input(file, format!("the query {problem}")))?;
    warnings.extend(reply.warnings.iter().map(|warning| format!("{file}: the query {warning}")));
    if reply.series.is_empty() {
        return Err(Error::input(file, "the reply has no series. Check the query that gave it"));
    }

    let mut table = Table::new(file.into(), settings);
    table.is_history = reply.is_history;
    let of_metric =
        |name| Vec::from_iter(reply.series.iter().filter(|series| metric(series) == Some(name)));
    let used = Role::ALL.map(|role| {
        metrics_for(role, settings).into_iter().find(|&name| !of_metric(name).is_empty())
    });
    if used == [None; 3] {
        let role = role_of_whole(file, &reply, settings, warnings)?;
        table.add(role, "the reply", &Vec::from_iter(&reply.series), warnings)?;
        return table.finish(warnings);
    }
    for (role, name) in Role::ALL.into_iter().zip(used) {
        if let Some(name) = name {
            table.add(role, &format!("`{}`", text::excerpt(name)), &of_metric(name), warnings)?;
        }
    }
    let is_unused = |series: &&Series| metric(series).is_none() || !used.contains(&metric(series));
    if let Some(series) = reply.series.iter().find(is_unused) {
        warnings.push(format!(
            "{file}: some series are left out, such as {}. To use a metric, name it under \
             `feed.prometheus`",
            described(series)
        ));
    }
    if used[Role::Status as usize].is_none() {
        warnings.push(no_status(file));
    }
    table.finish(warnings)
}

fn metric(series: &Series) -> Option<&str> {
    series.label("__name__")
}

fn described(series: &Series) -> String {
    metric(series).map_or("one with no name".into(), |name| format!("`{}`", text::excerpt(name)))
}

fn no_status(file: &str) -> String {
    format!(
        "{file}: the reply has no status, so no site would be shown as down. Save \
         `{DEFAULT_STATUS_QUERY}` with it"
    )
}

/// Returns the metrics that may fill a role, best first. A success flag wins over an HTTP code, and
/// both win over `up`, which for a probe says only that the exporter answered.
fn metrics_for(role: Role, settings: &FeedSettings) -> Vec<&str> {
    match role.query(settings).split('{').next().unwrap_or_default().trim() {
        DEFAULT_STATUS_QUERY if role == Role::Status => {
            vec![DEFAULT_STATUS_QUERY, "probe_http_status_code", "up"]
        }
        name => vec![name],
    }
}

/// Decides what a reply means when none of its metrics is known, as with the result of a sum.
fn role_of_whole(
    file: &str,
    reply: &Reply,
    settings: &FeedSettings,
    warnings: &mut Vec<String>,
) -> Result<Role> {
    let is_set = |role: &Role| {
        !["", DEFAULT_STATUS_QUERY, DEFAULT_RESPONSE_QUERY].contains(&role.query(settings))
    };
    let mut values = reply.series.iter().flat_map(|series| &series.samples).map(|sample| sample.1);
    let is_flags = values.all(|value| value == 0.0 || value == 1.0 || value.is_nan());
    let is_one_metric =
        reply.series.iter().all(|series| metric(series) == metric(&reply.series[0]));
    match Vec::from_iter(Role::ALL.into_iter().filter(is_set))[..] {
        [role] if is_one_metric => {
            warnings.extend((role != Role::Status).then(|| no_status(file)));
            Ok(role)
        }
        [] if is_flags && is_one_metric => {
            warnings.push(format!(
                "{file}: the reply's values are all 0 or 1, so 0 is taken as down. To confirm \
                 that, set `feed.prometheus.status` to its query"
            ));
            Ok(Role::Status)
        }
        _ => Err(Error::input(
            file,
            format!(
                "it is not known what the reply's series mean, such as {}. Set one of `status`, \
                 `response_seconds` and `traffic` under `feed.prometheus` to its query",
                described(&reply.series[0])
            ),
        )),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::{Overrides, Scene};

    /// Makes a reply from lines of `METRIC SITE VALUE [LE]`. A metric of `-` has no name, and the
    /// value `H` is a native histogram.
    fn reply(lines: &str) -> Value {
        let series = |line: &str| {
            let words = Vec::from_iter(line.split_whitespace());
            let name = Some(words[0]).filter(|name| *name != "-");
            let labels = json!({ "__name__": name, "instance": words[1], "le": words.get(3) });
            match words[2] {
                "H" => json!({ "metric": labels, "histogram": [1, { "count": "3" }] }),
                value => json!({ "metric": labels, "value": [1, value] }),
            }
        };
        let result = Vec::from_iter(lines.split_terminator(',').map(series));
        json!({ "status": "success", "data": { "resultType": "vector", "result": result } })
    }

    /// Returns each site's name, status and response time, and the warnings.
    fn read(reply: &Value, set: &[&str]) -> Result<(String, String)> {
        let set = set.iter().map(|set| format!("feed.{set}")).collect();
        let scene = Scene::load("sites", &Overrides { set, ..Overrides::default() })?;
        let (settings, mut warnings) = (&crate::dataviz::feed_of(&scene).unwrap().settings, vec![]);
        let table = table_of_saved_reply("r.json", reply.to_string(), settings, &mut warnings)?;
        let rows: Vec<Value> = serde_json::from_str(&table).unwrap();
        let shown =
            |row: &Value| format!("{} {} {}", row["name"], row["status"], row["response_ms"]);
        let rows = Vec::from_iter(rows.iter().map(shown)).join(", ").replace('"', "");
        Ok((rows, warnings.join("\n")))
    }

    #[test]
    fn the_metrics_names_say_what_a_reply_means() {
        for (lines, set, rows, warning) in [
            (
                "probe_success a 1, probe_success b 0, probe_duration_seconds a 0.25",
                &[][..],
                "a true 250.0, b false null",
                "",
            ),
            (
                "probe_http_status_code a 200, probe_http_status_code b 503, \
                 probe_http_status_code c 0, probe_http_status_code d 301, \
                 probe_http_status_code d 404",
                &[],
                "a true null, b false null, c false null, d false null",
                "",
            ),
            (
                "up a 1, probe_http_status_code a 200, probe_success a 0",
                &[],
                "a false null",
                "`up`",
            ),
            ("probe_duration_seconds a 1", &[], "a null 1000.0", "has no status"),
            ("- a 1, - b 0", &[], "a true null, b false null", "0 is taken as down"),
            ("- a 0.5, - b 500", &["prometheus.status=max(x)"], "a true null, b false null", ""),
            ("up a 1, up b -1", &[], "a true null, b null null", "gives -1 for `b`"),
            (
                "up a 401, up b 204",
                &["status.up=401", "status.down=204"],
                "a true null, b false null",
                "",
            ),
            ("probe_http_status_code a 999", &[], "a false null", "999 for `a`, which is no HTTP"),
            ("probe_http_status_code a 999", &["status.up=999"], "a true null", ""),
            (
                "- a 351.5, - b 0.5",
                &["prometheus.status=avg(probe_http_status_code)"],
                "a false null, b true null",
                "351.5 for `a`",
            ),
            ("- a 999", &["prometheus.status=sum(up)"], "a true null", ""),
            ("up a NaN", &[], "a null null", "only NaN"),
            (
                "up a 1, probe_duration_seconds b 1",
                &[],
                "a true null, b null 1000.0",
                "`b` has fig",
            ),
            ("up a 1, probe_duration_seconds a H", &[], "a true null", "gives histograms"),
            (
                "up a 1, t_bucket a 4 0.1, t_bucket a 9 +Inf",
                &["prometheus.response_seconds=t_bucket"],
                "a true null",
                "gives histograms",
            ),
        ] {
            let (read, warnings) = read(&reply(lines), set).unwrap();
            assert_eq!(
                (read.as_str(), warnings.is_empty()),
                (rows, warning.is_empty()),
                "{warnings}"
            );
            assert!(warnings.contains(warning), "{warnings}");
        }
        assert_eq!(read(&reply("up a 0")["data"]["result"], &[]).unwrap().0, "a false null");
    }

    #[test]
    fn a_reply_that_says_nothing_of_sites_is_refused_and_its_warnings_are_shown() {
        for (reply, words) in [
            (reply(""), "no series"),
            (reply("up a H"), "histogram_quantile"),
            (reply("temperature a 21"), "such as `temperature`"),
            (json!({ "status": "error", "errorType": "bad_data", "error": "slip" }), "slip"),
            (json!({ "status": "success", "data": { "resultType": "scalar" } }), "gives a scalar"),
        ] {
            let message = read(&reply, &[]).unwrap_err().to_string();
            assert!(message.starts_with("r.json") && message.contains(words), "{message}");
        }
        let mut partial = reply("up a 1");
        partial["warnings"] = json!(["one store is down"]);
        assert!(read(&partial, &[]).unwrap().1.contains("`one store is down`"));
    }

    #[test]
    fn a_range_is_replayed_as_a_history() {
        let values = json!([[1_780_000_000, "1"], [1_780_000_015, "0"]]);
        let result = json!([{ "metric": { "__name__": "up", "instance": "a" }, "values": values }]);
        let file = tempfile::NamedTempFile::new().unwrap();
        let data = json!({ "resultType": "matrix", "result": result });
        std::fs::write(&file, json!({ "status": "success", "data": data }).to_string()).unwrap();
        let feed = Some(file.path().display().to_string());
        let scene = Scene::load("sites", &Overrides { feed, ..Overrides::default() }).unwrap();
        let timeline = &crate::dataviz::feed_of(&scene).unwrap().timeline;
        assert_eq!(
            [14.0, 16.0].map(|at| timeline.sites_at(at)[0].is_up),
            [Some(true), Some(false)]
        );
    }
}
