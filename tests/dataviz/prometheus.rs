//! Prometheus as a feed, first from a mock and then from the real server. Both run on loopback.

use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use crate::support::feeds::{advance_until, is_stale, start_following, states};
use crate::support::server::Server;
use crate::support::{Folder, Outcome};
#[cfg(feature = "full-tests")]
use crate::support::{feeds::SITES_SCENE, server::without_proxies};

fn vector(values: &[(&str, &str)]) -> (u16, String) {
    let series = values.iter().map(|(name, value)| serde_json::json!({ "metric": { "instance": name }, "value": [1.0, value] }));
    let data = serde_json::json!({ "resultType": "vector", "result": Vec::from_iter(series) });
    (200, serde_json::json!({ "status": "success", "data": data }).to_string())
}

#[test]
fn errors_empty_results_and_nan_kill_no_fish() {
    let healthy = vector(&[("a", "1"), ("b", "1")]);
    let status = Arc::new(Mutex::new(healthy.clone()));
    let shared = status.clone();
    let server = Server::start(0, move |head| match head.contains("probe_success") {
        true => shared.lock().unwrap().clone(),
        false => vector(&[("a", "0.25"), ("b", "NaN")]),
    });
    let mut simulation = start_following("sites", &server.url(), &["predict.enabled=false"]);
    for (bad, words) in [
        (
            (
                422,
                r#"{"status":"error","errorType":"execution","error":"too many samples"}"#.into(),
            ),
            "too many samples",
        ),
        ((503, "down for repairs".into()), "503"),
        ((200, "{\"status\":\"succ".into()), "not Prometheus"),
        (vector(&[]), "no series"),
    ] {
        *status.lock().unwrap() = bad;
        advance_until(&mut simulation, words, |now| {
            now.feed_status().unwrap().stale.is_some_and(|why| why.contains(words))
        });
        assert_eq!(states(&simulation), ["swimming"; 2]);
        *status.lock().unwrap() = healthy.clone();
        advance_until(&mut simulation, "fresh data", |now| !is_stale(now));
    }
    *status.lock().unwrap() = vector(&[("a", "1"), ("a", "0"), ("b", "NaN")]);
    advance_until(&mut simulation, "a death", |now| states(now) == ["dead", "swimming"]);
}

#[test]
fn a_token_is_sent_and_never_shown_or_stored_and_a_query_stays_text() {
    const TOKEN: &str = "s3cr3t-t0ken";
    let server = Server::start(0, |head| match head.contains(&format!("Bearer {TOKEN}")) {
        false => (401, String::new()),
        true if head.contains("query=bad") => {
            (400, serde_json::json!({ "status": "error", "error": head }).to_string())
        }
        true if head.contains("&b") => (500, String::new()),
        true => vector(&[("a", "1")]),
    });
    let (folder, run) = (Folder::new(), format!("run sites --steps 1 --feed {}", server.url()));
    folder.run(&run).assert_refused(2, &["401", "BAITBALL_PROMETHEUS_TOKEN"]);
    let with_token = |more: &str| {
        Outcome::of(
            folder.command(&format!("{run} {more}")).env("BAITBALL_PROMETHEUS_TOKEN", TOKEN),
        )
    };
    let good = with_token("--json --checkpoint c --set feed.prometheus.status=up{job=\"a&b\"}");
    let echoed = with_token("--set feed.prometheus.status=bad");
    assert_eq!((good.json()["fish"].as_u64(), echoed.code), (Some(1), Some(2)));
    let stored = String::from_utf8_lossy(&std::fs::read(folder.path("c")).unwrap()).into_owned();
    assert!([good.out, good.err, echoed.err, stored].iter().all(|text| !text.contains(TOKEN)));

    let refused = folder.run(&format!("run sites --feed http://me:{TOKEN}@{}", server.address));
    assert!(refused.code == Some(2) && !refused.err.contains(TOKEN), "{}", refused.err);
}

#[test]
fn a_reply_is_bounded_in_time_and_size() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let run =
        format!("run sites --set feed.timeout=0.2 --feed http://{}", silent.local_addr().unwrap());
    Folder::new().run(&run).assert_refused(2, &["no whole reply", "feed.timeout"]);
    let vast = Server::start(0, |_| (200, " ".repeat(65 << 20)));
    Folder::new()
        .run(&format!("run sites --feed {}", vast.url()))
        .assert_refused(2, &["limit of 64 MB"]);
}

#[cfg(feature = "full-tests")]
#[test]
fn a_warning_or_a_query_that_stops_matching_is_reported_while_the_feed_is_followed() {
    let is_partial = Arc::new(Mutex::new(false));
    let shared = is_partial.clone();
    let server =
        Server::start(0, move |head| match (*shared.lock().unwrap(), head.contains("success")) {
            (false, _) => vector(&[("a", "1")]),
            (true, false) => vector(&[]),
            (true, true) => {
                (200, vector(&[("a", "1")]).1.replacen('{', r#"{"warnings":["partial"],"#, 1))
            }
        });
    let mut simulation = start_following("sites", &server.url(), &["predict.enabled=false"]);
    assert!(simulation.scene().warnings().is_empty());
    *is_partial.lock().unwrap() = true;
    advance_until(&mut simulation, "both warnings", |now| {
        let warnings = now.feed_status().unwrap().warnings.join("\n");
        warnings.contains("`partial`") && warnings.contains("seconds`, which has no series")
    });
}

/// A server's process, which is killed when this is dropped.
#[cfg(feature = "full-tests")]
struct Daemon(std::process::Child);

#[cfg(feature = "full-tests")]
impl Drop for Daemon {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// Starts Prometheus or an exporter on a free port of loopback.
#[cfg(feature = "full-tests")]
fn daemon(folder: &Folder, program: &str, arguments: &str) -> (Daemon, std::net::SocketAddr) {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut command = std::process::Command::new(program);
    command.args(arguments.split(' ')).arg(format!("--web.listen-address={address}"));
    command.current_dir(folder.path("")).stderr(std::process::Stdio::null());
    (Daemon(command.spawn().unwrap()), address)
}

#[cfg(feature = "full-tests")]
#[test]
fn the_real_prometheus_is_read_with_a_password_and_a_private_authority() {
    const PASSWORD: &str = "open: sesame/42";
    const BCRYPT: &str = "$2b$04$U9XyZWfOscd0goNxiYDEkerHCq0icFNtExw7mWNf3dFJVcVNPPzhG";
    let folder = Folder::new();
    std::fs::create_dir(folder.path("store")).unwrap();
    for certificate in [
        "-subj /CN=authority -keyout ca.key -out store/ca.pem",
        "-subj /CN=server -keyout server.key -out server.pem -CA store/ca.pem -CAkey ca.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ] {
        let mut openssl = std::process::Command::new("openssl");
        openssl.args("req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256".split(' '));
        let made = Outcome::of(openssl.args(certificate.split(' ')).current_dir(folder.path("")));
        assert_eq!(made.code, Some(0), "{}", made.err);
    }
    let tls = "tls_server_config: {cert_file: server.pem, key_file: server.key}";
    folder.write("web.yml", format!("{tls}\nbasic_auth_users: {{me: '{BCRYPT}'}}"));
    // A remote store that fails makes Prometheus add a warning to each query of stored series.
    let store = Server::start(0, |_| (500, "broken".into()));
    folder.write("p.yml", format!("remote_read: [{{url: '{}', read_recent: true}}]", store.url()));
    let flags = "--config.file=p.yml --web.config.file=web.yml --storage.tsdb.path=data";
    let (_prometheus, address) = daemon(&folder, "prometheus", flags);
    let code = |site, code| format!("label_replace(vector({code}), 'instance', '{site}', '', '')");
    let status = format!("{} or {}", code("shop", 200), code("blog", 503));
    folder.write("s.toml", format!("{SITES_SCENE}feed.prometheus.status = \"{status}\""));

    let run = |login: &str, variables: &[(&str, &str)]| {
        let mut command = folder.command(&format!(
            "run s.toml --steps 1 --json --checkpoint c --state-out s.csv --feed https://{login}{address}"
        ));
        command.env_remove("SSL_CERT_FILE").env_remove("SSL_CERT_DIR");
        let outcome = Outcome::of(without_proxies(&mut command).envs(variables.iter().copied()));
        let stored = std::fs::read(folder.path("c")).unwrap_or_default();
        let all = format!("{}{}{}", outcome.out, outcome.err, String::from_utf8_lossy(&stored));
        assert!(!all.contains("sesame"), "{}", outcome.err);
        outcome
    };
    let trust = ("SSL_CERT_FILE", "store/ca.pem");
    let user = ("BAITBALL_PROMETHEUS_USER", "me");
    let password = ("BAITBALL_PROMETHEUS_PASSWORD", PASSWORD);
    let good = crate::support::eventually("Prometheus", || {
        let is_starting =
            |err: &str| err.contains("Connection refused") || err.contains("status 503");
        Some(run("", &[trust, user, password])).filter(|outcome| !is_starting(&outcome.err))
    });
    assert_eq!(good.json()["fish"], 2);
    let is_down = |state: &str| ["dying", "dead"].contains(&state);
    let rows = folder.rows("s.csv");
    let sites =
        Vec::from_iter(rows.iter().map(|row| (row.text("name"), is_down(row.text("state")))));
    assert_eq!(sites, [("blog", true), ("shop", false)]);
    for words in ["has a warning from Prometheus", "broken", "which has no series"] {
        assert!(good.err.contains(words), "{}", good.err);
    }
    assert_eq!(run("me:open%3A%20sesame%2F42@", &[("SSL_CERT_DIR", "store")]).json()["fish"], 2);

    run("", &[user, password]).assert_refused(2, &["certificate", "SSL_CERT_FILE"]);
    run("", &[("SSL_CERT_FILE", "absent.pem")]).assert_refused(2, &["absent.pem"]);
    run("", &[trust]).assert_refused(2, &["401", "BAITBALL_PROMETHEUS_PASSWORD"]);
    run("me:sesame@", &[trust]).assert_refused(2, &["401"]);
}

#[cfg(feature = "full-tests")]
#[test]
fn the_real_prometheus_floats_and_revives_a_fish_and_its_own_end_kills_none() {
    let folder = Folder::new();
    let serve = |port| Server::start(port, |_| (200, "hello".into()));
    let (site, steady) = (serve(0), serve(0));
    folder.write(
        "blackbox.yml",
        "modules: {http: {prober: http, http: {preferred_ip_protocol: ip4}}}",
    );
    let (_exporter, exporter) =
        daemon(&folder, "prometheus-blackbox-exporter", "--config.file=blackbox.yml");
    let job = |name: &str, server: &Server| {
        format!(
            "{{job_name: {name}, metrics_path: /probe, params: {{module: [http], target: ['{}']}}, \
             static_configs: [{{targets: ['{exporter}'], labels: {{instance: {name}}}}}]}}",
            server.url()
        )
    };
    let jobs = [job("fickle", &site), job("steady", &steady)].join(", ");
    folder.write("p.yml", format!("global: {{scrape_interval: 2s}}\nscrape_configs: [{jobs}]"));
    let (prometheus, address) =
        daemon(&folder, "prometheus", "--config.file=p.yml --storage.tsdb.path=data");

    let url = format!("http://{address}");
    crate::support::eventually("both probes", || {
        folder
            .run(&format!("run sites --steps 0 --json --feed {url}"))
            .out
            .contains("\"fish\":2,")
            .then_some(())
    });
    let mut simulation = start_following("sites", &url, &[]);
    let is_alive = |state: &str| ["swimming", "avoiding"].contains(&state);
    let all_live = |now: &baitball::Simulation| states(now).into_iter().all(is_alive);
    advance_until(&mut simulation, "both to swim", all_live);
    assert_eq!([0, 1].map(|id| simulation.fish_name(id)), ["fickle", "steady"]);

    let port = site.address.port();
    drop(site);
    advance_until(&mut simulation, "a death", |now| {
        states(now)[0] == "dead" && is_alive(states(now)[1])
    });
    let _site = serve(port);
    advance_until(&mut simulation, "a revival", all_live);

    drop(prometheus);
    advance_until(&mut simulation, "stale data", is_stale);
    simulation.advance(1000).unwrap();
    assert!(states(&simulation).len() == 2 && all_live(&simulation));
}
