//! Which of this machine's addresses phones most likely share a network with.

use std::{
    fmt,
    net::{IpAddr, Ipv4Addr},
};

/// One address of one network interface.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Network {
    pub(crate) interface: String,
    pub(crate) address: IpAddr,
    is_up: bool,
    kind: Kind,
}

/// From the likeliest to the least likely.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    WiFi,
    /// macOS calls both `en`. On its laptops `en0` is the Wi-Fi.
    WiFiOrWired,
    Wired,
    Unknown,
    Public,
    /// The shared range 100.64.0.0/10, of carriers and of some VPNs.
    Carrier,
    LinkLocal,
    Vpn,
    Bridge,
    Loopback,
}

/// How interfaces' names start, in lower case, on Linux, macOS and Windows. The first match counts.
const NAMES: [(Kind, &str); 5] = [
    (
        Kind::Vpn,
        "tun,utun,tap,wg,ppp,ipsec,zt,tailscale,nordlynx,proton,cscotun,gpd,cloudflarewarp",
    ),
    (Kind::Bridge, "docker,br-,bridge,veth,virbr,lxc,lxd,incus,podman,cni,flannel,cali,vmnet,vbox"),
    (Kind::Carrier, "ww,rmnet,pdp_ip,cellular"),
    // The last is the hotspot of Windows.
    (Kind::WiFi, "wl,wi-fi,wifi,wireless,ap0,uap,local area connection*"),
    (Kind::Wired, "eth,en,bond,usb,local area connection"),
];

/// Words anywhere in the longer names that Windows gives.
const WORDS: [(Kind, &str); 2] = [
    (Kind::Vpn, "vpn,wireguard,zerotier,anyconnect,globalprotect,hamachi"),
    (Kind::Bridge, "vmware,virtualbox,hyper-v"),
];

/// macOS takes this address, on a bridge, when it shares its connection as a hotspot.
const MAC_HOTSPOT: IpAddr = IpAddr::V4(Ipv4Addr::new(192, 168, 2, 1));
/// VirtualBox's own network has this address, and on Windows a name like that of a wired one.
const VIRTUALBOX: IpAddr = IpAddr::V4(Ipv4Addr::new(192, 168, 56, 1));

fn kind_by_name(interface: &str, address: IpAddr) -> Kind {
    let name = interface.to_lowercase();
    let word = WORDS.iter().find(|(_, words)| words.split(',').any(|word| name.contains(word)));
    let start = NAMES.iter().find(|(_, all)| all.split(',').any(|start| name.starts_with(start)));
    match (name.as_str(), address) {
        ("en0", _) => Kind::WiFiOrWired,
        ("bridge100", MAC_HOTSPOT) => Kind::WiFi,
        (_, VIRTUALBOX) if !name.starts_with('w') => Kind::Bridge,
        _ => word.or(start).map_or(Kind::Unknown, |(kind, _)| *kind),
    }
}

impl Network {
    fn new(interface: &str, address: IpAddr, is_up: bool, is_tunnel: bool) -> Self {
        let by_address = match address {
            _ if address.is_loopback() => Kind::Loopback,
            IpAddr::V4(own) if own.is_private() => Kind::WiFi,
            IpAddr::V4(own) if own.is_link_local() => Kind::LinkLocal,
            IpAddr::V4(own) if matches!(own.octets(), [100, 64..128, ..]) => Kind::Carrier,
            _ => Kind::Public,
        };
        let by_name = match kind_by_name(interface, address) {
            Kind::Unknown | Kind::Wired if is_tunnel => Kind::Vpn,
            kind => kind,
        };
        // The less likely of the two signs decides.
        Self { interface: interface.to_owned(), address, is_up, kind: by_name.max(by_address) }
    }

    /// Whether a phone beside this machine could well be on it.
    pub(crate) fn is_likely(&self) -> bool {
        self.is_up && self.kind <= Kind::Public
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            Kind::WiFi => ", Wi-Fi",
            Kind::WiFiOrWired => ", Wi-Fi or wired",
            Kind::Wired => ", wired",
            Kind::Unknown => "",
            Kind::Public => ", not a private address",
            Kind::Carrier => ", a carrier's network",
            Kind::LinkLocal => ", no router",
            Kind::Vpn => ", a VPN",
            Kind::Bridge => ", for containers or virtual machines",
            Kind::Loopback => ", this machine only",
        };
        write!(f, "{}{kind}{}", self.interface, if self.is_up { "" } else { ", not connected" })
    }
}

/// Every address that this machine has.
pub(crate) fn of_this_machine() -> Vec<Network> {
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
    let network = |own: &if_addrs::Interface| {
        Network::new(&own.name, own.ip(), own.is_oper_up(), own.is_p2p())
    };
    interfaces.iter().map(network).collect()
}

/// The IPv4 addresses that another machine might reach, the likeliest first. A likely one that
/// `was_used` comes before the rest, since phones that have joined send only there.
pub(crate) fn rank(networks: &[Network], was_used: impl Fn(IpAddr) -> bool) -> Vec<&Network> {
    let is_candidate = |own: &&Network| own.address.is_ipv4() && own.kind != Kind::Loopback;
    let mut ranked: Vec<_> = networks.iter().filter(is_candidate).collect();
    ranked.sort_by_key(|own| {
        let is_kept = own.is_likely() && was_used(own.address);
        // Small routers and hotspots hand out 192.168.
        let is_small = matches!(own.address, IpAddr::V4(address) if address.octets()[0] == 192);
        (!is_kept, !own.is_up, own.kind, !is_small, own.address)
    });
    ranked
}

/// The network with this address, or else the likeliest one of the interface with this name.
pub(crate) fn find<'a>(networks: &'a [Network], wanted: &str) -> Option<&'a Network> {
    if let Ok(address) = wanted.parse::<IpAddr>() {
        return networks.iter().find(|own| own.address == address);
    }
    rank(networks, |_| false).into_iter().find(|own| own.interface.eq_ignore_ascii_case(wanted))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads `NAME=ADDRESS` pairs, parted by commas.
    fn machine(text: &str) -> Vec<Network> {
        let pairs = text.split(',').map(|pair| pair.trim().split_once('=').unwrap());
        pairs
            .map(|(name, address)| Network::new(name, address.parse().unwrap(), true, false))
            .collect()
    }

    fn names(ranked: Vec<&Network>) -> Vec<&str> {
        ranked.iter().map(|own| own.interface.as_str()).collect()
    }

    #[test]
    fn wi_fi_comes_first_then_wired_and_last_what_no_phone_is_on() {
        for best_first in [
            // Linux
            "wlp3s0=10.0.0.23, enp0s31f6=192.168.1.4, br0=192.168.7.2, tun0=192.168.255.6, virbr0=192.168.122.1",
            "wlan0=172.20.10.2, wg0=10.6.0.2, tailscale0=100.101.102.103, br-5f2a=192.168.16.1, docker0=172.17.0.1",
            "eth0=192.168.1.4, eth1=10.1.1.4, eth2=198.51.100.4, wlan0=100.72.0.9, wlan1=169.254.3.4, docker0=172.17.0.1",
            "enx00e04c=10.0.0.4, wwan0=192.168.225.2, ztabc=192.168.191.3, vboxnet0=192.168.56.1",
            // macOS
            "en0=10.0.1.8, en7=192.168.1.9, en5=169.254.8.8, utun4=192.168.200.2, bridge100=192.168.64.1",
            "bridge100=192.168.2.1, en0=10.0.1.8, vmnet8=192.168.99.1",
            // Windows
            "Wi-Fi=10.0.0.5, Ethernet=192.168.1.5, OpenVPN TAP-Windows6=192.168.9.6, vEthernet (WSL)=192.168.80.1",
            "WLAN=172.16.4.4, Ethernet 2=10.2.2.2, Tailscale=100.64.0.7, Ethernet 3=192.168.56.1",
            "Local Area Connection* 10=192.168.137.1, Local Area Connection=192.168.0.2, VMware Network Adapter VMnet8=192.168.5.1",
        ] {
            let expected = machine(best_first);
            let mut given = machine(&format!("{best_first}, lo=127.0.0.1, wlan0=fe80::1"));
            for _ in 0..2 {
                assert_eq!(rank(&given, |_| false), Vec::from_iter(&expected), "{best_first}");
                given.reverse();
            }
        }
    }

    #[test]
    fn a_tunnel_of_any_name_and_an_unplugged_interface_come_last() {
        let network =
            |name, is_up, is_tunnel| Network::new(name, [10, 0, 0, 2].into(), is_up, is_tunnel);
        let given = [
            network("wlan0", false, false),
            network("office", true, true),
            network("x1", true, false),
        ];
        assert_eq!(names(rank(&given, |_| false)), ["x1", "office", "wlan0"]);
    }

    #[test]
    fn an_address_that_phones_have_joined_is_kept_unless_no_phone_can_be_on_it() {
        let given = machine("wlan0=10.0.0.2, eth0=192.168.1.2, virbr0=192.168.122.1");
        for (used, expected) in [(1, "eth0"), (2, "wlan0")] {
            assert_eq!(names(rank(&given, |address| address == given[used].address))[0], expected);
        }
    }

    #[test]
    fn a_network_is_found_by_its_address_or_its_interface() {
        let given = machine("Wi-Fi=fe80::1, Wi-Fi=10.0.0.2, tun0=10.8.0.2");
        let found = ["wi-fi", "10.8.0.2", "10.8.0.3", "eth0"].map(|wanted| find(&given, wanted));
        assert_eq!(found, [Some(&given[1]), Some(&given[2]), None, None]);
    }
}
