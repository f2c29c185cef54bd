//! The collection plan, with how far the counties are behind it.

use jiff::Timestamp;
use sizeup_shared::eei::Eei;

use super::{Row, eeis};
use crate::model::{
    incident::Incident,
    settings::{Duty, Settings, hours_after},
};

/// One EEI of the plan.
pub(crate) struct Line {
    pub(crate) eei: &'static Eei,
    pub(crate) duty: Duty,
    pub(crate) due_at: Option<Timestamp>,
    /// How many counties are overdue, and how many have only stale news.
    pub(crate) overdue: usize,
    pub(crate) stale: usize,
}

/// A line for each EEI for which a county owes a status.
pub(crate) fn plan(incident: &Incident, settings: &Settings, rows: &[Row]) -> Vec<Line> {
    let lines = eeis().map(|eei| {
        let cells = || {
            rows.iter()
                .flat_map(Row::cells)
                .filter(|(topic, _)| topic.id() == eei.id)
                .map(|(_, cell)| cell)
        };
        let duty = settings.duty(eei);
        Line {
            eei,
            due_at: duty.due_hours.map(|hours| hours_after(settings.start(incident), hours)),
            duty,
            overdue: cells().filter(|cell| cell.overdue).count(),
            stale: cells().filter(|cell| cell.stale).count(),
        }
    });
    lines.collect()
}

#[cfg(test)]
mod tests {
    use sizeup_shared::eei::Status;

    use super::*;
    use crate::model::board::{Evidence, rows};

    #[test]
    fn a_county_is_overdue_with_no_news_and_stale_with_old_news() {
        let incident = Incident::example();
        let [shelby, tipton] = ["47157", "47167"].map(|fips| fips.parse().unwrap());
        let shelter = Evidence {
            county: shelby,
            collection: "shelters".into(),
            status: Status::Green,
            before_aftershock: false,
            sites: 1,
            observed_at: hours_after(incident.created_at, 1),
            received_at: hours_after(incident.created_at, 1),
        };
        let settings = Settings { area: [tipton].into(), ..Settings::default() };
        // Shelters are due after 6 hours, and news is stale after 24.
        for (hours, overdue, stale) in [(5, 0, 0), (7, 1, 0), (26, 1, 1)] {
            let now = hours_after(incident.created_at, hours);
            let rows = rows(&incident, &settings, std::slice::from_ref(&shelter), &[], now);
            let lines = plan(&incident, &settings, &rows);
            let line = lines.iter().find(|line| line.eei.id == "shelters").unwrap();
            assert_eq!((rows.len(), line.overdue, line.stale), (2, overdue, stale), "{hours} h");
        }
    }
}
