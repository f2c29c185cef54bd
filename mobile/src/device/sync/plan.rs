//! What to do next. It is asked before each request, so a new report overtakes waiting photos.

use sizeup_shared::{Slug, wire::Basemap};

use crate::device::{buildings::PackStep, uploads::Upload};

/// What is still to be done in this round.
pub(super) struct Backlog {
    pub(super) token: bool,
    /// Whether the incident has just refused what was sent, as closed.
    pub(super) is_closed: bool,
    pub(super) revisions: bool,
    pub(super) carried: Option<i64>,
    pub(super) briefing: bool,
    pub(super) changes: bool,
    /// A later incident that its standing team is in.
    pub(super) sequel: Option<Slug>,
    pub(super) photo: Option<Upload>,
    pub(super) pack: Option<PackStep>,
    pub(super) map_part: Option<(Basemap, u32)>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Step {
    JoinAgain,
    Push,
    HandOn(i64),
    Brief,
    Pull,
    Follow(Slug),
    Upload(Upload),
    Pack(PackStep),
    Download((Basemap, u32)),
}

/// A link may last only seconds, so the most valuable bytes go first. Forms come before the
/// changes that may be written on them.
pub(super) fn next(backlog: Backlog) -> Option<Step> {
    match backlog {
        Backlog { token: true, .. } => Some(Step::JoinAgain),
        Backlog { is_closed: true, briefing: false, sequel, .. } => sequel.map(Step::Follow),
        Backlog { is_closed: true, .. } => Some(Step::Brief),
        Backlog { revisions: true, .. } => Some(Step::Push),
        Backlog { carried: Some(bundle), .. } => Some(Step::HandOn(bundle)),
        Backlog { briefing: true, .. } => Some(Step::Brief),
        Backlog { changes: true, .. } => Some(Step::Pull),
        Backlog { sequel: Some(slug), .. } => Some(Step::Follow(slug)),
        Backlog { photo: Some(photo), .. } => Some(Step::Upload(photo)),
        Backlog { pack, map_part, .. } => pack.map(Step::Pack).or(map_part.map(Step::Download)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reports_go_first_and_photos_last() {
        let upload = Upload { photo: sizeup_shared::PhotoId::of(b"photo"), received: None };
        let order = [
            Step::JoinAgain,
            Step::Push,
            Step::HandOn(1),
            Step::Brief,
            Step::Pull,
            Step::Upload(upload.clone()),
        ];
        for (done, expected) in order.into_iter().map(Some).chain([None]).enumerate() {
            let photo = (done < 6).then(|| upload.clone());
            let backlog = Backlog {
                is_closed: false,
                sequel: None,
                pack: None,
                map_part: None,
                token: done < 1,
                revisions: done < 2,
                carried: (done < 3).then_some(1),
                briefing: done < 4,
                changes: done < 5,
                photo,
            };
            assert_eq!(next(backlog), expected);
        }
    }
}
