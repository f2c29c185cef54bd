//! What the survey's `type` column means, under its many spellings.

use sizeup_shared::{form::Kind, suggestion};

use super::headers::plain;

#[derive(Debug, PartialEq)]
pub(super) enum Type {
    Question(Asked),
    Begin(Block, Option<String>),
    End(Block),
    /// A setting, as the oldest forms give them.
    Title,
    Id,
    /// Names an attached file, which is found anyway by what reads it.
    Attachment(&'static str),
    Audit,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Asked {
    pub(super) kind: Kind,
    /// Its type in a listing of the form.
    pub(super) listed: String,
    pub(super) list: Option<String>,
    pub(super) or_other: bool,
    pub(super) constraint: Option<&'static str>,
    /// How it falls short of what was written.
    pub(super) warning: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Block {
    Group,
    Repeat,
    /// A copy of its questions for each choice in a list.
    Loop,
    /// KoboToolbox's rows that share one list.
    Score,
    Rank,
}

const BLOCKS: [(&str, Block); 8] = [
    ("group", Block::Group),
    ("repeat", Block::Repeat),
    ("lgroup", Block::Repeat),
    ("looped_group", Block::Repeat),
    ("loop", Block::Loop),
    ("kobomatrix", Block::Loop),
    ("score", Block::Score),
    ("rank", Block::Rank),
];

const SELECTS: [(Kind, &[&str]); 3] = [
    (
        Kind::SelectOne,
        &[
            "select_one",
            "select1",
            "selectone",
            "select_one_from",
            "select_one_using",
            "select_one_from_file",
            "select_one_external",
            "add_select_one_prompt_using",
        ],
    ),
    (
        Kind::SelectMultiple,
        &[
            "select_multiple",
            "select_multi",
            "select_many",
            "select_all_that_apply",
            "select_all_that_apply_from",
            "select_multiple_from",
            "select_multiple_using",
            "select_multiple_from_file",
            "add_select_multiple_prompt_using",
        ],
    ),
    (Kind::Rank, &["rank"]),
];

/// Without their spaces, or a leading `q`, `get` or `add`, or a closing `prompt`.
const OLDER: [(Kind, &[&str]); 9] = [
    (Kind::Text, &["string"]),
    (Kind::Integer, &["int"]),
    (Kind::Image, &["photo", "picture"]),
    (Kind::Geopoint, &["gps", "location"]),
    (Kind::Start, &["starttime"]),
    (Kind::End, &["endtime"]),
    (Kind::DeviceId, &["imei"]),
    (Kind::SimSerial, &["simid"]),
    (Kind::Calculate, &["calculatehere"]),
];

/// Integers that come with a constraint.
const BOUNDED: [(&str, &str); 4] = [
    ("percentage", ". >= 0 and . <= 100"),
    ("number_of_days_in_last_month", ". >= 0 and . <= 31"),
    ("number_of_days_in_last_six_months", ". >= 0 and . <= 183"),
    ("number_of_days_in_last_year", ". >= 0 and . <= 365"),
];

/// What other products record by themselves.
const UNRECORDED: [&str; 11] = [
    "background_audio",
    "caseid",
    "comments",
    "text_audit",
    "audio_audit",
    "enumerator",
    "sensor_statistic",
    "sensor_stream",
    "speed_violations_count",
    "speed_violations_list",
    "speed_violations_audit",
];

fn asked(kind: Kind) -> Asked {
    Asked { kind, listed: kind.to_string(), ..Asked::default() }
}

pub(super) fn read(written: &str) -> Result<Type, String> {
    let words: Vec<_> = written.split_whitespace().collect();
    block(&words).or_else(|| select(&words)).or_else(|| simple(written, &words)).ok_or_else(|| {
        let first = words.first().copied().unwrap_or_default();
        if SELECTS.iter().any(|(_, spellings)| spellings.contains(&&*plain(written))) {
            return format!("name its list of choices, as in {written} yes_no");
        }
        let kinds =
            Kind::ALL.iter().filter(|kind| !kind.holds_questions()).map(|kind| kind.as_str());
        let known = kinds.chain(["begin_group", "end_group", "begin_repeat", "end_repeat"]);
        format!("{written:?} is no type of question{}", suggestion(first, known))
    })
}

fn block(words: &[&str]) -> Option<Type> {
    (1..=words.len().min(3)).rev().find_map(|count| {
        let head = plain(&words[..count].join(" "));
        let named =
            |name: &str| BLOCKS.iter().find(|(known, _)| *known == name.trim_start_matches('_'));
        match (head.strip_prefix("begin"), head.strip_prefix("end")) {
            (Some(name), _) => Some(Type::Begin(
                named(name)?.1,
                words[count..].last().map(|&list| list.to_owned()),
            )),
            (_, name) => Some(Type::End(named(name?)?.1)),
        }
    })
}

fn select(words: &[&str]) -> Option<Type> {
    (1..words.len().min(7)).rev().find_map(|count| {
        let head = plain(&words[..count].join(" "));
        let (kind, _) = SELECTS.iter().find(|(_, spellings)| spellings.contains(&&*head))?;
        let mut rest = &words[count..];
        let other = (1..rest.len())
            .find(|&at| matches!(&*plain(&rest[at..].join(" ")), "or_other" | "or_specify_other"));
        rest = &rest[..other.unwrap_or(rest.len())];
        let listed = if head.ends_with("external") { head } else { kind.to_string() };
        Some(Type::Question(Asked {
            listed,
            list: Some(rest.join(" ")),
            or_other: other.is_some(),
            ..asked(*kind)
        }))
    })
}

fn simple(written: &str, words: &[&str]) -> Option<Type> {
    let name = plain(written);
    let instead = |kind, warning: Option<String>| {
        Some(Type::Question(Asked {
            listed: words.first()?.to_lowercase(),
            warning,
            ..asked(kind)
        }))
    };
    let falls_back = |what: &str| Some(format!("{} {what}", words.first()?));
    match name.as_str() {
        "form_title" | "set_form_title" => return Some(Type::Title),
        "form_id" | "set_form_id" => return Some(Type::Id),
        "csv_external" => return Some(Type::Attachment("csv-external")),
        "xml_external" => return Some(Type::Attachment("xml-external")),
        "audit" => return Some(Type::Audit),
        "trigger" => return instead(Kind::Acknowledge, None),
        "score_row" | "rank_level" => return Some(Type::Question(asked(Kind::SelectOne))),
        "phone_number" if words.len() == 2 => {
            return Some(Type::Question(Asked {
                constraint: Some(r"regex(., '^\d*$')"),
                ..asked(Kind::Text)
            }));
        }
        "background_geopoint" => {
            return instead(
                Kind::StartGeopoint,
                falls_back("takes the report's first fix, whatever its trigger"),
            );
        }
        _ if words.first() == Some(&"osm") => {
            return instead(
                Kind::Geopoint,
                falls_back("(OpenStreetMap) cannot be run here; a location is asked for instead"),
            );
        }
        _ if UNRECORDED.iter().any(|known| name.starts_with(known)) => {
            return instead(
                Kind::Hidden,
                Some(format!("{written} is not recorded here, and stays blank")),
            );
        }
        _ => {}
    }
    if let Some((_, constraint)) = BOUNDED.iter().find(|(known, _)| *known == name) {
        return Some(Type::Question(Asked {
            constraint: Some(constraint),
            ..asked(Kind::Integer)
        }));
    }
    let core = ["q_", "get_", "add_", "uri:"]
        .iter()
        .find_map(|prefix| name.strip_prefix(prefix))
        .unwrap_or(&name);
    let core = core.trim_end_matches("_prompt").replace('_', "");
    let is_it = |kind: &Kind| {
        plain(kind.as_str()).replace('_', "") == core
            && !kind.holds_questions()
            && !kind.has_choices()
    };
    let older =
        || OLDER.iter().find(|(_, spellings)| spellings.contains(&&*core)).map(|(kind, _)| *kind);
    let kind = Kind::ALL.iter().copied().find(is_it).or_else(older)?;
    if name.starts_with("uri:") { instead(kind, None) } else { Some(Type::Question(asked(kind))) }
}
