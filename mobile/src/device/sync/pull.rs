//! Fetching the team's reports and the EOC's corrections.

use sizeup_shared::wire::{Changes, HOLDER_HEADER, Replaced, UNSENT_HEADER, holder_to_header};

use super::Sending;
use crate::device::{Device, Error, IncidentKey, incidents::Access, views::Unsent};

/// A report with its history, roughly.
const BYTES_PER_REPORT: usize = 1024;

pub(super) fn prepare(
    access: &Access,
    unsent: &Unsent,
    holder: Option<&str>,
    budget: usize,
) -> Sending {
    let (after, limit) =
        (access.cursor.as_deref().unwrap_or(""), budget.div_ceil(BYTES_PER_REPORT));
    let request =
        access.request("GET", &format!("changes?after={after}&limit={limit}"), Vec::new());
    let request = holder
        .iter()
        .fold(request, |request, name| request.with(HOLDER_HEADER, &holder_to_header(name)));
    (
        request.with(
            UNSENT_HEADER,
            &format!("{},{}", unsent.reports + unsent.rejected, unsent.photos),
        ),
        budget,
    )
}

impl Device {
    /// The cursor moves in the same transaction as what it has passed.
    pub(super) fn settle_pull(
        &self,
        incident: IncidentKey,
        page: &Changes,
        later: &Replaced,
    ) -> Result<(), Error> {
        self.transaction(|| {
            page.changes.iter().try_for_each(|change| {
                self.save_change(incident, change, later.replaced.contains(&change.report))
            })?;
            self.save_cursor(incident, &page.cursor)?;
            self.save_mark(incident, &page.mark)
        })
    }
}
