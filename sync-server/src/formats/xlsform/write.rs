//! A definition as an XLSForm, which reads back as the same definition.

use std::collections::BTreeMap;

use rust_xlsxwriter::{Format, Workbook, XlsxError};
use sizeup_shared::form::{Condition, Definition, Kind, Question, Text};

use super::headers::SURVEY;

/// Cells by their headings.
type Line = Vec<(String, String)>;

pub(crate) fn write(definition: &Definition) -> Result<Vec<u8>, XlsxError> {
    let mut writer = Writer { definition, survey: Vec::new(), unplaced: BTreeMap::new() };
    for feed in &definition.feeds {
        let members = feed.members().into_iter();
        writer.unplaced.extend(
            members.map(|(member, source)| (format!("{}.{member}", feed.collection), source)),
        );
    }
    writer.questions(&definition.questions);

    let mut book = Workbook::new();
    let survey_order: Vec<_> = SURVEY.iter().map(|(column, _)| *column).collect();
    for (name, order, lines) in [
        ("survey", &survey_order[..], &writer.survey),
        ("choices", &["list_name", "name", "label", "hint", "symbol"], &writer.choices()),
        ("settings", &["form_title", "form_id"], &vec![writer.settings()]),
    ] {
        add_sheet(&mut book, name, &writer.headings(order, lines), lines)?;
    }
    book.save_to_buffer()
}

/// Every cell is written as text, so that none can become a formula, a number or a date.
fn add_sheet(
    book: &mut Workbook,
    name: &str,
    headings: &[&str],
    lines: &[Line],
) -> Result<(), XlsxError> {
    let sheet = book.add_worksheet().set_name(name)?.set_freeze_panes(1, 0)?;
    for (column, heading) in (0..).zip(headings) {
        sheet.write_string_with_format(0, column, *heading, &Format::new().set_bold())?;
        let mut width = heading.len();
        for (row, line) in (1..).zip(lines) {
            if let Some((_, text)) =
                line.iter().find(|(of, text)| of == heading && !text.is_empty())
            {
                sheet.write_string(row, column, text)?;
                width = width.max(text.chars().count());
            }
        }
        sheet.set_column_width(column, width.min(50) as f64 + 2.0)?;
    }
    Ok(())
}

struct Writer<'a> {
    definition: &'a Definition,
    survey: Vec<Line>,
    /// The parts of the EEI mapping that no question's row has taken.
    unplaced: BTreeMap<String, &'a str>,
}

fn line<const N: usize>(cells: [(&str, Option<&str>); N]) -> Line {
    cells
        .into_iter()
        .filter_map(|(heading, text)| Some((heading.to_owned(), text?.to_owned())))
        .collect()
}

fn add_words(line: &mut Line, column: &str, separator: &str, text: &Text) {
    line.extend(text.translations().into_iter().map(|(language, words)| match language {
        Text::UNNAMED => (column.to_owned(), words.to_owned()),
        _ => (format!("{column}{separator}{language}"), words.to_owned()),
    }));
}

fn condition(condition: &Condition) -> Option<&str> {
    match condition {
        Condition::Always(always) => always.then_some("yes"),
        Condition::When(source) => Some(source),
    }
}

impl Writer<'_> {
    fn questions(&mut self, questions: &[Question]) {
        for question in questions {
            let line = self.question(question);
            self.survey.push(line);
            if question.kind.holds_questions() {
                self.questions(&question.questions);
                self.survey.push(self::line([("type", Some(&format!("end_{}", question.kind)))]));
            }
        }
    }

    fn question(&mut self, question: &Question) -> Line {
        let kind = match (question.kind, &question.list) {
            (kind @ (Kind::Group | Kind::Repeat), _) => format!("begin_{kind}"),
            (kind, Some(list))
                if kind != Kind::Rank
                    && list.contains('.')
                    && !self.definition.lists.contains_key(list) =>
            {
                format!("{kind}_from_file {list}")
            }
            (kind, Some(list)) => format!("{kind} {list}"),
            (kind, None) => kind.to_string(),
        };
        let reference = format!("${{{}}}", question.name);
        let is_own = |source: &str| source == reference && !question.kind.holds_questions();
        let targets: Vec<_> = self
            .unplaced
            .iter()
            .filter(|(_, source)| is_own(source))
            .map(|(t, _)| t.clone())
            .collect();
        self.unplaced.retain(|_, source| !is_own(source));
        let parameters: Vec<_> =
            question.parameters.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let mut line = line([
            ("type", Some(&kind)),
            ("name", Some(&question.name)),
            ("required", condition(&question.required)),
            ("relevant", question.relevant.as_deref()),
            ("constraint", question.constraint.as_deref()),
            ("calculation", question.calculation.as_deref()),
            ("default", question.default.as_deref()),
            ("trigger", question.trigger.as_deref()),
            ("read_only", condition(&question.read_only)),
            ("appearance", Some(&question.appearance)),
            ("parameters", Some(&parameters.join(" "))),
            ("choice_filter", question.choice_filter.as_deref()),
            ("repeat_count", question.repeat_count.as_deref()),
            ("carry_over", question.carry_over.as_deref()),
            ("private", question.private.then_some("yes")),
            ("eei", Some(&targets.join(" "))),
        ]);
        for (column, text) in [
            ("label", &question.label),
            ("hint", &question.hint),
            ("guidance_hint", &question.guidance_hint),
            ("required_message", &question.required_message),
            ("constraint_message", &question.constraint_message),
        ] {
            add_words(&mut line, column, "::", text);
        }
        line
    }

    fn choices(&self) -> Vec<Line> {
        let choices = self
            .definition
            .lists
            .iter()
            .flat_map(|(list, choices)| choices.iter().map(move |c| (list, c)));
        let lines = choices.map(|(list, choice)| {
            let symbol = choice.symbol.map(|status| status.as_str());
            let mut line =
                line([("list_name", Some(list)), ("name", Some(&choice.name)), ("symbol", symbol)]);
            add_words(&mut line, "label", "::", &choice.label);
            add_words(&mut line, "hint", ".", &choice.hint);
            line.extend(choice.columns.clone());
            line
        });
        lines.collect()
    }

    fn settings(&self) -> Line {
        let definition = self.definition;
        let roles: Vec<_> = definition.audience().iter().map(|role| role.as_str()).collect();
        let audience = if roles.is_empty() { "nobody".to_owned() } else { roles.join(" ") };
        let collections: Vec<_> =
            definition.feeds.iter().map(|feed| feed.collection.as_str()).collect();
        let mut line = line([
            ("form_id", Some(definition.id.as_str())),
            ("version", definition.version.as_deref()),
            ("default_language", definition.languages.first().map(String::as_str)),
            ("instance_name", definition.report_name.as_deref()),
            ("audience", definition.audience.as_ref().map(|_| &*audience)),
            ("open_to_public", definition.open_to_public.then_some("yes")),
            ("eei", Some(&collections.join(" "))),
        ]);
        add_words(&mut line, "form_title", ".", &definition.title);
        add_words(&mut line, "description", ".", &definition.description);
        line.extend(
            self.unplaced
                .iter()
                .map(|(target, source)| (format!("eei.{target}"), (*source).to_owned())),
        );
        line
    }

    /// Those that are used: in `order`, then by language, then as they come.
    fn headings<'l>(&self, order: &[&str], lines: &'l [Line]) -> Vec<&'l str> {
        let mut headings = Vec::new();
        for (heading, _) in lines.iter().flatten().filter(|(_, text)| !text.is_empty()) {
            if !headings.contains(&heading.as_str()) {
                headings.push(heading);
            }
        }
        headings.sort_by_key(|heading| {
            let (column, language) = heading
                .split_once("::")
                .or(heading.split_once('.'))
                .unwrap_or((heading, Text::UNNAMED));
            let place = order.iter().position(|known| *known == column);
            (
                place.unwrap_or(usize::MAX),
                place.and(self.definition.languages.iter().position(|known| known == language)),
            )
        });
        headings
    }
}
