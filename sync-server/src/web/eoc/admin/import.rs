//! Importing a file, with a preview that follows each change to its matching.

use askama::Template;
use axum::extract::State;
use sizeup_shared::{FormId, place::Geometry};

use crate::{
    exchange::import::{self, Draft, Job, Options, Outcome, Plan, Target},
    formats::display,
    model::{error::Result, import::Import},
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

const PREVIEW_ROWS: usize = 5;
const FAULTS_SHOWN: usize = 20;

#[derive(Template)]
#[template(path = "admin/import.html")]
struct ImportPage {
    context: PageContext,
    forms: Vec<(FormId, String)>,
    imports: Vec<Import>,
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let forms = db
                .forms(context.key())?
                .current()
                .into_iter()
                .map(|(_, form)| (form.id().clone(), form.title().to_owned()))
                .collect();
            Ok(ImportPage { forms, imports: db.imports(context.key())?, context })
        })
        .await
}

#[derive(Template)]
#[template(path = "admin/matching.html")]
struct Matching {
    /// The file and form that this matching is for.
    subject: String,
    options: Options,
    plan: Plan,
    outcome: Option<Outcome>,
    is_done: bool,
}

impl Matching {
    fn shown(&self) -> Vec<&Target> {
        self.plan
            .targets
            .iter()
            .filter(|target| {
                self.plan
                    .drafts
                    .iter()
                    .take(PREVIEW_ROWS)
                    .any(|draft| draft.answers.contains_key(&target.name))
            })
            .collect()
    }

    /// Each cell that names no choice, or was given one here, with its question and that choice.
    fn meanings(&self) -> Vec<(&Target, &str, &str)> {
        let given = self
            .options
            .values
            .iter()
            .map(|(question, cell, choice)| (question, cell.as_str(), choice.as_str()));
        let open = self.plan.unmatched.iter().flat_map(|(question, cells)| {
            cells.iter().take(FAULTS_SHOWN).map(move |cell| (question, cell.as_str(), ""))
        });
        let all = given.chain(open).filter_map(|(question, cell, choice)| {
            Some((self.plan.targets.iter().find(|target| target.name == *question)?, cell, choice))
        });
        let mut all: Vec<_> = all.collect();
        all.sort_by_key(|(target, cell, _)| (&target.name, *cell));
        all
    }
}

fn answer(draft: &Draft, target: &Target) -> String {
    draft
        .answers
        .get(&target.name)
        .map(|answer| {
            answer
                .as_str()
                .map_or_else(|| answer.to_string().trim_end_matches(".0").to_owned(), str::to_owned)
        })
        .unwrap_or_default()
}

fn place(draft: &Draft) -> String {
    draft
        .geometry
        .as_ref()
        .and_then(Geometry::anchor)
        .map_or("None".to_owned(), |at| at.to_string())
}

/// A matching that was drawn for another file or form is dropped.
fn options(fields: &Fields, subject: &str) -> Result<Options> {
    let form = fields.optional("form", "The form", str::parse)?;
    let basic = Options { assign: form.is_none(), form, ..Options::default() };
    if fields.text("subject") != subject {
        return Ok(basic);
    }
    let text = |name| Some(fields.text(name).to_owned()).filter(|text| !text.is_empty());
    let values = fields.prefixed("value:").into_iter().filter(|(_, choice)| !choice.is_empty());
    let values = values.filter_map(|(name, choice)| {
        name.split_once(':').map(|(question, cell)| (question.to_owned(), cell.to_owned(), choice))
    });
    Ok(Options {
        map: fields.prefixed("map:"),
        set: fields.prefixed("set:").into_iter().filter(|(_, value)| !value.is_empty()).collect(),
        values: values.collect(),
        key: text("key"),
        dates: fields.optional("dates", "Dates", str::parse)?,
        swap_axes: text("swap").is_some(),
        ..basic
    })
}

/// Without `import`, it is a dry run.
pub(super) async fn upload(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            let file = fields.file()?;
            let (bytes, dry_run) = (file.bytes()?, fields.text("import").is_empty());
            let subject = format!("{} {} {}", bytes.len(), fields.text("form"), file.name.trim());
            let (job, options) = (
                Job {
                    server,
                    incident: &acting.caller.incident,
                    file: &file.name,
                    who: acting.who(),
                    dry_run,
                },
                options(&fields, &subject)?,
            );
            let plan = job.plan(&bytes, &options)?;
            let outcome = plan.obstacle.is_none().then(|| job.run(&plan, |_| ())).transpose()?;
            Done::showing(&Matching {
                subject,
                options,
                is_done: !dry_run && outcome.is_some(),
                plan,
                outcome,
            })
        })
        .await
}

pub(super) async fn undo(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .write(move |db, acting| {
            let rows =
                import::undo(db, &acting.caller.incident, fields.parsed("import")?, acting.who())?;
            Ok(Done::said(format!("{} taken back.", display::counted(rows, "row", "rows"))))
        })
        .await
}
