//! Each report's line in the list, which spares the first screen from merging them all.

use rusqlite::params;
use sizeup_shared::{
    ReportId, RevisionId,
    address::{Building, completed},
    eei::Status,
    form::{Filling, Kind},
    place::Geometry,
    wire::pack::VisitKind,
};

use super::{
    Device, IncidentKey, Result,
    buildings::Target,
    columns::{Json, Text, text},
    reports::Current,
    views::Summary,
};

/// A report is named and searched in no more of its form's languages than this.
const MOST_LANGUAGES: usize = 4;

/// An address, spelled one way. `None` unless it names one building.
pub(super) fn address_key(address: &str, unit: &str, structure: &str) -> Option<String> {
    let Building { number, street, unit, outbuilding, .. } =
        Building::read(address, unit, structure)?;
    Some(format!("{number}|{street}|{unit}|{outbuilding}"))
}

/// A report's address with its apartment or lot, as people would write it. `address` is the
/// answer, or what it will be completed to.
pub(crate) fn with_unit(filling: &Filling, address: String) -> String {
    let answers = filling.answers();
    let unit = filling.form().question_for("unit").and_then(|key| answers.get(key)?.as_str());
    match unit.map(str::trim).filter(|unit| !unit.is_empty()) {
        Some(unit) if unit.contains([' ', '#']) => format!("{address}, {unit}"),
        Some(unit) => format!("{address}, #{unit}"),
        None => address,
    }
}

/// What tells a report's building from its neighbours: its address, or else its name.
pub(super) fn building_name(filling: &Filling) -> String {
    filling.address().map_or_else(|| filling.report_name(), |address| with_unit(filling, address))
}

/// The key of the building that a report assesses. A house number alone is completed with `street`.
pub(crate) fn address_of(filling: &Filling, street: Option<&str>) -> Option<String> {
    // A facility at the address is not the building.
    filling.rating()?.damage?;
    let answers = filling.answers();
    let [address, unit, structure] = ["address", "unit", "structure"].map(|attribute| {
        let answer = filling.form().question_for(attribute).and_then(|key| answers.get(key));
        answer.and_then(|answer| answer.as_str()).unwrap_or_default()
    });
    let whole = street.and_then(|street| completed(address, street));
    address_key(whole.as_deref().unwrap_or(address), unit, structure)
}

impl Device {
    /// Brings a report's line up to date with its revisions.
    pub(super) fn summarise(&self, incident: IncidentKey, report: ReportId) -> Result<()> {
        let Current { merged, filling, form_id, revisions, .. } = self.current(incident, report)?;
        let own: Vec<(i64, RevisionId)> = self.all(
            "SELECT position, id FROM revisions WHERE incident = ?1 AND report = ?2 AND author IS NULL ORDER BY position",
            params![incident, Text(report)],
            |row| Ok((row.get(0)?, text(row, 1)?)),
        )?;
        let revision = |(position, id): &(i64, RevisionId)| {
            revisions
                .iter()
                .find(|revision| revision.id == *id)
                .map(|revision| (*position, revision))
        };
        let started = own.first().and_then(revision).filter(|(_, first)| first.parents.is_empty());
        let revised = own.last().and_then(revision);
        let sql = "SELECT accepted_back FROM reports WHERE incident = ?1 AND id = ?2";
        let accepted_back = self.first(sql, params![incident, Text(report)], |row| row.get(0))?;
        let is_overruled = merged.overruled_withdrawal(&revisions).is_some();
        let is_own_undone = revised.is_some_and(|(position, last)| {
            last.withdrawn && !merged.withdrawn && accepted_back != Some(position)
        });

        let mut summary = Summary {
            name: form_id.to_string(),
            form: Some(form_id),
            names: Default::default(),
            rating: None,
            kind: Target::of(&revisions, &merged.heads).map(|target| target.kind),
            observed_at: merged.content.observed_at,
            withdrawn: merged.withdrawn,
            conflict: !merged.conflicts.is_empty() || is_overruled,
            came_back: is_overruled || is_own_undone,
            photos: Vec::new(),
        };
        let (mut words, mut address) = (report.receipt(), None);
        if let Some(mut filling) = filling {
            let form = filling.form().clone();
            summary.name = filling.report_name();
            summary.rating = filling.rating();
            address = address_of(&filling, None);
            let files = form.files(&filling.answers()).into_iter();
            summary.photos = files.map(|file| (file.name.id, file.kind != Kind::Image)).collect();
            words.extend(filling.described().iter().map(|answer| format!(" {}", answer.text)));
            for language in form.definition().languages.iter().take(MOST_LANGUAGES).skip(1) {
                filling.set_language(language);
                let name = filling.report_name();
                let answers = filling.described().into_iter().map(|answer| answer.text);
                for text in answers.chain([name.clone()]) {
                    if !words.contains(&text) {
                        words.extend([" ", &text]);
                    }
                }
                summary.names.extend((name != summary.name).then(|| (language.clone(), name)));
            }
        }
        let stands = !merged.withdrawn;
        let status = match summary.kind {
            // Green would say that a building stands there unharmed.
            Some(VisitKind::Absent) => Status::Inactive,
            _ => summary.rating.map_or(Status::Unknown, |rating| rating.status),
        };
        let status = stands.then_some(Text(status));
        let geometry =
            merged.content.geometry.filter(|_| stands).and_then(|shape| shape.normalised().ok());
        let at = geometry.as_ref().and_then(Geometry::anchor);
        let shape = geometry.filter(|shape| !matches!(shape, Geometry::Point(_)));
        let occasion = revisions
            .iter()
            .find_map(|revision| revision.occasion)
            .filter(|_| stands)
            .unwrap_or_default();
        let [started, revised] =
            [started, revised].map(|own| own.map_or(0, |(position, _)| position));
        let columns = "summary, words, status, lon, lat, assignment, revisits, address, shape, started, revised, needs_look, stale";
        let values = "?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, 0";
        self.execute(
            &format!(
                "INSERT INTO reports (incident, id, {columns}) VALUES (?1, ?2, {values})
                 ON CONFLICT DO UPDATE SET ({columns}) = ({values})"
            ),
            params![
                incident,
                Text(report),
                Json(&summary),
                format!("{} {words}", summary.name).to_lowercase(),
                status,
                at.map(|at| at.lon),
                at.map(|at| at.lat),
                occasion.assignment.map(Text),
                occasion.revisits.map(Text),
                address.filter(|_| stands),
                shape.map(Json),
                started,
                revised,
                stands && (summary.conflict || summary.came_back),
            ],
        )
        .map(drop)
    }

    /// Makes again the lines that an older app made.
    pub(super) fn summarise_stale(&self) -> Result<()> {
        let sql = "SELECT incident, id FROM reports WHERE stale = 1";
        for page in self.all(sql, [], |row| Ok((row.get(0)?, text(row, 1)?)))?.chunks(200) {
            self.transaction(|| {
                page.iter().try_for_each(|&(incident, report)| self.summarise(incident, report))
            })?;
        }
        Ok(())
    }
}
