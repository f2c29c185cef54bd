//! Finds a street's name and its rank among the columns that counties, the Census Bureau and
//! OpenStreetMap give them.

use crate::formats::display;

/// Columns that hold a whole name, best first.
const WHOLE_NAME: &str = "fullname fullstname stfullname fullstreet fullstreetname streetfull \
    stnamefull completename lstfullnm stlabel streetlabel label";
/// The parts of a name in their order, each by the columns that may hold it.
const NAME_PARTS: [&str; 5] = [
    "stpredir predir prefix fedirp dirprefix",
    "stpretyp pretype",
    "streetname stname strname roadname rdname street road fename name",
    "stpostyp sttype streettype posttype suftype fetype suffix",
    "stposdir postdir sufdir fedirs dirsuffix",
];
const BARE_NAME: usize = 2;
const CLASS: &str = "mtfcc roadclass class fclass highway funcclass kind cfcc type";

/// Named as Protomaps names them, so that one style draws both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Rank {
    Highway,
    Major,
    Minor,
    Path,
}

impl Rank {
    /// A class that is not known is an ordinary street's.
    fn of(class: &str) -> Self {
        let class = class.to_lowercase();
        let has = |words: &str| words.split(' ').any(|word| class.contains(word));
        if has("s1100 motorway interstate freeway expressway") {
            Self::Highway
        } else if has("s1200 s1630 trunk primary secondary arterial highway major ramp") {
            Self::Major
        } else if has("s1710 s1720 s1820 s1830 path footway cycleway steps trail walkway") {
            Self::Path
        } else {
            Self::Minor
        }
    }

    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Highway => "highway",
            Self::Major => "major_road",
            Self::Minor => "minor_road",
            Self::Path => "path",
        }
    }

    pub(super) const fn first_zoom(self) -> u8 {
        match self {
            Self::Highway => 5,
            Self::Major => 7,
            Self::Minor => 9,
            Self::Path => 13,
        }
    }
}

pub(super) struct Columns {
    /// Those that are joined to make a name.
    pub(super) name: Vec<usize>,
    class: Option<usize>,
}

fn plain(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

impl Columns {
    /// `given` is the user's own choice of the column of names.
    pub(super) fn find(names: &[String], given: Option<&str>) -> Result<Self, String> {
        let first_of = |usual: &str| {
            usual.split(' ').find_map(|usual| names.iter().position(|name| plain(name) == usual))
        };
        let name = match given {
            Some(given) => {
                let found = names.iter().position(|name| name.eq_ignore_ascii_case(given));
                vec![found.ok_or_else(|| {
                    format!("it has no column named {given}; it has {}", display::list(names))
                })?]
            }
            None => match (first_of(WHOLE_NAME), NAME_PARTS.map(first_of)) {
                (Some(whole), _) => vec![whole],
                (None, parts) if parts[BARE_NAME].is_some() => {
                    parts.into_iter().flatten().collect()
                }
                (None, _) => Vec::new(),
            },
        };
        Ok(Self { name, class: first_of(CLASS) })
    }

    pub(super) fn name_of(&self, row: &[String]) -> Option<String> {
        let mut name = String::new();
        for part in self.name.iter().filter_map(|column| row.get(*column)).map(|part| part.trim()) {
            // Some files repeat the street's type, which its name already ends with.
            if !part.is_empty() && !name.ends_with(&format!(" {part}")) {
                name = format!("{name} {part}");
            }
        }
        Some(name.trim().to_owned()).filter(|name| !name.is_empty())
    }

    pub(super) fn rank_of(&self, row: &[String]) -> Rank {
        self.class.and_then(|column| row.get(column)).map_or(Rank::Minor, |class| Rank::of(class))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_columns_give_a_name_and_a_rank() {
        let cells = |text: &str| Vec::from_iter(text.split(',').map(str::to_owned));
        for (columns, row, name, rank) in [
            ("LINEARID,FULLNAME,RTTYP,MTFCC", "11,I- 40,I,S1100", Some("I- 40"), Rank::Highway),
            (
                "St_Name,St_PreDir,St_PosTyp",
                "Main,North,Street",
                Some("North Main Street"),
                Rank::Minor,
            ),
            ("STREET,ST_TYPE,CLASS", "Oak Ave,Ave,Minor Arterial", Some("Oak Ave"), Rank::Major),
            ("name,highway", ",footway", None, Rank::Path),
            ("ID,SUFFIX", "7,Rd", None, Rank::Minor),
        ] {
            let (found, row) = (Columns::find(&cells(columns), None).unwrap(), cells(row));
            assert_eq!((found.name_of(&row).as_deref(), found.rank_of(&row)), (name, rank));
        }
    }
}
