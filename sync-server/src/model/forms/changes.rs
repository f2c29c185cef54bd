//! What differs between two versions of a form, and what follows from publishing the later. Pure.

use std::collections::BTreeSet;

use sizeup_shared::form::{Choice, Condition, Definition, Feed, Kind, Question};

use super::catalogue;
use crate::formats::display::{counted, list};

/// What declarations and papers read: a collection, its member, and that in words.
pub(crate) const NEEDED: [(&str, &str, &str); 13] = [
    ("damage", "damage", "the level of damage"),
    ("damage", "loss", "the loss"),
    ("damage", "address", "the address"),
    ("damage", "dwelling", "the type of home"),
    ("damage", "units", "the number of homes"),
    ("damage", "tenure", "owner or renter"),
    ("damage", "primary_residence", "primary residence"),
    ("damage", "insured", "whether it is insured"),
    ("public-assistance", "applicant", "the applicant"),
    ("public-assistance", "category", "the category of work"),
    ("public-assistance", "cost", "the cost"),
    ("public-assistance", "insured", "whether it is insured"),
    ("public-assistance", "insurance", "what insurance pays"),
];

/// A question in its form. Answers are kept by name, whatever group it is in.
struct Placed<'a> {
    form: &'a Definition,
    question: &'a Question,
    /// How many earlier questions have its name.
    twin: usize,
    parent: &'a str,
    is_private: bool,
    is_repeated: bool,
}

fn flatten(form: &Definition) -> Vec<Placed<'_>> {
    let mut all = Vec::<Placed<'_>>::new();
    let mut waiting =
        Vec::from_iter(form.questions.iter().rev().map(|own| (own, "", false, false)));
    while let Some((question, parent, is_inside, is_repeated)) = waiting.pop() {
        let twin = all.iter().filter(|own| own.question.name == question.name).count();
        let is_private = is_inside || question.private;
        let repeats = is_repeated || question.kind == Kind::Repeat;
        waiting.extend(
            question
                .questions
                .iter()
                .rev()
                .map(|own| (own, question.name.as_str(), is_private, repeats)),
        );
        all.push(Placed { form, question, twin, parent, is_private, is_repeated });
    }
    all
}

impl<'a> Placed<'a> {
    fn among<'b>(&self, all: &'b [Placed<'b>]) -> Option<&'b Placed<'b>> {
        all.iter().find(|own| own.question.name == self.question.name && own.twin == self.twin)
    }

    fn called(&self) -> String {
        match self.question.label.get(self.form.languages.iter().map(String::as_str)) {
            "" => self.question.name.clone(),
            label => format!("“{label:.80}” ({})", self.question.name),
        }
    }

    fn choices(&self) -> &'a [Choice] {
        self.question
            .list
            .as_ref()
            .and_then(|own| self.form.lists.get(own))
            .map_or(&[], Vec::as_slice)
    }

    fn choices_not_in(&self, other: &Placed<'_>) -> Vec<String> {
        let theirs = BTreeSet::from_iter(other.choices().iter().map(|own| &own.name));
        self.choices()
            .iter()
            .filter(|own| !theirs.contains(&own.name))
            .map(|own| own.name.clone())
            .collect()
    }

    fn has_answer(&self) -> bool {
        !matches!(self.question.kind, Kind::Group | Kind::Note)
    }

    /// All that decides what its answer can be.
    fn logic(&self) -> impl PartialEq + use<'a> {
        let Question { kind, relevant, calculation, choice_filter, default, trigger, .. } =
            self.question;
        let choices = Vec::from_iter(self.choices().iter().map(|own| (&own.name, &own.columns)));
        (kind, relevant, calculation, choice_filter, default, trigger, choices)
    }

    fn differences(&self, old: &Placed<'_>) -> Vec<String> {
        let (a, b) = (old.question, self.question);
        let (added, removed) = (self.choices_not_in(old), old.choices_not_in(self));
        let rest = |own: &Question| {
            let Question {
                read_only,
                parameters,
                choice_filter,
                default,
                trigger,
                repeat_count,
                ..
            } = own.clone();
            (read_only, parameters, choice_filter, default, trigger, repeat_count)
        };
        let words = |own: &Question| {
            [
                &own.label,
                &own.hint,
                &own.guidance_hint,
                &own.required_message,
                &own.constraint_message,
            ]
            .map(Clone::clone)
        };
        let required = match b.required {
            Condition::Always(true) => "is now required",
            Condition::Always(false) => "is no longer required",
            Condition::When(_) => "is required on another condition",
        };
        let all = [
            (a.kind != b.kind, format!("is now {}, and was {}", b.kind, a.kind)),
            (words(a) != words(b), "has other words".to_owned()),
            (a.required != b.required, required.to_owned()),
            (
                old.is_private != self.is_private,
                format!("is {} private", if self.is_private { "now" } else { "no longer" }),
            ),
            (
                a.relevant != b.relevant,
                b.relevant.as_ref().map_or("is always shown".to_owned(), |own| {
                    format!("is shown only when {own}")
                }),
            ),
            (a.constraint != b.constraint, "has other limits".to_owned()),
            (a.calculation != b.calculation, "is worked out differently".to_owned()),
            (a.carry_over != b.carry_over, "is carried over differently".to_owned()),
            (a.appearance != b.appearance, "is drawn or filled in differently".to_owned()),
            (!added.is_empty(), format!("gains the choice {}", list(&added))),
            (!removed.is_empty(), format!("loses the choice {}", list(&removed))),
            (
                added.is_empty() && removed.is_empty() && old.choices() != self.choices(),
                "has its choices reworded or reordered".to_owned(),
            ),
            (old.parent != self.parent, "is in another group".to_owned()),
            (rest(a) != rest(b), "has other settings".to_owned()),
        ];
        all.into_iter().filter(|(is_so, _)| *is_so).map(|(_, words)| words).collect()
    }
}

fn source<'a>(form: &'a Definition, collection: &str, member: &str) -> Option<&'a str> {
    let members = form.feeds.iter().find(|own| own.collection == collection)?.members();
    members.into_iter().find(|(own, _)| *own == member).map(|(_, source)| source)
}

fn names_in(source: &str) -> impl Iterator<Item = &str> {
    source.split("${").skip(1).filter_map(|rest| Some(rest.split_once('}')?.0))
}

/// The question whose answer an expression is, as it stands.
fn answering<'a>(all: &'a [Placed<'a>], source: &str) -> Option<&'a Placed<'a>> {
    all.iter().find(|own| source == format!("${{{}}}", own.question.name))
}

/// What whoever edits `after` should know before going on.
pub(crate) fn cautions(before: &Definition, after: &Definition) -> Vec<String> {
    let (old, new, mut said) = (flatten(before), flatten(after), Vec::new());
    for (collection, member, words) in NEEDED {
        let Some(was) = source(before, collection, member) else { continue };
        let Some(now) = source(after, collection, member) else {
            said.push(format!(
                "The declaration needs {words}, which new reports would no longer give."
            ));
            continue;
        };
        let Some(own) = answering(&new, now).filter(|_| was == now) else { continue };
        let gained = own.among(&old).map(|earlier| own.choices_not_in(earlier)).unwrap_or_default();
        said.extend((!gained.is_empty()).then(|| {
            format!(
                "The declaration reads {words} from {}, and will not know what {} means.",
                own.called(),
                list(&gained)
            )
        }));
    }
    for (member, source) in after.feeds.iter().flat_map(Feed::members) {
        let Some(own) = answering(&new, source) else { continue };
        let is_optional =
            own.question.required == Condition::Always(false) && own.question.calculation.is_none();
        if own.is_repeated {
            said.push(format!(
                "{} is asked several times, and only its first answer would give the {member}.",
                own.called()
            ));
        } else if member == "damage" && is_optional {
            said.push(format!(
                "{} gives the level and is not required. A report with no level is in no total.",
                own.called()
            ));
        }
    }
    let opened = old.iter().filter(|own| {
        own.is_private && own.has_answer() && own.among(&new).is_some_and(|now| !now.is_private)
    });
    said.extend(opened.map(|own| {
        format!("{} is no longer private, so partners will see its new answers.", own.called())
    }));
    said
}

pub(crate) struct Changes {
    pub(crate) listed: Vec<String>,
    pub(crate) cautions: Vec<String>,
    pub(crate) for_drafts: Vec<String>,
    pub(crate) for_exports: Vec<String>,
    pub(crate) for_totals: Vec<String>,
}

/// Whether anything that a feed rests on has changed.
fn counts_differently(
    feed: &Feed,
    before: &Definition,
    old: &[Placed<'_>],
    new: &[Placed<'_>],
) -> bool {
    let mut waiting =
        Vec::from_iter(feed.members().into_iter().flat_map(|(_, source)| names_in(source)));
    let mut seen = BTreeSet::new();
    while let Some(name) = waiting.pop() {
        for own in new.iter().filter(|own| own.question.name == name) {
            if own.among(old).is_none_or(|was| was.logic() != own.logic()) {
                return true;
            }
            let sources = own.question.calculation.iter().chain(&own.question.relevant);
            let read = sources.flat_map(|source| names_in(source)).chain([own.parent]);
            waiting.extend(read.filter(|name| seen.insert(*name)));
        }
    }
    !before.feeds.contains(feed)
}

fn title_of(feed: &Feed) -> &str {
    catalogue().get(&feed.collection).map_or(&feed.collection, |eei| &eei.title)
}

impl Changes {
    /// `reports` is how many have been filed on the form. A new form has a `before` with nothing in it.
    pub(crate) fn between(before: &Definition, after: &Definition, reports: i64) -> Self {
        let (old, new) = (flatten(before), flatten(after));
        let added = Vec::from_iter(new.iter().filter(|own| own.among(&old).is_none()));
        let removed = Vec::from_iter(old.iter().filter(|own| own.among(&new).is_none()));
        let kept = Vec::from_iter(new.iter().filter_map(|own| Some((own.among(&old)?, own))));

        let mut listed =
            Vec::from_iter(added.iter().map(|own| format!("Added: {}.", own.called())));
        listed.extend(removed.iter().map(|own| format!("Removed: {}.", own.called())));
        let differing = kept
            .iter()
            .map(|(was, own)| (own, own.differences(was)))
            .filter(|(_, all)| !all.is_empty());
        listed.extend(differing.map(|(own, all)| format!("{} {}.", own.called(), list(&all))));
        let order =
            old.iter().filter(|own| own.among(&new).is_some()).map(|own| &own.question.name);
        let settings = [
            (
                !order.eq(kept.iter().map(|(_, own)| &own.question.name)),
                "The questions are in another order.",
            ),
            (
                (&before.title, &before.description) != (&after.title, &after.description),
                "The title or the description has other words.",
            ),
            (before.languages != after.languages, "Its languages have changed."),
            (before.report_name != after.report_name, "Reports are named differently."),
            (before.feeds != after.feeds, "What its answers count as has changed."),
            (before.tables != after.tables, "Its attached files have changed."),
        ];
        listed.extend(
            settings.iter().filter(|(is_so, _)| *is_so).map(|(_, words)| (*words).to_owned()),
        );

        let named = |start: &str, all: Vec<&Placed<'_>>| {
            let names = Vec::from_iter(
                all.iter().filter(|own| own.has_answer()).map(|own| own.question.name.clone()),
            );
            (!names.is_empty()).then(|| format!("{start} {}.", list(&names)))
        };
        let changed = |test: fn(&Placed<'_>, &Placed<'_>) -> bool| {
            Vec::from_iter(kept.iter().filter(|(was, own)| test(was, own)).map(|(_, own)| *own))
        };
        let mut needed = changed(|was, own| {
            was.question.required == Condition::Always(false)
                && own.question.required != was.question.required
        });
        needed.extend(added.iter().filter(|own| own.question.required != Condition::Always(false)));
        let for_drafts = [
            Some("Drafts and unsent reports stay on their own version, and sync as before. A phone offers to move a draft to this one.".to_owned()),
            named("A draft that is moved loses its answers to", removed.clone()),
            named("A draft that is moved may have to answer", needed),
        ];
        let for_exports = [
            named("Earlier reports are blank in the new columns:", added),
            named("Earlier answers stay, and new reports are blank, in", removed),
            named(
                "Earlier answers keep their type, so dashboards will meet two kinds in",
                changed(|was, own| was.question.kind != own.question.kind),
            ),
            named(
                "Partners' feeds lose all answers, earlier ones too, to",
                changed(|was, own| own.is_private && !was.is_private),
            ),
        ];
        let mut for_exports = Vec::from_iter(for_exports.into_iter().flatten());
        for_exports
            .extend(for_exports.is_empty().then(|| "The columns stay as they are.".to_owned()));

        let is_in = |feed: &Feed, form: &Definition| {
            form.feeds.iter().any(|own| own.collection == feed.collection)
        };
        let now = after.feeds.iter().map(|feed| {
            match (is_in(feed, before), counts_differently(feed, before, &old, &new)) {
                (false, _) => format!("New reports count in {}.", title_of(feed)),
                (true, true) => format!("New reports may count differently in {}.", title_of(feed)),
                (true, false) => format!("New reports count in {} as before.", title_of(feed)),
            }
        });
        let ended = before.feeds.iter().filter(|feed| !is_in(feed, after));
        let mut for_totals = Vec::from_iter(now.chain(
            ended.map(|feed| format!("New reports no longer count in {}.", title_of(feed))),
        ));
        for_totals.extend(
            after.feeds.is_empty().then(|| {
                "Its reports are in no total, and only in the form's own export.".to_owned()
            }),
        );
        for_totals.extend((reports > 0).then(|| {
            format!(
                "{} as before.",
                counted(
                    reports,
                    "report that is already filed counts",
                    "reports that are already filed count"
                )
            )
        }));
        Self {
            listed,
            cautions: cautions(before, after),
            for_drafts: for_drafts.into_iter().flatten().collect(),
            for_exports,
            for_totals,
        }
    }
}
