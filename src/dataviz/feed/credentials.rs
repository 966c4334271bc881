//! The credentials of a request, and their removal from anything that a server sends back.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::address::{Address, decode};
use crate::document::secrets::HIDDEN;
use crate::{Error, Result};

pub(super) const TOKEN_VARIABLE: &str = "BAITBALL_PROMETHEUS_TOKEN";
pub(super) const USER_VARIABLE: &str = "BAITBALL_PROMETHEUS_USER";
pub(super) const PASSWORD_VARIABLE: &str = "BAITBALL_PROMETHEUS_PASSWORD";

/// A parameter whose name contains one of these is certainly a secret.
const SECRET_WORDS: [&str; 9] =
    ["token", "key", "secret", "sig", "pass", "auth", "cred", "session", "jwt"];
/// The parameters that choose a document or its format, and are taken to be no secret. Any other
/// might be one.
const PLAIN_PARAMETERS: [&str; 11] =
    ["format", "output", "export", "download", "dl", "raw", "id", "gid", "sheet", "single", "ref"];
/// A shorter secret is not looked for inside other text, where it could occur by chance.
const MIN_DISTINCT_LENGTH: usize = 8;
/// A secret that does not mix letters and digits is removed by itself from a table only if it is this
/// long, because a match by chance would change the data.
const MIN_UNIQUE_LENGTH: usize = 16;

#[derive(Default)]
pub(super) struct Credentials {
    /// The value of the `Authorization` header.
    pub authorization: Option<String>,
    /// The token, the password and the secret parameters' values, in each form that they may take.
    secrets: Vec<String>,
    /// The parts of the request that may be secret: `USER:PASSWORD`, the header's value, and each
    /// `NAME=VALUE` that is not plain.
    phrases: Vec<String>,
}

impl Credentials {
    /// Returns the credentials that are in the address itself.
    pub fn of(address: &Address) -> Self {
        let mut found = Self::default();
        if let Some([user, password]) = address.user_and_password() {
            found.add_login(&user, &password);
        }
        for pair in address.query.split('&') {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            let name = name.to_lowercase();
            if !PLAIN_PARAMETERS.contains(&name.as_str()) {
                found.phrases.extend([pair.into(), decode(pair)]);
            }
            if SECRET_WORDS.iter().any(|word| name.contains(word)) {
                found.secrets.extend([value.into(), decode(value)]);
            }
        }
        found
    }

    /// Returns the credentials in the address or, if it has no login, those in the environment.
    pub fn for_prometheus(
        address: &Address,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<Self> {
        let mut found = Self::of(address);
        if found.authorization.is_some() {
            return Ok(found);
        }
        // A value that was read from a file often keeps that file's last line break.
        let [token, user, password] =
            [TOKEN_VARIABLE, USER_VARIABLE, PASSWORD_VARIABLE].map(|name| {
                let value = variable(name)?.trim_end_matches(['\r', '\n']).to_string();
                Some(value).filter(|value| !value.trim().is_empty())
            });
        let refuse = |name, problem: &str| Err(Error::input(name, problem));
        match (token.as_deref().map(str::trim), user, password) {
            (None, None, None) => {}
            (Some(token), None, None) if token.bytes().all(|byte| byte.is_ascii_graphic()) => {
                found.authorization = Some(format!("Bearer {token}"));
                found.secrets.push(token.into());
                found.phrases.extend(found.authorization.clone());
            }
            (Some(_), None, None) => {
                let problem = "this has a space or a control character. Give the token alone";
                return refuse(TOKEN_VARIABLE, problem);
            }
            (Some(_), ..) => {
                let problem = "a user or a password is set too, but only one can be sent. Unset \
                               the token, or else both of those";
                return refuse(TOKEN_VARIABLE, problem);
            }
            (None, None, Some(_)) => {
                return refuse(USER_VARIABLE, "this is not set, but a password is. Set both");
            }
            (None, Some(user), _) if user.contains(':') => {
                let problem = format!("this has a colon. Put the password in {PASSWORD_VARIABLE}");
                return refuse(USER_VARIABLE, &problem);
            }
            (None, Some(user), password) => found.add_login(&user, &password.unwrap_or_default()),
        }
        Ok(found)
    }

    fn add_login(&mut self, user: &str, password: &str) {
        let login = format!("{user}:{password}");
        let encoded = BASE64_STANDARD.encode(&login);
        self.authorization = Some(format!("Basic {encoded}"));
        // Some services take a token as the user, with no password.
        self.secrets
            .extend([encoded.clone(), if password.is_empty() { user } else { password }.into()]);
        self.phrases.push(encoded);
        self.phrases.extend((!password.is_empty()).then_some(login));
    }

    /// Returns a server's text without any of the credentials, and fit for a message to quote.
    pub fn quote(&self, text: &str) -> String {
        let hidden = hide_all(text, self.phrases.iter().chain(&self.secrets));
        hidden.chars().map(|c| if c.is_control() { ' ' } else { c }).take(200).collect()
    }

    /// Removes any echo of the request from a table, since a checkpoint will store it.
    pub fn remove_from(&self, body: Vec<u8>) -> Vec<u8> {
        let phrases = self.phrases.iter().filter(|phrase| {
            let unpadded = phrase.trim_end_matches('=');
            let value = unpadded.split_once('=').map_or(unpadded, |(_, value)| value);
            let is_named = value != unpadded && self.secrets.iter().any(|secret| secret == value);
            is_named || value.len() >= MIN_DISTINCT_LENGTH
        });
        let secrets = self.secrets.iter().filter(|secret| {
            let is_mixed = secret.contains(|c: char| c.is_ascii_digit())
                && secret.contains(char::is_alphabetic);
            secret.len() >= if is_mixed { MIN_DISTINCT_LENGTH } else { MIN_UNIQUE_LENGTH }
        });
        match String::from_utf8(body) {
            Ok(text) => hide_all(&text, phrases.chain(secrets)).into(),
            Err(error) => error.into_bytes(),
        }
    }

    /// Returns whether `part` of another address repeats anything that may be secret.
    #[cfg(feature = "prometheus")]
    pub fn are_in(&self, part: &str) -> bool {
        let part = decode(part);
        let value = part.split_once('=').map(|(_, value)| value);
        let is_there = |secret: &String| {
            !secret.is_empty() && value == Some(secret)
                || secret.len() >= MIN_DISTINCT_LENGTH && part.contains(secret)
        };
        let is_renamed = |phrase: &String| {
            let own = phrase.split_once('=').map(|(_, value)| value);
            own.is_some_and(|own| own.len() >= MIN_DISTINCT_LENGTH) && own == value
        };
        !part.is_empty() && self.phrases.contains(&part)
            || self.phrases.iter().any(is_renamed)
            || self.phrases.iter().chain(&self.secrets).any(is_there)
    }
}

fn hide_all<'a>(text: &str, secrets: impl Iterator<Item = &'a String>) -> String {
    // The longest go first, so that a secret inside another does not leave the rest of it showing.
    let mut secrets = Vec::from_iter(secrets.filter(|secret| !secret.is_empty()));
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
    secrets.into_iter().fold(text.into(), |text, secret| text.replace(secret, HIDDEN))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn header(url: &str, values: [&str; 3]) -> Result<Option<String>> {
        let names = [TOKEN_VARIABLE, USER_VARIABLE, PASSWORD_VARIABLE];
        let variable = |name: &str| Some(values[names.iter().position(|&own| own == name)?].into());
        Credentials::for_prometheus(&Address::of(url), variable).map(|found| found.authorization)
    }

    #[test]
    fn a_login_in_the_address_wins_and_a_muddle_is_refused() {
        for (url, values, expected) in [
            ("http://h", ["", "", ""], None),
            ("http://h", [" t\n", "", ""], Some("Bearer t")),
            ("http://h", ["", "me", "p w\n"], Some("Basic bWU6cCB3")),
            ("http://me:p%20w@h", ["t", "", ""], Some("Basic bWU6cCB3")),
        ] {
            assert_eq!(header(url, values).unwrap().as_deref(), expected);
        }
        for values in [["x7 x7", "", ""], ["x7", "me", ""], ["", "", "x7"], ["", "me:x7", ""]] {
            let message = header("http://h", values).unwrap_err().to_string();
            assert!(!message.contains("x7"), "{message}");
        }
    }

    #[test]
    fn an_echo_is_removed_and_data_that_resembles_it_is_kept() {
        let address = Address::of("http://me:shop@h/?format=csv&key=production&t=a%2Fbcdefgh");
        let credentials = Credentials::of(&address);
        let echo = "Basic bWU6c2hvcA== me:shop key=production t=a/bcdefgh\nformat=csv";
        assert_eq!(credentials.quote(echo), "Basic *** *** *** *** format=csv");
        let table = b"shop,production,/?key=production&t=a%2Fbcdefgh,bWU6c2hvcA==".to_vec();
        assert_eq!(credentials.remove_from(table), b"shop,production,/?***&***,***");
        let credentials = Credentials::of(&Address::of("http://h/?token=abc&key=hunter2024"));
        let echo = b"abc: /?token=abc, no key hunter2024".to_vec();
        assert_eq!(credentials.remove_from(echo), b"abc: /?***, no key ***");
    }
}
