//! Where a request comes from.

use std::{
    convert::Infallible,
    net::{IpAddr, Ipv4Addr, SocketAddr},
};

use axum::{
    extract::{ConnectInfo, FromRequestParts},
    http::request::Parts,
};
use ipnet::IpNet;

use super::App;

pub(crate) struct Address(pub(crate) IpAddr);

impl FromRequestParts<App> for Address {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Infallible> {
        let peer = parts.extensions.get::<ConnectInfo<SocketAddr>>();
        let peer = peer.map_or(Ipv4Addr::UNSPECIFIED.into(), |peer| peer.ip());
        let lines = parts.headers.get_all("x-forwarded-for").iter();
        let forwarded: Vec<_> =
            lines.map(|line| String::from_utf8_lossy(line.as_bytes())).collect();
        Ok(Self(client(peer, &forwarded.join(","), &app.frontend.proxies)))
    }
}

/// Each proxy adds its own peer at the end. What stands before the last trusted one's word is the
/// client's own claim.
fn client(peer: IpAddr, forwarded: &str, proxies: &[IpNet]) -> IpAddr {
    let mut client = peer.to_canonical();
    for hop in forwarded.rsplit(',').map(str::trim) {
        match hop.parse().or_else(|_| hop.parse().map(|socket: SocketAddr| socket.ip())) {
            Ok(hop) if proxies.iter().any(|proxy| proxy.contains(&client)) => {
                client = hop.to_canonical()
            }
            _ => break,
        }
    }
    client
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_trusted_proxy_is_believed() {
        for (peer, forwarded, expected) in [
            ("192.0.2.1", "198.51.100.7", "192.0.2.1"),
            ("10.0.0.1", "", "10.0.0.1"),
            ("10.0.0.1", "203.0.113.9, 198.51.100.7", "198.51.100.7"),
            ("::ffff:10.0.0.1", "198.51.100.7:4000, 10.0.0.2", "198.51.100.7"),
            ("10.0.0.1", "198.51.100.7, unknown", "10.0.0.1"),
        ] {
            let found = client(peer.parse().unwrap(), forwarded, &["10.0.0.0/8".parse().unwrap()]);
            assert_eq!(found.to_string(), expected);
        }
    }
}
