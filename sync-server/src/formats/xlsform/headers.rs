//! What a column's heading means, under its many spellings.

use sizeup_shared::form::Text;

/// The survey's columns, each with its other names.
pub(super) const SURVEY: [(&str, &[&str]); 24] = [
    ("type", &["command"]),
    ("name", &["tag", "value"]),
    ("label", &["caption"]),
    ("hint", &[]),
    ("guidance_hint", &[]),
    ("required", &[]),
    ("required_message", &["requiredmsg", "required_msg"]),
    ("relevant", &["relevance"]),
    ("constraint", &[]),
    ("constraint_message", &["constraintmsg", "constraint_msg", "constraining_message"]),
    ("calculation", &["calculate"]),
    ("default", &[]),
    ("trigger", &[]),
    ("read_only", &["readonly"]),
    ("appearance", &[]),
    ("parameters", &[]),
    ("choice_filter", &[]),
    ("repeat_count", &["count"]),
    ("private", &[]),
    ("carry_over", &[]),
    ("eei", &[]),
    ("disabled", &[]),
    ("save_to", &[]),
    ("media", &["image", "big_image", "audio", "video"]),
];

const CHOICES: [(&str, &[&str]); 6] = [
    ("list_name", &["listname", "list", "dataset"]),
    ("name", &["value"]),
    ("label", &["caption"]),
    ("hint", &[]),
    ("symbol", &[]),
    ("media", &["image", "big_image", "audio", "video"]),
];

const SETTINGS: [(&str, &[&str]); 2] =
    [("form_title", &["title", "set_form_title"]), ("form_id", &["id_string", "set_form_id"])];

/// These come in several languages.
const WORDS: [&str; 8] = [
    "label",
    "hint",
    "guidance_hint",
    "required_message",
    "constraint_message",
    "media",
    "form_title",
    "description",
];

pub(super) struct Header {
    /// As it was written.
    pub(super) text: String,
    /// Its usual name, if it is one of the sheet's own columns.
    pub(super) column: String,
    pub(super) language: String,
    pub(super) is_alias: bool,
    pub(super) is_known: bool,
}

/// In lower case, with `_` between its words.
pub(super) fn plain(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || matches!(c, '_' | '-' | '\u{feff}'));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}

impl Header {
    pub(super) fn new(sheet: &str, text: &str) -> Self {
        let columns = match sheet {
            "survey" => &SURVEY[..],
            "settings" => &SETTINGS,
            _ => &CHOICES,
        };
        let (mut name, mut rest) = split(text);
        // Where pyxform gives `::` a meaning of its own, Sizeup's translations follow a dot.
        if let Some((first, language)) = text
            .split_once('.')
            .filter(|(first, _)| matches!(*first, "hint" | "form_title" | "description"))
        {
            (name, rest) = (first.to_owned(), language);
        }
        while matches!(&*name, "bind" | "body" | "control" | "media" | "jr") && !rest.is_empty() {
            let is_binding = name == "bind";
            (name, rest) = split(rest);
            if is_binding && name == "type" {
                name = "bind_type".to_owned();
            }
        }
        // A heading that was missed here would publish what was meant to be hidden.
        if sheet == "survey" && name.starts_with("private") {
            (name, rest) = ("private".to_owned(), "");
        }
        let known =
            columns.iter().find(|(usual, others)| *usual == name || others.contains(&&*name));
        let column = known.map_or(name.clone(), |(usual, _)| (*usual).to_owned());
        let is_worded = WORDS.contains(&&*column);
        Self {
            text: text.to_owned(),
            is_alias: column != name,
            is_known: known.is_some() && (is_worded || rest.is_empty()),
            language: if is_worded && !rest.is_empty() { rest } else { Text::UNNAMED }.to_owned(),
            column: if is_worded || rest.is_empty() { column } else { format!("{column}:{rest}") },
        }
    }
}

fn split(text: &str) -> (String, &str) {
    let (first, rest) = text.split_once(':').unwrap_or((text, ""));
    (plain(first), rest.trim_start_matches([':', ' ']).trim())
}
