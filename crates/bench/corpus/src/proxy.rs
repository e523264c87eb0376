//! The proxy that the environment names for a URL.
//!
//! `ureq` would take `ALL_PROXY` before `HTTPS_PROXY`, and then pass it over if it is a SOCKS proxy.

use ureq::{Proxy, ProxyProtocol};

/// The proxy of the first variable that names an HTTP or HTTPS one, from the most specific.
///
/// `variable` reads the environment. It is an error if proxies are named and none can be used. The
/// message leaves out the value, which may hold a password.
pub(crate) fn for_url(
    url: &str,
    variable: impl Fn(&str) -> Option<String>,
) -> Result<Option<Proxy>, String> {
    if ["http://127.0.0.1:", "http://localhost:"].iter().any(|start| url.starts_with(start)) {
        return Ok(None);
    }
    let names: &[&str] = match url.starts_with("http://") {
        true => &["http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"],
        false => {
            &["https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY", "http_proxy", "HTTP_PROXY"]
        }
    };
    let variable = |name| variable(name).filter(|value| !value.is_empty());
    let exceptions = variable("no_proxy").or_else(|| variable("NO_PROXY")).unwrap_or_default();
    let mut unusable = None;
    for name in names {
        match variable(name).map(|value| parse(&value, &exceptions)) {
            Some(Some(proxy)) => return Ok(Some(proxy)),
            Some(None) => unusable = unusable.or(Some(name)),
            None => {}
        }
    }
    unusable.map_or(Ok(None), |name| Err(format!("{name} is not an HTTP or HTTPS proxy")))
}

/// The proxy at `address`, for all hosts but the comma-separated `exceptions`.
fn parse(address: &str, exceptions: &str) -> Option<Proxy> {
    let is_http =
        |proxy: &Proxy| matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https);
    let proxy = Proxy::new(address).ok().filter(is_http)?;
    // Only the builder takes exceptions.
    let mut builder = Proxy::builder(proxy.protocol()).host(proxy.host()).port(proxy.port());
    if let Some(username) = proxy.username() {
        builder = builder.username(username);
    }
    if let Some(password) = proxy.password() {
        builder = builder.password(password);
    }
    let hosts = exceptions.split(',').map(str::trim).filter(|host| !host.is_empty());
    hosts.fold(builder, |builder, host| builder.no_proxy(host)).build().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proxy(url: &str, environment: &str) -> Result<Option<Proxy>, String> {
        for_url(url, |name| {
            let mut pairs = environment.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.find(|pair| pair.0 == name).map(|pair| pair.1.into())
        })
    }

    #[test]
    fn the_most_specific_proxy_that_can_be_used_is_taken() {
        for (url, environment, host) in [
            ("https://a.test", "ALL_PROXY=socks5://all HTTPS_PROXY=http://secure", Some("secure")),
            ("https://a.test", "ALL_PROXY=http://all https_proxy=secure:1", Some("secure")),
            ("https://a.test", "ALL_PROXY=http://all HTTPS_PROXY=", Some("all")),
            ("https://a.test", "all_proxy=socks5h://all HTTP_PROXY=http://plain", Some("plain")),
            ("http://a.test", "HTTPS_PROXY=http://secure http_proxy=http://plain", Some("plain")),
            ("http://localhost:1", "http_proxy=http://plain", None),
            ("https://a.test", "", None),
        ] {
            let found = proxy(url, environment).unwrap();
            assert_eq!(found.as_ref().map(Proxy::host), host, "{environment}");
        }
        let error = proxy("https://a.test", "ALL_PROXY=socks5://me:secret@all").unwrap_err();
        assert_eq!(error, "ALL_PROXY is not an HTTP or HTTPS proxy");
    }

    #[test]
    fn a_proxy_keeps_its_login_and_its_exceptions() {
        let environment = "HTTPS_PROXY=http://me:p%40ss@secure:81 NO_PROXY=b.test,.c.test";
        let found = proxy("https://a.test", environment).unwrap().unwrap();
        assert_eq!((found.username(), found.password()), (Some("me"), Some("p@ss")));
        assert_eq!(found.port(), 81);
        let is_exempt = |url: &str| found.is_no_proxy(&url.parse().unwrap());
        assert!(is_exempt("https://x.c.test") && !is_exempt("https://a.test"));
    }
}
