//! What later polls of a file give.

use super::super::table_poller::TablePoller;
use super::super::tail::Tail;
use super::super::{FeedMessage, FeedRecord};
use super::{Loaded, shown};
use crate::Result;
use crate::document::gzip::compress;

/// Starts with `first`, writes each of `later` in its place, and returns what each poll gives: its
/// visits, then its warnings.
fn follow(first: &[u8], later: &[&[u8]]) -> Result<Vec<String>> {
    let loaded = Loaded::new("activity", first, &[])?;
    let mut tail = Tail::new(loaded.feed(), loaded.feed().settings.source.as_ref().unwrap(), false);
    let poll = |bytes: &&[u8]| {
        std::fs::write(loaded.folder.path().join("f"), bytes).unwrap();
        let mut warnings = Vec::new();
        let Some(FeedMessage::Visits(visits, unusable)) = tail.poll(&mut warnings)? else {
            return Ok(String::new());
        };
        let visits = visits.into_iter().map(|visit| shown(&FeedRecord::Visit(visit)));
        Ok(Vec::from_iter(visits.chain(unusable.first).chain(warnings)).join("; "))
    };
    later.iter().map(poll).collect()
}

#[test]
fn a_table_of_events_keeps_its_header_until_it_is_rotated() {
    let later: [&[u8]; 3] =
        [b"user,page\na,/x\nb,/", b"user,page\na,/x\nb,/y\n", b"page;user\n/z;c\n"];
    assert_eq!(follow(b"user,page\na,/x", &later).unwrap(), ["", "b /y", "c /z"]);
    assert_eq!(follow(b"", &[b"user,page\n", b"user,page\na,/x\n"]).unwrap(), ["", "a /x"]);
}

#[test]
fn a_rewritten_file_a_changed_gzip_and_a_missing_role_are_reported() {
    let polls = follow(b"{\"user\":\"a\"}\n", &[b"{\"user\":\"bb\"}\n"]).unwrap();
    assert!(polls[0].starts_with("bb; ") && polls[0].contains("was rewritten"), "{polls:?}");

    let [one, two] = [1, 2].map(|count| compress(&b"{\"user\":\"a\"}\n".repeat(count)));
    assert_eq!(follow(&one, &[&one]).unwrap(), [""]);
    assert!(follow(&one, &[&two]).unwrap_err().to_string().contains("read only once"));

    let [few, many] = [1, 20].map(|count| b"{\"user\":\"a\",\"event\":\"e\"}\n".repeat(count));
    let polls = follow(b"", &[&few, &many]).unwrap();
    assert!(polls[0] == "a" && polls[1].contains("no event has a field for `page`"), "{polls:?}");
}

#[test]
fn a_snapshot_that_grows_into_a_history_shows_its_latest_rows() {
    let first = "name,status,time\na,up,10:00\nb,up,10:04\n";
    let loaded = Loaded::new("sites", first, &[]).unwrap();
    let mut poller =
        TablePoller::new(loaded.feed(), loaded.feed().settings.source.as_ref().unwrap(), false);
    std::fs::write(loaded.folder.path().join("f"), format!("{first}a,down,10:09\n")).unwrap();
    // A file is read once it has held still for one poll.
    let message = (0..2).find_map(|_| poller.poll(&mut Vec::new()).unwrap());
    let Some(FeedMessage::Table(timeline)) = message else { panic!("{message:?}") };
    let sites = timeline.sites_at(0.0).into_iter().map(|site| shown(&FeedRecord::Site(site)));
    assert_eq!(Vec::from_iter(sites), ["a down", "b up"]);
}

#[test]
fn a_resumed_run_is_given_its_table_once_even_if_the_file_is_unchanged() {
    let loaded = Loaded::new("sites", "name,status\na,down\n", &[]).unwrap();
    let tables_sent = |is_resumed| {
        let source = loaded.feed().settings.source.as_ref().unwrap();
        let mut poller = TablePoller::new(loaded.feed(), source, is_resumed);
        (0..4).filter_map(|_| poller.poll(&mut Vec::new()).unwrap()).count()
    };
    assert_eq!([false, true].map(tables_sent), [0, 1]);
}
