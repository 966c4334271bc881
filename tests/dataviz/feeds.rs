//! Tables of sites as a feed: the forms that people save them in, and following their changes.

use baitball::{FishState, Simulation};

use crate::support::feeds::{
    advance_until, is_stale, speed, start_following, start_with_feed, states,
};
use crate::support::{Folder, in_each_encoding};

const CLEAN: &str =
    "name,response_ms,traffic,status\nCafé,1200,1200,up\nShop,80.5,25000,down\nBlog,,,\n";

/// Each site's name, length, speed and state.
fn summary(simulation: &Simulation) -> Vec<(String, f32, f32, FishState)> {
    let one = |fish: &baitball::Fish| {
        (simulation.fish_name(fish.id).into(), fish.length, speed(fish), fish.state)
    };
    simulation.fish().unwrap().iter().map(one).collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_written() {
    let expected = summary(&start_with_feed("sites", CLEAN, &[]));
    assert_eq!(
        Vec::from_iter(expected.iter().map(|site| site.3.name())),
        ["swimming", "dying", "swimming"]
    );
    let others = [
        "Site,Response time,Visits,Up\nCafé,1.2 s,\"1,200\",true\nShop,80.5 ms,25k,0\nBlog,n/a,-,\n",
        "Our sites, May;;;\n;;;\nWEBSITE ; Latency (ms);Page views;State\nCafé;1.200;1.200;UP\n\nShop;80,5;25 000;DOWN\nBlog;;;\n",
        "sep=;\nname;response_s;traffic;status\nCafé;1,200;1,200;200\nShop;0,0805;25,000;503\nBlog\n",
        "status\thost\tresponseTimeMs\thits\nok\tCafé\t1,200\t1200\nfailed\tShop\t80.5\t2.5E+04\n\tBlog\t0\t\n",
        r#"[{"name":"Café","response_ms":1200,"traffic":"1,200","status":true},{"name":"Shop","response_ms":80.5,"traffic":25000,"status":0},{"name":"Blog","status":null}]"#,
        "name,response_ms,traffic,status\n# retired, see ticket\nCafé,1200,1200,up\nShop,80.5,25000,down\nBlog,,,\n",
        "{\"name\":\"Café\",\"latency\":1200,\"traffic\":1200,\"tags\":[{\"name\":\"prod\"}]}\n{\"name\":\"Shop\",\"latency\":80.5,\"traffic\":25000,\"up\":0}\n{\"name\":\"Blog\"}\n",
        r#"{"sites":[{"name":"Café","latency":"1.2s","traffic":1200},{"name":"Shop","latency":80.5,"traffic":25000,"status":"Down"},{"name":"Blog"}]}"#,
        r#"{"Café":{"response_ms":1200,"traffic":1200},"Shop":{"response_ms":80.5,"traffic":25000,"up":false},"Blog":{}}"#,
    ];
    for bytes in in_each_encoding(CLEAN).into_iter().chain(others.map(Vec::from)) {
        assert_eq!(
            summary(&start_with_feed("sites", &bytes, &[])),
            expected,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let mapped = ["feed.columns={ name = 'Seite', response_ms = 'Dauer', traffic = 'Gäste' }"];
    let german = "Seite;Dauer;Gäste;Status\nCafé;1200;1200;up\nShop;80,5;25000;down\nBlog;;;\n";
    assert_eq!(summary(&start_with_feed("sites", german, &mapped)), expected);
    assert_eq!(summary(&start_with_feed("sites", "name\nBlog\n", &[]))[0].1, expected[2].1);
}

#[test]
fn upptimes_summary_has_response_times_and_no_history() {
    let sites =
        summary(&start_with_feed("sites", include_str!("../fixtures/upptime-summary.json"), &[]));
    let table = "name,response_ms,status\nStorefront,104,up\nSearch API,2900,up\nOld blog,,down\n";
    assert_eq!(sites, summary(&start_with_feed("sites", table, &[])));
}

#[test]
fn history_replays_from_seconds_or_timestamps() {
    for [first, second] in [
        ["100", "102"],
        ["1780000000000", "1780000002000"],
        ["2026-05-28T23:59:59Z", "2026-05-29 00:00:01"],
        ["28.05.2026 8:00:00", "28.05.2026 8:00:02"],
    ] {
        let mut simulation = start_with_feed(
            "sites",
            format!("time,name,status\n{second},a,down\n{first},a,up\n{second},b,up\n"),
            &["feed.speed=2"],
        );
        simulation.advance(29).unwrap();
        assert_eq!(states(&simulation), ["swimming"], "{first}");
        simulation.advance(3).unwrap();
        assert_eq!(states(&simulation), ["dying", "reviving"], "{first}");
    }
}

#[test]
fn a_bad_table_names_its_place_and_its_fix() {
    let folder = Folder::new();
    for (table, words) in [
        ("", &["t.csv", "empty"][..]),
        ("name,status\n", &["t.csv", "no sites"]),
        ("Seite,Dauer\na,1\n", &["t.csv:1", "Seite, Dauer", "feed.columns.name"]),
        ("name;response_ms\na;90\nb;1,200\n", &["t.csv:3", "1.2 or 1200", "feed.decimal"]),
        ("name,traffic\na,1,200\n", &["t.csv:2", "quotes"]),
        ("name,traffic\n\"a,1\nb,2\n", &["t.csv:2", "quote"]),
        ("name,response_ms\na,-5\n", &["t.csv:2", "`-5`"]),
        ("name,status\n\na,dwon\n", &["t.csv:3", "`dwon`", "up or down"]),
        ("name,status\n,up\n", &["t.csv:2", "Name the site"]),
        ("name,time\na,3/4/2026\na,3/5/2026\n", &["t.csv:3", "day or the month"]),
        ("name,time\na,soon\n", &["t.csv:2", "no time"]),
        ("[{\"name\":\"a\"},\n{\"na", &["t.csv:2", "JSON"]),
    ] {
        folder.write("t.csv", table);
        folder.run("run sites --feed t.csv").assert_refused(2, words);
    }
    folder.write(
        "t.csv",
        "name\n".to_owned() + &(0..100_001).map(|n| format!("{n}\n")).collect::<String>(),
    );
    folder.run("run sites --feed t.csv").assert_refused(2, &["limit of 100000"]);
    folder.run("run sites --fish 100001").assert_refused(2, &["limit of 100000"]);
    folder.run("run sites --feed none.csv").assert_refused(2, &["none.csv", "cannot read"]);
    folder.run("run ocean --feed t.csv").assert_refused(2, &["--feed", "`sites`"]);
    folder.write("t.csv", CLEAN);
    folder.run("run sites --feed t.csv --state-out t.csv").assert_refused(2, &["also an input"]);
}

#[test]
fn names_stay_text_in_the_csv_and_in_labels() {
    let names = ["Café, \"Ünï\"", "=SUM(A1)", "東京", "Москва", "موقع", "a\\b'); // @include x"];
    let folder = Folder::new();
    folder.write("t.json", serde_json::json!(names).to_string());
    folder.json("run sites --feed t.json --steps 0 --state-out out.csv");
    let written =
        Vec::from_iter(folder.rows("out.csv").iter().map(|row| row.text("name").to_owned()));
    assert_eq!(written, names.map(|name| name.replace("=SUM", "'=SUM")));
    // That file is a table of sites too.
    let again = summary(&start_with_feed("sites", folder.read("out.csv"), &[]));
    assert_eq!(Vec::from_iter(again.iter().map(|site| site.0.as_str())), names);

    let white = |name: &str, set: &[&str]| {
        let simulation = start_with_feed(
            "sites",
            serde_json::json!([name]).to_string(),
            &[&["render.legend=false", "render.quality=low"], set].concat(),
        );
        let picture = baitball::Picture::take(
            &simulation,
            &baitball::Camera::new(simulation.scene()),
            [640, 480],
        )
        .unwrap();
        picture.pixels.iter().filter(|pixel| pixel[0] > 190).count()
    };
    let counts =
        [white("=e", &["render.labels=0"]), white("e", &[]), white("é", &[]), white("=é", &[])];
    assert!(counts.is_sorted_by(|a, b| a < b), "{counts:?}");
}

#[test]
fn a_watched_file_adds_and_removes_sites_and_a_broken_one_kills_none() {
    let folder = Folder::new();
    let whole = "name,status,traffic\na,up,10\nb,up,2000\n";
    let path = folder.write("t.csv", whole).display().to_string();
    let mut simulation =
        start_following("sites", &path, &["feed.grace=0.3", "predict.enabled=false"]);
    let before = summary(&simulation);
    for broken in [
        Some(""),
        Some("name,status,traffic\na,up,10\nb,up,2"),
        Some("name,status,traffic\na,d"),
        None,
    ] {
        match broken {
            Some(text) => drop(folder.write("t.csv", text)),
            None => std::fs::remove_file(&path).unwrap(),
        }
        advance_until(&mut simulation, "stale data", is_stale);
        assert!(
            summary(&simulation)
                .iter()
                .zip(&before)
                .all(|(now, then)| (now.1, now.3) == (then.1, then.3))
        );
        folder.write("t.csv", whole);
        advance_until(&mut simulation, "fresh data", |now| !is_stale(now));
    }

    folder.write("t.csv", "name,status\nb,down\n");
    advance_until(&mut simulation, "a to leave", |now| states(now) == ["dead"]);
    // These are more sites than the first shell holds.
    folder.write(
        "t.csv",
        "name,status\nb,up\n".to_owned()
            + &(0..80).map(|n| format!("new {n},up\n")).collect::<String>(),
    );
    advance_until(&mut simulation, "all to swim", |now| states(now) == ["swimming"; 81]);
    let fish = simulation.fish().unwrap();
    assert_eq!((fish[0].id, simulation.fish_name(1), simulation.fish_name(0)), (1, "b", ""));
    assert_eq!(simulation.metrics().unwrap().populations.iter().sum::<u32>(), 81);
}

#[test]
fn demo_data_is_marked_and_has_as_many_sites_as_asked() {
    let report = Folder::new().json("run sites --fish 33 --steps 2");
    assert!(report["fish"] == 33 && report["demo"] == true);
}

#[test]
fn a_count_between_tabs_is_whole_and_a_date_goes_with_its_time() {
    let read = |table: &str| summary(&start_with_feed("sites", table, &["feed.replay=false"]));
    assert_eq!(read("site\tvisits\na\t12.500\nb\t950\n"), read("site,visits\na,12500\nb,950\n"));
    let overnight = "Date,Time,name,status\n2026-05-28,23:00:00,a,up\n2026-05-29,01:00:00,a,down\n";
    assert_eq!(read(overnight)[0].3.name(), "dying");
}

#[test]
fn an_open_quote_in_a_remark_and_a_date_in_doubt_are_refused() {
    let folder = Folder::new();
    folder.write("s.csv", "name,traffic,status,notes\na,5,up,\"new host\nb,7,down,\n");
    folder.run("run sites --feed s.csv").assert_refused(2, &["s.csv:2", "quote is left open"]);
    folder.write("e.ndjson", r#"{"distinct_id":"a","time":"5/12/2026 23:59:59"}"#);
    folder.run("run activity --feed e.ndjson").assert_refused(2, &["e.ndjson:1", "month first"]);
}

#[test]
fn rows_that_are_stamped_ahead_of_the_fish_count_at_once() {
    for later in
        ["09:00:01,a,up\n09:50:00,b,down\n", "09:00:00,a,up\n09:00:00,b,down\n09:05:00,a,up\n"]
    {
        let folder = Folder::new();
        let file = folder.write("s.csv", "checked_at,name,status\n08:00:00,a,up\n08:00:00,b,up\n");
        let mut simulation = start_following("sites", file.to_str().unwrap(), &["dt=0.001"]);
        folder.write("s.csv", format!("checked_at,name,status\n{later}"));
        advance_until(&mut simulation, "b to die", |now| states(now) == ["swimming", "dying"]);
    }
}

#[cfg(feature = "full-tests")]
#[test]
fn a_warning_from_a_later_reading_is_given_once() {
    let folder = Folder::new();
    let path = folder.write("t.csv", "name,status\na,up\n").display().to_string();
    let mut simulation = start_following("sites", &path, &["predict.enabled=false"]);
    for (count, rows) in [(2, "a,up\nb,up\na,up\n"), (3, "a,up\nb,up\nc,up\na,up\n")] {
        folder.write("t.csv", format!("name,status\n{rows}"));
        advance_until(&mut simulation, "a new site", |now| states(now).len() == count);
    }
    simulation.advance(4).unwrap();
    let warnings = simulation.feed_status().unwrap().warnings;
    assert!(warnings.len() == 1 && warnings[0].contains("t.csv:4: `a` is there twice"));
}

/// The release that wrote this checkpoint had replayed only the first of its three rows.
#[cfg(feature = "full-tests")]
#[test]
fn an_old_checkpoint_of_a_snapshot_gains_the_sites_that_were_still_to_come() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/checkpoint-v2-sites-snapshot");
    let checkpoint = baitball::Checkpoint::load(path).unwrap();
    let mut simulation = checkpoint.resume(crate::support::gpu()).unwrap();
    assert_eq!(states(&simulation), ["swimming"]);
    simulation.advance(2).unwrap();
    let sites = summary(&simulation);
    assert_eq!(Vec::from_iter(sites.iter().map(|site| &site.0)), ["shop", "blog", "docs"]);
    assert_eq!(sites[1].3, FishState::Dying);
}
