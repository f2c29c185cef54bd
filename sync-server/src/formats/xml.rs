//! Writing text into XML, and reading XML with no DTD or entity of its own.

use roxmltree::{Document, Node};

/// The reader recurses, so this is checked first.
const DEEPEST: i32 = 200;

/// Also right for an attribute, and for HTML. What XML cannot hold at all is dropped.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}' => {}
            _ => escaped.push(c),
        }
    }
    escaped
}

pub(crate) fn parse(text: &str) -> Result<Document<'_>, String> {
    let (mut depth, mut rest) = (0, text);
    while let Some((_, tag)) = rest.split_once('<') {
        let unparsed = [("![CDATA[", "]]>"), ("!--", "-->"), ("?", "?>")]
            .into_iter()
            .find(|(start, _)| tag.starts_with(start));
        let end = match unparsed {
            Some((_, end)) => tag.find(end),
            None => end_of_tag(tag),
        };
        let Some(end) = end else { break };
        match unparsed {
            None if tag.starts_with('/') => depth -= 1,
            None if !tag[..end].ends_with('/') => depth += 1,
            _ => {}
        }
        if depth > DEEPEST {
            return Err(format!("its XML is nested more than {DEEPEST} deep"));
        }
        rest = &tag[end..];
    }
    Document::parse(text).map_err(|why| format!("it is not valid XML: {why}"))
}

fn end_of_tag(tag: &str) -> Option<usize> {
    let mut quote = None;
    tag.bytes().position(|byte| {
        if matches!(byte, b'"' | b'\'') && quote.is_none_or(|open| open == byte) {
            quote = quote.xor(Some(byte));
        }
        byte == b'>' && quote.is_none()
    })
}

/// The elements of that name anywhere under `node`, in any namespace.
pub(crate) fn named<'a, 'i>(
    node: Node<'a, 'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    node.descendants().filter(move |element| element.tag_name().name() == name)
}

pub(crate) fn text(node: Node<'_, '_>) -> String {
    node.descendants()
        .filter(Node::is_text)
        .filter_map(|part| part.text())
        .collect::<String>()
        .trim()
        .to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entities_and_endless_nesting_are_refused() {
        assert!(parse("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>").unwrap_err().contains("DTD"));
        assert!(parse(&"<a b='/>'><!--</a>-->".repeat(100_000)).unwrap_err().contains("nested"));
        assert!(parse(&format!("<a>{}</a>", "<b/><c><![CDATA[<p>]]></c>".repeat(1_000))).is_ok());
    }
}
