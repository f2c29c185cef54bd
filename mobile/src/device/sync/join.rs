//! Trading a team's link for this phone's own token.

use std::str::FromStr;

use sizeup_shared::wire::{JoinRequest, Joined};

use super::{
    HttpReply, HttpRequest, Trouble, Unreachable,
    trouble::{later, read},
};
use crate::device::{Device, Error, IncidentKey};

#[derive(Clone, PartialEq)]
pub struct JoinLink {
    pub(in crate::device) server: String,
    pub(in crate::device) code: String,
    /// Names the certificate authority of a `--lan` server.
    pub(in crate::device) trust: Option<String>,
}

impl FromStr for JoinLink {
    type Err = Error;

    /// The link may stand amid other words, as when a whole message is pasted. A server's name and
    /// a code will do too, as when they are read out.
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::in_message(text).or_else(|| Self::read_out(text)).ok_or(Error::NotALink)
    }
}

/// No code is shorter, so that two ordinary words are not taken for a server and a code.
const SHORTEST_CODE: usize = 16;

impl JoinLink {
    fn in_message(text: &str) -> Option<Self> {
        let (before, after) = text.split_once("#join=")?;
        let start = before.rfind("https://").max(before.rfind("http://"))?;
        let (server, _) = before[start..].rsplit_once("/app")?;
        let word =
            |text: &str| String::from_iter(text.chars().take_while(char::is_ascii_alphanumeric));
        let code = word(after);
        let trust = after[code.len()..].strip_prefix("&trust=").map(word);
        (!code.is_empty() && !server.ends_with('/')).then(|| Self {
            server: server.to_owned(),
            code,
            trust,
        })
    }

    fn read_out(text: &str) -> Option<Self> {
        let (server, code) = text.trim().split_once(char::is_whitespace)?;
        let code = String::from_iter(code.split([' ', '-'])).to_lowercase();
        let scheme = if server.contains("://") { "" } else { "https://" };
        let server = format!("{scheme}{}", server.trim_end_matches('/').to_lowercase());
        (code.len() >= SHORTEST_CODE && code.chars().all(|digit| digit.is_ascii_hexdigit()))
            .then_some(Self { server, code, trust: None })
    }
}

impl Device {
    pub fn join_request(&self, link: &JoinLink) -> Result<HttpRequest, Error> {
        let asking = JoinRequest {
            code: link.code.clone(),
            device: Some(self.secret_for(&link.server)?),
            key: Some(self.key_for(&link.server)?.public()),
        };
        let (url, body) = (format!("{}/api/v1/join", link.server), serde_json::to_vec(&asking)?);
        Ok(HttpRequest {
            method: "POST",
            url,
            headers: Vec::new(),
            body,
            trust: link.trust.clone(),
        }
        .with("content-type", "application/json"))
    }

    /// Takes the reply to [`Self::join_request`], and puts the incident on screen.
    pub fn join(
        &mut self,
        link: &JoinLink,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<IncidentKey, Trouble> {
        let (around, joined): (_, Joined) = (later(&reply), read(reply)?);
        let incident = self.transaction(|| {
            let incident = self.save_joined(link, &joined, &around)?;
            self.choose(incident).map(|()| incident)
        })?;
        self.links.remove(&incident);
        Ok(incident)
    }

    /// Puts the link's incident on screen, if this phone has joined by it before.
    pub fn reopen(&self, link: &JoinLink) -> Result<bool, Error> {
        let known = self.joined_by(link)?;
        known.map_or(Ok(false), |incident| self.choose(incident).map(|()| true))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_is_found_in_a_pasted_message() {
        let text = "See http://a.example then join: https://app.example.org/app/#join=0af3. Thanks";
        let link: JoinLink = text.parse().unwrap();
        assert_eq!((link.server.as_str(), link.code.as_str()), ("https://app.example.org", "0af3"));
    }

    #[test]
    fn a_deep_link_keeps_its_fingerprint() {
        let link: JoinLink =
            "sizeup:https://10.0.0.2:8443/app/#join=0af3&trust=77ab.".parse().unwrap();
        assert_eq!(
            (link.server.as_str(), link.trust.as_deref()),
            ("https://10.0.0.2:8443", Some("77ab"))
        );
    }

    #[test]
    fn a_server_and_a_code_may_be_typed() {
        let link: JoinLink = " EOC.example.org/ 0AF3 0af3-0af3 0af3 ".parse().unwrap();
        assert_eq!(
            (link.server.as_str(), link.code.as_str()),
            ("https://eoc.example.org", "0af30af30af30af3")
        );
    }

    #[test]
    fn other_text_is_no_link() {
        for text in [
            "",
            "0af3",
            "a bad face",
            "https://a.example/app/",
            "https://a.example/app/#join=",
            "https://app#join=1",
        ] {
            assert!(text.parse::<JoinLink>().is_err(), "{text}");
        }
    }
}
