//! What the calls page posts: answers to draw afresh, or a report to save.

use axum::{
    extract::{FromRequestParts, State},
    http::request::Parts,
};
use jiff::{
    Timestamp,
    civil::{Date, Time},
    tz::TimeZone,
};
use sha2::{Digest, Sha256};
use sizeup_shared::{
    Answers, Content, Moment, ReportId, RevisionId,
    form::{Circumstances, Filling, Form},
    place::{Fix, Geometry},
};

use crate::{
    formats::typed,
    model::{
        access::{Action, Caller},
        error::{Error, Result},
        settings::Settings,
    },
    operations::{
        access,
        calls::{self, Call, OpenForm},
        incidents,
    },
    web::{
        App,
        eoc::{
            Done, Fields, acting,
            questions::{self, Questions},
        },
    },
};

/// Staff or a call-taker, whose own page sent this request.
pub(super) struct Entering(Caller);

impl FromRequestParts<App> for Entering {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let actor = acting::signed_in_sender(parts, app).await?;
        actor.may(Action::TakeCalls)?;
        let slug = acting::slug(parts, app).await?;
        app.look_up(move |db| access::enter(db, actor, &slug)).await.map(Self)
    }
}

pub(super) fn moment(at: Timestamp, zone: &TimeZone) -> Moment {
    Moment::new(at, zone.to_offset(at))
}

/// The page's own address field answers the form's address question, which is not drawn again.
pub(super) fn fill(
    form: &Form,
    report: ReportId,
    now: Moment,
    settings: &Settings,
    fields: &Fields,
) -> (Filling, Questions) {
    let mut circumstances = Circumstances::new(report, now);
    circumstances.last_saved = settings.first_answers().remove(form.id()).unwrap_or_default();
    let mut filling = form.start(&Answers::new(), circumstances);
    questions::set_language(&mut filling, form, fields);
    let address = form.question_for("address");
    for _ in 0..questions::DEEPEST {
        let has_address = questions::answer(&mut filling, address, fields.text("address"));
        questions::apply(&mut filling, fields);
        // An answer may have brought the address question, or a repeat, into view.
        let is_late =
            !has_address && questions::answer(&mut filling, address, fields.text("address"));
        if !questions::set_rows(&mut filling, fields) && !is_late {
            break;
        }
    }
    let questions = Questions::for_entry(&filling, address);
    (filling, questions)
}

/// A call is about now. Paper must give its day, and is taken to be from noon if it has no time.
fn observed(open: &OpenForm, fields: &Fields, now: Timestamp, zone: &TimeZone) -> Result<Moment> {
    let read_day = |text: &str| text.parse::<Date>().map_err(|_| "give one such as 2026-03-08");
    let read_time = |text: &str| text.parse::<Time>().map_err(|_| "give one such as 14:05");
    let time = fields.optional("time", "Time observed", read_time)?;
    if open.is_public && time.is_none() && fields.text("day").is_empty() {
        return Ok(moment(now, zone));
    }
    let day = fields.required("day", "Date observed", read_day)?;
    let at = |time| {
        typed::local_time(&day.to_datetime(time).to_string(), zone)
            .map_err(|_| Error::Invalid("Date observed: check its year.".into()))
    };
    if at(time.unwrap_or_default())? > now {
        let name = zone.iana_name().unwrap_or("UTC");
        return Err(Error::Invalid(format!("Date observed: that is still to come, in {name}.")));
    }
    Ok(moment(at(time.unwrap_or(Time::constant(12, 0, 0, 0)))?.min(now), zone))
}

/// The same for the same entries, whenever they are sent.
fn revision_id(fields: &Fields) -> RevisionId {
    let own = ["report", "form", "address", "building", "place", "day", "time"];
    let entries = (own.map(|name| fields.text(name)), fields.prefixed("q:"));
    let mut bytes = [0; 16];
    bytes.copy_from_slice(&Sha256::digest(serde_json::json!(entries).to_string())[..16]);
    uuid::Builder::from_custom_bytes(bytes).into_uuid().into()
}

/// Without `save`, only draws the questions afresh.
pub(super) async fn save(
    State(app): State<App>,
    Entering(caller): Entering,
    fields: Fields,
) -> Result<Done> {
    app.run(move |server| {
        let (form, report) = (fields.parsed("form")?, fields.parsed("report")?);
        let key = caller.incident.key;
        let (open, settings) = server.store.read(|db| -> Result<_> {
            Ok((calls::form(db, &caller, &form)?, db.settings(key)?))
        })?;
        let (instant, zone) = (Timestamp::now(), settings.zone());
        let now = moment(instant, &zone);
        let (mut filling, questions) = fill(&open.form, report, now.clone(), &settings, &fields);
        if fields.text("save").is_empty() {
            return Done::showing(&questions.without_errors());
        }
        if questions.faults() > 0 {
            return Done::showing(&questions.refused());
        }
        filling.finish();
        let area = server.store.read(|db| incidents::area(db, key))?;
        let at = fields.optional("place", "Place", |text| typed::place_near(text, area))?;
        let (geometry, fix) =
            at.map(|at| (Geometry::Point(vec![at.lon, at.lat]), Fix::by("eoc"))).unzip();
        let mut content = Content {
            observed_at: observed(&open, &fields, instant, &zone)?,
            geometry,
            fix,
            answers: filling.answers(),
            omitted: Vec::new(),
        };
        filling.put_in_place(&mut content);
        let building = Some(fields.text("building")).filter(|id| !id.is_empty());
        let building = building.map(|id| (id.to_owned(), fields.text("address").to_owned()));
        let call = Call { report, id: revision_id(&fields), now, content, building };
        server.store.write(|db| calls::save(db, &caller, &open, call))?;
        let page = super::address(&caller.incident);
        Ok(Done::default().go(format!("{page}?form={form}&saved={report}")))
    })
    .await
}
