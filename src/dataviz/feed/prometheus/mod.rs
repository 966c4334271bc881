//! Prometheus as a source of sites.
//!
//! This file runs the queries against a server, and [`saved`] takes a reply from a file instead.
//! [`reply`] reads the series in a reply, and [`table`] joins them into a site table.

mod reply;
mod saved;
mod table;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reply::Reply;
pub(super) use saved::table_of_saved_reply;
use table::{Role, Table};

use super::address::Address;
use super::credentials::{Credentials, PASSWORD_VARIABLE, TOKEN_VARIABLE, USER_VARIABLE};
use super::{FeedSettings, http};
use crate::document::text;
use crate::{Error, Result};

pub(super) const QUERY_PATH: &str = "/api/v1/query";
/// The characters that are percent-encoded in a parameter's value.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'.');

pub(super) enum Fetched {
    /// A JSON table with a row for each value of the label that names sites.
    Table(Vec<u8>),
    /// The server works, but it has no Prometheus at this address, as the error says.
    Absent(Error),
}

/// Runs the scene's queries against the server at `address`.
pub(super) fn fetch(
    address: &Address,
    settings: &FeedSettings,
    warnings: &mut Vec<String>,
) -> Result<Fetched> {
    let credentials = Credentials::for_prometheus(address, |name| std::env::var(name).ok())?;
    let mut table = Table::new(address.to_string(), settings);
    let roles = Role::ALL.into_iter().filter(|role| !role.query(settings).is_empty());
    for (index, role) in roles.enumerate() {
        let (key, query) = (role.key(), role.query(settings));
        let refuse = |problem| Error::input(address, problem);
        let response = http::get(&query_address(address, query), &credentials, settings.timeout)
            .map_err(refuse)?;
        let Some(reply) = reply_in(&response, &credentials) else {
            let error = refuse(why_no_reply(&response));
            let is_absent = index == 0 && matches!(response.status, 200 | 400 | 403..=405);
            return if is_absent { Ok(Fetched::Absent(error)) } else { Err(error) };
        };
        let reply = reply.map_err(|problem| refuse(format!("{key} {problem}")))?;
        if reply.is_history {
            let fix = "Make it an instant vector, with a series for each site";
            return Err(refuse(format!("{key} gives a matrix. {fix}")));
        }
        warnings.extend(response.warning().map(|warning| format!("{address}: {warning}")));
        warnings.extend(reply.warnings.iter().map(|warning| format!("{address}: {key} {warning}")));
        let subject = format!("{key} is `{}`, which", text::excerpt(query));
        table.add(role, &subject, &Vec::from_iter(&reply.series), warnings)?;
    }
    table.finish(warnings).map(|json| Fetched::Table(json.into()))
}

/// Returns whether `address` holds a whole query of its own.
pub(super) fn is_query(address: &Address) -> bool {
    address.path.trim_end_matches("_range").ends_with(QUERY_PATH)
}

/// Returns the reply to the query in `address`, which is then read as a saved one is.
pub(super) fn fetch_reply(address: &Address, settings: &FeedSettings) -> Result<Vec<u8>> {
    let credentials = Credentials::for_prometheus(address, |name| std::env::var(name).ok())?;
    let refuse = |problem| Error::input(address, problem);
    let response = http::get(address, &credentials, settings.timeout).map_err(refuse)?;
    match reply_in(&response, &credentials) {
        Some(Ok(_)) => Ok(credentials.remove_from(response.body)),
        Some(Err(problem)) => Err(refuse(format!("the query {problem}"))),
        None => Err(refuse(why_no_reply(&response))),
    }
}

fn query_address(server: &Address, query: &str) -> Address {
    let own = format!("query={}", utf8_percent_encode(query, RESERVED));
    Address {
        path: format!("{}{QUERY_PATH}", server.path.trim_end_matches('/')),
        query: if server.query.is_empty() { own } else { format!("{}&{own}", server.query) },
        ..server.clone()
    }
}

/// Reads a response as Prometheus's reply. A refusal of access counts as none, even when a gateway
/// has put it in the same form.
fn reply_in(response: &http::Response, credentials: &Credentials) -> Option<Result<Reply, String>> {
    Reply::parse(&response.body, credentials).filter(|_| !matches!(response.status, 401 | 403))
}

fn why_no_reply(response: &http::Response) -> String {
    let how_to_log_in = format!(
        "Put a valid token in {TOKEN_VARIABLE}, or a user and a password in {USER_VARIABLE} and \
         {PASSWORD_VARIABLE}"
    );
    let other = "the answer is not Prometheus's. Give the server's own address";
    response.failure(&how_to_log_in).unwrap_or(other.into())
}
