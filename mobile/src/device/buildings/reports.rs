//! Reports that start from a building, and those that take no form: a level given from a vehicle,
//! and "Nothing here".

use rusqlite::params;
use serde_json::{Value, json};
use sizeup_shared::{
    Answers, FormId, ReportId,
    eei::DamageLevel,
    form::Form,
    place::{Fix, Geometry},
    wire::pack::{PackedBuilding, VisitKind},
};

use super::{BuildingView, Target, views::full_address};
use crate::device::{
    Device, Error, IncidentKey, Result,
    columns::{Text, text},
    error::{NO_BUILDING, NO_FORM},
    starts::Known,
};

/// The form of the reports that are made with no form on screen.
pub(super) const QUICK: &str = "quick";

/// For each use, its `structure` in the EOC's language and its `dwelling`.
const USES: [(&str, &str, &str); 5] = [
    ("single", "Single-family house", "single"),
    ("multi", "Apartments or other multi-family", "multi"),
    ("manufactured", "Manufactured or mobile home", "manufactured"),
    ("business", "Business", "other"),
    ("public", "Public building", "other"),
];

/// What a building gives the questions that feed these attributes of an EEI.
fn attributes(building: &PackedBuilding, form: &Form) -> Answers {
    let mut all = Answers::new();
    let mut give = |name: &str, value: Option<Value>| {
        all.extend(value.map(|value| (name.to_owned(), value)));
    };
    let fact = |name| building.facts.get(name).cloned();
    if form.question_for("unit").is_some() {
        give("address", fact("address"));
        give("unit", fact("unit"));
    } else {
        give("address", full_address(building).map(Value::from));
    }
    if let Some(&(_, structure, dwelling)) =
        USES.iter().find(|(usage, ..)| building.text("use") == Some(usage))
    {
        give("structure", Some(structure.into()));
        give("dwelling", Some(dwelling.into()));
    }
    give("units", fact("units"));
    all
}

/// What a question can ask for by its appearance.
fn facts(building: &PackedBuilding) -> Answers {
    let mut all = Answers::from_iter(building.facts.clone());
    for value in all.values_mut() {
        if let Value::Bool(is_so) = *value {
            *value = if is_so { "yes" } else { "no" }.into();
        }
    }
    all.insert("id".to_owned(), building.id.as_str().into());
    let place =
        json!({"type": "Point", "coordinates": [building.lon, building.lat], "method": "building"});
    all.insert("place".to_owned(), place);
    all
}

impl Device {
    pub(in crate::device) fn known_of_building(
        &self,
        incident: IncidentKey,
        id: &str,
        form: &FormId,
    ) -> Result<Known> {
        let building = self.packed(incident, id)?;
        let (_, form) = self.offered_form(incident, form)?;
        Ok(Known {
            attributes: attributes(&building, &form),
            facts: facts(&building),
            place: Some((Geometry::Point(vec![building.lon, building.lat]), Fix::by("building"))),
            about: full_address(&building),
            target: Some(Target::full(building.id)),
            ..Known::default()
        })
    }

    /// A first report on this building that was begun and left.
    pub(in crate::device) fn begun_draft(
        &self,
        incident: IncidentKey,
        id: &str,
        form: &FormId,
    ) -> Result<Option<ReportId>> {
        let sql = "SELECT report FROM drafts d JOIN forms f ON (f.incident, f.version) = (d.incident, d.form_version)
                   WHERE d.incident = ?1 AND touched AND parents = '[]' AND target ->> 'building' = ?2 AND f.form = ?3";
        self.first(sql, params![incident, id, Text(form)], |row| text(row, 0))
    }

    /// `None` for a building that has left the pack.
    pub(in crate::device) fn building_view(
        &self,
        incident: IncidentKey,
        target: &Target,
    ) -> Result<Option<BuildingView>> {
        let can_rate = self.offered(incident)?.iter().any(|(id, _)| id.as_str() == QUICK);
        match self.building(incident, &target.building) {
            Ok(row) => Ok(Some(BuildingView::Listed { row, can_rate })),
            Err(Error::NotFound(_)) => Ok(target.is_unlisted().then_some(BuildingView::New)),
            Err(error) => Err(error),
        }
    }

    /// Saves a windshield report with one level for each of these buildings, or for none of them.
    pub fn rate_buildings(
        &self,
        incident: IncidentKey,
        ids: &[String],
        level: DamageLevel,
    ) -> Result<Vec<ReportId>> {
        self.save_levels(incident, ids, level, VisitKind::Windshield)
    }

    /// Saves a report that says "Nothing here" for each of these buildings, or for none of them.
    pub fn report_absent(&self, incident: IncidentKey, ids: &[String]) -> Result<Vec<ReportId>> {
        self.save_levels(incident, ids, DamageLevel::None, VisitKind::Absent)
    }

    fn save_levels(
        &self,
        incident: IncidentKey,
        ids: &[String],
        level: DamageLevel,
        kind: VisitKind,
    ) -> Result<Vec<ReportId>> {
        if ids.is_empty() {
            return Err(NO_BUILDING);
        }
        let quick: FormId = QUICK.parse().map_err(|_| NO_FORM)?;
        let mut revisions = Vec::new();
        for id in ids {
            let mut known = self.known_of_building(incident, id, &quick)?;
            known.attributes.insert("damage".to_owned(), level.as_str().into());
            known.target = Some(Target { building: id.clone(), kind });
            revisions.push(self.finished(self.new_draft(incident, &quick, known)?)?);
        }
        self.transaction(|| {
            revisions.iter().try_for_each(|revision| self.save_own_revision(incident, revision))
        })?;
        Ok(revisions.iter().map(|revision| revision.report).collect())
    }
}
