//! An `http` or `https` address, which is never displayed with its user, password or query.

use std::fmt;
use std::net::IpAddr;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::document::secrets::{HIDDEN, split_login};

/// The longest address, in bytes. Common servers refuse a longer request.
const MAX_LENGTH: usize = 8000;
/// The characters that people type in an address, but that a request may not hold.
const UNSENDABLE: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`').add(b'{').add(b'}').add(b'\\');

#[derive(Clone, PartialEq)]
pub(super) struct Address {
    pub is_https: bool,
    /// `USER:PASSWORD` as it was typed.
    pub login: Option<String>,
    /// A name in lower case, or an IP address. One of version 6 keeps its brackets.
    pub host: String,
    pub port: Option<u16>,
    /// The path, percent-encoded. It is empty or starts with a slash.
    pub path: String,
    /// What follows the `?`, percent-encoded. It is empty if there is no query.
    pub query: String,
}

impl Address {
    /// Parses what follows `://`. An error is the rest of a sentence, and quotes none of it.
    pub fn parse(is_https: bool, typed: &str) -> Result<Self, String> {
        if typed.len() > MAX_LENGTH {
            return Err(format!("is past the limit of {MAX_LENGTH} bytes for an address"));
        }
        let (login, rest) = split_login(typed.trim());
        let rest = rest.split('#').next().unwrap_or_default();
        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        let (host, port) = match authority.rsplit_once(':') {
            Some((host, port)) if !port.ends_with(']') => (host, Some(port.parse())),
            _ => (authority, None),
        };
        let is_name =
            host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte));
        let bracketed = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
        let is_ipv6 = bracketed.is_some_and(|ip| ip.parse::<std::net::Ipv6Addr>().is_ok());
        let Some(port) = port.transpose().ok().filter(|_| !host.is_empty() && (is_name || is_ipv6))
        else {
            return Err("has no valid host and port. Write it as in http://localhost:9090".into());
        };
        let encode = |text| utf8_percent_encode(text, UNSENDABLE).to_string();
        Ok(Self {
            is_https,
            login: login.map(String::from),
            host: host.to_lowercase(),
            port,
            path: encode(path),
            query: encode(query),
        })
    }

    /// Returns the scheme, the host and any port, as in `https://example.org:8443`.
    pub fn origin(&self) -> String {
        format!("{}://{}", if self.is_https { "https" } else { "http" }, self.authority())
    }

    pub fn authority(&self) -> String {
        self.port.map_or(self.host.clone(), |port| format!("{}:{port}", self.host))
    }

    /// Returns the address to request, which has the query but not the login.
    pub fn url(&self) -> String {
        let path = if self.path.is_empty() { "/" } else { &self.path };
        let mark = if self.query.is_empty() { "" } else { "?" };
        format!("{}{path}{mark}{}", self.origin(), self.query)
    }

    pub fn ip(&self) -> Option<IpAddr> {
        self.host.trim_matches(['[', ']']).parse().ok()
    }

    /// Returns the user and the password, without their percent-encoding.
    pub fn user_and_password(&self) -> Option<[String; 2]> {
        let login = self.login.as_deref()?;
        Some(<[&str; 2]>::from(login.split_once(':').unwrap_or((login, ""))).map(decode))
    }

    /// Returns whether this address is from a checkpoint, which has left out part of it.
    pub fn is_incomplete(&self) -> bool {
        self.login.as_deref() == Some(HIDDEN) || self.query == HIDDEN
    }
}

pub(super) fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into()
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.origin(), self.path.trim_end_matches('/'))?;
        if self.query.is_empty() { Ok(()) } else { write!(formatter, "?{HIDDEN}") }
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
impl Address {
    pub fn of(url: &str) -> Self {
        let (scheme, rest) = url.split_once("://").unwrap();
        Self::parse(scheme == "https", rest).unwrap()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_sent_whole_and_shown_without_its_secrets() {
        let address = Address::of("https://me%40x:p%2Fw@Host:8443/my sites.csv?key={k}#top");
        assert_eq!(address.url(), "https://host:8443/my%20sites.csv?key=%7Bk%7D");
        assert_eq!(address.user_and_password().unwrap(), ["me@x", "p/w"]);
        assert_eq!(format!("{address:?}"), "https://host:8443/my%20sites.csv?***");
        assert_eq!(Address::of("http://[::1]?a").url(), "http://[::1]/?a");
        assert!(Address::of("http://[::1]:9090").ip().unwrap().is_loopback());
        for typed in ["", "me:SECRET", "host:99999", "a b", "[x]", &"a".repeat(8001)] {
            assert!(!Address::parse(false, typed).unwrap_err().contains("SECRET"));
        }
    }
}
