//! Importing buildings, with a preview that follows each change to the matching of columns.

use askama::Template;
use axum::extract::State;
use tempfile::NamedTempFile;

use crate::{
    exchange::{
        import::stream::Reading,
        inventory::{self, Field, Options, Preview},
        national::layer,
    },
    formats::{display, typed},
    model::{
        access::Refusal,
        error::{Result, StoreError},
        ids::Edition,
        inventory::{Roll, RollKind, RollState, Stock, Use},
    },
    operations,
    web::{
        App,
        eoc::{Acting, Done, Fields, Page, PageContext},
    },
};

const PREVIEW_ROWS: usize = 5;
const ROLLS_SHOWN: usize = 50;

#[derive(Template)]
#[template(path = "buildings/import.html")]
struct ImportPage {
    context: PageContext,
    stock: Stock,
    rolls: Vec<Roll>,
    /// The import that can be undone.
    last: Option<Edition>,
}

pub(super) async fn page(State(app): State<App>, context: PageContext) -> Page {
    context
        .show(&app, |db, context| {
            let (mut rolls, edition) = (db.rolls()?, db.latest_edition()?);
            let last = rolls.iter().find(|roll| roll.is_standing_file()).map(|roll| roll.edition);
            rolls.truncate(ROLLS_SHOWN);
            Ok(ImportPage { stock: Stock::sum(&db.stock(edition)?), rolls, last, context })
        })
        .await
}

fn may_import(acting: &Acting) -> Result<()> {
    let refusal = Refusal::Forbidden(
        "Only an administrator can change the buildings that all incidents share.",
    );
    if acting.caller.actor.runs_server() { Ok(()) } else { Err(refusal.into()) }
}

#[derive(Template)]
#[template(path = "buildings/matching.html")]
struct Matching {
    /// The file that this matching is for, and the sheet and encoding that its columns are from.
    subject: String,
    table: String,
    options: Options,
    preview: Preview,
}

impl Matching {
    /// Each word for a use that is not known, or was given a meaning here.
    fn meanings(&self) -> Vec<(&str, Option<Use>)> {
        let given = self.options.uses.iter().map(|(cell, usage)| (cell.as_str(), Some(*usage)));
        let mut all = Vec::from_iter(
            given.chain(self.preview.unknown_uses.iter().map(|cell| (cell.as_str(), None))),
        );
        all.sort_unstable();
        all
    }
}

#[derive(Template)]
#[template(path = "buildings/imported.html")]
struct Imported {
    said: Vec<String>,
}

fn table(fields: &Fields) -> String {
    format!("{} {}", fields.text("encoding"), fields.text("sheet")).trim().to_owned()
}

/// Choices that were made for another file are dropped, and columns of another sheet.
fn options(fields: &Fields, subject: &str) -> Options {
    if fields.text("subject") != subject {
        return Options::default();
    }
    let text = |name| Some(fields.text(name).to_owned()).filter(|text| !text.is_empty());
    let basic = Options {
        reading: Reading { sheet: text("sheet"), encoding: text("encoding") },
        is_modelled: text("modelled").is_some(),
        replace: text("replace").is_some(),
        ..Options::default()
    };
    if fields.text("table") != table(fields) {
        return basic;
    }
    let uses = fields
        .prefixed("use:")
        .into_iter()
        .filter_map(|(cell, own)| Some((cell, own.parse().ok()?)));
    Options { map: fields.prefixed("map:"), uses: uses.collect(), ..basic }
}

/// Without `import`, it is a preview.
pub(super) async fn upload(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            may_import(acting)?;
            let upload = fields.file()?;
            let mut file = NamedTempFile::new_in(&server.storage.data).map_err(StoreError::from)?;
            let bytes =
                std::io::copy(&mut &upload.file, file.as_file_mut()).map_err(StoreError::from)?;
            let subject = format!("{bytes} {}", upload.name.trim());
            let options = options(&fields, &subject);
            if fields.text("import").is_empty() {
                let preview = inventory::preview(file.path(), &upload.name, &options)?;
                let table =
                    if fields.text("subject") == subject { table(&fields) } else { String::new() };
                return Done::showing(&Matching { subject, table, options, preview });
            }
            let outcome = inventory::import(
                server,
                file.path(),
                &upload.name,
                &options,
                acting.who(),
                &mut |_| (),
            )?;
            Done::showing(&Imported { said: outcome.sentences() })
        })
        .await
}

pub(super) async fn fetch(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            may_import(acting)?;
            let address = fields.required("address", "The address", typed::web_address)?;
            let map = fields.optional("columns", "The columns", |text| {
                text.split(',').map(typed::pair).collect()
            })?;
            let options = Options { map: map.unwrap_or_default(), ..Options::default() };
            let file =
                layer::download_within(&address, Some(&server.allowed_targets), &mut |_| ())?;
            let name = inventory::name_of(&address);
            let outcome =
                inventory::import(server, file.path(), &name, &options, acting.who(), &mut |_| ())?;
            Done::showing(&Imported { said: outcome.sentences() })
        })
        .await
}

pub(super) async fn undo(acting: Acting, fields: Fields) -> Result<Done> {
    acting
        .run(move |server, acting| {
            may_import(acting)?;
            let said =
                operations::inventory::undo(server, Some(fields.parsed("edition")?), acting.who())?;
            Ok(Done::said(said.join(" ")).go(acting.page("inventory")))
        })
        .await
}
