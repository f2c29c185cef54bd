//! What is kept of an incoming message, and whether it still holds.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use sizeup_shared::{CountyFips, eei::Status, place::Geometry};

use crate::model::ids::MessageNumber;

/// What was read from a message. Stored as JSON.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Message {
    pub(crate) sender: String,
    /// Its own sender and identifier, then those of the alerts in it.
    pub(crate) names: Vec<String>,
    /// The same, of those that it updates or `cancels`, and of those that they did, oldest first.
    pub(crate) replaces: Vec<String>,
    /// The number, arrival and severity of each of those that came here.
    pub(crate) earlier: Vec<(MessageNumber, Timestamp, Status)>,
    pub(crate) cancels: bool,
    pub(crate) headline: String,
    pub(crate) severity: Status,
    pub(crate) is_exercise: bool,
    /// A test, a draft or a message between systems, which is only archived.
    pub(crate) is_test: bool,
    pub(crate) is_public: bool,
    pub(crate) collections: Vec<String>,
    pub(crate) recipients: Vec<String>,
    pub(crate) area: Vec<Geometry>,
    pub(crate) counties: Vec<CountyFips>,
    /// What could not be read in it.
    pub(crate) warnings: Vec<String>,
    pub(crate) expires_at: Option<Timestamp>,
    pub(crate) received_at: Timestamp,
}

impl Message {
    /// Takes on the audience of the messages that it replaces, which a cancellation does not repeat.
    pub(crate) fn follow(&mut self, newest_first: &[(MessageNumber, Self)]) {
        fn add<T: Clone + PartialEq>(own: &mut Vec<T>, more: &[T]) {
            own.extend(Vec::from_iter(more.iter().filter(|item| !own.contains(item)).cloned()));
        }
        for (number, old) in newest_first.iter().filter(|(_, old)| !old.is_test) {
            if old.names.iter().any(|name| self.replaces.contains(name)) {
                let own = std::mem::replace(&mut self.replaces, old.replaces.clone());
                add(&mut self.replaces, &old.names);
                add(&mut self.replaces, &own);
                add(&mut self.collections, &old.collections);
                add(&mut self.counties, &old.counties);
                add(&mut self.recipients, &old.recipients);
                self.earlier.push((*number, old.received_at, old.severity));
            }
        }
        self.replaces.retain(|name| !self.names.contains(name));
        // The latest few, and the worst, by which it is routed.
        let worst = [Status::Red, Status::Yellow]
            .iter()
            .find_map(|worst| self.earlier.iter().position(|(.., status)| status == worst));
        if let Some(worst) = worst.filter(|worst| *worst >= MOST_EARLIER) {
            self.earlier.swap(worst, MOST_EARLIER - 1);
        }
        self.earlier.truncate(MOST_EARLIER);
    }
}

const MOST_EARLIER: usize = 20;

sizeup_shared::words! {
    pub(crate) enum Standing {
        InForce = "in force",
        Expired = "expired",
        Replaced = "replaced",
        Cancellation = "cancellation",
        Test = "test",
    }
}
