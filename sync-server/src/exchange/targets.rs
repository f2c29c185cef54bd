//! The addresses that this server will send to. Whoever can type one must not be able to aim the
//! server at its own machine or its neighbours.

use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    time::Duration,
};

use ipnet::IpNet;
use reqwest::{Url, blocking::Client, redirect::Policy};

const CONNECT: Duration = Duration::from_secs(10);

/// Why nothing may be sent to this address, unless the operator has `allowed` it.
fn refusal(address: IpAddr, allowed: &[IpNet]) -> Option<&'static str> {
    let address = address.to_canonical();
    if allowed.iter().any(|network| network.contains(&address)) {
        return None;
    }
    match address {
        _ if address.is_loopback() || address.is_unspecified() => Some("loopback"),
        IpAddr::V4(v4) => match v4.octets() {
            _ if v4.is_link_local() => Some("link-local"),
            [100, 64..128, ..] => Some("private"),
            [0 | 224.., ..] | [192, 0, 0, _] | [198, 18 | 19, ..] => Some("reserved"),
            _ => v4.is_private().then_some("private"),
        },
        IpAddr::V6(v6) => match v6.segments() {
            _ if v6.is_unicast_link_local() => Some("link-local"),
            _ if v6.is_unique_local() => Some("private"),
            // NAT64 and 6to4 lead to the IPv4 address inside them.
            [0x64, 0xff9b, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
                refusal(Ipv4Addr::from_bits(u32::from(high) << 16 | u32::from(low)).into(), allowed)
            }
            [0x2001, 0, ..] | [..=0x1fff | 0x4000.., ..] => Some("reserved"),
            _ => None,
        },
    }
}

/// Whether an address names this machine, to which nothing needs TLS.
pub(super) fn is_this_machine(url: &Url) -> bool {
    matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]"))
}

/// Every address that the target has now, if none is refused. With no list, none is.
pub(crate) fn resolve(url: &Url, allowed: Option<&[IpNet]>) -> Result<Vec<SocketAddr>, String> {
    let host = url.host_str().unwrap_or_default();
    let addresses =
        url.socket_addrs(|| None).map_err(|_| format!("the name {host} cannot be found"))?;
    match addresses
        .iter()
        .find_map(|address| Some((address.ip(), refusal(address.ip(), allowed?)?)))
    {
        Some((address, kind)) => Err(format!(
            "{address} is a {kind} address. The server's operator can allow it with --allow-target {address}"
        )),
        None => Ok(addresses),
    }
}

/// It connects only to the addresses that were checked, and follows no redirect.
pub(super) fn client(
    url: &Url,
    allowed: Option<&[IpNet]>,
    trust: Option<&str>,
    patience: Duration,
) -> Result<Client, String> {
    let addresses = resolve(url, allowed)?;
    Client::builder()
        .tls_backend_preconfigured(
            sizeup_mobile::tls::config(rustls::crypto::aws_lc_rs::default_provider().into(), trust)
                .map_err(|why| why.to_string())?,
        )
        .resolve_to_addrs(url.host_str().unwrap_or_default(), &addresses)
        .redirect(Policy::none())
        .no_proxy()
        .connect_timeout(CONNECT)
        .timeout(patience)
        .build()
        .map_err(|why| why.to_string())
}

/// The innermost cause, which is the one that a person can act on.
pub(super) fn unreachable(error: reqwest::Error) -> String {
    let error = error.without_url();
    let causes =
        std::iter::successors(Some(&error as &dyn std::error::Error), |cause| cause.source());
    format!("it cannot be reached ({})", causes.last().unwrap_or(&error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_public_addresses_pass_unless_the_operator_allows_more() {
        let verdict = |address: &str, allowed: &[IpNet]| refusal(address.parse().unwrap(), allowed);
        for (kind, addresses) in [
            (
                Some("loopback"),
                "127.0.0.1 127.9.9.9 0.0.0.0 ::1 :: ::ffff:127.0.0.1 64:ff9b::7f00:1",
            ),
            (
                Some("private"),
                "10.1.2.3 172.16.0.1 172.31.255.255 192.168.1.1 100.64.0.1 fd00::1 2002:a00:1::",
            ),
            (Some("link-local"), "169.254.1.1 fe80::1 ::ffff:169.254.1.1"),
            (Some("reserved"), "0.1.2.3 224.0.0.1 255.255.255.255 ff02::1 ::7f00:1 fec0::1"),
            (None, "192.0.2.1 172.32.0.1 100.128.0.1 2001:db8::1 64:ff9b::c000:201"),
        ] {
            addresses
                .split(' ')
                .for_each(|address| assert_eq!(verdict(address, &[]), kind, "{address}"));
        }
        let allowed = ["10.1.0.0/16".parse().unwrap()];
        assert_eq!(
            ["10.1.2.3", "::ffff:10.1.2.3", "10.2.0.1"].map(|address| verdict(address, &allowed)),
            [None, None, Some("private")]
        );
    }
}
