//! The ways in which a new report begins.

use serde::{Deserialize, Serialize};
use sizeup_shared::{
    Answers, AssignmentId, Content, FormId, Occasion, ReportId,
    place::{Fix, Geometry},
};

use super::{Device, Error, IncidentKey, Result, drafts::Draft, forms::NO_FORM, reports::Current};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Start {
    Blank(FormId),
    /// The next house, with what the form carries over from this report.
    After(ReportId),
    /// The same site, with its answers.
    Revisit(ReportId),
    Assigned(FormId, AssignmentId),
}

impl Device {
    pub fn start_draft(&self, incident: IncidentKey, form: &FormId) -> Result<ReportId> {
        self.start(incident, Start::Blank(form.clone()))
    }

    pub fn start(&self, incident: IncidentKey, start: Start) -> Result<ReportId> {
        let (mut answers, mut occasion, mut place, mut address) =
            (Answers::new(), Occasion::default(), None, None);
        let id = match start {
            Start::Blank(form) => form,
            Start::After(report) => {
                let Current { filling, form_id, .. } = self.current(incident, report)?;
                answers = filling.map(|filling| filling.carried_over()).unwrap_or_default();
                form_id
            }
            Start::Revisit(report) => {
                let Current { filling, form_id, merged, .. } = self.current(incident, report)?;
                answers = filling.map(|filling| filling.for_revisit()).unwrap_or_default();
                (occasion.revisits, place) = (
                    Some(report),
                    merged.content.geometry.map(|shape| (shape, Fix::by("revisit"))),
                );
                form_id
            }
            Start::Assigned(form, id) => {
                let assignment =
                    self.assignments(incident)?.into_iter().find(|assignment| assignment.id == id);
                let assignment =
                    assignment.ok_or(Error::NotFound("That assignment is no longer open."))?;
                occasion = Occasion { assignment: Some(id), revisits: assignment.report };
                place = assignment
                    .at
                    .map(|at| (Geometry::Point(vec![at.lon, at.lat]), Fix::by("assignment")));
                address = Some(assignment.name);
                form
            }
        };
        let offered = self.offered(incident)?.into_iter().find(|(offered, _)| *offered == id);
        let (_, form_version) = offered.ok_or(NO_FORM)?;
        let (form, report) =
            (self.form(incident, &form_version)?, self.environment.new_id().into());
        answers.extend(
            form.question_for("address")
                .zip(address)
                .map(|(key, name)| (key.to_owned(), name.into())),
        );

        let circumstances = self.circumstances(incident, &form, report)?;
        let (observed_at, (geometry, fix)) = (circumstances.now.clone(), place.unzip());
        let content = Content {
            observed_at,
            geometry,
            fix,
            answers: form.start(&answers, circumstances).entered(),
            omitted: Vec::new(),
        };
        self.insert_draft(&Draft {
            report,
            incident,
            form_version,
            parents: Vec::new(),
            content,
            occasion,
        })?;
        Ok(report)
    }
}
