//! Trading a team's link for this phone's own token.

use std::str::FromStr;

use sizeup_shared::wire::{JoinRequest, Joined};

use super::{HttpReply, HttpRequest, Trouble, Unreachable, trouble::read};
use crate::device::{Device, Error, IncidentKey};

#[derive(Clone, PartialEq)]
pub struct JoinLink {
    pub(in crate::device) server: String,
    pub(in crate::device) code: String,
}

impl FromStr for JoinLink {
    type Err = Error;

    /// The link may stand amid other words, as when a whole message is pasted.
    fn from_str(text: &str) -> Result<Self, Error> {
        let (before, after) = text.split_once("#join=").ok_or(Error::NotALink)?;
        let start = before.rfind("https://").max(before.rfind("http://")).ok_or(Error::NotALink)?;
        let (server, _) = before[start..].rsplit_once("/app").ok_or(Error::NotALink)?;
        let code: String = after.chars().take_while(char::is_ascii_alphanumeric).collect();
        if code.is_empty() || server.ends_with('/') {
            return Err(Error::NotALink);
        }
        Ok(Self { server: server.to_owned(), code })
    }
}

impl Device {
    pub fn join_request(&self, link: &JoinLink) -> Result<HttpRequest, Error> {
        let asking =
            JoinRequest { code: link.code.clone(), device: Some(self.secret_for(&link.server)?) };
        let (url, body) = (format!("{}/api/v1/join", link.server), serde_json::to_vec(&asking)?);
        Ok(HttpRequest { method: "POST", url, headers: Vec::new(), body }
            .with("content-type", "application/json"))
    }

    /// Takes the reply to [`Self::join_request`], and puts the incident on screen.
    pub fn join(
        &mut self,
        link: &JoinLink,
        reply: Result<HttpReply, Unreachable>,
    ) -> Result<IncidentKey, Trouble> {
        let joined: Joined = read(reply)?;
        let incident = self.transaction(|| {
            let incident = self.save_joined(link, &joined)?;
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
    fn other_text_is_no_link() {
        for text in [
            "",
            "0af3",
            "https://a.example/app/",
            "https://a.example/app/#join=",
            "https://app#join=1",
        ] {
            assert!(text.parse::<JoinLink>().is_err(), "{text}");
        }
    }
}
