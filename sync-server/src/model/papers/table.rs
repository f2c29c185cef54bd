//! A paper's tables. Its page and its workbook are both drawn from these, and so agree.

use sizeup_shared::{ReportId, form::Rating};

use crate::formats::display;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cell {
    Blank,
    Text(String),
    /// The name of a site, with the report that stands for it.
    Site(String, ReportId),
    Rating(Rating),
    Count(i64),
    /// In cents.
    Money(i64),
    Percent(i64),
}

impl Cell {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub(super) fn count(number: Option<i64>) -> Self {
        number.map_or(Self::Blank, Self::Count)
    }

    pub(super) fn money(cents: Option<i64>) -> Self {
        cents.map_or(Self::Blank, Self::Money)
    }

    /// Rounded down, so that it never seems to reach a threshold that it misses.
    pub(super) fn percent(percent: Option<f64>) -> Self {
        percent.map_or(Self::Blank, |own| Self::Percent(own.floor() as i64))
    }

    pub(crate) fn shown(&self) -> String {
        match self {
            Self::Blank => String::new(),
            Self::Text(text) | Self::Site(text, _) => text.clone(),
            Self::Rating(rating) => rating.label().to_owned(),
            Self::Count(number) => display::count(number),
            Self::Money(cents) => display::money(cents),
            Self::Percent(percent) => format!("{}%", display::count(percent)),
        }
    }

    pub(crate) fn report(&self) -> Option<ReportId> {
        if let Self::Site(_, report) = self { Some(*report) } else { None }
    }

    pub(crate) fn symbol(&self) -> Option<&'static str> {
        if let Self::Rating(rating) = self { Some(rating.symbol()) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holds {
    Words,
    /// Numbers that would mean nothing added up.
    Numbers,
    Counts,
    Money,
}

pub(crate) struct Column {
    pub(crate) name: &'static str,
    pub(crate) holds: Holds,
}

impl Column {
    pub(crate) fn is_numeric(&self) -> bool {
        self.holds != Holds::Words
    }

    fn sum<'a>(&self, cells: impl Iterator<Item = &'a Cell>) -> Cell {
        let amounts = cells.map(|cell| match cell {
            Cell::Count(amount) | Cell::Money(amount) => *amount,
            _ => 0,
        });
        let sum = amounts.fold(0, i64::saturating_add);
        match self.holds {
            Holds::Counts => Cell::Count(sum),
            Holds::Money => Cell::Money(sum),
            Holds::Words | Holds::Numbers => Cell::Blank,
        }
    }
}

/// Some rows under a heading, which is empty if the table has no others.
pub(crate) struct Group {
    pub(crate) heading: String,
    pub(crate) rows: Vec<Vec<Cell>>,
}

pub(crate) struct Table {
    /// Short enough for a worksheet's tab.
    pub(crate) name: &'static str,
    /// What its groups are, such as streets, if it has them.
    pub(crate) grouped_by: Option<&'static str>,
    pub(crate) columns: Vec<Column>,
    pub(crate) groups: Vec<Group>,
}

impl Table {
    pub(crate) fn new(
        name: &'static str,
        columns: &[(&'static str, Holds)],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let only = (String::new(), Vec::from_iter(rows));
        Self { grouped_by: None, ..Self::grouped(name, "", columns, [only]) }
    }

    /// A group with no rows is left out.
    pub(crate) fn grouped(
        name: &'static str,
        by: &'static str,
        columns: &[(&'static str, Holds)],
        groups: impl IntoIterator<Item = (String, Vec<Vec<Cell>>)>,
    ) -> Self {
        let groups = groups.into_iter().filter(|(_, rows)| !rows.is_empty());
        Self {
            name,
            grouped_by: Some(by),
            columns: columns.iter().map(|&(name, holds)| Column { name, holds }).collect(),
            groups: groups.map(|(heading, rows)| Group { heading, rows }).collect(),
        }
    }

    fn sums(&self, label: &str, groups: &[Group]) -> Option<Vec<Cell>> {
        let rows = || groups.iter().flat_map(|group| &group.rows);
        let each = self.columns.iter().enumerate().skip(1);
        let sums = Vec::from_iter(each.map(|(at, column)| column.sum(rows().map(|row| &row[at]))));
        let has_any = sums.iter().any(|cell| *cell != Cell::Blank);
        has_any.then(|| [Cell::text(label)].into_iter().chain(sums).collect())
    }

    pub(crate) fn subtotal(&self, group: &Group) -> Option<Vec<Cell>> {
        self.grouped_by.and_then(|_| self.sums("Subtotal", std::slice::from_ref(group)))
    }

    pub(crate) fn total(&self) -> Option<Vec<Cell>> {
        self.sums("Total", &self.groups)
    }
}
