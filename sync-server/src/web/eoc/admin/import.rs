//! Importing a file, with a preview that follows each change to its matching.

use askama::Template;
use axum::extract::State;
use serde::Deserialize;
use serde_json::Value;
use sizeup_shared::{FormId, place::Geometry};

use crate::{
    exchange::import::{self, Draft, Input, Job, Options, Outcome, Plan, Sharing, Target},
    formats::{display, sheets::encoding_named},
    model::{
        error::{Error, Result, StoreError},
        import::Import,
    },
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

const PREVIEW_ROWS: usize = 5;
const FAULTS_SHOWN: usize = 20;

pub(in crate::web::eoc) const ENCODINGS: [(&str, &str); 14] = [
    ("UTF-8", "Unicode"),
    ("windows-1252", "Western European"),
    ("macintosh", "Western European, from a Mac"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic"),
    ("windows-1253", "Greek"),
    ("windows-1254", "Turkish"),
    ("windows-1255", "Hebrew"),
    ("windows-1256", "Arabic"),
    ("windows-1258", "Vietnamese"),
    ("GBK", "Chinese, simplified"),
    ("Big5", "Chinese, traditional"),
    ("Shift_JIS", "Japanese"),
    ("EUC-KR", "Korean"),
];

/// The command's options as messages name them, each with the control that does the same here.
const CONTROLS: [(&str, &str); 11] = [
    ("--as-of DATE", "“List made on”"),
    ("--with FILE", "“Repeats and photos”"),
    ("--layer NAME", "“Sheet or layer”"),
    ("--sheet NAME", "“Sheet or layer”"),
    ("--source NAME", "“Name of this list”"),
    ("--replace", "“Replace”"),
    ("--add-again", "“Add again”"),
    ("--keep-apart", "“Separate structures”"),
    ("--join", "“One site”"),
    ("--swap-axes", "“Swap axes”"),
    ("save it as UTF-8", "choose its “Encoding”"),
];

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
    /// The sheet and encoding that its columns are from.
    table: String,
    options: Options,
    plan: Plan,
    outcome: Option<Outcome>,
    is_done: bool,
}

impl Matching {
    fn is_encoding(&self, name: &str) -> bool {
        self.options.encoding.is_some_and(|own| own.name() == name)
    }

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

fn for_page(message: &str) -> String {
    CONTROLS
        .iter()
        .fold(message.to_owned(), |text, (option, control)| text.replace(option, control))
}

fn answer(draft: &Draft, target: &Target) -> String {
    draft
        .answers
        .get(&target.name)
        .map(|answer| {
            let text = |own: &Value| match own {
                Value::String(text) => text.clone(),
                other => other.to_string().trim_end_matches(".0").to_owned(),
            };
            match answer {
                Value::Array(all) if target.is_file() => {
                    display::counted(all.len() as i64, "file", "files")
                }
                Value::Array(all) => Vec::from_iter(all.iter().map(text)).join(", "),
                Value::Object(_) => place_in(answer).unwrap_or_else(|| text(answer)),
                other => text(other),
            }
        })
        .unwrap_or_default()
}

fn place_in(answer: &Value) -> Option<String> {
    Some(Geometry::deserialize(answer).ok()?.anchor()?.to_string())
}

fn place(draft: &Draft) -> String {
    let own = draft.geometry.as_ref().and_then(Geometry::anchor).map(|at| at.to_string());
    own.or_else(|| draft.answers.values().find_map(place_in))
        .unwrap_or("None in the file".to_owned())
}

fn observed(draft: &Draft) -> String {
    let clock = draft.observed_at.as_ref().map(|at| at.offset().to_datetime(at.instant()));
    clock.map_or("No date".to_owned(), |clock| clock.strftime("%b %-d, %Y, %H:%M").to_string())
}

fn table(fields: &Fields) -> String {
    format!("{} {}", fields.text("encoding"), fields.text("sheet")).trim().to_owned()
}

/// Choices that were made for another file or form are dropped, and columns of another sheet.
fn options(fields: &Fields, subject: &str) -> Result<Options> {
    let form = fields.optional("form", "The form", str::parse)?;
    let basic = Options { assign: form.is_none(), form, ..Options::default() };
    if fields.text("subject") != subject {
        return Ok(basic);
    }
    let text = |name| Some(fields.text(name).to_owned()).filter(|text| !text.is_empty());
    let basic = Options {
        sheet: text("sheet"),
        encoding: fields.optional("encoding", "The encoding", encoding_named)?,
        as_of: text("as_of"),
        sharing: fields.optional("sharing", "Rows at one address", str::parse)?,
        add_again: text("add_again").is_some(),
        ..basic
    };
    if fields.text("table") != table(fields) {
        return Ok(basic);
    }
    let values = fields.prefixed("value:").into_iter().filter(|(_, choice)| !choice.is_empty());
    let values = values.filter_map(|(name, choice)| {
        name.split_once(':').map(|(question, cell)| (question.to_owned(), cell.to_owned(), choice))
    });
    Ok(Options {
        map: fields.prefixed("map:"),
        set: fields.prefixed("set:").into_iter().filter(|(_, value)| !value.is_empty()).collect(),
        values: values.collect(),
        key: text("key"),
        source: text("source"),
        replace: text("replace").is_some(),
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
            let mut input = Input::new(&bytes);
            for more in fields.files("with") {
                let file = more.file.try_clone().map_err(StoreError::from)?;
                input.folder.add_file(&more.name, file).map_err(Error::Invalid)?;
            }
            let plan = job.plan(&input, &options)?;
            let outcome =
                plan.obstacle.is_none().then(|| job.run(&input, &plan, |_| ())).transpose()?;
            Done::showing(&Matching {
                table: if fields.text("subject") == subject {
                    table(&fields)
                } else {
                    String::new()
                },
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
        .run(move |server, acting| {
            let rows = import::undo(
                &server.store,
                &acting.caller.incident,
                fields.parsed("import")?,
                acting.who(),
            )?;
            Ok(Done::said(format!("{} taken back.", display::counted(rows, "row", "rows"))))
        })
        .await
}
