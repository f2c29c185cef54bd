//! Choosing the address of a `--lan` server, and telling the operator of the others.

use std::{net::IpAddr, path::Path};

use crate::{
    model::error::{Error, Result},
    store::keys,
    web::tls::networks::{self, Network},
};

/// The address that is `wanted`, or else the one that phones most likely reach.
pub(super) fn choose(networks: &[Network], wanted: Option<&str>, data: &Path) -> Result<IpAddr> {
    let ranked = networks::rank(networks, |address| keys::has_served(data, address));
    let Some(wanted) = wanted else {
        let advice = "this machine is on no local network. Join one, or name its address with --url https://ADDRESS:PORT";
        return ranked.first().map(|best| best.address).ok_or_else(|| Error::Setup(advice.into()));
    };
    networks::find(networks, wanted).map(|found| found.address).ok_or_else(|| {
        let advice =
            if ranked.is_empty() { "It is on no network." } else { "Choose one of these:" };
        Error::Setup(format!(
            "this machine has no address or interface {wanted}. {advice}{}",
            flags(&ranked)
        ))
    })
}

/// Says which network `chosen` is on, and gives the flag for each of the others.
pub(super) fn describe(networks: &[Network], chosen: IpAddr) -> String {
    let mut text = String::new();
    if let Some(own) = networks.iter().find(|own| own.address == chosen) {
        let doubt = if own.is_likely() { "" } else { " Phones may not be able to reach it." };
        text += &format!("Its address is {chosen} ({own}).{doubt}");
    }
    let mut others = networks::rank(networks, |_| false);
    others.retain(|other| other.address != chosen);
    if !others.is_empty() {
        text += "\nIf the phones are on another network, start again with one of these:";
        text += &flags(&others);
    }
    text
}

/// Each is on a new line.
fn flags(networks: &[&Network]) -> String {
    let line = |own: &&Network| format!("\n  --lan-address {:<15}  ({own})", own.address);
    networks.iter().map(line).collect()
}
