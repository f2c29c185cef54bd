//! Text. Lengths and places count characters, not bytes.

use base64::{Engine, prelude::BASE64_STANDARD};
use regex_lite::{Regex, RegexBuilder};
use sha2::Digest;

use super::{Call, Function, Input, MANY, Outcome, function};

pub(super) const ALL: &[Function] = &[
    function("string", 0..=1, |call| Ok(call.text(0)?.into())).reading(Input::Focus),
    function("string-length", 0..=1, |call| Ok(call.text(0)?.chars().count().into()))
        .reading(Input::Focus),
    function("normalize-space", 0..=1, |call| {
        Ok(call.text(0)?.split_whitespace().collect::<Vec<_>>().join(" ").into())
    })
    .reading(Input::Focus),
    function("concat", 0..=MANY, |call| join(call, "", 0)),
    function("join", 1..=MANY, |call| call.text(0).and_then(|between| join(call, &between, 1))),
    function("contains", 2..=2, |call| Ok(call.text(0)?.contains(&call.text(1)?).into())),
    function("starts-with", 2..=2, |call| Ok(call.text(0)?.starts_with(&call.text(1)?).into())),
    function("ends-with", 2..=2, |call| Ok(call.text(0)?.ends_with(&call.text(1)?).into())),
    function("substring-before", 2..=2, |call| {
        Ok(call.text(0)?.split_once(&call.text(1)?).unwrap_or_default().0.into())
    }),
    function("substring-after", 2..=2, |call| {
        Ok(call.text(0)?.split_once(&call.text(1)?).unwrap_or_default().1.into())
    }),
    // From 0, up to an end; negative places count back from the last character.
    function("substr", 2..=3, |call| {
        let text = call.text(0)?;
        let length = text.chars().count() as f64;
        let place = |index: f64| if index < 0.0 { length + index.trunc() } else { index.trunc() };
        Ok(between(&text, place(call.number(1)?), place(call.number_or(2, length)?)).into())
    }),
    // From 1, for a length.
    function("substring", 2..=3, |call| {
        let (text, start) = (call.text(0)?, (call.number(1)? + 0.5).floor() - 1.0);
        Ok(between(&text, start, start + (call.number_or(2, f64::MAX)? + 0.5).floor()).into())
    }),
    function("translate", 3..=3, translate),
    function("regex", 2..=2, regex),
    function("digest", 2..=3, digest),
    function("base64-decode", 1..=1, |call| {
        let bytes = BASE64_STANDARD.decode(call.text(0)?.trim()).unwrap_or_default();
        Ok(String::from_utf8_lossy(&bytes).as_ref().into())
    }),
    // SurveyCTO's.
    function("lower", 1..=1, |call| Ok(call.text(0)?.to_lowercase().into())),
    function("upper", 1..=1, |call| Ok(call.text(0)?.to_uppercase().into())),
    function("linebreak", 0..=0, |_| Ok("\n".into())),
];

fn join(call: &mut Call<'_, '_>, between: &str, first: usize) -> Outcome {
    let texts = call.texts(first)?;
    let bytes = texts.iter().fold(0_usize, |sum, t| sum.saturating_add(t.len() + between.len()));
    call.evaluator.spend_on_text(bytes)?;
    Ok(texts.join(between).into())
}

fn between(text: &str, start: f64, end: f64) -> String {
    let kept =
        text.chars().enumerate().filter(|(index, _)| (start..end).contains(&(*index as f64)));
    kept.map(|(_, character)| character).collect()
}

fn translate(call: &mut Call<'_, '_>) -> Outcome {
    let (text, from) = (call.text(0)?, call.text(1)?);
    let to: Vec<_> = call.text(2)?.chars().collect();
    call.evaluator.spend(text.len().saturating_mul(from.len()) / 16)?;
    let translated = text.chars().filter_map(|character| {
        from.chars().position(|c| c == character).map_or(Some(character), |at| to.get(at).copied())
    });
    Ok(translated.collect::<String>().into())
}

/// Matching takes time in proportion to the text, whatever the pattern.
pub(super) fn pattern(source: &str) -> Result<Regex, regex_lite::Error> {
    // Java and JavaScript read these as plain signs.
    let respelled =
        [(r"\w-", r"\w\-"), (r"\d-", r"\d\-"), (r"\s-", r"\s\-"), (r"\<", "<"), (r"\>", ">")];
    let source = respelled
        .iter()
        .fold(source.to_owned(), |source, (theirs, ours)| source.replace(theirs, ours));
    RegexBuilder::new(&source).size_limit(1 << 20).build()
}

/// A pattern that cannot be run must not keep anyone from saving a report.
fn regex(call: &mut Call<'_, '_>) -> Outcome {
    let (text, source) = (call.text(0)?, call.text(1)?);
    call.evaluator.spend(source.len().saturating_mul(16 + text.len() / 16))?;
    Ok(pattern(&source).map_or(true, |pattern| pattern.is_match(&text)).into())
}

fn digest(call: &mut Call<'_, '_>) -> Outcome {
    let text = call.text(0)?;
    let hash = match call.text(1)?.to_ascii_uppercase().as_str() {
        "MD5" => md5::Md5::digest(text).to_vec(),
        "SHA-1" => sha1::Sha1::digest(text).to_vec(),
        "SHA-256" => sha2::Sha256::digest(text).to_vec(),
        "SHA-384" => sha2::Sha384::digest(text).to_vec(),
        "SHA-512" => sha2::Sha512::digest(text).to_vec(),
        _ => Vec::new(),
    };
    let in_hex = call.has(2) && call.text(2)? == "hex";
    Ok(if in_hex { hex::encode(hash) } else { BASE64_STANDARD.encode(hash) }.into())
}
