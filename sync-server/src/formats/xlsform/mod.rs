//! XLSForm, the spreadsheet in which ODK, KoboToolbox and Survey123 forms are written.
//!
//! Older spellings and other products' types are turned into the few things that the engine knows.
//! What cannot be run gets a warning, and every error is found in one reading.

mod attachments;
mod choices;
mod expand;
mod grid;
mod headers;
mod languages;
mod problems;
mod search;
mod settings;
mod survey;
#[cfg(test)]
mod tests;
mod types;
mod write;

use std::collections::BTreeSet;

pub(crate) use attachments::{Attach, with_attachments};
use grid::Grid;
use problems::Problems;
use sizeup_shared::{
    eei::Catalogue,
    form::{Flaws, Form},
    suggestion,
};
pub(crate) use write::write;

use super::{form_file::Loaded, sheets::Workbook};

/// `stem` is the id of a form that gives none. An error is every problem, a line each.
pub(crate) fn read(
    bytes: &[u8],
    stem: &str,
    attach: Attach<'_>,
    catalogue: &Catalogue,
) -> Result<Loaded, Vec<String>> {
    let mut book = Workbook::open(bytes).map_err(|why| vec![why])?;
    let mut problems = Problems::default();
    let names = book.sheet_names();
    let mut sheet = |wanted: &'static str| {
        let called = |wanted| names.iter().find(|name| headers::plain(name) == wanted);
        let named = called(wanted).or_else(|| called(wanted.trim_end_matches('s')));
        let only = names.first().filter(|_| wanted == "survey" && names.len() == 1);
        let rows = named.or(only).map(|name| book.rows(name)).transpose();
        let rows = rows.map_err(|why| vec![format!("{wanted}: {why}")])?;
        Ok::<_, Vec<String>>(Grid::new(wanted, rows.unwrap_or_default(), &mut problems))
    };
    let (survey, settings, entities) = (sheet("survey")?, sheet("settings")?, sheet("entities")?);
    let lists = [sheet("choices")?, sheet("external_choices")?];
    if !survey.has("type") {
        let nearest =
            suggestion("survey", names.iter().map(String::as_str).filter(|name| *name != "survey"));
        return Err(vec![format!(
            "survey: an XLSForm has a sheet named survey, whose first row has type, name and label{nearest}"
        )]);
    }
    if let Some(line) = entities.lines().next() {
        problems.warn(
            line.at("list_name"),
            "entities cannot be made or updated here; the answers are kept as a report",
        );
    }

    let mut definition = settings::read(&settings, stem, &mut problems);
    lists.iter().for_each(|grid| choices::read(grid, &mut definition.lists, &mut problems));
    let outline = survey::read(&survey, &mut definition, &mut problems);
    let rows = expand::into(&mut definition, outline.items, attach, &mut problems);
    let feed_places =
        settings::read_feeds(&settings, &outline.mapped, &mut definition, &mut problems);
    languages::settle(&mut definition, [&survey, &lists[0]], settings.first("default_language"));

    choices::warn_of_spaces(&lists, &definition, &mut problems);

    let mut form = Form::new(definition.clone());
    let wanted =
        form.as_ref().map_or_else(|_| BTreeSet::new(), |form| form.missing_tables().clone());
    let found = wanted.iter().filter_map(|name| attachments::find(name, attach, &mut problems));
    let before = definition.tables.len();
    definition.tables.extend(found);
    if definition.tables.len() > before {
        form = Form::new(definition);
    }
    let form = form.and_then(|form| form.check_feeds(catalogue).map(|()| form));
    let locate = |flaw| problems::locate(flaw, &rows, &feed_places, &settings);
    match &form {
        Ok(form) => {
            form.warnings().iter().for_each(|flaw| problems.warn(locate(flaw), &flaw.message))
        }
        Err(Flaws(flaws)) => {
            flaws.iter().for_each(|flaw| problems.error(locate(flaw), &flaw.message))
        }
    }
    match (form, problems.finish()) {
        (Ok(form), (errors, warnings)) if errors.is_empty() => {
            Ok(Loaded { form, questions: outline.listed, warnings })
        }
        (_, (errors, _)) => Err(errors),
    }
}
