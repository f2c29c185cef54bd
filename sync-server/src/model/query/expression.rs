//! The typed query that ArcGIS's `where`, OGC's filters and the EOC's filters all become. The store
//! lowers it to SQL, and `evaluate.rs` works out on one feature what SQL cannot.

use serde_json::Value;

use crate::model::collection::Type;

/// A day, in the milliseconds that times are counted in.
pub(crate) const DAY: f64 = 86_400_000.0;

/// Where a field's value comes from.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Attribute {
    /// The number of its site, which is its object id.
    Site,
    Report,
    Eei,
    Status,
    CountyFips,
    /// The names that the incident's boundaries give to its county's code.
    County,
    State,
    Usng,
    Source,
    Review,
    Conflict,
    ObservedAt,
    UpdatedAt,
    PhotoCount,
    Accuracy,
    ClockCorrected,
    Damage,
    Loss,
    /// The loss that was given, or else the estimate from value.
    EstimatedLoss,
    Longitude,
    Latitude,
    /// One of an EEI's attributes or a form's answers, by name.
    Property(String),
    /// It is worked out when the feature is read, and stored nowhere.
    Computed,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Field {
    pub(crate) attribute: Attribute,
    pub(crate) kind: Type,
    /// Its place among a feature's values.
    pub(crate) index: usize,
}

/// A value, which is null wherever SQL would give NULL. Flags are 0 or 1.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Term {
    Field(Field),
    Constant(Value, Type),
    /// The arguments already have the types that the function takes.
    Call(Function, Vec<Term>, Type),
    /// The term of the first test that holds, or else the last.
    Case(Vec<(Test, Term)>, Box<Term>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Function {
    Add,
    Subtract,
    Multiply,
    /// It keeps fractions, and gives null for a division by zero.
    Divide,
    Remainder,
    Power,
    Abs,
    Floor,
    Ceiling,
    /// These two take a number, and how many decimals to keep.
    Round,
    Truncate,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Coalesce,
    Upper,
    Lower,
    Length,
    Concat,
    /// Of the first argument in the second, from 1.
    Position,
    Substring,
    /// The second argument has the characters to take off.
    Trim {
        start: bool,
        end: bool,
    },
    /// In UTC.
    Extract(TimePart),
    /// To the call's own type.
    Cast,
}

sizeup_shared::words! {
    pub(crate) enum TimePart {
        Year = "YEAR",
        Month = "MONTH",
        Day = "DAY",
        Hour = "HOUR",
        Minute = "MINUTE",
        Second = "SECOND",
    }
}

sizeup_shared::words! {
    pub(crate) enum Comparison {
        Equal = "=",
        Unequal = "<>",
        Less = "<",
        AtMost = "<=",
        Greater = ">",
        AtLeast = ">=",
    }
}

/// One part of a pattern, whose letters are in lower case and match in any.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Wildcard {
    Any,
    One,
    Letter(char),
}

impl Wildcard {
    /// Reads a pattern as `LIKE` has it.
    pub(crate) fn pattern(text: &str, escape: Option<char>) -> Vec<Self> {
        let (mut parts, mut is_escaped) = (Vec::new(), false);
        for letter in text.chars() {
            match (std::mem::take(&mut is_escaped), letter) {
                (false, _) if Some(letter) == escape => is_escaped = true,
                (false, '%') => parts.push(Self::Any),
                (false, '_') => parts.push(Self::One),
                _ => parts.extend(letter.to_lowercase().map(Self::Letter)),
            }
        }
        parts
    }
}

/// True, false or unknown, as in SQL. Terms that are compared are both text, or neither is.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Test {
    Compare(Term, Comparison, Term),
    In(Term, Vec<Value>),
    Like(Term, Vec<Wildcard>),
    IsNull(Term),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

impl Term {
    /// A field that only the store will read.
    pub(crate) fn stored(attribute: Attribute, kind: Type) -> Self {
        Self::Field(Field { attribute, kind, index: usize::MAX })
    }

    pub(crate) fn number(number: f64) -> Self {
        Self::Constant(number.into(), Type::Decimal)
    }

    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Constant(text.into().into(), Type::Text)
    }

    /// A call of constants is worked out at once.
    pub(crate) fn call(function: Function, arguments: Vec<Self>, kind: Type) -> Self {
        let is_constant = arguments.iter().all(|argument| matches!(argument, Self::Constant(..)));
        let call = Self::Call(function, arguments, kind);
        if is_constant { Self::Constant(call.value(&[]), kind) } else { call }
    }

    pub(crate) fn kind(&self) -> Type {
        match self {
            Self::Field(Field { kind, .. }) | Self::Constant(_, kind) | Self::Call(.., kind) => {
                *kind
            }
            Self::Case(_, otherwise) => otherwise.kind(),
        }
    }

    pub(crate) fn cast(self, kind: Type) -> Self {
        if self.kind() == kind { self } else { Self::call(Function::Cast, vec![self], kind) }
    }

    /// How many terms it is made of. Long text within it counts as many.
    pub(crate) fn size(&self) -> usize {
        1 + match self {
            Self::Field(_) | Self::Constant(..) => 0,
            Self::Call(_, arguments, _) => arguments.iter().map(Self::size_within).sum(),
            Self::Case(ways, otherwise) => {
                otherwise.size_within()
                    + ways
                        .iter()
                        .map(|(test, term)| test.size() + term.size_within())
                        .sum::<usize>()
            }
        }
    }

    fn size_within(&self) -> usize {
        match self {
            Self::Constant(Value::String(text), _) => 1 + text.len() / 4,
            other => other.size(),
        }
    }

    pub(crate) fn attribute(&self) -> Option<&Attribute> {
        if let Self::Field(field) = self { Some(&field.attribute) } else { None }
    }

    /// Whether every field that it reads is one that `allows` lets through.
    pub(crate) fn reads_only(&self, allows: &impl Fn(&Attribute) -> bool) -> bool {
        match self {
            Self::Field(field) => allows(&field.attribute),
            Self::Constant(..) => true,
            Self::Call(_, arguments, _) => arguments.iter().all(|own| own.reads_only(allows)),
            Self::Case(ways, otherwise) => {
                ways.iter().all(|(test, term)| test.reads_only(allows) && term.reads_only(allows))
                    && otherwise.reads_only(allows)
            }
        }
    }
}

impl Test {
    /// Text is read as a time or a number when it is compared with one.
    pub(crate) fn compare(left: Term, comparison: Comparison, right: Term) -> Self {
        let like = |term: Term, other| match (term.kind(), other) {
            (Type::Text, Type::Time) => term.cast(Type::Time),
            (Type::Text, Type::Integer | Type::Decimal | Type::Flag) => term.cast(Type::Decimal),
            _ => term,
        };
        let kinds = (left.kind(), right.kind());
        Self::Compare(like(left, kinds.1), comparison, like(right, kinds.0))
    }

    pub(crate) fn negated(self, is_negated: bool) -> Self {
        if is_negated { Self::Not(self.into()) } else { self }
    }

    fn size(&self) -> usize {
        match self {
            Self::Compare(left, _, right) => left.size() + right.size(),
            Self::In(term, values) => term.size() + values.len(),
            Self::Like(term, _) | Self::IsNull(term) => term.size(),
            Self::Not(test) => test.size(),
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum(),
        }
    }

    /// Tests that all hold exactly when this one does.
    pub(crate) fn parts(self) -> Vec<Self> {
        match self {
            Self::All(parts) => parts.into_iter().flat_map(Self::parts).collect(),
            other => vec![other],
        }
    }

    /// Whether every field that it reads is one that `allows` lets through.
    pub(crate) fn reads_only(&self, allows: &impl Fn(&Attribute) -> bool) -> bool {
        match self {
            Self::Compare(left, _, right) => left.reads_only(allows) && right.reads_only(allows),
            Self::In(term, _) | Self::Like(term, _) | Self::IsNull(term) => term.reads_only(allows),
            Self::Not(test) => test.reads_only(allows),
            Self::All(parts) | Self::Any(parts) => parts.iter().all(|own| own.reads_only(allows)),
        }
    }
}
