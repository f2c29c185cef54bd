//! A form's questions in one numbered list, and the names by which they are found.

use std::collections::BTreeMap;

use crate::{
    expression::is_name,
    form::{Definition, Flaw, Flaws, Kind, Question},
};

/// The entry that stands for the whole form. It is a repeat with one row.
pub(in crate::form) const ROOT: usize = 0;

const MAX_QUESTIONS: usize = 10_000;
const MAX_GROUP_DEPTH: usize = 30;
/// Each takes two of the levels of JSON that a revision may have.
const MAX_REPEAT_DEPTH: usize = 8;

#[derive(Debug, Clone)]
pub(in crate::form) struct Outline {
    /// In the order of the form, each group before what it holds.
    pub(in crate::form) entries: Vec<Entry>,
    by_name: BTreeMap<String, Vec<usize>>,
}

#[derive(Debug, Clone)]
pub(in crate::form) struct Entry {
    /// Without the questions inside it.
    pub(in crate::form) question: Question,
    pub(in crate::form) parent: usize,
    pub(in crate::form) children: Vec<usize>,
    /// The first entry after those inside it.
    pub(in crate::form) end: usize,
    /// The nearest repeat above it, and its place among that repeat's `members`.
    pub(in crate::form) repeat: usize,
    pub(in crate::form) slot: usize,
    /// Of a repeat: the entries that each of its rows has.
    pub(in crate::form) members: Vec<usize>,
    /// Of a repeat: those members that take an answer, by key and by path.
    pub(in crate::form) keys: BTreeMap<String, usize>,
    /// The groups that lead from its row to it, and its name.
    pub(in crate::form) path: String,
    /// What its answer is stored under: its name, or its path if an earlier question has that name.
    pub(in crate::form) key: String,
    pub(in crate::form) private: bool,
}

impl Entry {
    fn new(question: &Question, parent: usize, repeat: usize, path: String) -> Self {
        let mut question = question.clone();
        question.questions = Vec::new();
        Self {
            question,
            parent,
            children: Vec::new(),
            end: 0,
            repeat,
            slot: 0,
            members: Vec::new(),
            keys: BTreeMap::new(),
            key: path.clone(),
            path,
            private: false,
        }
    }

    pub(in crate::form) fn kind(&self) -> Kind {
        self.question.kind
    }
}

impl Outline {
    /// Fails at once if the form is past a bound. Other flaws come with the outline.
    pub(super) fn new(definition: &Definition) -> Result<(Self, Vec<Flaw>), Flaws> {
        let root =
            Entry::new(&Question::new("data".into(), Kind::Repeat), ROOT, ROOT, String::new());
        let mut outline = Self { entries: vec![root], by_name: BTreeMap::new() };
        let mut flaws = Vec::new();
        outline.add(&definition.questions, ROOT, &mut flaws).map_err(|flaw| Flaws(vec![flaw]))?;
        // A question that is in no group has no other key than its name, so it chooses first.
        let mut waiting: Vec<_> = (1..outline.entries.len()).collect();
        waiting.retain(|&at| outline.entries[at].kind() != Kind::Group);
        waiting.sort_by_key(|&at| outline.entries[at].path.contains('/'));
        waiting.into_iter().for_each(|at| outline.give_key(at));
        Ok((outline, flaws))
    }

    fn add(
        &mut self,
        questions: &[Question],
        parent: usize,
        flaws: &mut Vec<Flaw>,
    ) -> Result<(), Flaw> {
        for question in questions {
            let (at, name, above) = (self.entries.len(), &question.name, &self.entries[parent]);
            let (repeat, path) = match above.kind() {
                Kind::Repeat => (parent, name.clone()),
                _ => (above.repeat, format!("{}/{name}", above.path)),
            };
            let slot = self.entries[repeat].members.len();
            self.entries.push(Entry { slot, ..Entry::new(question, parent, repeat, path) });
            self.entries[repeat].members.push(at);
            self.entries[parent].children.push(at);
            self.check_bounds(at)?;

            let namesakes = self.by_name.entry(name.clone()).or_default();
            let is_twin = namesakes.iter().any(|&other| self.entries[other].parent == parent);
            namesakes.push(at);
            if is_twin {
                flaws.push(self.flaw(
                    at,
                    "name",
                    format!("another question here is named {name}; rename one"),
                ));
            } else if !is_name(name) {
                let rule = "a name starts with a letter, and holds only letters, digits, _ - and .";
                flaws.push(self.flaw(at, "name", format!("{name:?} cannot be a name: {rule}")));
            }
            if !question.kind.holds_questions() && !question.questions.is_empty() {
                flaws.push(self.flaw(at, "questions", "only a group or repeat holds questions"));
            }
            self.add(&question.questions, at, flaws)?;
        }
        self.entries[parent].end = self.entries.len();
        Ok(())
    }

    fn check_bounds(&self, at: usize) -> Result<(), Flaw> {
        let repeats = self.line(at).filter(|&above| self.entries[above].kind() == Kind::Repeat);
        let message = if at > MAX_QUESTIONS {
            format!("a form holds at most {MAX_QUESTIONS} questions")
        } else if self.line(at).count() > MAX_GROUP_DEPTH + 1 {
            format!("groups nest at most {MAX_GROUP_DEPTH} deep")
        } else if repeats.count() > MAX_REPEAT_DEPTH {
            format!("repeats nest at most {MAX_REPEAT_DEPTH} deep")
        } else {
            return Ok(());
        };
        Err(self.flaw(at, "type", message))
    }

    fn give_key(&mut self, at: usize) {
        let Entry { repeat, path, question, .. } = &self.entries[at];
        let (repeat, path, name) = (*repeat, path.clone(), question.name.clone());
        let keys = &mut self.entries[repeat].keys;
        keys.insert(path, at);
        if *keys.entry(name.clone()).or_insert(at) == at {
            self.entries[at].key = name;
        }
    }

    /// An entry and those above it, short of the root.
    pub(in crate::form) fn line(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at), |&at| Some(self.entries[at].parent))
            .take_while(|&at| at != ROOT)
    }

    /// Whether `at` is `outer`, or inside it.
    pub(in crate::form) fn holds(&self, outer: usize, at: usize) -> bool {
        (outer..self.entries[outer].end).contains(&at)
    }

    /// Of several with this name, the one nearest to `from`.
    pub(in crate::form) fn find(&self, name: &str, from: usize) -> Option<usize> {
        let namesakes = self.by_name.get(name)?;
        let within = |outer| namesakes.iter().copied().find(|&at| self.holds(outer, at));
        self.line(self.entries[from].parent).chain([ROOT]).find_map(within)
    }

    pub(in crate::form) fn child(&self, parent: usize, name: &str) -> Option<usize> {
        self.by_name.get(name)?.iter().copied().find(|&at| self.entries[at].parent == parent)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    pub(super) fn flaw(&self, at: usize, column: &str, message: impl Into<String>) -> Flaw {
        let question = (at != ROOT).then(|| (at, self.entries[at].question.name.clone()));
        Flaw { question, ..Flaw::in_setting(column, message) }
    }
}
