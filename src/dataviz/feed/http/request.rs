//! Makes one HTTP request, and explains its failure.

use std::time::Duration;

use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{Connector, DefaultConnector};
use ureq::{Agent, Error, ProxyProtocol};

use super::forward::ForwardConnector;
use super::proxy::Proxy;
use super::roots::ROOTS;
use crate::dataviz::feed::address::Address;
use crate::dataviz::feed::credentials::Credentials;

const REPLY_LIMIT_MB: u64 = 64;

pub(super) enum Reply {
    Final { status: u16, body: Vec<u8> },
    Redirect { status: u16, location: String },
}

pub(super) fn send(
    address: &Address,
    authorization: Option<&str>,
    proxy: Option<&Proxy>,
    timeout: Duration,
) -> Result<Reply, Error> {
    #[expect(
        deprecated,
        reason = "it lacks only post-quantum ciphers, and is far lighter to build"
    )]
    let provider = rustls::crypto::ring::default_provider().into();
    let mut tls = ureq::tls::TlsConfig::builder().unversioned_rustls_crypto_provider(provider);
    if address.is_https || proxy.is_some_and(|proxy| proxy.address.is_https) {
        tls = tls.root_certs(ROOTS.certificates.clone());
    }
    let config = (Agent::config_builder().tls_config(tls.build()))
        .http_status_as_error(false)
        .timeout_global(Some(timeout))
        .max_redirects(0);
    let forwards = |proxy: &&Proxy| {
        !address.is_https && matches!(proxy.protocol, ProxyProtocol::Http | ProxyProtocol::Https)
    };
    let mut request = match proxy.filter(forwards) {
        Some(proxy) => {
            let connector = DefaultConnector::new().chain(ForwardConnector);
            let agent = Agent::with_parts(
                config.proxy(None).build(),
                connector,
                DefaultResolver::default(),
            );
            let request = agent.get(format!("{}/{}", proxy.address.origin(), address.url()));
            let request = request.header("Host", address.authority());
            match Credentials::of(&proxy.address).authorization {
                Some(login) => request.header("Proxy-Authorization", login),
                None => request,
            }
        }
        None => config.proxy(proxy.map(tunnel).transpose()?).build().new_agent().get(address.url()),
    };
    if let Some(authorization) = authorization {
        request = request.header("Authorization", authorization);
    }
    let mut response = request.call()?;
    let status = response.status().as_u16();
    if let 301..=303 | 307 | 308 = status {
        let location = response.headers().get("Location").map_or(&[][..], |at| at.as_bytes());
        return Ok(Reply::Redirect { status, location: String::from_utf8_lossy(location).into() });
    }
    let body = response.body_mut().with_config().limit(REPLY_LIMIT_MB << 20).read_to_vec()?;
    Ok(Reply::Final { status, body })
}

fn tunnel(Proxy { protocol, address, .. }: &Proxy) -> Result<ureq::Proxy, Error> {
    let builder = ureq::Proxy::builder(*protocol).host(&address.host);
    let builder = builder.port(address.port.expect("a proxy always has one"));
    match address.user_and_password() {
        Some([user, password]) => builder.username(&user).password(&password).build(),
        None => builder.build(),
    }
}

/// Returns the cause and the fix of a failed request, without any credentials.
pub(super) fn explain(
    error: &Error,
    credentials: &Credentials,
    proxy: Option<&Proxy>,
    timeout: Duration,
) -> String {
    let route = proxy.map_or(String::new(), |Proxy { variable, address, .. }| {
        format!(" through the proxy {} that {variable} names", address.authority())
    });
    let cause = credentials.quote(&error.to_string());
    let fix = match error {
        Error::BodyExceedsLimit(_) => {
            return format!("the reply is past the limit of {REPLY_LIMIT_MB} MB. Ask for less");
        }
        Error::Timeout(_) => {
            return format!(
                "there was no whole reply in {timeout:?}{route}. Check the server, or raise \
                 `feed.timeout`"
            );
        }
        // The text of these may quote the address.
        Error::BadUri(_) | Error::Http(_) => {
            return "the address has a character that cannot be sent. Percent-encode it".into();
        }
        _ if cause.contains("CaUsedAsEndEntity") => "The server presents a certificate that is \
            marked as an authority. Give it one with CA:FALSE, and name its issuer in SSL_CERT_FILE"
            .into(),
        _ if cause.contains("UnknownIssuer") || cause.contains("BadSignature") => {
            let unread = ROOTS.problem.as_ref().map(|problem| format!(" (now: {problem})"));
            format!(
                "Add the certificate's authority to the system's store, or name its PEM file in \
                 SSL_CERT_FILE{}",
                unread.unwrap_or_default()
            )
        }
        _ if cause.contains("certificate") => {
            "Check that the server's certificate is current, and names this host".into()
        }
        _ if proxy.is_some() => "Check the proxy, or add the host to no_proxy".into(),
        _ => "Check the address, and that the server runs".to_string(),
    };
    format!("cannot fetch{route}: {cause}. {fix}")
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;

    use super::*;

    /// Sends a request through a mock proxy, and returns the outcome, the target's host and port,
    /// and what the proxy was sent. The target is a second listener, which never answers.
    fn through_proxy(
        scheme: &str,
        answer: &'static str,
    ) -> (Result<Reply, String>, String, String) {
        let [listener, target] = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let address = Address::of(&format!("http://me:pw@{}", listener.local_addr().unwrap()));
        let proxy = Proxy { variable: "all_proxy", protocol: ProxyProtocol::Http, address };
        let (sender, heads) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let head = Vec::from_iter(lines.take_while(|line| !line.is_empty())).join("\n");
            sender.send(head.to_lowercase()).unwrap();
            write!(stream, "HTTP/1.1 {answer} X\r\nContent-Length: 2\r\n\r\nhi").unwrap();
        });
        let (target, limit) = (target.local_addr().unwrap().to_string(), Duration::from_secs(20));
        let address = Address::of(&format!("{scheme}://{target}/t.csv?a=b"));
        let outcome = send(&address, Some("Bearer t"), Some(&proxy), limit)
            .map_err(|error| explain(&error, &Credentials::default(), Some(&proxy), limit));
        (outcome, target, heads.try_recv().unwrap())
    }

    #[test]
    fn http_is_forwarded_by_a_proxy_and_https_is_tunnelled() {
        let (outcome, target, head) = through_proxy("http", "200");
        assert!(matches!(outcome, Ok(Reply::Final { status: 200, body }) if body == b"hi"));
        assert!(head.starts_with(&format!("get http://{target}/t.csv?a=b http/1.1")), "{head}");
        for header in
            [&format!("host: {target}"), "proxy-authorization: basic bwu6chc=", "bearer t"]
        {
            assert!(head.contains(header), "{head}");
        }

        let (outcome, target, head) = through_proxy("https", "407");
        assert!(head.starts_with(&format!("connect {target} ")) && head.contains("basic bwu6chc="));
        assert!(!head.contains("bearer") && !head.contains("a=b"), "{head}");
        let problem = outcome.err().unwrap();
        assert!(problem.contains("all_proxy") && !problem.contains("pw"), "{problem}");
    }
}
