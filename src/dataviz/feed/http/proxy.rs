//! Chooses the proxy for an address, from the environment variables that curl reads.

use std::net::IpAddr;

use ureq::ProxyProtocol;

use crate::dataviz::feed::address::Address;

pub(super) struct Proxy {
    /// The variable that named it.
    pub variable: &'static str,
    pub protocol: ProxyProtocol,
    /// Its host, its login and a port, which is always there.
    pub address: Address,
}

/// Returns the proxy for `target`, if it has one. Unlike curl, this never sends a loopback address
/// to a proxy, where it would mean another machine.
pub(super) fn choose(
    target: &Address,
    variable: impl Fn(&str) -> Option<String>,
) -> Result<Option<Proxy>, String> {
    let first = |names: &[&'static str]| {
        names
            .iter()
            .find_map(|&name| Some((name, variable(name).filter(|v| !v.trim().is_empty())?)))
    };
    let is_loopback = target.host == "localhost" || target.ip().is_some_and(|ip| ip.is_loopback());
    if is_loopback || first(&["no_proxy", "NO_PROXY"]).is_some_and(|(_, list)| has(&list, target)) {
        return Ok(None);
    }
    // `HTTP_PROXY` is left out, because a web server sets it from a request's `Proxy` header.
    let own: &[&str] =
        if target.is_https { &["https_proxy", "HTTPS_PROXY"] } else { &["http_proxy"] };
    let named = first(own).or_else(|| first(&["all_proxy", "ALL_PROXY"]));
    named.map(|(variable, typed)| parse(variable, typed.trim())).transpose()
}

fn parse(variable: &'static str, typed: &str) -> Result<Proxy, String> {
    let (scheme, rest) = typed.split_once("://").unwrap_or(("http", typed));
    let protocol = ProxyProtocol::try_from(scheme).ok();
    let is_https = protocol == Some(ProxyProtocol::Https);
    let Some((protocol, mut address)) = protocol.zip(Address::parse(is_https, rest).ok()) else {
        return Err(format!(
            "{variable} is not the address of an http, https or SOCKS proxy. Write it as in \
             http://proxy:3128, or unset it"
        ));
    };
    address.port.get_or_insert(if is_https { 443 } else { 1080 });
    Ok(Proxy { variable, protocol, address })
}

/// Returns whether a `no_proxy` list has `target`. A name covers the names under it, and an IP
/// address may have a prefix length.
fn has(list: &str, target: &Address) -> bool {
    let host = target.host.trim_end_matches('.');
    let covers = |entry: &str| match target.ip() {
        Some(ip) => is_in_network(ip, entry),
        None => {
            let domain = entry.trim_matches('.').to_lowercase();
            !domain.is_empty() && (host == domain || host.ends_with(&format!(".{domain}")))
        }
    };
    list.trim() == "*" || list.split([',', ' ', '\t']).any(covers)
}

fn is_in_network(ip: IpAddr, network: &str) -> bool {
    let (base, prefix) = network.split_once('/').map_or((network, None), |(a, b)| (a, Some(b)));
    let (shared_bits, width) = match (ip, base.trim_matches(['[', ']']).parse()) {
        (IpAddr::V4(ip), Ok(IpAddr::V4(base))) => {
            ((ip.to_bits() ^ base.to_bits()).leading_zeros(), 32)
        }
        (IpAddr::V6(ip), Ok(IpAddr::V6(base))) => {
            ((ip.to_bits() ^ base.to_bits()).leading_zeros(), 128)
        }
        _ => return false,
    };
    prefix.map_or(Ok(width), str::parse).is_ok_and(|prefix| prefix <= shared_bits)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the chosen proxy's protocol, host and port. Nothing is connected to or looked up.
    fn chosen(url: &str, environment: &str) -> Result<String, String> {
        let variable = |name: &str| {
            let value = |pair: &str| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_string());
            environment.split(';').find_map(value)
        };
        let shown = |proxy: Proxy| format!("{} {}", proxy.protocol, proxy.address.authority());
        Ok(choose(&Address::of(url), variable)?.map(shown).unwrap_or_default())
    }

    #[test]
    fn each_scheme_has_its_own_variables() {
        for (url, environment, expected) in [
            ("http://a", "http_proxy=p:1;all_proxy=q:2", "HTTP p:1"),
            ("http://a", "HTTP_PROXY=p:1;https_proxy=p:1;HTTPS_PROXY=p:1", ""),
            ("https://a", "http_proxy=p:1", ""),
            ("https://a", "HTTPS_PROXY=q:2;https_proxy=http://me:pw@p:1/", "HTTP p:1"),
            ("https://a", "https_proxy=;HTTPS_PROXY=https://q;all_proxy=r", "HTTPS q:443"),
            ("http://a", "ALL_PROXY=socks5h://p", "SOCKS5h p:1080"),
            ("http://localhost:9090", "all_proxy=p", ""),
            ("http://[::1]", "all_proxy=p", ""),
        ] {
            assert_eq!(chosen(url, environment).unwrap(), expected, "{environment}");
        }
        let problem = chosen("http://a", "http_proxy=ftp://me:SECRET@p").unwrap_err();
        assert!(problem.starts_with("http_proxy") && !problem.contains("SECRET"));
    }

    #[test]
    fn no_proxy_holds_domains_and_networks() {
        for (host, list, is_direct) in [
            ("a.corp", "*", true),
            ("a.corp", "x, CORP", true),
            ("corp.", ".corp", true),
            ("a.corp:9090", "x a.corp.", true),
            ("acorp", "corp", false),
            ("a.corp", "*.corp,,*,a", false),
            ("10.1.2.3", "10.0.0.0/8", true),
            ("10.1.2.3", "10.1.2.3", true),
            ("10.1.2.3", "10.1.2.2,10.0.0.0/16,2.3,10.1.2.3/33,::/0", false),
            ("[fd00::1]", "fd00::/8", true),
        ] {
            for name in ["no_proxy", "NO_PROXY"] {
                let proxy =
                    chosen(&format!("http://{host}"), &format!("all_proxy=p;{name}={list}"));
                assert_eq!(proxy.unwrap().is_empty(), is_direct, "{host} in {list}");
            }
        }
        assert!(!chosen("http://a", "all_proxy=p;no_proxy=b;NO_PROXY=a").unwrap().is_empty());
    }
}
