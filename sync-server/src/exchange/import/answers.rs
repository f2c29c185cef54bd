//! Cells as answers. What cannot be read is kept as it is, and then fails its form.

use jiff::tz::TimeZone;
use serde_json::{Value, json};
use sizeup_shared::form::Kind;

use super::{
    Options,
    choices::{Choices, is_ticked},
    dates::{self, Clock, DateOrder},
    numbers::Decimal,
    places,
    source::{Line, Source},
    targets::Target,
    tools, zones,
};
use crate::formats::units::{Measure, Unit};

/// What people and programs write for nothing.
pub(crate) fn is_blank(cell: &str) -> bool {
    ["", "-", "--", "–", "—", "n/a", "na", "#n/a", "null", "nan", "none", "<null>", "\\n"]
        .iter()
        .any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// What holds for all the columns of a table.
pub(super) struct Context<'a> {
    pub(super) source: &'a Source,
    /// The incident's.
    pub(super) zone: &'a TimeZone,
    pub(super) options: &'a Options,
    /// What the table's numbers show.
    pub(super) decimal: Option<Decimal>,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        source: &'a Source,
        targets: &[Target],
        zone: &'a TimeZone,
        options: &'a Options,
    ) -> Self {
        let numeric = targets.iter().filter(|target| target.is_number()).flat_map(|own| {
            let coordinates = own.parts.iter().map(|(_, column)| *column);
            own.column.into_iter().chain(coordinates)
        });
        let cells = numeric.flat_map(|column| source.column(column)).map(|(_, cell)| cell);
        Self { source, zone, options, decimal: Decimal::shown_by(cells) }
    }
}

/// Reads one question's column.
pub(super) struct Reading {
    pub(super) target: Target,
    pub(super) heading: String,
    decimal: Decimal,
    /// What its heading says.
    unit: Unit,
    order: DateOrder,
    pub(super) zone: TimeZone,
    choices: Choices,
}

impl Reading {
    /// Anything that has to be guessed goes in `notes`.
    pub(super) fn new(
        target: &Target,
        context: &Context<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let Context { source, options, .. } = context;
        let heading = target.first_column().map(|column| &source.columns[column]);
        // A heading that is the question's own label is in the question's own unit.
        let unit = heading
            .filter(|own| !own.ends_with(&target.label))
            .map(|heading| Unit::of_heading(heading, target.is_money()));
        let mut reading = Self {
            heading: heading.unwrap_or(&target.name).clone(),
            decimal: Decimal::Point,
            unit: unit.unwrap_or_default(),
            order: options.dates.unwrap_or(DateOrder::MonthFirst),
            zone: context.zone.clone(),
            choices: Choices::new(target, &options.values),
            target: target.clone(),
        };
        let cells = target.column.into_iter().flat_map(|column| source.column(column));
        let cells = Vec::from_iter(cells.map(|(_, cell)| cell));
        match target.kind {
            _ if target.is_number() && target.is_question => {
                reading.study_numbers(&cells, context, notes)
            }
            Kind::Date | Kind::DateTime | Kind::Start | Kind::End | Kind::Today => {
                reading.study_dates(&cells, context, notes)?;
            }
            Kind::SelectOne => {
                let is_labelled =
                    tools::is_kobo(source) && reading.heading.ends_with(&target.label);
                let doubt = reading.choices.settle_clashes(&cells, is_labelled);
                let heading = &reading.heading;
                notes.extend(doubt.map(|cell| format!("In {heading}, {cell} is one choice's name and another's label, and was read as the name.")));
            }
            _ => {}
        }
        Ok(reading)
    }

    fn study_numbers(&mut self, cells: &[&str], context: &Context<'_>, notes: &mut Vec<String>) {
        let (heading, is_money) = (self.heading.clone(), self.target.is_money());
        let has_dollars = cells.iter().any(|cell| cell.contains('$'));
        let bare = Vec::from_iter(cells.iter().map(|cell| Unit::of_cell(cell, is_money).0));
        let shown = Decimal::shown_by(bare.iter().map(String::as_str));
        let shown = shown.or(context.decimal.filter(|_| !has_dollars));
        self.decimal = shown.unwrap_or(Decimal::Point);
        // Dollars are written the US way.
        let doubtful =
            bare.iter().find(|cell| shown.is_none() && !has_dollars && Decimal::is_ambiguous(cell));
        if let Some((cell, number)) =
            doubtful.and_then(|cell| Some((cell, Decimal::Point.read(cell)?)))
        {
            notes.push(format!(
                "In {heading}, {cell} is ambiguous, and was read with a decimal point, as {number}."
            ));
        }
        if let Some(title) =
            context.source.scale.as_ref().filter(|_| is_money && self.unit.size.is_none())
        {
            self.unit.size = Unit::of_heading(title, true).size;
        }
        if let Some(factor) = self.unit.factor_to(self.target.unit).ok().filter(|own| *own != 1.0) {
            let (name, factor) = (&self.target.name, rounded(factor));
            notes.push(format!("{heading} is in another unit than {name}, so its numbers were multiplied by {factor}."));
        }
        let amounts =
            cells.iter().filter_map(|cell| self.number(cell).ok()?).filter(|own| *own != 0.0);
        let most =
            amounts.reduce(f64::max).filter(|most| is_money && !has_dollars && *most < 1_000.0);
        notes.extend(most.map(|most| {
            format!("No amount in {heading} is over ${most}. If they are thousands or per cent, say so in its heading.")
        }));
    }

    fn study_dates(
        &mut self,
        cells: &[&str],
        context: &Context<'_>,
        notes: &mut Vec<String>,
    ) -> Result<(), String> {
        let heading = &self.heading;
        if context.options.dates.is_none() {
            let (order, guessed) = dates::order(cells.iter().copied()).map_err(|(a, b)| {
                format!("in {heading}, {a} has its month first and {b} its day first; choose with --dates mdy or dmy")
            })?;
            let (first, other) = match order {
                DateOrder::MonthFirst => ("month", DateOrder::DayFirst),
                DateOrder::DayFirst => ("day", DateOrder::MonthFirst),
            };
            notes.extend(guessed.map(|cell| {
                format!("In {heading}, {cell} is ambiguous between day and month, and was read {first} first. If that is wrong, import again with --dates {other}.")
            }));
            self.order = order;
        }
        let lacks_zone =
            cells.iter().filter_map(|cell| self.clock(cell)).any(|clock| !clock.has_zone());
        if let Some(zone) = zones::in_heading(heading) {
            self.zone = zone;
        } else if lacks_zone && tools::is_in_utc(context.source, heading) {
            self.zone = TimeZone::UTC;
            notes.push(format!(
                "Times in {heading} were read as UTC, in which that tool exports them."
            ));
        } else if lacks_zone && self.zone == TimeZone::UTC {
            notes.push(format!("Times in {heading} have no zone, and were read as UTC. The incident's settings can give another."));
        }
        Ok(())
    }

    pub(super) fn cell<'c>(&'c self, line: &'c Line) -> &'c str {
        let cell = self.choices.meant(self.target.column.map_or("", |column| &line.cells[column]));
        if cell.is_empty() { self.target.fixed.as_deref().unwrap_or_default() } else { cell }
    }

    pub(super) fn clock(&self, cell: &str) -> Option<Clock> {
        dates::read(cell, self.order)
    }

    /// Whether a cell of a question with one choice names none of them.
    pub(super) fn is_unmatched(&self, cell: &str) -> bool {
        self.target.kind == Kind::SelectOne
            && !self.choices.is_empty()
            && !is_blank(cell)
            && self.choices.one(cell).is_none()
    }

    /// An error says why a cell is left out of a row that counts all the same.
    pub(super) fn answer(&self, line: &Line) -> Result<Option<Value>, String> {
        let cell = self.cell(line);
        // The apostrophe that keeps a spreadsheet from running it.
        let cell = cell
            .strip_prefix('\'')
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .unwrap_or(cell);
        let read = match self.target.kind {
            Kind::SelectMultiple if self.has_parts(line) => return Ok(self.ticked(line, cell)),
            kind if kind.is_location() && is_blank(cell) && self.has_parts(line) => {
                Some(self.point(line))
            }
            _ if cell.is_empty() => return Ok(None),
            Kind::Text | Kind::Barcode | Kind::Hidden | Kind::Calculate => None,
            Kind::SelectOne if self.choices.one(cell).is_some() => {
                self.choices.one(cell).map(Value::from)
            }
            Kind::SelectMultiple | Kind::Rank
                if !is_blank(cell) || self.choices.one(cell).is_some() =>
            {
                Some(self.choices.several(cell).into())
            }
            _ if is_blank(cell) => return Ok(None),
            _ if self.target.is_money()
                && self.target.column.is_some_and(|own| line.merged.contains(&own)) =>
            {
                return Err(format!("{cell} is merged with the row above, and counts only there"));
            }
            Kind::Integer | Kind::Decimal | Kind::Range => self.number(cell)?.map(Value::from),
            Kind::Date | Kind::Today => self.clock(cell).map(|clock| json!(clock.date)),
            Kind::DateTime | Kind::Start | Kind::End => self
                .clock(cell)
                .and_then(|clock| clock.moment(&self.zone))
                .map(|moment| json!(moment)),
            Kind::Time => {
                dates::time(cell).filter(|(_, zone)| zone.is_none()).map(|(time, _)| json!(time))
            }
            Kind::Geopoint | Kind::StartGeopoint => places::point_answer(cell),
            kind if kind.is_location() && cell.contains('(') => {
                places::of_text(cell).ok().flatten().map(|shape| json!(shape))
            }
            _ => None,
        };
        Ok(Some(read.unwrap_or_else(|| cell.into())))
    }

    /// In the question's own unit. `None` if it is no number.
    fn number(&self, cell: &str) -> Result<Option<f64>, String> {
        let (digits, own) = Unit::of_cell(cell, self.target.is_money());
        let Some(number) = self.decimal.read_any(&digits) else { return Ok(None) };
        let wanted = self.target.unit;
        if own.measure == Some(Measure::Length) && wanted.measure.is_none() && own != self.unit {
            return Err(format!("{cell} is left out, since the question names no unit"));
        }
        match own.or(self.unit).factor_to(wanted) {
            Ok(1.0) => Ok(Some(number)),
            Ok(factor) if self.target.kind == Kind::Integer => Ok(Some((number * factor).round())),
            Ok(factor) => Ok(Some(rounded(number * factor))),
            Err(measure) => {
                let wanted = wanted.measure.map_or("", Measure::describe);
                Err(format!("{cell} is {} and not {wanted}, so it is left out", measure.describe()))
            }
        }
    }

    fn has_parts(&self, line: &Line) -> bool {
        self.target.parts.iter().any(|(_, column)| !is_blank(&line.cells[*column]))
    }

    /// The choices whose own columns are ticked, and any others that the question's cell names.
    fn ticked(&self, line: &Line, cell: &str) -> Option<Value> {
        let parts = &self.target.parts;
        let ticked =
            parts.iter().filter(|(_, column)| is_ticked(&line.cells[*column]) == Some(true));
        let mut names = Vec::from_iter(ticked.map(|(name, _)| name.as_str()));
        if parts.len() < self.target.choices.len() && !is_blank(cell) {
            let named = self.choices.several(cell).into_iter();
            names.extend(named.filter(|name| parts.iter().all(|(own, _)| own != name)));
        }
        (!names.is_empty()).then(|| names.into())
    }

    fn point(&self, line: &Line) -> Value {
        let numbers = ["latitude", "longitude", "altitude", "accuracy"].map(|name| {
            let part = self.target.parts.iter().find(|(own, _)| own == name);
            part.map(|(_, column)| line.cells[*column].replace(',', "."))
                .filter(|cell| !is_blank(cell))
        });
        let [latitude, longitude, altitude, accuracy] = numbers.each_ref().map(Option::as_deref);
        let text = [
            latitude.unwrap_or("?"),
            longitude.unwrap_or("?"),
            altitude.unwrap_or("0"),
            accuracy.unwrap_or("0"),
        ];
        let text = text.join(" ");
        places::point_answer(&text).unwrap_or(text.into())
    }
}

/// Without the last digits that converting leaves.
fn rounded(number: f64) -> f64 {
    (number * 1e6).round() / 1e6
}
