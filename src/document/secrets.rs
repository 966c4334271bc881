//! Hides the parts of a web address that may be secret: its user and password, its query, and
//! a fragment that holds parameters.

/// What stands in place of a hidden part.
pub(crate) const HIDDEN: &str = "***";

/// Returns `text` with the user and password of each address in it hidden. An address has no marked
/// end, so all that follows the first `?` or `#` of its parameters is hidden too.
pub(crate) fn hide(text: &str) -> String {
    let mut pieces = text.split("://");
    let mut shown = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        shown += "://";
        let (login, rest) = split_login(piece);
        if login.is_some() {
            shown = shown + HIDDEN + "@";
        }
        match parameters_start(rest) {
            Some(mark) => return format!("{shown}{}{HIDDEN}", &rest[..=mark]),
            None => shown += rest,
        }
    }
    shown
}

/// Returns the place of the `?` of a query, or of the `#` of a fragment such as `#token=…`. A plain
/// anchor or a route is no secret.
fn parameters_start(address: &str) -> Option<usize> {
    let query = address.find('?').filter(|at| at + 1 < address.len());
    let first_word = address.split(char::is_whitespace).next().unwrap_or_default();
    let fragment = first_word.find('#').filter(|&at| first_word[at..].contains('='));
    query.into_iter().chain(fragment).min()
}

/// Splits what follows `://` into the `USER:PASSWORD` before an `@`, if there is one, and the rest.
pub(crate) fn split_login(address: &str) -> (Option<&str>, &str) {
    let authority_end = |text: &str| text.find(['/', '?', '#']).unwrap_or(text.len());
    let authority = &address[..authority_end(address)];
    // A path may hold an `@`. But if a colon is not followed by a port, it starts a password in
    // which a `/`, `?` or `#` was typed as it is.
    let host = authority.rsplit(['@', ']']).next().unwrap_or_default();
    let is_cut = host.split_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_err());
    let end = match address[authority.len()..].find('@').filter(|_| is_cut) {
        Some(at) => authority.len() + at + authority_end(&address[authority.len() + at..]),
        None => authority.len(),
    };
    match address[..end].rfind('@') {
        Some(at) => (Some(&address[..at]), &address[at + 1..]),
        None => (None, address),
    }
}

#[cfg(test)]
mod tests {
    use super::hide;

    #[test]
    fn logins_and_queries_are_hidden_and_nothing_else() {
        for (text, shown) in [
            ("https://me:pw@host:9090/t.csv?key=k&a=b", "https://***@host:9090/t.csv?***"),
            ("http://token@host", "http://***@host"),
            ("http://me:p@w@[::1]:80/", "http://***@[::1]:80/"),
            ("http://me:p/w?x#y@host/t.csv", "http://***@host/t.csv"),
            ("a=http://x/t.csv,http://me:pw@y/t.csv", "a=http://x/t.csv,http://***@y/t.csv"),
            ("http://host?next=http://other/secret", "http://host?***"),
            ("http://host/t.csv#token=k?a", "http://host/t.csv#***"),
            ("http://host/t.csv?a#token=k", "http://host/t.csv?***"),
        ] {
            assert_eq!([hide(text), hide(shown)], [shown; 2]);
        }
        for text in [
            "why? me@host",
            "https://host:1/user/repo@main/t.json",
            "http://host/t?",
            "http://host/#/settings # speed = 2",
        ] {
            assert_eq!(hide(text), text);
        }
    }
}
