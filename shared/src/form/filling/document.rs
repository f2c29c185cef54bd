//! A filling as expressions see it.

use std::ops::Range;

use serde_json::Value;

use super::{Filling, Spot};
use crate::{
    Moment,
    expression::{Document, Evaluator, Node},
    form::{
        Kind,
        compile::{ROOT, find_table},
    },
};

impl Filling {
    /// Runs expressions that belong to `spot`. `salt` is 0 unless the result is stored, since the
    /// server must otherwise draw the same numbers.
    pub(super) fn evaluate<T>(
        &self,
        spot: Spot,
        salt: u64,
        run: impl FnOnce(&mut Evaluator<'_>) -> T,
    ) -> T {
        self.evaluate_seeing(spot, 0..0, salt, run)
    }

    pub(super) fn evaluate_seeing<T>(
        &self,
        spot: Spot,
        unveiled: Range<usize>,
        salt: u64,
        run: impl FnOnce(&mut Evaluator<'_>) -> T,
    ) -> T {
        let origin =
            if spot.question == ROOT { Node::Row(0) } else { Node::Cell(spot.row, spot.question) };
        let place = (spot.question * 1_009 + self.rows[spot.row].position) as u64;
        let entropy = self.circumstances.report.seed() ^ salt.rotate_left(24) ^ place;
        let document = &View { filling: self, unveiled };
        let mut evaluator =
            Evaluator { document, origin, tests_rows: false, steps: self.steps.get(), entropy };
        let result = run(&mut evaluator);
        self.steps.set(evaluator.steps);
        result
    }

    /// The row of `repeat` that is `row` or holds it.
    pub(super) fn row_within(&self, mut row: usize, repeat: usize) -> Option<usize> {
        while self.rows[row].of.question != repeat {
            row = (row != 0).then_some(self.rows[row].of.row)?;
        }
        Some(row)
    }
}

struct View<'a> {
    filling: &'a Filling,
    /// The questions that are seen even if they do not apply.
    unveiled: Range<usize>,
}

impl View<'_> {
    /// A repeat gives its rows.
    fn nodes(&self, spot: Spot, pin: Option<usize>) -> Vec<Node> {
        let cell = self.filling.cell(spot);
        if !cell.relevant && !self.unveiled.contains(&spot.question) {
            Vec::new()
        } else if self.filling.entry(spot.question).kind() != Kind::Repeat {
            vec![Node::Cell(spot.row, spot.question)]
        } else if let Some(position) = pin {
            cell.counted_rows()
                .get(position.wrapping_sub(1))
                .map(|&row| Node::Row(row))
                .into_iter()
                .collect()
        } else {
            cell.counted_rows().iter().map(|&row| Node::Row(row)).collect()
        }
    }

    fn rows(&self, repeat: usize, near: [Node; 2], pins: &[(usize, usize)]) -> Vec<usize> {
        let outline = &self.filling.compiled().outline;
        let is_pinned = pins.iter().any(|(pinned, _)| outline.holds(*pinned, repeat));
        let mut near_rows = near.into_iter().filter_map(row_of).filter(|_| !is_pinned);
        match near_rows.find_map(|row| self.filling.row_within(row, repeat)) {
            Some(row) => vec![row],
            None if repeat == ROOT => vec![0],
            None => self.question(repeat, near, pins).into_iter().filter_map(row_of).collect(),
        }
    }

    fn inside(&self, row: usize, parent: usize, name: Option<&str>) -> Vec<Node> {
        let outline = &self.filling.compiled().outline;
        let named = name.map(|name| outline.child(parent, name));
        let children =
            named.as_ref().map_or(&outline.entries[parent].children[..], Option::as_slice);
        children.iter().flat_map(|&question| self.nodes(Spot { row, question }, None)).collect()
    }
}

fn row_of(node: Node) -> Option<usize> {
    if let Node::Row(row) | Node::Cell(row, _) = node { Some(row) } else { None }
}

impl Document for View<'_> {
    fn name(&self, node: Node) -> &str {
        match node {
            Node::Row(row) => &self.filling.entry(self.filling.rows[row].of.question).question.name,
            Node::Cell(_, question) => &self.filling.entry(question).question.name,
            Node::Field(table, _, column) => {
                &self.filling.compiled().tables[table].1.columns[column]
            }
            Node::Table(_) => "root",
            Node::Item(..) => "item",
            Node::Top | Node::Instance(_) => "",
        }
    }

    fn text(&self, node: Node) -> Option<&str> {
        match node {
            Node::Cell(row, question) if !self.filling.entry(question).kind().holds_questions() => {
                Some(self.filling.answer(Spot { row, question }).map_or("", |answer| &answer.text))
            }
            Node::Field(table, row, column) => {
                Some(self.filling.compiled().tables[table].1.cell(row, column))
            }
            _ => None,
        }
    }

    fn is_number(&self, node: Node) -> bool {
        let Node::Cell(row, question) = node else { return false };
        self.filling.answer(Spot { row, question }).is_some_and(|answer| answer.value.is_number())
    }

    fn parent(&self, node: Node) -> Option<Node> {
        let above = |Spot { row, question }| {
            let entry = self.filling.entry(question);
            if entry.parent == entry.repeat {
                Node::Row(row)
            } else {
                Node::Cell(row, entry.parent)
            }
        };
        Some(match node {
            Node::Top | Node::Instance(_) => return None,
            Node::Row(0) => Node::Top,
            Node::Row(row) => above(self.filling.rows[row].of),
            Node::Cell(row, question) => above(Spot { row, question }),
            Node::Table(table) => Node::Instance(table),
            Node::Item(table, _) => Node::Table(table),
            Node::Field(table, row, _) => Node::Item(table, row),
        })
    }

    fn children(&self, node: Node, name: Option<&str>) -> Vec<Node> {
        let table = |index: usize| &self.filling.compiled().tables[index].1;
        match (node, name) {
            // The root's name differs from tool to tool.
            (Node::Top, _) => vec![Node::Row(0)],
            (Node::Row(row), _) => self.inside(row, self.filling.rows[row].of.question, name),
            (Node::Cell(row, group), _) if self.filling.entry(group).kind() == Kind::Group => {
                self.inside(row, group, name)
            }
            (Node::Instance(at), None | Some("root")) => vec![Node::Table(at)],
            (Node::Table(at), None | Some("item")) => {
                (0..table(at).rows.len()).map(|row| Node::Item(at, row)).collect()
            }
            (Node::Item(at, row), None) => {
                (0..table(at).columns.len()).map(|c| Node::Field(at, row, c)).collect()
            }
            (Node::Item(at, row), Some(name)) => {
                let translated = || {
                    let languages =
                        self.filling.compiled().languages(self.filling.language.as_deref());
                    table(at).translations_of(name, languages).first().copied()
                };
                table(at)
                    .column(name)
                    .or_else(translated)
                    .map(|c| Node::Field(at, row, c))
                    .into_iter()
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn position(&self, node: Node) -> usize {
        match node {
            Node::Row(row) | Node::Cell(row, _) => self.filling.rows[row].position,
            Node::Item(_, row) | Node::Field(_, row, _) => row + 1,
            _ => 1,
        }
    }

    fn question(&self, question: usize, near: [Node; 2], pins: &[(usize, usize)]) -> Vec<Node> {
        let pin =
            pins.iter().find(|(repeat, _)| *repeat == question).map(|(_, position)| *position);
        match self.filling.entry(question).repeat {
            _ if question == ROOT => Vec::new(),
            ROOT => self.nodes(Spot { row: 0, question }, pin),
            repeat => {
                let rows = self.rows(repeat, near, pins).into_iter();
                rows.flat_map(|row| self.nodes(Spot { row, question }, pin)).collect()
            }
        }
    }

    fn table(&self, name: &str) -> Option<usize> {
        find_table(&self.filling.compiled().tables, name)
    }

    fn choice_label(&self, question: usize, near: Node, choice: &str) -> String {
        let row = self.rows(self.filling.entry(question).repeat, [near; 2], &[]).first().copied();
        let filtered =
            row.and_then(|row| self.filling.filtered_label(Spot { row, question }, choice));
        filtered.unwrap_or_else(|| {
            self.filling.form.choice_label(question, choice, self.filling.language.as_deref())
        })
    }

    /// From the last row, if it is in a repeat.
    fn last_saved(&self, question: usize) -> String {
        fn saved(filling: &Filling, question: usize) -> Option<&Value> {
            let entry = filling.entry(question);
            match entry.repeat {
                ROOT => filling.circumstances.last_saved.get(&entry.key),
                repeat => saved(filling, repeat)?.as_array()?.last()?.get(&entry.key),
            }
        }
        let asked = &self.filling.entry(question).question;
        let answer = saved(self.filling, question).and_then(|value| asked.read(value).ok()?);
        answer.map(|answer| answer.text).unwrap_or_default()
    }

    fn property(&self, name: &str) -> String {
        let filling = self.filling;
        match name.to_ascii_lowercase().as_str() {
            "deviceid" => filling.circumstances.device.clone(),
            "username" | "name" => filling.circumstances.user.clone(),
            "instanceid" => format!("uuid:{}", filling.circumstances.report),
            "version" => filling.form.definition().version.clone().unwrap_or_default(),
            _ => String::new(),
        }
    }

    fn now(&self) -> &Moment {
        &self.filling.circumstances.now
    }
}
