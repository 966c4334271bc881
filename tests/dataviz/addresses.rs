//! Tables at an address, with queries, redirects and credentials. Every server is on loopback.

use std::sync::{Arc, Mutex};

use crate::support::feeds::SITES_SCENE;
use crate::support::server::{Server, without_proxies};
use crate::support::{Folder, Outcome};

const SECRET: &str = "s3cr3t-w0rd";
/// `me:SECRET` in Base64.
const BASIC: &str = "Basic bWU6czNjcjN0LXcwcmQ=";
const TABLE: &str = "name,status\nshop,up\nblog,down\n";

/// Runs the binary, and asserts that it prints no secret.
#[track_caller]
fn run(folder: &Folder, arguments: &str) -> Outcome {
    let outcome = Outcome::of(without_proxies(&mut folder.command(arguments)));
    let printed = format!("{}{}", outcome.out, outcome.err);
    assert!(!printed.contains(&SECRET[..5]), "{printed}");
    outcome
}

/// Starts a server that gives the table to a request with both the login and the key.
fn guarded() -> Server {
    Server::start(0, |head| match head.contains(BASIC) && head.contains(&format!("key={SECRET}")) {
        false => (401, head.into()),
        true if head.starts_with("GET /old") => (301, format!("new/t.csv?key={SECRET}")),
        true => (200, format!("# From /new/t.csv?key={SECRET}\n{TABLE}")),
    })
}

fn assert_no_file_has_the_secret(folder: &std::path::Path) {
    use base64::Engine;
    // A checkpoint holds the feed's bytes as Base64.
    let echo = base64::prelude::BASE64_STANDARD.encode(format!("# From /new/t.csv?key={SECRET}"));
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            assert_no_file_has_the_secret(&path);
        } else {
            let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            assert!(!text.contains(SECRET) && !text.contains(&echo[..40]), "{}", path.display());
        }
    }
}

#[test]
fn credentials_reach_their_server_and_no_output() {
    let (folder, server) = (Folder::new(), guarded());
    let feed = format!("http://me:{SECRET}@{}/old?key={SECRET}", server.address);
    let report = run(&folder, &format!("run sites --steps 1 --json --checkpoint c --feed {feed}"));
    assert_eq!((report.json()["fish"].as_u64(), report.err.as_str()), (Some(2), ""));
    folder.write("s.toml", format!("{SITES_SCENE}feed.source = '{feed}'"));
    for command in [
        "baseline record s.toml b --steps 2".into(),
        format!("sweep sites --steps 1 --set feed.source={feed},{feed}&b --plot p.svg"),
    ] {
        let outcome = run(&folder, &command);
        assert_eq!(outcome.code, Some(0), "{}", outcome.err);
    }
    std::fs::remove_file(folder.path("s.toml")).unwrap();
    assert_no_file_has_the_secret(&folder.path(""));
    assert_eq!(run(&folder, "baseline check b").code, Some(0));
}

#[test]
fn a_resumed_run_follows_its_feed_only_when_the_whole_address_is_given_again() {
    let (folder, server) = (Folder::new(), guarded());
    let feed = format!("--feed http://me:{SECRET}@{}/t.csv?key={SECRET}", server.address);
    let first = "run sites --steps 1 --json --set feed.interval=0.05 --checkpoint c";
    run(&folder, &format!("{first} {feed}")).json();
    let resume = "run --resume c --steps 40 --real-time --json";
    let stale = run(&folder, resume);
    assert!(stale.json()["fish"] == 2 && stale.err.contains("again with --feed"), "{}", stale.err);
    let live = run(&folder, &format!("{resume} {feed}"));
    assert!(live.json()["fish"] == 2 && !live.err.contains("warning"), "{}", live.err);
}

#[test]
fn no_credential_follows_a_redirect_to_another_server() {
    let heads = Arc::new(Mutex::new(Vec::new()));
    let seen = heads.clone();
    let other = Server::start(0, move |head| {
        seen.lock().unwrap().push(head.to_lowercase());
        if head.contains("/api/") { (401, String::new()) } else { (200, TABLE.into()) }
    });
    let url = other.url();
    let first =
        Server::start(0, move |head| (307, format!("{url}{}", head.split(' ').nth(1).unwrap())));
    let (folder, start) = (Folder::new(), "run sites --steps 0 --json --feed");
    let feed = format!("http://me:{SECRET}@{}/export?format=csv&k={SECRET}", first.address);
    let table = run(&folder, &format!("{start} {feed}"));
    assert!(table.json()["fish"] == 2 && table.err.contains("may be secret"), "{}", table.err);
    let mut prometheus = folder.command(&format!("{start} {}", first.url()));
    Outcome::of(without_proxies(&mut prometheus).env("BAITBALL_PROMETHEUS_TOKEN", SECRET))
        .assert_refused(2, &[&other.url(), "401", "never follow"]);
    let heads = heads.lock().unwrap();
    assert!(heads.len() == 2 && heads[0].starts_with("get /export?format=csv "), "{heads:?}");
    assert!(heads.iter().all(|head| !head.contains("authorization") && !head.contains(SECRET)));
}

#[test]
fn a_table_needs_no_extension_and_a_query_of_prometheus_can_be_given_whole() {
    let server = Server::start(0, |head| match head.split(' ').nth(1).unwrap() {
        "/api/v1/statuses" => (200, TABLE.into()),
        "/api/v1/query?query=up" => {
            let result = r#"[{"metric":{"__name__":"up","instance":"a"},"value":[1,"0"]}]"#;
            (
                200,
                format!(
                    r#"{{"status":"success","data":{{"resultType":"vector","result":{result}}}}}"#
                ),
            )
        }
        _ => (404, String::new()),
    });
    for (path, fish) in [("statuses", 2), ("query?query=up", 1)] {
        let command = format!("run sites --steps 0 --json --feed {}/api/v1/{path}", server.url());
        assert_eq!(run(&Folder::new(), &command).json()["fish"], fish);
    }
}

#[test]
fn a_slip_is_explained_without_the_secret() {
    let server = Server::start(0, |head| match head.split(['/', '?']).nth(1).unwrap() {
        "loop" => (302, format!("/loop?key={SECRET}")),
        "page" => (200, format!("<!DOCTYPE html>\n<a href='?key={SECRET}'>Sign in</a>")),
        _ => (403, head.into()),
    });
    let (folder, host) = (Folder::new(), server.address);
    let at = |path: &str| format!("http://me:{SECRET}@{host}/{path}?key={SECRET}");
    folder.write("unquoted.toml", format!("{SITES_SCENE}feed.source = {}", at("t.csv")));
    folder.write("list.toml", format!("{SITES_SCENE}feed.source = ['{}']", at("t.csv")));
    for (arguments, words) in [
        (format!("sites --feed {}", at("loop")), "limit of 10 redirects"),
        (format!("sites --feed {}", at("page")), "a web page"),
        (format!("sites --feed {}", at("t.csv")), "access is refused (403)"),
        (format!("sites --feed {}", &at("t.csv")["http://".len()..]), "Start it with https://"),
        (format!("sites --set feed.sorce={}", at("t.csv")), "Did you mean `source`"),
        (at("t.csv"), "cannot read"),
        (format!("sites {}", at("t.csv")), "unexpected argument"),
        ("unquoted.toml".into(), "unquoted.toml:4"),
        ("list.toml".into(), "list.toml:4"),
    ] {
        run(&folder, &format!("run {arguments}")).assert_refused(2, &[words]);
    }
}
