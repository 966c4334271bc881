//! Follows redirects, and sends credentials only to the server that the user named.

use oxiri::{Iri, IriRef};

use super::Response;
use super::request::Reply;
use crate::dataviz::feed::address::Address;
use crate::dataviz::feed::credentials::Credentials;

const MAX_REDIRECTS: usize = 10;

/// Calls `send` with each address in turn, and with the `Authorization` header if it may have it.
pub(super) fn follow(
    first: &Address,
    credentials: &Credentials,
    mut send: impl FnMut(&Address, Option<&str>) -> Result<Reply, String>,
) -> Result<Response, String> {
    let (mut address, mut has_left, mut lacks_parameters) = (first.clone(), false, false);
    for _ in 0..=MAX_REDIRECTS {
        let elsewhere = has_left.then(|| address.origin());
        let authorization = credentials.authorization.as_deref().filter(|_| !has_left);
        let reply = send(&address, authorization).map_err(|problem| match &elsewhere {
            Some(server) => format!("this redirects to {server}, and {problem}"),
            None => problem,
        })?;
        let (status, location) = match reply {
            Reply::Final { status, body } => {
                return Ok(Response { status, body, elsewhere, lacks_parameters });
            }
            Reply::Redirect { status, location } => (status, location),
        };
        let mut next = resolve(&address, &location).ok_or_else(|| {
            format!("this redirects ({status}) to no valid http or https address. Check the server")
        })?;
        // Another server could send the request back to any path, so leaving is final.
        has_left |= !is_same_server(&address, &next);
        if has_left {
            if credentials.are_in(&next.host) || credentials.are_in(&next.path) {
                return Err("this redirects to another server, at an address that repeats the \
                            credentials. If you trust that server, give its address"
                    .into());
            }
            let kept =
                Vec::from_iter(next.query.split('&').filter(|pair| !credentials.are_in(pair)));
            let query = kept.join("&");
            lacks_parameters |= query != next.query;
            next.query = query;
        }
        address = next;
    }
    Err(format!("this is past the limit of {MAX_REDIRECTS} redirects. Give the final address"))
}

/// Returns the address that a `Location` header means. A login in it is never used.
fn resolve(base: &Address, location: &str) -> Option<Address> {
    let reference = IriRef::parse_unchecked(Some(location.trim()).filter(|at| !at.is_empty())?);
    let target = Iri::parse_unchecked(base.url()).resolve_unchecked(&reference);
    let (scheme, rest) = target.as_str().split_once("://")?;
    let is_https = scheme.eq_ignore_ascii_case("https");
    let address = Address::parse(is_https, rest).ok()?;
    (is_https || scheme.eq_ignore_ascii_case("http")).then_some(Address { login: None, ..address })
}

/// Returns whether the host, port and scheme are the same, or differ only by the usual move from
/// http to https.
fn is_same_server(from: &Address, to: &Address) -> bool {
    let [old, new] =
        [from, to].map(|at| (at.is_https, at.port.unwrap_or(if at.is_https { 443 } else { 80 })));
    from.host == to.host && (old == new || (old, new) == ((false, 80), (true, 443)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Follows `locations` without any network. Returns each address that is requested, with a `+`
    /// before it if it is sent the header.
    fn requests(first: &str, locations: &[&str]) -> Result<Vec<String>, String> {
        let (first, mut sent) = (Address::of(first), Vec::new());
        follow(&first, &Credentials::of(&first), |address, authorization| {
            let location = locations.get(sent.len()).map(|location| location.to_string());
            sent.push(format!("{}{}", authorization.map_or("", |_| "+"), address.url()));
            Ok(match location {
                Some(location) => Reply::Redirect { status: 302, location },
                None => Reply::Final { status: 200, body: Vec::new() },
            })
        })?;
        Ok(sent)
    }

    #[test]
    fn credentials_stay_with_their_server() {
        for (location, expected) in [
            ("../b.csv?token=abc", "+https://a/b.csv?token=abc"),
            ("?page=2", "+https://a/x/t.csv?page=2"),
            ("HTTPS://A:443/é.csv", "+https://a:443/%C3%A9.csv"),
            ("http://a/t.csv?token=abc", "http://a/t.csv"),
            ("https://a:8443/t.csv?t=abc", "https://a:8443/t.csv"),
            ("https://me:pw@sub.a/", "https://sub.a/"),
            ("//b/t?z=1&format=csv&token=abc&sig=own", "https://b/t?format=csv&sig=own"),
            ("https://b/login?next=%2Ft.csv%3Ftoken%3Dabc", "https://b/login"),
        ] {
            let sent = requests("https://me:pw@a/x/t.csv?token=abc&z=1&format=csv", &[location]);
            assert_eq!(sent.unwrap()[1], expected);
        }
        assert_eq!(
            requests("http://a?k=long-secret", &["//b?j=long-secret"]).unwrap()[1],
            "http://b/"
        );
        let sent = requests("http://me:pw@a", &["https://a", "http://a", "https://a"]).unwrap();
        assert_eq!(sent, ["+http://a/", "+https://a/", "http://a/", "https://a/"]);
    }

    #[test]
    fn a_bad_redirect_is_refused_without_quoting_it() {
        for (locations, words) in [
            (&["https://b/long-secret/t.csv"][..], "repeats the credentials"),
            (&["file:///long-secret"], "no valid http"),
            (&["ftp://a/"], "no valid http"),
            (&["http://[/"], "no valid http"),
            (&[""], "no valid http"),
            (&["/again"; 11], "limit of 10 redirects"),
        ] {
            let problem = requests("https://a/?key=long-secret", locations).unwrap_err();
            assert!(problem.contains(words) && !problem.contains("long-secret"), "{problem}");
        }
        assert_eq!(requests("https://a", &["/again"; 10]).unwrap().len(), 11);
    }
}
