//! A label's parts: words, and expressions whose results stand among them.
//!
//! ODK's marks for emphasis and its HTML are taken out of the words, which are always drawn as text.

#[derive(Debug, PartialEq)]
pub(super) enum Part<'a> {
    Words(&'a str),
    Expression(&'a str),
}

pub(super) fn parts(label: &str) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    let mut rest = label;
    while let Some((start, length)) = next_expression(rest) {
        parts.extend([Part::Words(&rest[..start]), Part::Expression(&rest[start..start + length])]);
        rest = &rest[start + length..];
    }
    parts.push(Part::Words(rest));
    parts
}

fn next_expression(text: &str) -> Option<(usize, usize)> {
    let reference = text.find("${");
    let before = &text[..reference.unwrap_or(text.len())];
    match before.find("instance('").or_else(|| before.find("instance(\"")) {
        Some(start) => Some((start, path_length(&text[start..]))),
        None => Some((reference?, text[reference?..].find('}')? + 1)),
    }
}

/// A path ends at the first space or comma outside its brackets.
fn path_length(text: &str) -> usize {
    let mut depth = 0;
    let end = text.find(|c: char| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        depth < 0 || (depth == 0 && (c.is_whitespace() || matches!(c, ',' | '?' | '!' | '*' | '<')))
    });
    text[..end.unwrap_or(text.len())].trim_end_matches(['.', ':']).len()
}

const TAGS: [&str; 24] = [
    "a", "b", "big", "br", "center", "div", "em", "font", "h1", "h2", "h3", "h4", "h5", "h6", "i",
    "li", "p", "small", "span", "strong", "sub", "sup", "u", "ul",
];

/// Without markup. A link becomes its words and its address.
pub(super) fn plain(label: &str) -> String {
    if !label.contains(['<', '*', '#', '&', '[', '\\']) {
        return label.to_owned();
    }
    let mut text = String::new();
    let mut rest = label;
    while let Some(first) = rest.chars().next() {
        let at_line_start = text.is_empty() || text.ends_with('\n');
        let (words, length) =
            markup(rest, at_line_start).unwrap_or((first.into(), first.len_utf8()));
        text.push_str(&words);
        rest = &rest[length..];
    }
    text.trim().to_owned()
}

/// What the markup at the start of `text` stands for, and its length.
fn markup(text: &str, at_line_start: bool) -> Option<(String, usize)> {
    const MARKS: [(&str, &str); 8] = [
        ("\\*", "*"),
        ("\\_", "_"),
        ("\\#", "#"),
        ("**", ""),
        ("&amp;", "&"),
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&nbsp;", " "),
    ];
    if let Some((mark, meaning)) = MARKS.iter().find(|(mark, _)| text.starts_with(mark)) {
        return Some(((*meaning).to_owned(), mark.len()));
    }
    if let Some(tag) = text.strip_prefix('<') {
        let name = tag.trim_start_matches('/').split([' ', '/', '>']).next()?.to_ascii_lowercase();
        let breaks = matches!(&*name, "br" | "li" | "p" | "div") && !at_line_start;
        let length = TAGS.contains(&&*name).then(|| text.find('>'))?? + 1;
        return Some((if breaks { "\n" } else { "" }.to_owned(), length));
    }
    if let Some(link) = text.strip_prefix('[') {
        let (words, rest) = link.split_once(']')?;
        let address = rest.strip_prefix('(')?.split_once(')')?.0;
        let length = words.len() + address.len() + 4;
        return address.contains("://").then(|| (format!("{words} ({address})"), length));
    }
    if let Some(stressed) = text.strip_prefix('*') {
        let words = stressed.split_once('*')?.0;
        return (words.trim() == words).then(|| (words.to_owned(), words.len() + 2));
    }
    // "# of rooms" is no heading.
    let heading = text.trim_start_matches('#');
    let is_heading = at_line_start && heading.len() < text.len() && !heading.starts_with(" of ");
    is_heading.then(|| (String::new(), text.len() - heading.trim_start_matches(' ').len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_taken_out_and_other_signs_stay() {
        for (label, expected) in [
            ("## **Roof** and *walls*", "Roof and walls"),
            ("<span style=\"color:red\">Stop</span><br/>now", "Stop\nnow"),
            ("See [the guide](https://example.org/g)", "See the guide (https://example.org/g)"),
            ("# of rooms < 5 * 2 * 3 [or so]", "# of rooms < 5 * 2 * 3 [or so]"),
            ("<script>\\*", "<script>*"),
        ] {
            assert_eq!(plain(label), expected);
        }
    }

    #[test]
    fn references_and_lookups_are_found_among_words() {
        use Part::{Expression, Words};
        let lookup = "instance('towns')/root/item[name = ${town}]/label";
        assert_eq!(
            parts(&format!("Is ${{name}} in {lookup}?")),
            [Words("Is "), Expression("${name}"), Words(" in "), Expression(lookup), Words("?")]
        );
    }
}
