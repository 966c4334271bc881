//! Fetches an address, with limits on the time and the size.
//!
//! `redirect` follows a chain of requests, and keeps credentials from leaving the first server.
//! `request` makes each one, through the `proxy` that the environment names and with the `roots` of
//! trust that the system has. `forward` adapts a request to a proxy.

#[cfg(feature = "prometheus")]
mod forward;
#[cfg(feature = "prometheus")]
mod proxy;
#[cfg(feature = "prometheus")]
mod redirect;
#[cfg(feature = "prometheus")]
mod request;
#[cfg(feature = "prometheus")]
mod roots;

use std::time::Duration;

use super::address::Address;
use super::credentials::Credentials;

#[derive(Default)]
pub(super) struct Response {
    pub status: u16,
    pub body: Vec<u8>,
    /// The server that answered, if redirects led to one that was not sent the credentials.
    pub elsewhere: Option<String>,
    /// Whether parameters were taken out of a redirect, because they might be secret.
    pub lacks_parameters: bool,
}

impl Response {
    /// Says what was wrong with a status other than 200. `how_to_log_in` is the fix for a refusal.
    pub fn failure(&self, how_to_log_in: &str) -> Option<String> {
        Some(match (self.status, &self.elsewhere) {
            (200, _) => return None,
            (status, Some(server)) => format!(
                "this redirects to {server}, which answered with status {status}. Credentials \
                 never follow a redirect to another server, so give its address if it needs them"
            ),
            (status @ (401 | 403), None) => {
                format!("access is refused ({status}). {how_to_log_in}")
            }
            (407, None) => {
                "the proxy refused access (407). Put USER:PASSWORD@ in its address".into()
            }
            (status, None) => {
                format!("the server answered with status {status}. Check the address")
            }
        })
    }

    pub fn warning(&self) -> Option<String> {
        let server = self.elsewhere.as_ref().filter(|_| self.lacks_parameters)?;
        Some(format!(
            "this redirects to {server}, which was not sent the query's parameters, since they may \
             be secret. If the data depends on them, give that server's address"
        ))
    }
}

/// Sends a GET request, and follows redirects. `timeout` is for all of them together. An error
/// gives the cause and the fix, and holds none of the credentials.
pub(super) fn get(
    address: &Address,
    credentials: &Credentials,
    timeout: Duration,
) -> Result<Response, String> {
    #[cfg(feature = "prometheus")]
    {
        let began = std::time::Instant::now();
        redirect::follow(address, credentials, |address, authorization| {
            let proxy = proxy::choose(address, |name| std::env::var(name).ok())?;
            let left = timeout.saturating_sub(began.elapsed());
            request::send(address, authorization, proxy.as_ref(), left)
                .map_err(|error| request::explain(&error, credentials, proxy.as_ref(), timeout))
        })
    }
    #[cfg(not(feature = "prometheus"))]
    {
        let _ = (address, &credentials.authorization, timeout);
        Err("this build cannot fetch. Build it with the `prometheus` feature".into())
    }
}
