//! Reads and checks the logic of one question.

use super::{Compiler, Formula, Reads, find_table};
use crate::{
    expression::{Expr, parse},
    form::{
        Condition, Kind, Question,
        label::{Part, parts},
    },
    spelling::suggestion,
};

#[derive(Debug, Clone, Default)]
pub(in crate::form) struct Logic {
    pub(in crate::form) relevant: Option<Formula>,
    pub(in crate::form) required: Option<Formula>,
    pub(in crate::form) read_only: Option<Formula>,
    pub(in crate::form) constraint: Option<Formula>,
    pub(in crate::form) calculation: Option<Formula>,
    pub(in crate::form) default: Option<Formula>,
    pub(in crate::form) carry_over: Option<Formula>,
    pub(in crate::form) count: Option<Formula>,
    pub(in crate::form) filter: Option<Formula>,
    /// For the order of shuffled choices.
    pub(in crate::form) seed: Option<Formula>,
    pub(in crate::form) source: Source,
    pub(in crate::form) choices: Option<Choices>,
    /// The questions that set this one when they change, and those that this one sets.
    pub(super) triggers: Vec<usize>,
    pub(in crate::form) fires: Vec<usize>,
    /// Whether `relevant` reads the question itself or one inside it, which it then sees as typed.
    pub(in crate::form) sees_within: bool,
}

/// Where a question's answer comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::form) enum Source {
    /// It is entered: by a person, a default or a trigger.
    #[default]
    Entry,
    /// It is always worked out afresh.
    Calculation,
    /// It is entered by its calculation whenever that changes, and is otherwise kept. This is for
    /// what a person may overrule, and for what only the phone can work out.
    Suggestion,
}

#[derive(Debug, Clone)]
pub(in crate::form) enum Choices {
    /// A table, its column of names, and what its columns of labels are called.
    Table(usize, usize, String),
    /// The answers to a question in a repeat.
    Answers(usize),
}

impl Logic {
    /// The questions whose answers may end up in this one's.
    pub(super) fn copies(&self) -> impl Iterator<Item = usize> {
        let formulas = self.calculation.iter().chain(&self.default).chain(&self.carry_over);
        // Whether a calculation is there at all can be the whole of what it says.
        let formulas = formulas
            .chain(&self.count)
            .chain(self.relevant.iter().filter(|_| self.source == Source::Calculation));
        let read = formulas.flat_map(|f| f.reads.questions.iter().chain(&f.reads.last_saved));
        read.copied().chain(self.chooses_from())
    }

    pub(super) fn chooses_from(&self) -> Option<usize> {
        if let Some(Choices::Answers(question)) = self.choices { Some(question) } else { None }
    }
}

impl Compiler<'_> {
    pub(super) fn logic(&mut self, at: usize) -> Logic {
        let question = &self.outline.entries[at].question;
        let kind = question.kind;
        self.check_words(at, question);
        if kind == Kind::Range && question.range().is_none() {
            self.flaw(at, "parameters", "start, end and step are numbers, and step is not 0");
        }
        let choices = self.choices(at, question);
        let candidates = match choices {
            Some(Choices::Answers(question)) => vec![self.outline.entries[question].parent],
            _ => Vec::new(),
        };
        let asked = |condition| match condition {
            &Condition::Always(always) => always.then_some("true()"),
            Condition::When(source) => Some(source.as_str()),
        };
        let is_leaf = !kind.holds_questions();
        let is_asked = is_leaf && kind.is_shown();
        let mut read = |column, source: Option<&str>, applies: bool| {
            self.formula(at, column, source.filter(|_| applies))
        };
        let mut logic = Logic {
            relevant: read("relevant", question.relevant.as_deref(), true),
            required: read("required", asked(&question.required), is_asked),
            read_only: read("read_only", asked(&question.read_only), kind.is_shown()),
            constraint: read("constraint", question.constraint.as_deref(), is_asked),
            calculation: read("calculation", question.calculation.as_deref(), is_leaf),
            carry_over: read(
                "carry_over",
                question.carry_over.as_deref(),
                is_asked && !kind.is_file(),
            ),
            count: read("repeat_count", question.repeat_count.as_deref(), kind == Kind::Repeat),
            seed: read("parameters", question.parameters.get("seed").map(String::as_str), true),
            filter: self.formula_about(
                at,
                &candidates,
                "choice_filter",
                question.choice_filter.as_deref().filter(|_| kind.has_choices()),
            ),
            triggers: self.triggers(at, question),
            choices,
            ..Logic::default()
        };
        if let (Some(filter), Some(Choices::Table(table, ..))) = (&logic.filter, &logic.choices) {
            filter
                .reads
                .columns
                .iter()
                .for_each(|name| self.check_column(at, "choice_filter", *table, name));
        }
        logic.default = self.default(at, question, logic.choices.as_ref());
        if let Some(calculation) = logic.calculation.as_ref().filter(|_| logic.triggers.is_empty())
        {
            let can_be_typed =
                is_asked && kind != Kind::Note && question.read_only != Condition::Always(true);
            logic.source = if can_be_typed || calculation.reads.phone {
                Source::Suggestion
            } else {
                Source::Calculation
            };
        } else if kind == Kind::Calculate
            && question.calculation.is_none()
            && question.default.is_none()
            && question.trigger.is_none()
        {
            self.flaw(at, "calculation", "a calculate question needs a calculation");
        }
        logic
    }

    fn check_words(&mut self, at: usize, question: &Question) {
        for (column, text) in [
            ("label", &question.label),
            ("hint", &question.hint),
            ("guidance_hint", &question.guidance_hint),
            ("required_message", &question.required_message),
            ("constraint_message", &question.constraint_message),
        ] {
            for part in text.translations().into_iter().flat_map(|(_, words)| parts(words)) {
                if let Part::Expression(source) = part {
                    self.formula(at, column, Some(source));
                }
            }
        }
        let kind = question.kind;
        let needs_label = kind.is_shown() && !kind.holds_questions() && kind != Kind::Note;
        if needs_label
            && question.label.is_empty()
            && question.hint.is_empty()
            && question.calculation.is_none()
        {
            self.warn(at, "label", "it has no label, so its name is shown");
        }
    }

    /// `None` for a file that is not attached.
    fn choices(&mut self, at: usize, question: &Question) -> Option<Choices> {
        if question.kind.has_choices() != question.list.is_some() {
            self.flaw(
                at,
                "list",
                "select_one, select_multiple and rank, and only they, name a list",
            );
        }
        let list = question.list.as_deref()?;
        if list.starts_with("${") {
            let Expr::Question(source) = self.formula(at, "list", Some(list))?.expr else {
                return None;
            };
            return Some(Choices::Answers(source));
        }
        let Some(found) = find_table(self.tables, list) else {
            if [".csv", ".xml", ".geojson"].iter().any(|extension| list.ends_with(extension)) {
                self.miss_table(at, "list", list, "the answer is typed");
            } else {
                let nearest = suggestion(list, self.tables.iter().map(|(name, _)| name.as_str()));
                self.flaw(at, "list", format!("no list of choices is named {list}{nearest}"));
            }
            return None;
        };
        let table = &self.tables[found].1;
        let mut column = |parameter: &str, usual: [&'static str; 2]| match question
            .parameters
            .get(parameter)
        {
            Some(name) if table.translations_of(name, []).is_empty() => {
                let nearest = suggestion(name, table.columns.iter().map(String::as_str));
                self.flaw(at, "parameters", format!("{list} has no column named {name}{nearest}"));
                None
            }
            Some(name) => Some(name.as_str()),
            None => usual.into_iter().find(|name| !table.translations_of(name, []).is_empty()),
        };
        let names =
            column("value", ["name", "id"]).and_then(|name| table.column(name)).unwrap_or(0);
        Some(Choices::Table(
            found,
            names,
            column("label", ["label", "title"]).unwrap_or("label").to_owned(),
        ))
    }

    fn triggers(&mut self, at: usize, question: &Question) -> Vec<usize> {
        let mut triggers = Vec::new();
        let names = question.trigger.iter().flat_map(|names| names.split([',', ' ']));
        for name in names.filter(|name| !name.is_empty()) {
            match self.formula(at, "trigger", Some(name)).map(|formula| formula.expr) {
                Some(Expr::Question(source)) => triggers.push(source),
                Some(_) => self.flaw(at, "trigger", "a trigger names questions, as in ${name}"),
                None => {}
            }
        }
        triggers
    }

    fn default(
        &mut self,
        at: usize,
        question: &Question,
        choices: Option<&Choices>,
    ) -> Option<Formula> {
        let source = match question.kind {
            Kind::Group | Kind::Repeat => return None,
            _ if question.default.is_some() => question.default.as_deref()?,
            Kind::Start | Kind::End => "now()",
            Kind::Today => "today()",
            Kind::DeviceId => "property('deviceid')",
            Kind::Username => "property('username')",
            _ => return None,
        };
        let reading = question.read(&source.into());
        let is_number = matches!(question.kind, Kind::Integer | Kind::Decimal);
        let is_formula = match parse(source, &mut |_| at) {
            _ if source.contains("${") => true,
            Ok(Expr::Chain(..)) if is_number => reading.is_err(),
            Ok(_) => {
                source.rsplit('(').skip(1).any(|before| before.ends_with(char::is_alphanumeric))
            }
            Err(_) => false,
        };
        if is_formula {
            return self.formula(at, "default", Some(source));
        }
        let is_offered = |name: &str| match choices {
            Some(&Choices::Table(table, column, _)) => {
                let table = &self.tables[table].1;
                (0..table.rows.len()).any(|row| table.cell(row, column) == name)
            }
            _ => true,
        };
        let fits = reading.is_ok()
            && match question.kind {
                Kind::SelectOne => is_offered(source),
                _ => source.split_whitespace().all(is_offered),
            };
        if !fits {
            self.warn(
                at,
                "default",
                format!("{source:?} cannot be this question's answer, so it starts blank"),
            );
        }
        fits.then(|| Formula { expr: Expr::Text(source.to_owned()), reads: Reads::default() })
    }
}
