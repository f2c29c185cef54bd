//! Two people who save the same thing. The second is shown what the first did, and chooses.

use std::collections::BTreeMap;

use serde::Serialize;
use sha2::{Digest, Sha256};

/// What has changed since someone's page was drawn. Nothing of theirs has been saved.
#[derive(Debug, Serialize)]
pub(crate) struct Clash {
    /// Who made the latest of the changes, if that is known.
    pub(crate) who: Option<String>,
    /// What they have changed, and then what only the second person has.
    pub(crate) changes: Vec<Change>,
    /// Sent back as `over`, it saves over these changes and no later ones.
    pub(crate) over: String,
}

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Change {
    pub(crate) label: String,
    pub(crate) was: String,
    pub(crate) theirs: String,
    /// `None` if the second person left it alone, so that the first's value will stay.
    pub(crate) mine: Option<String>,
}

/// The stored value of each field of a form, as that field shows it.
#[derive(Default)]
pub(crate) struct Saved {
    /// Each has a name, a label and a value.
    fields: Vec<(String, String, String)>,
    /// Whether a save replaces every field, even one that was left alone.
    is_whole: bool,
}

fn tidy(text: &str) -> String {
    text.trim().replace("\r\n", "\n")
}

impl Saved {
    pub(crate) fn whole() -> Self {
        Self { fields: Vec::new(), is_whole: true }
    }

    pub(crate) fn with(
        mut self,
        name: impl Into<String>,
        label: impl Into<String>,
        value: impl AsRef<str>,
    ) -> Self {
        self.fields.push((name.into(), label.into(), tidy(value.as_ref())));
        self
    }

    pub(crate) fn value(&self, name: &str) -> &str {
        self.fields.iter().find(|(own, ..)| own == name).map_or("", |(.., value)| value)
    }

    /// What a page sends back as `seen`.
    pub(crate) fn seen(&self) -> String {
        serde_json::Value::from_iter(
            self.fields.iter().map(|(name, _, value)| (name.as_str(), value.as_str())),
        )
        .to_string()
    }

    /// Lets a save through if nothing has changed since `seen`, or if its sender has chosen to save
    /// `over` what has. Gives the fields that are to keep a colleague's value, each with that value.
    pub(crate) fn admit(
        &self,
        seen: &str,
        over: &str,
        typed: impl Fn(&str) -> String,
    ) -> Result<Vec<(String, String)>, Clash> {
        let seen: BTreeMap<String, String> = serde_json::from_str(seen).unwrap_or_default();
        let (mut changes, mut only_mine, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        for (name, label, theirs) in &self.fields {
            let was = seen.get(name).map_or("", String::as_str);
            let mine = tidy(&typed(name));
            if mine == *theirs {
                continue;
            }
            let mine = Some(mine).filter(|mine| self.is_whole || mine != was);
            if mine.is_none() {
                kept.push((name.clone(), theirs.clone()));
            }
            let list = if was == theirs { &mut only_mine } else { &mut changes };
            list.push(Change {
                label: label.clone(),
                was: was.to_owned(),
                theirs: theirs.clone(),
                mine,
            });
        }
        let version = hex::encode(&Sha256::digest(self.seen())[..8]);
        if changes.is_empty() || over == version {
            return Ok(kept);
        }
        changes.append(&mut only_mine);
        Err(Clash { who: None, changes, over: version })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_save_waits_for_a_choice_and_then_keeps_what_it_did_not_touch() {
        let saved =
            |name, zone| Saved::default().with("name", "Name", name).with("zone", "Zone", zone);
        let seen = saved("Flood", "UTC").seen();
        let typed = |field: &str| if field == "name" { "River flood" } else { "UTC" }.to_owned();
        assert_eq!(saved("Flood", "UTC").admit(&seen, "", typed).unwrap(), []);

        let theirs = saved("Big flood", "America/Chicago");
        let clash = theirs.admit(&seen, "", typed).unwrap_err();
        assert_eq!(
            Vec::from_iter(clash.changes.iter().map(|change| change.mine.as_deref())),
            [Some("River flood"), None]
        );
        assert_eq!(
            theirs.admit(&seen, &clash.over, typed).unwrap(),
            [("zone".to_owned(), "America/Chicago".to_owned())]
        );
        assert!(saved("Changed again", "UTC").admit(&seen, &clash.over, typed).is_err());
    }
}
