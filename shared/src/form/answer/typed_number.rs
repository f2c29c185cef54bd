//! A number as the person at a phone meant it, which depends on the phone's language.

use super::number::typed;
use crate::form::{Kind, Shown};

const CURRENCY: [&str; 4] = ["US$", "USD", "$", "€"];
/// These only ever part thousands.
const GAPS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TypedNumber {
    Is(f64),
    /// Its one separator may part thousands or decimals, as in `12,500`.
    Either {
        thousands: f64,
        decimals: f64,
    },
    Unread,
}

impl TypedNumber {
    /// `decimal_comma` is whether the phone's language writes one and a half as `1,5`.
    pub fn read(text: &str, question: &Shown, decimal_comma: bool) -> Self {
        let text = CURRENCY.iter().fold(text.to_uppercase(), |text, sign| text.replace(sign, ""));
        let text = text.trim().replace(['−', '–'], "-");
        let (whole, separator, rest) = match text.find(['.', ',']) {
            Some(at) => (&text[..at], &text[at..=at], &text[at + 1..]),
            None => (text.as_str(), "", ""),
        };
        let is_lone = !rest.contains(['.', ',']);
        let number = if whole.contains(GAPS) {
            typed(&format!("{}.{rest}0", whole.replace(GAPS, ",")))
        } else {
            typed(&text)
        };
        let Some(number) = number else { return Self::Unread };

        let lead = whole.trim_start_matches('-');
        let could_be_thousands =
            is_lone && rest.len() == 3 && (1..=3).contains(&lead.len()) && !lead.starts_with('0');
        let readings = typed(&format!("{whole}{rest}")).zip(typed(&format!("{whole}.{rest}")));
        // Cents have two digits, so more are a slip unless they are thousands.
        let is_slip = question.is_amount && is_lone && rest.len() >= 3 && !could_be_thousands;
        let Some((thousands, decimals)) = readings.filter(|_| could_be_thousands || is_slip) else {
            return Self::Is(number);
        };
        let is_decimal_mark = (separator == ",") == decimal_comma;
        match (is_decimal_mark, question.is_amount) {
            _ if is_slip => Self::Either { thousands, decimals },
            _ if question.kind == Kind::Integer => Self::Is(thousands),
            (false, true) => Self::Is(thousands),
            (true, false) => Self::Is(decimals),
            (false, false) if !decimal_comma => Self::Is(thousands),
            // No amount has three decimals, and some keypads offer only a point.
            _ => Self::Either { thousands, decimals },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{TypedNumber::*, *};

    fn read(text: &str, kind: Kind, is_amount: bool, decimal_comma: bool) -> TypedNumber {
        let mut question = Shown::default();
        (question.kind, question.is_amount) = (kind, is_amount);
        TypedNumber::read(text, &question, decimal_comma)
    }

    const SLIP: TypedNumber = Either { thousands: 12_500.0, decimals: 1.25 };
    const EITHER: TypedNumber = Either { thousands: 12_500.0, decimals: 12.5 };

    #[test]
    fn an_amount_is_read_as_meant_or_questioned() {
        for (text, in_spain, in_america) in [
            ("12.500", Is(12_500.0), EITHER),
            ("12,500", EITHER, Is(12_500.0)),
            ("12.500,75", Is(12_500.75), Is(12_500.75)),
            ("12,500.75", Is(12_500.75), Is(12_500.75)),
            ("1.250.000 US$", Is(1_250_000.0), Is(1_250_000.0)),
            ("$1,250,000", Is(1_250_000.0), Is(1_250_000.0)),
            ("12 500,5", Is(12_500.5), Is(12_500.5)),
            ("12\u{a0}500", Is(12_500.0), Is(12_500.0)),
            ("1,5", Is(1.5), Is(1.5)),
            ("1500.50", Is(1_500.5), Is(1_500.5)),
            ("1,2500", SLIP, SLIP),
            (
                "1250.000",
                Either { thousands: 1_250_000.0, decimals: 1_250.0 },
                Either { thousands: 1_250_000.0, decimals: 1_250.0 },
            ),
            ("12.50.0", Unread, Unread),
            ("12 50", Unread, Unread),
            ("lots", Unread, Unread),
        ] {
            let read = [true, false].map(|comma| read(text, Kind::Decimal, true, comma));
            assert_eq!(read, [in_spain, in_america], "{text}");
        }
    }

    #[test]
    fn a_count_has_no_decimals_and_a_measure_may_have_three() {
        for (text, kind, in_spain, in_america) in [
            ("12.500", Kind::Integer, Is(12_500.0), Is(12_500.0)),
            ("12,500", Kind::Decimal, Is(12.5), Is(12_500.0)),
            ("12.500", Kind::Decimal, EITHER, Is(12.5)),
            ("0,125", Kind::Decimal, Is(0.125), Is(0.125)),
        ] {
            let read = [true, false].map(|comma| read(text, kind, false, comma));
            assert_eq!(read, [in_spain, in_america], "{text}");
        }
    }
}
