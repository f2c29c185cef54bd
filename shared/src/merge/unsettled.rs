//! An edit follows every head of its report, and so would end their conflicts. Those that its author
//! did not decide are named in its member `unsettled`, and stand.

use serde::Deserialize;

use super::Conflict;
use crate::Revision;

const UNSETTLED: &str = "unsettled";

impl Revision {
    /// `None` if it does not say, as one from an older app does not.
    pub(super) fn unsettled(&self) -> Option<Vec<Conflict>> {
        Vec::deserialize(self.unknown.get(UNSETTLED)?).ok()
    }

    /// Says which of its parents' conflicts this revision leaves standing: those of `undecided` in
    /// which it repeats the value shown. With none, it settles them all.
    pub fn leave_unsettled<'a>(
        &mut self,
        undecided: impl IntoIterator<Item = &'a Conflict>,
        history: &[Revision],
    ) {
        let is_untouched = |conflict: &&Conflict| {
            let mut shown =
                history.iter().filter(|rival| conflict.revisions.first() == Some(&rival.id));
            shown.any(|shown| conflict.field.is_same_in(shown, self))
        };
        let standing = Vec::from_iter(undecided.into_iter().filter(is_untouched));
        self.unknown.insert(UNSETTLED.to_owned(), serde_json::json!(standing));
    }
}
