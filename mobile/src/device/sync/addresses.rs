//! Asks the server which addresses start as one that a resident is typing. It is only a help, so
//! nothing is kept or tried again, and any failure gives no addresses.

use reqwest::Url;
use serde::Deserialize;

use super::{HttpReply, HttpRequest, Unreachable};
use crate::device::Device;

#[derive(Deserialize)]
struct Matches {
    addresses: Vec<String>,
}

impl Device {
    /// The request goes to the server of the incident on screen.
    pub(in crate::device) fn address_request(&self, typed: &str) -> Option<HttpRequest> {
        let incident = self.incidents().ok()?.into_iter().next()?;
        let mut request = self.access(incident.key).ok()?.request("GET", "addresses", Vec::new());
        request.url = Url::parse_with_params(&request.url, [("q", typed)]).ok()?.into();
        Some(request)
    }
}

pub(in crate::device) fn addresses_in(reply: Result<HttpReply, Unreachable>) -> Vec<String> {
    let reply = reply.ok().filter(|reply| reply.status == 200);
    let matches = reply.and_then(|reply| serde_json::from_slice::<Matches>(&reply.body).ok());
    matches.map(|matches| matches.addresses).unwrap_or_default()
}
