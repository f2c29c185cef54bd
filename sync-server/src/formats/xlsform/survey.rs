//! The survey sheet: its rows as a tree of questions.

use std::collections::BTreeMap;

use sizeup_shared::{
    form::{Condition, Definition, Kind, Question, Text},
    suggestion,
};

use super::{
    grid::{Grid, Line, yes_or_no},
    headers::SURVEY,
    problems::{Place, Problems},
    types::{self, Asked, Block, Type},
};
use crate::formats::form_file::Listed;

/// Deeper than the engine allows, so that it gives the reason.
const MAX_DEPTH: usize = 40;

/// A row, with those inside it.
#[derive(Clone)]
pub(super) struct Item {
    pub(super) row: u32,
    pub(super) question: Question,
    pub(super) or_other: bool,
    /// What kind of block it is, and its list.
    pub(super) block: Option<(Block, Option<String>)>,
    pub(super) inside: Vec<Item>,
}

#[derive(Default)]
pub(super) struct Outline {
    pub(super) items: Vec<Item>,
    /// The author's own rows.
    pub(super) listed: Vec<Listed>,
    /// Each word of the `eei` column, with its place and its question's name.
    pub(super) mapped: Vec<(String, Place, String)>,
    open: Vec<Item>,
}

pub(super) fn read(grid: &Grid, definition: &mut Definition, problems: &mut Problems) -> Outline {
    check_headings(grid, problems);
    let mut outline = Outline::default();
    for line in grid.lines().filter(|line| line.flag("disabled") != Some(true)) {
        let Some(written) = line.get("type") else {
            match (line.get("name"), line.get("label")) {
                (Some(name), Some(_)) => problems
                    .error(line.at("type"), format!("{name} has no type; give one, such as text")),
                (None, None) => {}
                _ => problems.warn(line.at("type"), "this row has no type, so it is left out"),
            }
            continue;
        };
        // Taken as text, so that what refers to it is still checked.
        let read = types::read(written).map_err(|why| problems.error(line.at("type"), why));
        match (read.unwrap_or(Type::Question(Asked::default())), line.get("name")) {
            (Type::Title, Some(title)) => definition.title = Text::Plain(title.to_owned()),
            (Type::Id, Some(id)) => definition.id = id.parse().unwrap_or(definition.id.clone()),
            (Type::Attachment(listed), Some(name)) => outline.list(name, listed),
            (Type::Title | Type::Id | Type::Attachment(_), None) => {
                problems.error(line.at("name"), "give a name")
            }
            (Type::Audit, _) => problems.warn(
                line.at("type"),
                "an audit log is not recorded here; a report keeps its history of revisions",
            ),
            (Type::Question(asked), _) => outline.add(line, asked, problems),
            (Type::Begin(block, list), _) => outline.begin(line, block, list, problems),
            (Type::End(block), _) => outline.end(line, block, problems),
        }
    }
    while let Some(item) = outline.open.pop() {
        let Question { name, kind, .. } = &item.question;
        problems.error(
            Place::in_survey(item.row, "type"),
            format!("{name} is never closed; add a row of type end_{kind}"),
        );
        outline.push(item);
    }
    if outline.items.is_empty() {
        problems.error(grid.at_first("type"), "the form has no questions");
    }
    outline
}

fn check_headings(grid: &Grid, problems: &mut Problems) {
    for header in grid.headers().filter(|header| !header.is_known) {
        let nearest = suggestion(
            header.column.split(':').next().unwrap_or_default(),
            SURVEY.iter().map(|(column, _)| *column),
        );
        let is_used = || grid.lines().any(|line| line.get(&header.column).is_some());
        if header.column.starts_with("esri:") && is_used() {
            problems.warn(
                grid.at_heading(header),
                "this column is Survey123's own, and has no effect here",
            );
        } else if !nearest.is_empty() && !header.column.starts_with("note") && is_used() {
            problems.warn(grid.at_heading(header), format!("this column is ignored{nearest}"));
        }
    }
}

impl Outline {
    fn list(&mut self, name: &str, kind: &str) {
        let path = self.open.iter().map(|item| item.question.name.as_str()).chain([name]);
        self.listed
            .push(Listed { path: path.collect::<Vec<_>>().join("/"), kind: kind.to_owned() });
    }

    fn push(&mut self, item: Item) {
        self.open.last_mut().map_or(&mut self.items, |open| &mut open.inside).push(item);
    }

    fn add(&mut self, line: Line<'_>, asked: Asked, problems: &mut Problems) {
        let mut question = question(line, asked.kind, problems);
        self.list(&question.name, &asked.listed);
        if let Some(warning) = asked.warning {
            problems.warn(line.at("type"), warning);
        }
        let shared = self.open.last().and_then(|open| open.block.as_ref()?.1.clone());
        question.list = asked.list.or(shared.filter(|_| asked.kind.has_choices()));
        question.constraint = question.constraint.or(asked.constraint.map(str::to_owned));
        let targets = line
            .get("eei")
            .unwrap_or_default()
            .split([' ', ',', ';', '\n'])
            .filter(|word| !word.is_empty());
        self.mapped.extend(
            targets.map(|target| (target.to_lowercase(), line.at("eei"), question.name.clone())),
        );
        self.push(Item {
            row: line.number(),
            question,
            or_other: asked.or_other,
            block: None,
            inside: Vec::new(),
        });
    }

    fn begin(
        &mut self,
        line: Line<'_>,
        block: Block,
        list: Option<String>,
        problems: &mut Problems,
    ) {
        if self.open.len() == MAX_DEPTH {
            return problems.error(line.at("type"), "groups are nested too deeply");
        }
        let kind = if block == Block::Repeat { Kind::Repeat } else { Kind::Group };
        let question = question(line, kind, problems);
        self.list(&question.name, if block == Block::Loop { "loop" } else { kind.as_str() });
        let kobo = ["kobo_matrix_list", "kobo_score_choices", "kobo_rank_items"]
            .iter()
            .find_map(|c| line.owned(c));
        let block = Some((block, list.or(kobo)));
        self.open.push(Item {
            row: line.number(),
            question,
            or_other: false,
            block,
            inside: Vec::new(),
        });
    }

    fn end(&mut self, line: Line<'_>, block: Block, problems: &mut Problems) {
        let Some(item) = self.open.pop() else {
            return problems.error(
                line.at("type"),
                "nothing is open here; remove this row, or add the begin row that it closes",
            );
        };
        let Question { name, kind, .. } = &item.question;
        if (block == Block::Repeat) != (*kind == Kind::Repeat) {
            problems.error(
                line.at("type"),
                format!("the {kind} {name} from row {} is still open; write end_{kind}", item.row),
            );
        }
        self.push(item);
    }
}

fn question(line: Line<'_>, kind: Kind, problems: &mut Problems) -> Question {
    let name = line.owned("name").unwrap_or_else(|| {
        if kind != Kind::Note && kind != Kind::Group {
            problems.error(line.at("name"), "give this row a name, such as roof_type");
        }
        format!("generated_{kind}_name_{}", line.number())
    });
    let condition = |column| {
        line.flag(column).map_or_else(
            || Condition::When(line.owned(column).unwrap_or_default()),
            Condition::Always,
        )
    };
    let mut question = Question::new(name, kind);
    question.label = line.words("label");
    question.hint = line.words("hint");
    question.guidance_hint = line.words("guidance_hint");
    question.required = condition("required");
    question.required_message = line.words("required_message");
    question.read_only = condition("read_only");
    question.appearance = line.owned("appearance").unwrap_or_default();
    question.parameters = parameters(line.get("parameters").unwrap_or_default());
    question.choice_filter = line.owned("choice_filter");
    question.relevant = formula(line, "relevant");
    question.constraint = formula(line, "constraint");
    question.constraint_message = line.words("constraint_message");
    question.calculation = line.owned("calculation");
    question.default = line.owned("default");
    question.trigger = line.owned("trigger").filter(|_| kind != Kind::StartGeopoint);
    question.repeat_count = line.owned("repeat_count");
    question.carry_over = line
        .flag("carry_over")
        .map_or(line.owned("carry_over"), |as_it_is| as_it_is.then(|| ".".to_owned()));
    // Whatever was meant, anything but a plain no keeps the answer private.
    let mut marks = line.cells().filter(|(header, _)| header.column == "private");
    question.private = marks.any(|(_, mark)| yes_or_no(mark) != Some(false));
    adapt(&mut question, line, problems);
    question
}

/// A spreadsheet turns `true` into a value of its own.
fn formula(line: Line<'_>, column: &str) -> Option<String> {
    let written = line.get(column)?;
    Some(line.flag(column).map_or(written.to_owned(), |always| format!("{always}()")))
}

/// Other products' columns and appearances.
fn adapt(question: &mut Question, line: Line<'_>, problems: &mut Problems) {
    line.warn_of_media(problems);
    if line.get("save_to").is_some() {
        problems.warn_once(line.at("save_to"), "entities are not updated here");
    }
    if question.appearance.contains("ex:") || line.get("intent").is_some() {
        problems.warn(
            line.at("appearance"),
            "an external app cannot be started here, so the answer is typed",
        );
    }
    if question.appearance.contains("custom-") {
        problems.warn(
            line.at("appearance"),
            "a field plug-in cannot be run here, so the usual widget is shown",
        );
    }
    if question.kind == Kind::Text
        && line.get("rows").is_some()
        && !question.appearance.contains("multiline")
    {
        question.appearance = format!("{} multiline", question.appearance).trim().to_owned();
    }
    // Survey123 gives a calculation its type apart.
    if let (Kind::Calculate, Some(Ok(Type::Question(typed)))) =
        (question.kind, line.get("bind_type").map(types::read))
        && typed.kind != Kind::Text
        && question.calculation.is_some()
    {
        (question.kind, question.read_only) = (typed.kind, Condition::Always(true));
        (question.label, question.hint) = Default::default();
    }
}

fn parameters(written: &str) -> BTreeMap<String, String> {
    let tight = written.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let pairs = tight.split([';', ',', ' ', '\n']).filter_map(|pair| pair.split_once('='));
    let pairs = pairs.map(|(name, value)| {
        let is_flag = value.eq_ignore_ascii_case("true");
        (name.to_lowercase(), if is_flag { "true" } else { value }.to_owned())
    });
    pairs.collect()
}
