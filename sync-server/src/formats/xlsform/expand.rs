//! Writes out XLSForm's shorthands as plain questions: `or_other`, loops and rankings.

use sizeup_shared::form::{Choice, Definition, Kind, Question, Text};

use super::{
    attachments::{self, Attach},
    problems::{Place, Problems},
    search,
    survey::Item,
    types::Block,
};

/// More than the engine allows, so that it gives the reason.
const MAX_QUESTIONS: usize = 20_000;

/// Gives the row of each question, in the order of the form.
pub(super) fn into(
    definition: &mut Definition,
    items: Vec<Item>,
    attach: Attach<'_>,
    problems: &mut Problems,
) -> Vec<u32> {
    let mut expander = Expander { definition, attach, problems, rows: Vec::new() };
    expander.definition.questions = expander.questions(items);
    expander.add_instance_id();
    expander.rows
}

struct Expander<'a> {
    definition: &'a mut Definition,
    attach: Attach<'a>,
    problems: &'a mut Problems,
    rows: Vec<u32>,
}

impl Expander<'_> {
    /// Other tools give every form this question. Here only a form that reads it has it.
    fn add_instance_id(&mut self) {
        let written =
            serde_json::to_string(&(&self.definition.questions, &self.definition.report_name))
                .unwrap_or_default();
        if (written.contains("{instanceID}") || written.contains("meta/instanceID"))
            && !written.contains(r#""name":"instanceID""#)
        {
            let (mut meta, mut id) = (
                Question::new("meta".into(), Kind::Group),
                Question::new("instanceID".into(), Kind::Calculate),
            );
            id.calculation = Some("property('instanceid')".into());
            meta.questions.push(id);
            self.definition.questions.push(meta);
        }
    }

    fn questions(&mut self, items: Vec<Item>) -> Vec<Question> {
        let secret = items.iter().filter(|item| item.or_other && item.question.private);
        let secret: Vec<_> = secret.map(|item| format!("{}_other", item.question.name)).collect();
        let names: Vec<_> = items.iter().map(|item| item.question.name.clone()).collect();
        let mut questions = Vec::new();
        for Item { row, mut question, or_other, block, mut inside } in items {
            if self.rows.len() > MAX_QUESTIONS {
                break;
            }
            self.rows.push(row);
            match block {
                Some((Block::Loop, list)) => inside = self.copies(row, list.as_deref(), &inside),
                Some((Block::Rank, _)) => forbid_ties(&mut inside),
                _ => {}
            }
            question.questions = self.questions(inside);
            question.private |= secret.contains(&question.name);
            let fixed = search::convert(
                &mut question,
                &self.definition.lists,
                Place::in_survey(row, "appearance"),
                self.problems,
            );
            self.attach_list(&mut question);
            search::add_fixed(&mut question, &fixed, &mut self.definition.tables);
            let other = or_other.then(|| self.add_other(row, &mut question));
            questions.push(question);
            if let Some(other) = other.filter(|other| !names.contains(&other.name)) {
                self.rows.push(row);
                questions.push(other);
            }
        }
        questions
    }

    fn attach_list(&mut self, question: &mut Question) {
        let tables = &mut self.definition.tables;
        let Some(list) =
            question.list.as_mut().filter(|list| !self.definition.lists.contains_key(*list))
        else {
            return;
        };
        if let Some((name, table)) = attachments::find(list, self.attach, self.problems) {
            list.clone_from(&name);
            tables.insert(name, table);
        }
    }

    /// Gives the question that asks what the other is.
    fn add_other(&mut self, row: u32, question: &mut Question) -> Question {
        let list = question.list.clone().unwrap_or_default();
        match self.definition.lists.get(&list).cloned() {
            Some(choices) if choices.iter().any(|choice| choice.name == "other") => {}
            Some(mut choices) => {
                let mut other = Choice::new("other".to_owned());
                other.label = Text::Plain("Other".to_owned());
                choices.push(other);
                question.list = Some(format!("{list}_or_other"));
                self.definition.lists.insert(format!("{list}_or_other"), choices);
            }
            None => self.problems.warn(
                Place::in_survey(row, "type"),
                "or_other adds nothing to a file; give it a row named other",
            ),
        }
        question.choice_filter =
            question.choice_filter.take().map(|filter| format!("name = 'other' or ({filter})"));
        let mut other = Question::new(format!("{}_other", question.name), Kind::Text);
        other.label = Text::Plain("Specify other.".to_owned());
        other.relevant = Some(format!("selected(../{}, 'other')", question.name));
        other.private = question.private;
        other
    }

    /// A group of `inside` for each choice.
    fn copies(&mut self, row: u32, list: Option<&str>, inside: &[Item]) -> Vec<Item> {
        let Some(choices) = list.and_then(|list| self.definition.lists.get(list)) else {
            self.problems.error(
                Place::in_survey(row, "type"),
                "name a list from the choices sheet, as in begin loop over rooms",
            );
            return Vec::new();
        };
        let copies = choices.iter().take(MAX_QUESTIONS / (1 + inside.len())).map(|choice| {
            let name = choice.name.replace(|c: char| !c.is_alphanumeric(), "_");
            let name =
                if name.starts_with(char::is_alphabetic) { name } else { format!("_{name}") };
            let mut question = Question::new(name, Kind::Group);
            question.label = choice.label.clone();
            let mut inside = inside.to_vec();
            fill_in(&mut inside, choice);
            Item { row, question, or_other: false, block: None, inside }
        });
        copies.collect()
    }
}

/// Puts a choice where a loop's labels say `%(label)s` and `%(name)s`.
fn fill_in(items: &mut [Item], choice: &Choice) {
    for Item { question, inside, .. } in items {
        for text in [&mut question.label, &mut question.hint] {
            let filled = text.translations().into_iter().map(|(language, words)| {
                let words = words
                    .replace("%(label)s", choice.label.get([language]))
                    .replace("%(name)s", &choice.name);
                (language.to_owned(), words)
            });
            *text = Text::of(filled.collect());
        }
        fill_in(inside, choice);
    }
}

fn forbid_ties(levels: &mut [Item]) {
    let mut earlier = Vec::new();
    for Item { question, .. } in levels {
        if !earlier.is_empty() {
            question.constraint = Some(earlier.join(" and "));
            question.constraint_message = Text::Plain("Choose each item only once.".to_owned());
        }
        earlier.push(format!(". != ../{}", question.name));
    }
}
