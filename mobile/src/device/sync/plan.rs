//! What to do next. It is asked before each request, so a new report overtakes waiting photos.

use sizeup_shared::PhotoId;

/// What is still to be done in this round.
#[derive(Clone)]
pub(super) struct Backlog {
    pub(super) revisions: bool,
    pub(super) briefing: bool,
    pub(super) photo: Option<PhotoId>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Step {
    Push,
    Brief,
    Upload(PhotoId),
}

/// A link may last only seconds, so the most valuable bytes go first.
pub(super) fn next(backlog: Backlog) -> Option<Step> {
    match backlog {
        Backlog { revisions: true, .. } => Some(Step::Push),
        Backlog { briefing: true, .. } => Some(Step::Brief),
        Backlog { photo, .. } => photo.map(Step::Upload),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reports_go_first_and_photos_last() {
        let id = PhotoId::of(b"photo");
        for (revisions, briefing, has_photo, expected) in [
            (true, true, true, Some(Step::Push)),
            (true, false, true, Some(Step::Push)),
            (false, true, true, Some(Step::Brief)),
            (false, false, true, Some(Step::Upload(id.clone()))),
            (false, false, false, None),
        ] {
            let photo = has_photo.then(|| id.clone());
            assert_eq!(next(Backlog { revisions, briefing, photo }), expected);
        }
    }
}
