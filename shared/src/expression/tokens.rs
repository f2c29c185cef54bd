//! Splits an expression into its words and signs.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Text(&'a str),
    /// What is between `${` and `}`.
    Reference(&'a str),
    Name(&'a str),
    Sign(&'static str),
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "'{}'", text.chars().take(40).collect::<String>()),
            Self::Reference(name) => write!(f, "${{{name}}}"),
            Self::Name(word) => f.write_str(word),
            Self::Sign(sign) => f.write_str(sign),
        }
    }
}

/// Each spelling, longest first, with the sign that it means.
const SIGNS: [(&str, &str); 26] = [
    ("!=", "!="),
    ("<>", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("==", "="),
    ("::", "::"),
    ("..", ".."),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("–", "-"),
    ("=", "="),
    ("<", "<"),
    (">", ">"),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("|", "|"),
    ("/", "/"),
    ("(", "("),
    (")", ")"),
    ("[", "["),
    ("]", "]"),
    (",", ","),
    ("@", "@"),
    (".", "."),
];

/// A word processor curls quotes, often only one of a pair.
const QUOTES: [[char; 3]; 2] = [['\'', '‘', '’'], ['"', '“', '”']];

pub(super) fn tokens(source: &str) -> Result<Vec<Token<'_>>, String> {
    split(source, false).or_else(|_| split(source, true))
}

/// With `curled`, a straight quote may be closed by a curly one.
pub(super) fn split(source: &str, curled: bool) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        let (token, length) = token(rest, first, curled)?;
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn token(rest: &str, first: char, curled: bool) -> Result<(Token<'_>, usize), String> {
    let after = &rest[first.len_utf8()..];
    if let Some(family) = QUOTES.iter().find(|family| family.contains(&first)) {
        let closers = if curled || !first.is_ascii() { &family[..] } else { &family[..1] };
        let (end, closer) = after.match_indices(closers).next().ok_or("a quote is not closed")?;
        return Ok((Token::Text(&after[..end]), first.len_utf8() + end + closer.len()));
    }
    if let Some(inside) = rest.strip_prefix("${") {
        let end = inside.find('}').ok_or("a ${ is not closed with }")?;
        return Ok((Token::Reference(inside[..end].trim()), end + 3));
    }
    if first.is_ascii_digit() || (first == '.' && after.starts_with(|c: char| c.is_ascii_digit())) {
        let digits = &rest[..number_length(rest)];
        let number = digits.parse().map_err(|_| format!("{digits} is not a number"))?;
        return Ok((Token::Number(number), digits.len()));
    }
    if starts_name(first) {
        let end = rest.find(|c| !continues_name(c)).unwrap_or(rest.len());
        let name = rest[..end].split("::").next().unwrap_or_default();
        return Ok((Token::Name(name), name.len()));
    }
    match SIGNS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
        Some((spelling, sign)) => Ok((Token::Sign(sign), spelling.len())),
        None if first == '$' || first == '{' => Err("write a question as ${name}".to_owned()),
        None if first == '&' => Err("write and in place of &, or join text with concat()".into()),
        None => Err(format!("{first:?} has no meaning here")),
    }
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let mut end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if digits(unsigned) > 0 {
            end = text.len() - unsigned.len() + digits(unsigned);
        }
    }
    end
}

pub(super) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Any mark is let in, since many scripts cannot be written without them.
pub(super) fn continues_name(c: char) -> bool {
    let is_sign = matches!(c, '\u{2000}'..='\u{22ff}');
    c.is_alphanumeric()
        || matches!(c, '_' | '-' | '.' | ':')
        || !(c.is_ascii() || c.is_whitespace() || c.is_control() || is_sign)
}
