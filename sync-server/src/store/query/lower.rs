//! Turns a query's terms and tests into SQL, with every value a parameter.
//!
//! It takes only what both engines work out exactly as `model/query/evaluate.rs` does. For anything
//! else it gives `None`, and the reader then tests each feature itself.

use std::collections::BTreeSet;

use serde_json::Value;

use super::columns::{Column, PRIVATE_PROPERTIES, PROPERTIES, Source};
use crate::{
    model::{
        collection::Type,
        error::StoreError,
        query::{Attribute, Comparison, Field, Function, Sight, Term, Test, TimePart, Wildcard},
    },
    store::{Result, conditions::Conditions, connection::Dialect},
};

/// Some terms repeat their arguments, so nesting could else make SQL of any length.
const LONGEST_TERM: usize = 20_000;
/// Well within what both engines allow in one statement.
const MOST_VALUES: usize = 10_000;
const LONGEST_PATTERN: usize = 1_000;

pub(super) struct Lowering<'a> {
    pub(super) all: &'a mut Conditions,
    pub(super) dialect: Dialect,
    sight: Sight,
    /// The columns that have been read from the subquery `x`, or `None` to read the tables themselves.
    pub(super) used: Option<BTreeSet<Column>>,
}

pub(super) fn cannot_lower() -> StoreError {
    StoreError::Database("a query has a part that SQL cannot work out".into())
}

impl Conditions {
    /// Adds tests of `features f` and `reports r`.
    pub(in crate::store) fn and_tests(
        &mut self,
        dialect: Dialect,
        sight: Sight,
        tests: &[Test],
    ) -> Result<()> {
        for test in tests {
            let sql = Lowering { all: self, dialect, sight, used: None }
                .test(test)
                .ok_or_else(cannot_lower)?;
            self.sql += &format!(" AND {sql}");
        }
        Ok(())
    }
}

fn real(sql: impl std::fmt::Display) -> String {
    format!("CAST({sql} AS DOUBLE PRECISION)")
}

/// SQL changes the case of other letters differently on each engine.
fn is_ascii(term: &Term) -> bool {
    use Attribute as A;
    matches!(
        term.attribute(),
        Some(
            A::Status
                | A::Damage
                | A::Source
                | A::Review
                | A::Eei
                | A::CountyFips
                | A::Usng
                | A::Report
        )
    )
}

impl<'a> Lowering<'a> {
    pub(super) fn new(all: &'a mut Conditions, dialect: Dialect, sight: Sight) -> Self {
        Self { all, dialect, sight, used: Some(BTreeSet::new()) }
    }

    pub(super) fn column(&mut self, column: Column) -> String {
        match &mut self.used {
            Some(used) => {
                used.insert(column);
                format!("x.{}", column.name)
            }
            None => column.read_from(Source::Tables),
        }
    }

    /// Text is then in the order of its bytes, and has no case beyond ASCII.
    pub(super) fn bytewise(&self, sql: String, kind: Type) -> String {
        if kind == Type::Text && self.dialect == Dialect::Postgres {
            format!("({sql} COLLATE \"C\")")
        } else {
            sql
        }
    }

    pub(super) fn test(&mut self, test: &Test) -> Option<String> {
        let sql = match test {
            Test::Compare(left, comparison, right) => {
                let whole = if let Term::Constant(value, _) = right {
                    self.whole(left, std::slice::from_ref(value))
                } else {
                    None
                };
                let (ours, theirs) = match whole {
                    Some(both) => both,
                    None => (self.term(left)?, self.term(right)?),
                };
                match comparison {
                    Comparison::Equal | Comparison::Unequal => {
                        format!("{ours} {comparison} {theirs}")
                    }
                    _ => format!("{} {comparison} {theirs}", self.bytewise(ours, left.kind())),
                }
            }
            Test::In(_, values) if values.is_empty() => "1 = 0".to_owned(),
            Test::In(term, values) => {
                let (term, list) = match self.whole(term, values) {
                    Some(both) => both,
                    None => {
                        let list = Vec::from_iter(
                            values.iter().map(|own| self.constant(own, term.kind())),
                        );
                        (self.term(term)?, list.join(", "))
                    }
                };
                format!("{term} IN ({list})")
            }
            Test::Like(term, pattern) => {
                let pattern = self.all.place(like_pattern(pattern)?);
                let term = self.term(term)?;
                format!(
                    "LOWER({}) LIKE CAST({pattern} AS TEXT) ESCAPE '!'",
                    self.bytewise(term, Type::Text)
                )
            }
            Test::IsNull(term) => format!("{} IS NULL", self.term(term)?),
            Test::Not(test) => format!("NOT {}", self.test(test)?),
            Test::All(parts) => self.joined(parts, " AND ", "1 = 1")?,
            Test::Any(parts) => self.joined(parts, " OR ", "1 = 0")?,
        };
        (self.all.count() <= MOST_VALUES).then(|| format!("({sql})"))
    }

    pub(super) fn joined(&mut self, parts: &[Test], word: &str, if_none: &str) -> Option<String> {
        let parts = parts.iter().map(|part| self.test(part)).collect::<Option<Vec<_>>>()?;
        Some(if parts.is_empty() { if_none.to_owned() } else { parts.join(word) })
    }

    /// A column of whole numbers and a list of such values, left whole so that an index can serve.
    fn whole(&mut self, term: &Term, values: &[Value]) -> Option<(String, String)> {
        let attribute =
            term.attribute().filter(|_| matches!(term.kind(), Type::Integer | Type::Time))?;
        let column = Column::of(attribute)?;
        let whole =
            |value: &Value| value.as_f64().filter(|own| own.fract() == 0.0 && own.abs() < 9e15);
        let numbers = values.iter().map(whole).collect::<Option<Vec<_>>>()?;
        let list = numbers
            .into_iter()
            .map(|own| format!("CAST({} AS BIGINT)", self.all.place(own as i64)));
        let list = Vec::from_iter(list).join(", ");
        Some((self.column(column), list))
    }

    /// Its SQL gives text or a double.
    pub(super) fn term(&mut self, term: &Term) -> Option<String> {
        let sql = match term {
            Term::Constant(value, kind) => self.constant(value, *kind),
            Term::Field(Field { attribute: Attribute::Property(name), kind, .. }) => {
                self.property(name, *kind)?
            }
            Term::Field(Field { attribute, kind, .. }) => {
                match (self.column(Column::of(attribute)?), kind) {
                    (cents, _)
                        if matches!(attribute, Attribute::Loss | Attribute::EstimatedLoss) =>
                    {
                        format!("({} / 100)", real(cents))
                    }
                    (text, Type::Text) => text,
                    (number, _) => real(number),
                }
            }
            Term::Call(function, arguments, kind) => self.call(*function, arguments, *kind)?,
            Term::Case(ways, otherwise) => {
                let ways = ways.iter().map(|(test, term)| {
                    Some(format!("WHEN {} THEN {} ", self.test(test)?, self.term(term)?))
                });
                let ways = ways.collect::<Option<String>>()?;
                format!("(CASE {ways}ELSE {} END)", self.term(otherwise)?)
            }
        };
        (sql.len() <= LONGEST_TERM).then_some(sql)
    }

    fn constant(&mut self, value: &Value, kind: Type) -> String {
        match kind {
            Type::Text => format!("CAST({} AS TEXT)", self.all.place(value.as_str())),
            _ => real(self.all.place(value.as_f64())),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Term], kind: Type) -> Option<String> {
        let all = arguments.iter().map(|own| self.term(own)).collect::<Option<Vec<_>>>()?;
        let first = arguments.first()?;
        Some(match (function, &all[..]) {
            (Function::Add, [a, b]) => format!("({a} + {b})"),
            (Function::Subtract, [a, b]) => format!("({a} - {b})"),
            (Function::Multiply, [a, b]) => format!("({a} * {b})"),
            (Function::Divide, [a, b]) => format!("({a} / NULLIF({b}, 0))"),
            (Function::Abs, [a]) => format!("ABS({a})"),
            (Function::Floor, [a]) => self.floor(a),
            (Function::Ceiling, [a]) => format!("(0 - {})", self.floor(&format!("(0 - {a})"))),
            (Function::Coalesce, [_, _, ..]) => format!("COALESCE({})", all.join(", ")),
            (Function::Upper, [a]) if is_ascii(first) => {
                format!("UPPER({})", self.bytewise(a.clone(), kind))
            }
            (Function::Lower, [a]) if is_ascii(first) => {
                format!("LOWER({})", self.bytewise(a.clone(), kind))
            }
            (Function::Length, [a]) => real(format!("LENGTH({a})")),
            (Function::Concat, [a, b]) => format!("({a} || {b})"),
            (Function::Extract(part), [a]) => self.extract(part, a),
            (Function::Cast, [a]) => match (first.kind(), kind, self.dialect) {
                (Type::Text, ..) | (_, Type::Text, _) => return None,
                (_, Type::Integer, Dialect::Sqlite) => real(format!("CAST({a} AS INTEGER)")),
                (_, Type::Integer, Dialect::Postgres) => format!("TRUNC({a})"),
                _ => a.clone(),
            },
            _ => return None,
        })
    }

    fn floor(&self, number: &str) -> String {
        match self.dialect {
            Dialect::Sqlite => {
                real(format!("CAST({number} AS INTEGER) - ({number} < CAST({number} AS INTEGER))"))
            }
            Dialect::Postgres => format!("FLOOR({number})"),
        }
    }

    fn extract(&self, part: TimePart, time: &str) -> String {
        let seconds = self.floor(&format!("({time} / 1000)"));
        let letter = match part {
            TimePart::Year => 'Y',
            TimePart::Month => 'm',
            TimePart::Day => 'd',
            TimePart::Hour => 'H',
            TimePart::Minute => 'M',
            TimePart::Second => 'S',
        };
        real(match self.dialect {
            Dialect::Sqlite => format!("strftime('%{letter}', {seconds}, 'unixepoch')"),
            Dialect::Postgres => {
                format!("EXTRACT({part} FROM to_timestamp({seconds}) AT TIME ZONE 'UTC')")
            }
        })
    }

    /// A time among the properties is text in any offset, which only the reader can parse.
    fn property(&mut self, name: &str, kind: Type) -> Option<String> {
        if kind == Type::Time || name.contains(['"', '\\']) || name.contains(char::is_control) {
            return None;
        }
        let key = match self.dialect {
            Dialect::Sqlite => self.all.place(format!("$.\"{name}\"")),
            Dialect::Postgres => format!("CAST({} AS TEXT)", self.all.place(name)),
        };
        let (dialect, sight) = (self.dialect, self.sight);
        let mut of = |column| member(dialect, &self.column(column), &key, kind);
        match sight {
            Sight::Nobodys => Some(of(PROPERTIES)),
            Sight::Everybodys => {
                Some(format!("COALESCE({}, {})", of(PROPERTIES), of(PRIVATE_PROPERTIES)))
            }
            Sight::Own => None,
        }
    }
}

/// One member of a JSON object. As text, a number has no `.0`, and a flag is 0 or 1.
fn member(dialect: Dialect, object: &str, key: &str, kind: Type) -> String {
    // Each gives the member's JSON, and the text in it if it is a string.
    let (json, string) = match dialect {
        Dialect::Sqlite => (format!("({object} -> {key})"), format!("({object} ->> {key})")),
        Dialect::Postgres => {
            // PostgreSQL refuses a whole object that has a NUL anywhere in it.
            let object = format!(r"CAST(REPLACE({object}, E'\\u0000', E'\\ufffd') AS JSON)");
            (format!("CAST({object} -> {key} AS TEXT)"), format!("({object} ->> {key})"))
        }
    };
    let first = format!("SUBSTR({json}, 1, 1)");
    if kind == Type::Text {
        format!(
            "(CASE {first} WHEN '\"' THEN {string} WHEN 'n' THEN NULL WHEN 't' THEN '1' WHEN 'f' THEN '0'
              ELSE REPLACE(REPLACE({json} || '\t', '.0\t', ''), '\t', '') END)"
        )
    } else {
        format!(
            "(CASE {first} WHEN 'n' THEN NULL WHEN '\"' THEN NULL WHEN '[' THEN NULL WHEN '{{' THEN NULL
              WHEN 't' THEN {} WHEN 'f' THEN {} ELSE {} END)",
            real(1), real(0), real(string)
        )
    }
}

fn like_pattern(pattern: &[Wildcard]) -> Option<String> {
    let each = pattern.iter().map(|part| match *part {
        Wildcard::Any => Some("%".to_owned()),
        Wildcard::One => Some("_".to_owned()),
        Wildcard::Letter(own @ ('%' | '_' | '!')) => Some(format!("!{own}")),
        Wildcard::Letter(own) => own.is_ascii().then(|| own.to_string()),
    });
    each.collect::<Option<String>>().filter(|pattern| pattern.len() <= LONGEST_PATTERN)
}
