//! Numbers as spreadsheets write them.

/// Which of the point and the comma marks decimals.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

/// With no dollar sign, spaces or apostrophes, and with a plain minus in front if it is negative.
fn bare(cell: &str) -> String {
    // A Chinese or Japanese keyboard gives digits and signs at full width.
    let narrow = |own| match own {
        '！'..='～' => char::from_u32(u32::from(own) - 0xFEE0).unwrap_or(own),
        _ => own,
    };
    let cell = String::from_iter(cell.chars().map(narrow));
    let cell =
        cell.to_uppercase().replace("USD", "").replace("US$", "").replace(['−', '–', '('], "-");
    let cell = cell.replace(|c: char| c.is_whitespace() || matches!(c, '$' | '\'' | '’' | ')'), "");
    cell.strip_suffix('-').map_or(cell.clone(), |rest| format!("-{rest}"))
}

impl Decimal {
    pub(super) fn read(self, cell: &str) -> Option<f64> {
        let (point, separator) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let cell = bare(cell);
        let (whole, fraction) = cell.split_once(point).unwrap_or((&cell, ""));
        let groups: Vec<_> = whole.split(separator).collect();
        let lead = groups[0].trim_start_matches(['-', '+']);
        let is_grouped = matches!(lead.len(), 1..=3)
            && !lead.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        let plain = if cell.contains(point) {
            format!("{}.{fraction}", groups.concat())
        } else {
            groups.concat()
        };
        plain
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite() && (groups.len() == 1 || is_grouped))
    }

    /// The way that most of the cells can only be read, if any shows it.
    pub(crate) fn shown_by<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let votes = cells.map(|cell| {
            i64::from(Self::Comma.read(cell).is_some())
                - i64::from(Self::Point.read(cell).is_some())
        });
        [Some(Self::Point), None, Some(Self::Comma)][(votes.sum::<i64>().signum() + 1) as usize]
    }

    /// This way, or else the other, as when two people have typed in one column.
    pub(crate) fn read_any(self, cell: &str) -> Option<f64> {
        [self, Self::Point, Self::Comma].into_iter().find_map(|way| way.read(cell))
    }

    /// Whether it is another number each way, as `1.234` is.
    pub(super) fn is_ambiguous(cell: &str) -> bool {
        Self::Point.read(cell).zip(Self::Comma.read(cell)).is_some_and(|(a, b)| a != b)
    }
}

#[cfg(test)]
mod tests {
    use super::{Decimal::*, *};

    #[test]
    fn a_column_shows_how_it_writes_decimals() {
        assert_eq!(Decimal::shown_by(["1.234", "12,5"].into_iter()), Some(Comma));
        assert_eq!(Decimal::shown_by(["1,234", "0.125"].into_iter()), Some(Point));
        assert_eq!(Decimal::shown_by(["1,234", "7", "n/a"].into_iter()), None);
        assert_eq!(
            ["$12,500", "1 200.50 USD", "(5)", "2.0", "1.25E+3"]
                .map(|cell| Point.read(cell).unwrap()),
            [12_500.0, 1_200.5, -5.0, 2.0, 1_250.0]
        );
        assert_eq!(Comma.read("1.200,50"), Some(1_200.5));
        assert_eq!(["1,2,3", "inf", "", "12k"].map(|cell| Point.read_any(cell)), [None; 4]);
    }
}
