//! Taking in files that agencies already hold, as reports or as sites to assign.

mod answers;
mod dates;
mod drafts;
pub(crate) mod fetch;
mod ledger;
mod matching;
mod numbers;
mod outcome;
mod places;
mod source;
mod usgs;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use dates::DateOrder;
pub(crate) use drafts::Draft;
pub(crate) use ledger::undo;
pub(crate) use matching::Target;
pub(crate) use outcome::Outcome;
pub(crate) use places::of_columns as place_of_columns;
use sizeup_shared::{
    FormId, FormVersion,
    form::{Condition, Form},
    suggestion,
};
use source::Source;

use crate::{
    model::{
        error::{Error, Result},
        incident::Incident,
        shaking::Grid,
    },
    operations::server::Server,
};

#[derive(Default)]
pub(crate) struct Options {
    pub(crate) form: Option<FormId>,
    /// Whether the rows are sites to assign.
    pub(crate) assign: bool,
    /// Questions and their columns. A blank column leaves the question out.
    pub(crate) map: Vec<(String, String)>,
    /// Questions, cells, and what those cells mean.
    pub(crate) values: Vec<(String, String, String)>,
    pub(crate) set: Vec<(String, String)>,
    pub(crate) key: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) dates: Option<DateOrder>,
    pub(crate) swap_axes: bool,
}

/// One file on its way into one incident.
pub(crate) struct Job<'a> {
    pub(crate) server: &'a Server,
    pub(crate) incident: &'a Incident,
    pub(crate) file: &'a str,
    pub(crate) who: &'a str,
    pub(crate) dry_run: bool,
}

/// A file that has been read, with its columns matched.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) columns: Vec<String>,
    pub(crate) targets: Vec<Target>,
    pub(crate) drafts: Vec<Draft>,
    /// By question, the cells that name none of its choices.
    pub(crate) unmatched: BTreeMap<String, BTreeSet<String>>,
    /// Why it cannot be imported as it is matched.
    pub(crate) obstacle: Option<String>,
    form: Option<(FormVersion, Form)>,
    shakemap: Option<Grid>,
    noun: &'static str,
    notes: Vec<String>,
}

impl Job<'_> {
    fn refusal(&self, why: impl std::fmt::Display) -> Error {
        Error::Invalid(format!("Nothing was imported from {}: {why}", self.file))
    }

    pub(crate) fn plan(&self, bytes: &[u8], options: &Options) -> Result<Plan> {
        let (usgs_options, known) =
            (usgs::options(), usgs::read(bytes).map_err(|why| self.refusal(why))?);
        let (options, source) = match known {
            Some(usgs::File::Contours(grid)) => {
                return Ok(Plan { shakemap: Some(grid), ..Plan::default() });
            }
            Some(usgs::File::Events(layer)) => (&usgs_options, Some(Source::of_layer(layer))),
            None => (options, None),
        };
        let (forms, settings) = self.server.store.read(|db| {
            Ok::<_, Error>((db.forms(self.incident.key)?, db.settings(self.incident.key)?))
        })?;
        let form = match &options.form {
            Some(id) => Some(
                forms
                    .newest(id)
                    .map(|(version, form)| (version.clone(), form.clone()))
                    .ok_or_else(|| {
                        let nearest = suggestion(
                            id.as_str(),
                            forms.current().into_iter().map(|(_, form)| form.id().as_str()),
                        );
                        self.refusal(format!("this incident has no form named {id}{nearest}"))
                    })?,
            ),
            None if options.assign => None,
            None => return Err(self.refusal("say what its rows are, with --form ID or --assign")),
        };
        let mut targets = Target::all(form.as_ref().map(|(_, form)| form));
        let is_known = |name: &str| {
            let mut mapped = options.map.iter().map(|(_, column)| column).chain(&options.key);
            mapped.any(|column| matching::squashed(column) == matching::squashed(name))
                || targets.iter().any(|target| target.rank(name).is_some())
        };
        let source = source
            .map_or_else(|| Source::read(bytes, options.sheet.as_deref(), is_known), Ok)
            .map_err(|why| self.refusal(why))?;

        if source.is_exercise() && !self.incident.info.exercise {
            return Err(self.refusal(
                "its column exercise says that it is from an exercise, and this incident is real",
            ));
        }
        let mut notes = source.notes.clone();
        let drafts =
            matching::match_columns(&mut targets, &source.columns, options).and_then(|doubts| {
                notes.extend(doubts);
                drop_wordy_place(&mut targets, &source, options);
                check_matches(&targets, &source, form.as_ref().map(|(_, form)| form))?;
                drafts::drafts(&source, &targets, &settings.zone(), options, &mut notes)
            });
        let (drafts, unmatched, obstacle) = drafts.map_or_else(
            |why| (Vec::new(), BTreeMap::new(), Some(why)),
            |own| (own.all, own.unmatched, None),
        );
        let unused = source.columns.iter().enumerate().filter(|(index, name)| {
            !targets.iter().any(|target| target.column == Some(*index))
                && options.key.as_ref() != Some(name)
        });
        let unused: Vec<_> = unused.map(|(_, name)| name.as_str()).collect();
        notes.extend((!unused.is_empty()).then(|| {
            format!("These columns match nothing, and are left out: {}.", unused.join(", "))
        }));
        Ok(Plan {
            columns: source.columns,
            targets,
            drafts,
            unmatched,
            obstacle,
            form,
            shakemap: None,
            noun: source.noun,
            notes,
        })
    }

    /// `progress` is told how many more rows are done. If it stops part way, running it again
    /// goes on from there.
    pub(crate) fn run(&self, plan: &Plan, progress: impl Fn(usize)) -> Result<Outcome> {
        if let Some(why) = &plan.obstacle {
            return Err(self.refusal(why));
        }
        if let Some(grid) = &plan.shakemap {
            return self.store_shakemap(grid);
        }
        let mut outcome = Outcome { notes: plan.notes.clone(), ..Outcome::default() };
        for batch in plan.drafts.chunks(ledger::BATCH_ROWS) {
            let work =
                |db: &mut _| self.store(db, plan.form.as_ref(), batch, plan.noun, &mut outcome);
            if self.dry_run {
                self.server.store.read(work)
            } else {
                self.server.store.write(work)
            }?;
            progress(batch.len());
        }
        Ok(outcome)
    }
}

/// A column named "Location" more often holds words than coordinates.
fn drop_wordy_place(targets: &mut [Target], source: &Source, options: &Options) {
    let guessed = targets.iter_mut().filter(|target| {
        !target.is_question
            && target.name == "place"
            && !options.map.iter().any(|(name, _)| name == "place")
    });
    for target in guessed {
        target.column.take_if(|column| {
            !source.column(*column).any(|(_, cell)| matches!(places::of_text(cell), Ok(Some(_))))
        });
    }
}

/// Refuses a file of which every row would be empty, or would fail for the same reason.
fn check_matches(targets: &[Target], source: &Source, form: Option<&Form>) -> Result<(), String> {
    let (is_given, columns) = (
        |target: &Target| target.column.is_some() || target.fixed.is_some(),
        source.columns.join(", "),
    );
    let questions = form.iter().flat_map(|form| &form.definition().questions);
    let mut needed = questions.filter(|question| {
        question.required == Condition::Always(true)
            && question.relevant.is_none()
            && question.calculation.is_none()
            && !question.kind.is_location()
    });
    if let Some(name) = needed
        .find(|question| {
            targets.iter().any(|target| {
                target.is_question && target.name == question.name && !is_given(target)
            })
        })
        .map(|question| &question.name)
    {
        return Err(format!(
            "the form needs {name}, and no column has that name. Give --map {name}=COLUMN or --set {name}=VALUE; its columns are {columns}"
        ));
    }
    if source.noun == "row" && !targets.iter().any(|target| target.column.is_some()) {
        return Err(format!(
            "no column matches anything. Give --map QUESTION=COLUMN; its columns are {columns}"
        ));
    }
    Ok(())
}
