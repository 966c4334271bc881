//! Tables of sites.

use serde_json::json;

use super::{Loaded, assert_refused, case};
use crate::document::gzip::compress;

#[track_caller]
fn sites(text: impl AsRef<[u8]>) -> Loaded {
    Loaded::new("sites", text, &[]).unwrap()
}

#[track_caller]
fn sites_with(text: impl AsRef<[u8]>, set: &[&str]) -> Loaded {
    Loaded::new("sites", text, set).unwrap()
}

#[test]
fn each_case_gives_its_sites_whether_or_not_it_is_compressed() {
    for (name, records, warnings) in [
        ("one-shot-times.csv", "0 shop up 120ms; 0 blog down 300ms; 0 docs up 80ms", &[][..]),
        ("gatus.json", "0 shop up 120ms; 0 blog down 900ms", &[]),
        ("upptime-slow-today.json", "0 shop up 200ms; 0 blog up 6000ms", &[]),
        ("uptimerobot.json", "0 shop up; 0 blog down; 0 old", &[]),
        ("statuspage.json", "0 shop up; 0 blog down; 0 docs up", &[]),
        ("total-row.csv", "0 shop x1200; 0 blog x300", &["f:4: `Total` is a total"]),
        ("minus-one.csv", "0 shop up 120ms; 0 blog", &[]),
        ("month-name.csv", "0 shop up", &[]),
    ] {
        let text = case(&format!("sites-{name}"));
        sites(&text).assert(records, warnings);
        sites(compress(text.as_bytes())).assert(records, warnings);
    }
}

#[test]
fn gatus_gives_the_latest_result_of_each_endpoint() {
    let result = |minute: u32, success: bool| {
        let timestamp = format!("2026-03-04T10:0{minute}:00Z");
        json!({ "status": 200, "duration": minute * 1_000_000, "success": success, "timestamp": timestamp })
    };
    let endpoint = |group: &str, results| json!({ "name": "api", "group": group, "key": "k", "results": results });
    let eu = endpoint("eu", json!([result(1, true), result(2, false)]));
    let us = endpoint("us", json!([result(4, true), result(3, false)]));
    let all = json!([eu, us, endpoint("new", json!([]))]).to_string();
    sites(all).assert("0 eu/api down 2ms; 0 us/api up 4ms; 0 new/api", &[]);
    sites(eu.to_string().replace("2000000", "\"2000000\"")).assert("0 api down 2ms", &[]);
    let first =
        "feed.columns={ status = 'results[0].success', response_ms = 'results.0.duration' }";
    sites_with(eu.to_string(), &[first]).assert("0 api up 1ms", &[]);
    let beyond = ["feed.columns.status=results.2.success"];
    assert_refused("sites", &eu.to_string(), &beyond, &["no column `results.2.success`"]);
}

#[test]
fn uptime_robot_has_its_own_codes_and_pages() {
    let page =
        |monitors| json!({ "stat": "ok", "pagination": { "total": 3 }, "monitors": monitors });
    let times = json!([{ "datetime": 20, "value": 95 }, { "datetime": 10, "value": 400 }]);
    let first =
        page(json!([{ "friendly_name": "a", "status": 0 }, { "friendly_name": "b", "status": 1 }]));
    let second = page(json!([{ "friendly_name": "c", "status": 8, "response_times": times }]));
    sites(first.to_string()).assert("0 a; 0 b", &["only 2 of 3 sites"]);
    sites(format!("{first}\n{second}")).assert("0 a; 0 b; 0 c down 95ms", &[]);
    sites_with(second["monitors"].to_string(), &["feed.status.up=8"]).assert("0 c up 95ms", &[]);
    let failure = r#"{"stat":"fail","error":{"message":"no such key"}}"#;
    assert_refused("sites", failure, &[], &["no such key"]);
}

#[test]
fn statuspage_gives_its_components_and_not_its_incidents() {
    let summary = json!({
        "page": { "name": "Shop" },
        "incidents": [{ "name": "Slow checkout", "status": "investigating" }],
        "components": [
            { "id": "g", "name": "Europe", "status": "partial_outage", "group": true },
            { "id": "a", "name": "API", "status": "major_outage", "group_id": "g" },
            { "id": "b", "name": "API", "status": "operational", "group_id": null },
            { "id": "c", "name": "Mail", "status": "under_maintenance" },
        ],
    });
    sites(summary.to_string()).assert("0 Europe down; 0 Europe/API down; 0 API up; 0 Mail", &[]);
}

#[test]
fn the_list_of_sites_is_found_among_other_lists() {
    let (down, tags) = (json!([{ "name": "a", "up": false }]), json!([{ "name": "prod" }]));
    for value in [
        json!({ "name": "a", "up": false, "url": tags }),
        json!({ "tags": tags, "checks": down }),
        json!({ "ok": true, "data": { "monitors": down } }),
    ] {
        sites(value.to_string()).assert("0 a down", &[]);
    }
    let two = json!({ "eu": down, "us": [{ "name": "b", "up": false }] });
    sites(two.to_string()).assert("0 a down", &["`us` is left out"]);
}

#[test]
fn a_flag_wins_over_a_code_and_a_scene_maps_the_rest() {
    let table = "name,status,success\na,200,false\nb,404,true\nc,0,true\nd,503,\ne,,no\nf,-1,0\n";
    sites(table).assert("0 a down; 0 b up; 0 c up; 0 d down; 0 e down; 0 f down", &[]);
    sites("name,http_code\na,000\nb,200.0\n").assert("0 a down; 0 b up", &[]);
    sites("name,status,up\na,active,false\n").assert("0 a up", &["f:2: `status` says"]);
    sites("name,ping\na,timeout\nb,5\n").assert("0 a down; 0 b up 5ms", &[]);

    let own = "name,status\na,Kaputt\nb,401 Unauthorized\nc,degraded\nd,in Wartung\n";
    let words = "feed.status={ up = 401, down = ['kaputt', 'degraded'], paused = 'In Wartung' }";
    sites_with(own, &[words]).assert("0 a down; 0 b up; 0 c down; 0 d", &[]);
    assert_refused("sites", own, &[], &["f:2", "`Kaputt`", "feed.status.down"]);
    assert_refused("sites", own, &["feed.status={ up = 7, down = 7 }"], &["`7`", "another list"]);
}

#[test]
fn rows_that_are_no_data_are_left_out_with_a_warning() {
    let (header, rows) = ("name,response,traffic,status\n", "a,1,10,up\nb,3,30,down\n");
    let both = "0 a up 1ms x10; 0 b down 3ms x30";
    for (last, words) in [
        ("Grand Total:,4,40,", "a total"),
        ("Total,2,40,up", "a total"),
        ("Average,2,20,50%", "an average"),
        (",,40,", "this row is a total"),
        (header, "the header again"),
        ("-----,---,---,---", "a ruled line"),
        ("(2 rows)", "a footer"),
        ("Generated on Monday", "a footer"),
    ] {
        sites(format!("{header}{rows}{last}")).assert(both, &[words]);
    }
    let in_seconds = "0 a up 1000ms x10; 0 b down 3000ms x30";
    sites(format!("{header},(s),visits,\n{rows}"))
        .assert(in_seconds, &["f:2: this row is a row of"]);
    sites(format!("{header}{rows}Total,2,25,up"))
        .assert(&format!("{both}; 0 Total up 2ms x25"), &[]);
    sites("name\nShell\nTotal\n").assert("0 Shell; 0 Total", &[]);
}

#[test]
fn a_snapshot_ignores_its_times_and_a_history_its_strays() {
    let snapshot = "name,status,date\na,up,3/4/2026\nb,down,3/5/2026\nc,up,never\n";
    sites(snapshot).assert("0 a up; 0 b down; 0 c up", &[]);

    let history = |stray: &str| {
        format!("name,status,time\na,up,4 Mar 2026 10:00\na,down,4 Mar 2026 10:01\na,,{stray}\n")
    };
    for early in ["0", "0001-01-01T00:00:00Z", "2025-03-04"] {
        sites(history(early)).assert("0 a; 0 a up; 60 a down", &["f:4: this time is far"]);
    }
    sites(history("2099-01-01")).assert("0 a up; 60 a down; 60 a", &["to the end"]);
    sites(history("2026-03-04 08:00")).assert("0 a; 7200 a up; 7260 a down", &[]);
    sites("name,time\na,0\na,900000\na,900001\n").assert("0 a; 900000 a; 900001 a", &[]);
    let row = |date, time| json!({ "name": "a", "date": date, "time": time });
    let overnight = json!([row("2026-03-04", "23:59"), row("2026-03-05", "00:01")]).to_string();
    assert_eq!(sites(overnight).records(), "0 a; 120 a");
    sites("name,date\na,20260228\na,20260301\n").assert("0 a; 86400 a", &[]);
    sites("name,date\na,46085\na,46085.5\n").assert("0 a; 0.5 a", &["spreadsheet"]);
}

#[test]
fn what_could_hide_an_outage_is_reported() {
    sites("name,Zustand\na,aus\n").assert("0 a", &["`status` or `response_ms` or `traffic`"]);
    sites("name,status\na,\nb,\n").assert("0 a; 0 b", &["`status` has no value"]);
    sites("name,up,time\na,1,120\n").assert("0 a up", &["unused: time"]);
    sites("name,up,time\né,0,5\ne\u{301},1,5\n")
        .assert("0 é down; 0 é up", &["`é` is there twice"]);
    sites("name,up,time\na b,1,0\na\u{a0}b,0,5\n").assert("0 a b up; 5 a b down", &[]);
    assert_refused("sites", "// Monday\n[{\"name\":\"a\"}]", &[], &["f:1", "JSON"]);
    assert_refused("sites", r#"{"stat":"ok","monitors":[]}"#, &[], &["no sites"]);
}

#[test]
fn only_an_explicit_flag_calls_a_site_up_against_its_code() {
    sites("name,status,state\na,503,active\nb,500,up\nc,200,failed")
        .assert("0 a down; 0 b down; 0 c down", &[]);
    sites("name,status,success\na,503,t\nb,200,f").assert("0 a up; 0 b down", &[]);
    for flag in ["available", "probe_success"] {
        sites(format!("name,status,{flag}\na,200,0")).assert("0 a down", &[]);
    }
    sites("name,status,success\na,200,nope").assert("0 a up", &["`nope`"]);
    sites("name,status,status_code\na,active,503").assert("0 a up", &["that it is down"]);
    sites("name,status,status_code\na,up,401").assert("0 a up", &[]);
}

#[test]
fn an_outage_is_not_lost_to_a_name_or_to_a_repeated_row() {
    sites("name,status,traffic\na,up,4\nb,up,6\nAll,down,10")
        .assert("0 a up x4; 0 b up x6; 0 All down x10", &[]);
    sites("name,response_ms\nall,100\nsummary,200")
        .assert("0 all up 100ms; 0 summary up 200ms", &[]);
    let repeated =
        "name,status,time\na,up,2026-05-28 10:00\nb,down,2026-05-28 11:00\na,up,2026-05-28 10:00";
    sites(repeated).assert("0 a up; 0 b down; 0 a up", &[]);

    let component = |id, status| json!({ "id": id, "name": "api", "status": status });
    let page =
        json!({ "components": [component("x", "major_outage"), component("y", "operational")] });
    sites(page.to_string()).assert("0 x/api down; 0 y/api up", &[]);
    let monitor = |id, status| json!({ "id": id, "friendlyName": "api", "status": status });
    let robot = json!({ "monitors": [monitor(1, "DOWN"), monitor(2, "UP")] });
    sites(robot.to_string()).assert("0 1/api down; 0 2/api up", &[]);
}

#[test]
fn a_table_with_prometheus_words_in_it_is_still_a_table() {
    let site = json!({ "name": "a", "status": "up", "metric": "x", "value": 1 });
    assert_eq!(
        sites(json!({ "sites": [site], "status": "error" }).to_string()).records(),
        "0 a up"
    );
}
