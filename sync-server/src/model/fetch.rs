//! Fetching one county from one of the national sources.

use jiff::{SignedDuration, Timestamp};
use sizeup_shared::CountyFips;

use super::ids::IncidentKey;
use crate::formats::display;

/// A server that has said nothing of its fetch for this long is taken to be gone.
const SILENCE: SignedDuration = SignedDuration::from_mins(30);

sizeup_shared::words! {
    /// In the order in which they are fetched: values are added to the footprints that hold them.
    pub(crate) enum NationalSource {
        Structures = "structures",
        Values = "values",
        Streets = "streets",
    }
}

impl NationalSource {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Structures => "USA Structures",
            Self::Values => "National Structure Inventory",
            Self::Streets => "TIGER/Line roads",
        }
    }

    pub(crate) fn gives(self) -> &'static str {
        match self {
            Self::Structures => "Footprints, uses and some addresses, from FEMA",
            Self::Values => "Modelled values and flood zones, from the Army Corps of Engineers",
            Self::Streets => "Streets with their names, from the Census Bureau",
        }
    }
}

sizeup_shared::words! {
    pub(crate) enum FetchStage {
        Waiting = "waiting",
        Fetching = "fetching",
        Loading = "loading",
        Done = "done",
        Skipped = "skipped",
        Stopped = "stopped",
        Failed = "failed",
    }
}

impl FetchStage {
    pub(crate) fn is_under_way(self) -> bool {
        matches!(self, Self::Fetching | Self::Loading)
    }

    pub(crate) fn is_open(self) -> bool {
        self == Self::Waiting || self.is_under_way()
    }

    pub(crate) fn is_unfinished(self) -> bool {
        matches!(self, Self::Stopped | Self::Failed)
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Waiting => "Waiting",
            Self::Fetching => "Fetching",
            Self::Loading => "Loading",
            Self::Done => "Done",
            Self::Skipped => "Skipped",
            Self::Stopped => "Stopped",
            Self::Failed => "Failed",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Fetch {
    pub(crate) county: CountyFips,
    pub(crate) source: NationalSource,
    pub(crate) address: String,
    /// The incident whose basemap the streets become.
    pub(crate) incident: Option<IncidentKey>,
    /// Whether they may replace a basemap that came from elsewhere.
    pub(crate) may_replace: bool,
    pub(crate) who: String,
    pub(crate) stage: FetchStage,
    /// How many features this stage has been through, or for streets how many kilobytes.
    pub(crate) done: i64,
    pub(crate) total: Option<i64>,
    /// What came of it, or why it failed.
    pub(crate) said: String,
    /// The id of the data folder that holds the download.
    pub(crate) worker: Option<String>,
    /// The id of the basemap that the streets are in.
    pub(crate) basemap: Option<String>,
    pub(crate) updated_at: Timestamp,
}

impl Fetch {
    /// As in "4,000 of 9,120 buildings".
    pub(crate) fn progress(&self) -> String {
        let (one, many) = if self.source == NationalSource::Streets {
            ("kB", "kB")
        } else {
            ("building", "buildings")
        };
        match (self.done, self.total) {
            (0, _) => String::new(),
            (done, Some(total)) if total >= done => {
                format!("{} of {}", display::count(done), display::counted(total, one, many))
            }
            (done, _) => display::counted(done, one, many),
        }
    }
}

/// What `worker` should do now. Only one fetch is under way among all the servers of a database.
pub(crate) fn next<'a>(all: &'a [Fetch], worker: &str, now: Timestamp) -> Option<&'a Fetch> {
    match all.iter().find(|fetch| fetch.stage.is_under_way()) {
        Some(held) => {
            let is_left = now.duration_since(held.updated_at) > SILENCE;
            (is_left || held.worker.as_deref() == Some(worker)).then_some(held)
        }
        None => all.iter().find(|fetch| fetch.stage == FetchStage::Waiting),
    }
}
