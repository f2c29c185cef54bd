//! The EOC's pages, in groups that are named for the work.

use super::PageContext;

/// Each page has its path and its label.
const GROUPS: [(&str, &[(&str, &str)]); 5] = [
    (
        "See the damage",
        &[
            ("overview", "Overview"),
            ("photos", "Photos"),
            ("board", "County board"),
            ("notices", "Notices"),
            ("wall", "Wall display"),
        ],
    ),
    (
        "Send teams",
        &[
            ("areas", "Areas"),
            ("teams", "Teams"),
            ("assignments", "Assignments"),
            ("buildings", "Buildings"),
        ],
    ),
    (
        "Check reports",
        &[("review", "Review"), ("sites", "Duplicates"), ("calls", "Calls"), ("import", "Import")],
    ),
    ("Hand in", &[("papers", "Papers"), ("declaration", "Declaration"), ("sitreps", "SITREPs")]),
    (
        "Set up",
        &[
            ("ready", "Ready?"),
            ("settings", "Settings"),
            ("forms", "Forms"),
            ("maps", "Maps"),
            ("connect", "Connect"),
            ("exchange", "Exchange"),
            ("exercise", "Script"),
        ],
    ),
];

const OF_VIEWERS: [(&str, &[(&str, &str)]); 3] = [
    ("Wall display", &[("wall", "")]),
    ("Photos", &[("photos", "")]),
    ("Progress", &[("streets", "")]),
];

pub(super) struct Link {
    pub(super) label: &'static str,
    pub(super) address: String,
    pub(super) is_current: bool,
    /// How many things wait there.
    pub(super) waiting: i64,
    /// A group's pages.
    pub(super) pages: Vec<Link>,
}

impl Link {
    pub(super) fn contents(&self) -> String {
        Vec::from_iter(self.pages.iter().map(|page| page.label)).join(", ")
    }
}

impl PageContext {
    /// A group leads to its first page.
    pub(super) fn navigation(&self, current: &str) -> Vec<Link> {
        let is_shown = |path| match path {
            "exchange" => self.uses_exchange || current == path,
            "exercise" => self.runs_exercise(),
            _ => true,
        };
        let page = |&(path, label): &(&str, &'static str)| Link {
            label,
            address: if path == "overview" {
                self.overview()
            } else {
                format!("{}/{path}", self.base)
            },
            is_current: path == current,
            waiting: match path {
                "review" => self.waiting.reports,
                "notices" => self.unseen,
                _ => 0,
            },
            pages: Vec::new(),
        };
        let groups = if self.staff.actor.is_staff() { &GROUPS[..] } else { &OF_VIEWERS };
        let each = groups.iter().map(|&(label, pages)| {
            let mut pages =
                Vec::from_iter(pages.iter().filter(|(path, _)| is_shown(path)).map(page));
            let group = Link {
                label,
                address: pages[0].address.clone(),
                is_current: pages.iter().any(|page| page.is_current),
                waiting: pages.iter().map(|page| page.waiting).sum(),
                pages: Vec::new(),
            };
            pages.retain(|page| !page.label.is_empty());
            Link { pages, ..group }
        });
        each.collect()
    }
}
