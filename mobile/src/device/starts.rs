//! The ways in which a new report begins.

use rusqlite::params;
use serde::{Deserialize, Serialize};
use sizeup_shared::{
    Answers, AssignmentId, Content, FormId, Occasion, ReportId, Revision,
    address::street_of,
    form::{Filling, Form},
    place::{Fix, Geometry},
};

use super::{
    Device, IncidentKey, Result,
    buildings::Target,
    columns::{Text, json},
    drafts::Draft,
    error::NO_TASK,
    reports::Current,
    summaries::building_name,
};

/// A street is forgotten after this many houses in a row were given no address.
const HOUSES_BACK: u32 = 5;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Start {
    Blank(FormId),
    /// The next house, with what the form carries over from this report. After a report that names a
    /// building, that is the next building along the street.
    After(ReportId),
    /// The same site, with its answers.
    Revisit(ReportId),
    /// With the answers of the report that it asks to have checked, if it does.
    Assigned(FormId, AssignmentId),
    /// With what the pack says of the building that has this id.
    Building(FormId, String),
    /// A building that is not on the list, which the server then adds.
    Unlisted(FormId),
}

/// What is known of a report before anyone has answered.
#[derive(Default)]
pub(super) struct Known {
    pub(super) answers: Answers,
    /// By an EEI's attributes, for the questions that give them.
    pub(super) attributes: Answers,
    /// A building's, for the questions that ask for them.
    pub(super) facts: Answers,
    pub(super) place: Option<(Geometry, Fix)>,
    pub(super) occasion: Occasion,
    pub(super) about: Option<String>,
    pub(super) target: Option<Target>,
}

/// The building of a report, for another visit to it.
fn target_again(earlier: &Current) -> Option<Target> {
    Target::of(&earlier.revisions, &earlier.merged.heads).map(|own| Target::full(own.building))
}

impl Device {
    pub fn start_draft(&self, incident: IncidentKey, form: &FormId) -> Result<ReportId> {
        self.start(incident, Start::Blank(form.clone()))
    }

    pub fn start(&self, incident: IncidentKey, start: Start) -> Result<ReportId> {
        let is_next_house = matches!(start, Start::After(_));
        let is_revisit = matches!(start, Start::Revisit(_));
        let (id, known) = self.known(incident, start)?;
        if let Some(target) = known.target.as_ref().filter(|_| !is_revisit)
            && let Some(begun) = self.begun_draft(incident, &target.building, &id)?
        {
            return Ok(begun);
        }
        let mut draft = self.new_draft(incident, &id, known)?;
        if is_next_house && draft.target.is_none() {
            draft.street =
                self.last_street(incident, &self.form(incident, &draft.form_version)?)?;
        }
        self.insert_draft(&draft)?;
        Ok(draft.report)
    }

    pub(super) fn new_draft(
        &self,
        incident: IncidentKey,
        id: &FormId,
        known: Known,
    ) -> Result<Draft> {
        let Known { answers, attributes, facts, place, occasion, about, target } = known;
        let (form_version, form) = self.offered_form(incident, id)?;
        let report = self.environment.new_id().into();
        let circumstances = self.circumstances(incident, &form, report)?;
        let (observed_at, (geometry, fix)) = (circumstances.now.clone(), place.unzip());
        let mut filling = form.start(&answers, circumstances);
        filling.adopt(&attributes);
        filling.take_facts(&facts);
        let content =
            Content { observed_at, geometry, fix, answers: filling.entered(), omitted: Vec::new() };
        Ok(Draft {
            report,
            incident,
            form_version,
            parents: Vec::new(),
            content,
            occasion,
            street: None,
            touched: false,
            about,
            target,
        })
    }

    /// Makes a draft a revisit of an earlier report. It keeps its own form, answers and place.
    #[cfg_attr(not(feature = "ui"), expect(dead_code, reason = "only the screens ask"))]
    pub(super) fn make_revisit(&self, draft: ReportId, earlier: ReportId) -> Result<()> {
        let mut draft = self.stored_draft(draft)?;
        let current = self.current(draft.incident, earlier)?;
        draft.target = target_again(&current);
        let before = current.filling;
        let mut filling = self.filling(&draft)?;
        if filling.address().is_none() {
            let address = before.as_ref().and_then(Filling::address);
            filling.adopt(&Answers::from_iter(
                address.map(|address| ("address".to_owned(), address.into())),
            ));
            draft.content.answers.extend(filling.entered());
        }
        (draft.occasion.revisits, draft.about) =
            (Some(earlier), before.as_ref().map(building_name));
        self.insert_draft(&draft)
    }

    /// For a draft that has turned out to be about another building than the one that it was started
    /// from. It replaces no report, closes no assignment, and needs a place of its own. It loses the answers
    /// that still say what was said of the other building.
    #[cfg_attr(not(feature = "ui"), expect(dead_code, reason = "only the screens ask"))]
    pub(super) fn make_separate(&self, draft: ReportId) -> Result<()> {
        let mut draft = self.stored_draft(draft)?;
        self.forget_inherited(&mut draft)?;
        (draft.occasion, draft.about) = (Occasion::default(), None);
        draft.target = None;
        let content = &mut draft.content;
        if content
            .fix
            .as_ref()
            .is_some_and(|fix| ["revisit", "assignment", "building"].contains(&&*fix.method))
        {
            (content.geometry, content.fix, content.observed_at) =
                (None, None, self.environment.now());
        }
        self.insert_draft(&draft)
    }

    fn forget_inherited(&self, draft: &mut Draft) -> Result<()> {
        let form = self.form(draft.incident, &draft.form_version)?;
        let starts = [
            draft.occasion.assignment.map(|id| Start::Assigned(form.id().clone(), id)),
            draft.occasion.revisits.map(Start::Revisit),
            draft.target.clone().map(|own| Start::Building(form.id().clone(), own.building)),
        ];
        // The assignment may have been cancelled since, and the report may be another team's.
        let Some((from, known)) =
            starts.into_iter().flatten().find_map(|start| self.known(draft.incident, start).ok())
        else {
            return Ok(());
        };
        let answers = if from == *form.id() { known.answers } else { Answers::new() };
        let mut inherited =
            form.start(&answers, self.circumstances(draft.incident, &form, draft.report)?);
        inherited.adopt(&known.attributes);
        inherited.take_facts(&known.facts);
        let address = ["address", "unit"].map(|attribute| form.question_for(attribute));
        let inherited = inherited.for_revisit();
        draft.content.answers.retain(|key, answer| {
            address.contains(&Some(key)) || inherited.get(key) != Some(answer)
        });
        Ok(())
    }

    /// The form that a start leads to, and what is known beforehand.
    fn known(&self, incident: IncidentKey, start: Start) -> Result<(FormId, Known)> {
        Ok(match start {
            Start::Blank(form) => (form, Known::default()),
            Start::After(report) => {
                let current = self.current(incident, report)?;
                let mut known = self.known_of_next(incident, &current)?;
                known.answers = current.filling.map(|own| own.carried_over()).unwrap_or_default();
                (current.form_id, known)
            }
            Start::Revisit(report) => {
                let current = self.current(incident, report)?;
                let target = target_again(&current);
                let Current { filling, form_id, merged, .. } = current;
                let known = Known {
                    target,
                    about: filling.as_ref().map(building_name),
                    answers: filling.map(|filling| filling.for_revisit()).unwrap_or_default(),
                    place: merged.content.geometry.map(|shape| (shape, Fix::by("revisit"))),
                    occasion: Occasion { assignment: None, revisits: Some(report) },
                    ..Known::default()
                };
                (form_id, known)
            }
            Start::Assigned(form, id) => {
                let known = self.known_of_assignment(incident, id, &form)?;
                (form, known)
            }
            Start::Building(form, id) => {
                let known = self.known_of_building(incident, &id, &form)?;
                (form, known)
            }
            Start::Unlisted(form) => {
                let target = Some(Target::unlisted(self.environment.new_id()));
                (form, Known { target, ..Known::default() })
            }
        })
    }

    fn known_of_next(&self, incident: IncidentKey, last: &Current) -> Result<Known> {
        let at = last.merged.content.geometry.as_ref().and_then(Geometry::anchor);
        let Some(at) = at.filter(|_| target_again(last).is_some()) else {
            return Ok(Known::default());
        };
        let address = last.filling.as_ref().and_then(Filling::address);
        let next = self.next_building(incident, at, address.as_deref())?;
        self.known_of_building(incident, &next, &last.form_id)
    }

    fn known_of_assignment(
        &self,
        incident: IncidentKey,
        id: AssignmentId,
        form: &FormId,
    ) -> Result<Known> {
        let task =
            self.assignments(incident)?.into_iter().find(|task| task.id == id).ok_or(NO_TASK)?;
        let mut known = Known {
            occasion: Occasion { assignment: Some(id), revisits: task.report },
            about: Some(task.name.clone()),
            ..Known::default()
        };
        let check = self.to_check(incident, id)?;
        // Staff may have put the assignment where the report should have been.
        let shape = check.as_ref().and_then(|check| check.geometry.clone());
        let geometry = shape
            .filter(|shape| shape.anchor() == task.at)
            .or(task.at.map(|at| Geometry::Point(vec![at.lon, at.lat])));
        // A check is named for its report, which may be called after a business and not its address.
        let said = |name| check.as_ref()?.attributes.get(name)?.as_str();
        if let Some(address) = said("address").filter(|address| !task.name.contains(address)) {
            known.about = Some(address.to_owned());
        }
        match check {
            Some(check) if check.form == *form => known.answers = check.answers,
            Some(check) => known.attributes = check.attributes,
            None => _ = known.attributes.insert("address".to_owned(), task.name.into()),
        }
        // The team's own copy has the private answers too.
        let own = task.report.and_then(|report| self.current(incident, report).ok());
        if let Some(filling) = own.filter(|own| own.form_id == *form).and_then(|own| own.filling) {
            (known.answers, known.attributes) = (filling.for_revisit(), Answers::new());
            known.about = Some(building_name(&filling));
        }
        known.place = geometry.map(|shape| (shape, Fix::by("assignment")));
        Ok(known)
    }

    /// The street of the last address that this phone saved on a form.
    fn last_street(&self, incident: IncidentKey, form: &Form) -> Result<Option<String>> {
        let Some(key) = form.street_question() else { return Ok(None) };
        let recent: Vec<Revision> = self.all(
            "SELECT body FROM revisions WHERE +incident = ?1 AND author IS NULL AND body ->> 'form' = ?2
             AND body ->> 'parents' = '[]' ORDER BY position DESC LIMIT ?3",
            params![incident, Text(form.id()), HOUSES_BACK],
            |row| json(row, 0),
        )?;
        Ok(recent
            .iter()
            .find_map(|revision| revision.answers.get(key)?.as_str())
            .and_then(street_of))
    }
}
