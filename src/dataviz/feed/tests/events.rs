//! The history of an event feed.

use serde_json::json;

use super::{Loaded, assert_refused, case};
use crate::document::gzip::compress;

#[track_caller]
fn events(text: impl AsRef<[u8]>, set: &[&str]) -> Loaded {
    Loaded::new("activity", text, set).unwrap()
}

#[test]
fn each_case_gives_its_visits_as_lines_a_list_a_batch_or_gzip() {
    for (name, records) in [
        ("own-time-property", "0 u1 /a; 0 u2 /b; 0 u3 /a"),
        ("amplitude", "0 u1 /a +; 86400 u2 /b; 172800 u3 /c"),
        ("ga4", "0 u1 /a; 100000 u2 /b"),
        ("segment-anonymous", "0 a1 /a; 0 u2 /a; 0 u3 /b"),
        ("device-id", "0 d1 /a; 0 u2 /a"),
        ("fragment", "0 u1 /docs; 0 u2 /docs; 0 u3 /docs; 0 u4 /docs"),
    ] {
        let text = case(&format!("ev-{name}.jsonl"));
        let parse = |line| serde_json::from_str::<serde_json::Value>(line).unwrap();
        let list = Vec::from_iter(text.lines().map(parse));
        for bytes in [
            compress(text.as_bytes()),
            format!("{:#}", json!(list)).into(),
            format!("{:#}", json!({ "next": null, "results": list })).into(),
            format!("{}\n{}", json!({ "batch": list[..1] }), json!({ "batch": list[1..] })).into(),
            list.iter().map(|event| format!("{event:#}\n")).collect::<String>().into(),
            text.clone().into(),
        ] {
            let loaded = events(bytes, &[]);
            loaded.assert(records, &[]);
            assert_eq!(loaded.feed().unusable.count, 0);
        }
    }
}

#[test]
fn each_trackers_own_fields_are_found() {
    let time = "2026-03-04T10:00:00Z";
    let page = json!({ "page": { "path": "/a" } });
    let location = json!({ "page_location": "https://shop.example/a?b" });
    let amplitude = json!({ "type": "pdf", "path": "x.pdf", "[Amplitude] Page Path": "/a" });
    for event in [
        json!({ "event": "upload", "distinct_id": "u", "timestamp": time, "properties": r#"{"$pathname":"/a"}"# }),
        json!({ "event_type": "upload", "user_id": null, "device_id": "u", "time": 1, "event_properties": amplitude }),
        json!({ "client_id": "u", "timestamp_micros": 1, "events": [{ "name": "upload", "params": location }] }),
        json!({ "context": page, "sentAt": time, "batch": [{ "event": "upload", "anonymousId": "u" }] }),
        json!({ "event": "upload", "userId": "u", "timestamp": time, "context": page, "properties": { "user_id": "v", "url": "/b" } }),
        json!({ "event": "upload", "user": "u", "page": "/a", "time": "slow", "ts": time, "results": [{ "user": "v" }] }),
    ] {
        events(event.to_string(), &[]).assert("0 u /a +", &[]);
    }
    let mapped = ["feed.columns={ user = 'user_pseudo_id', page = 'event_params.page_location' }"];
    events(case("ev-ga4.jsonl"), &mapped).assert("0 1.1 /a; 100000 1.2 /b", &[]);
}

#[test]
fn events_may_be_a_table() {
    for table in [
        "user,page,event,time\nu,/a,view,100\nv,/b,upload,160\n",
        "Our events\n\nEvent Name;Distinct ID;Time;Current URL\nview;u;4 Mar 2026 10:00;https://x.example/a\nupload;v;4 Mar 2026 10:01;/b\n",
        "user_id\tanonymous_id\tcontext_page_path\tevent\tDate\tTime\nNULL\tu\t/a\tview\t12/3/2026\t23:59\nv\tw\t/b\tupload\t13/3/2026\t0:00\n",
        "event,distinct_id,timestamp,properties\nview,u,0,\"{\"\"$current_url\"\":\"\"/a\"\"}\"\nupload,v,60,\"{\"\"$current_url\"\":\"\"/b\"\"}\"\n",
        "user,page,event,time,date\nu,/a,view,0,2026-03-04\nv,/b,upload,60,2026-03-04\n",
        "```csv\nuser,page,event,time\nu,/a,view,12:00\nv,/b,upload,12:01\n```\n",
        "event,distinct_id,timestamp,properties.$current_url\nview,u,0,/a\nupload,v,60,/b\n",
    ] {
        events(table, &[]).assert("0 u /a; 60 v /b +", &[]);
    }
    for (row, cause) in [
        ("v,/a,b,view,1", "more cells"),
        ("user,page,event,time", "header again"),
        ("Total,,,2", "a total"),
        ("(1 row)", "only one cell"),
        ("v,\"/a,view,1\nw,/a,view,1", "quote is left open"),
    ] {
        let loaded = events(format!("user,page,event,time\nu,/a,view,1\n\n{row}\n"), &[]);
        loaded.assert("0 u /a", &[]);
        let first = loaded.feed().unusable.first.clone().unwrap();
        assert!(first.contains("f:4: ") && first.contains(cause), "{first}");
    }
    assert_refused("activity", "Wer,Seite\nu,/a\n", &[], &["f:2", "feed.columns", "Wer, Seite"]);
}

#[test]
fn a_page_loses_its_host_query_and_fragment_but_not_its_route() {
    for (address, page) in [
        ("https://x.example", "/"),
        ("https://x.example?next=/a", "/"),
        ("/in?next=https://x.example/a", "/in"),
        ("/docs#a?b", "/docs"),
        ("https://x.example/?a#/settings?b", "/#/settings"),
        ("Table #4?", "Table #4?"),
        ("2", "2"),
    ] {
        let event = json!({ "user": "u", "event": "view", "time": 0, "page": address });
        events(event.to_string(), &[]).assert(&format!("0 u {page}"), &[]);
    }
}

#[test]
fn one_stray_time_never_hides_the_rest() {
    let table = |stray: u64| {
        format!("user,page,event,time\na,/,e,1772618400\nb,/,e,{stray}\nc,/,e,1772618410\n")
    };
    for early in [0, 42, 1_772_600_400] {
        events(table(early), &[]).assert("0 b /; 0 a /; 10 c /", &["f:3: this time is far"]);
    }
    let from_the_end = events(table(4_000_000_000), &["feed.replay=false"]);
    from_the_end.assert("-10 a /; 0 c /; 0 b /", &["to the end"]);
    // At this speed the wait is short, so the history is left alone.
    events(table(1_772_600_400), &["feed.speed=1000"]).assert("0 b /; 18 a /; 18.01 c /", &[]);
}

#[test]
fn a_missing_role_a_wrong_path_and_an_empty_feed_are_reported() {
    let event = r#"{"user":"u","data":{"where":"/a"}}"#;
    events(event, &[]).assert("0 u", &["user, data.where", "for `event`", "for `time`"]);
    let mapped = events(case("ev-device-id.jsonl"), &["feed.columns.page=pgae"]);
    mapped.assert("0 d1; 0 u2", &["no event has `pgae`, which `feed.columns.page` names"]);
    let doubtful = r#"{"user":"u","page":"/a","event":"e","date":"3/4/2026"}"#;
    events(doubtful, &[]).assert("0 u /a", &["f:1: `3/4/2026` may have its day or its month"]);
    assert_refused("activity", event, &["feed.columns.user=who"], &["f:1", "no `who`"]);
    for empty in ["", "\n", "[]", r#"{"batch":[]}"#, "user,page\n"] {
        events(empty, &[]).assert("", &["no events yet"]);
    }
}

#[test]
fn fields_that_only_resemble_a_time_or_a_batch_cost_no_event() {
    let two = |key: &str, values: [serde_json::Value; 2]| {
        let event = |(user, value)| json!({ "user": user, "page": "/", "event": "create", "client_id": 1, key: value });
        events(
            Vec::from_iter(["a", "b"].into_iter().zip(values).map(|own| event(own).to_string()))
                .join("\n"),
            &[],
        )
    };
    let (both, untimed) = ("0 a / +; 0 b / +", "no event has a field for `time`");
    two("created_at", ["2019-01-01".into(), "2025-01-01".into()]).assert(both, &[untimed]);
    two("data", [json!([{ "k": 1 }]), json!([{ "k": 2 }])]).assert(both, &[untimed]);
    two("eventTime", ["5/6/2026 10:00".into(), "5/6/2026 10:01".into()])
        .assert(both, &["such times are ignored"]);
}
