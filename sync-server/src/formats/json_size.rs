//! Sizes up JSON without building it, so that a refusal costs no memory.

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Measure {
    /// At least the number of values.
    pub(crate) values: usize,
    pub(crate) nesting: usize,
    /// Arrays that start with a number, as a position does.
    pub(crate) vertices: usize,
}

pub(crate) fn measure(json: &[u8]) -> Measure {
    let mut measure = Measure { values: 1, ..Measure::default() };
    let (mut depth, mut previous) = (0_usize, b' ');
    let mut rest = json;
    while let Some((&byte, after)) = rest.split_first() {
        rest = after;
        match byte {
            b' ' | b'\t' | b'\n' | b'\r' => continue,
            b'"' => rest = after_string(rest),
            b'[' | b'{' => {
                depth += 1;
                measure.values += 1;
                measure.nesting = measure.nesting.max(depth);
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => measure.values += 1,
            b'-' | b'0'..=b'9' if previous == b'[' => measure.vertices += 1,
            _ => {}
        }
        previous = byte;
    }
    measure
}

fn after_string(mut rest: &[u8]) -> &[u8] {
    while let Some(at) = memchr::memchr2(b'"', b'\\', rest) {
        if rest[at] == b'"' {
            return &rest[at + 1..];
        }
        rest = rest.get(at + 2..).unwrap_or_default();
    }
    &[]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_text_do_not_count() {
        let json = br#"{"a": "[[[1,\"[[", "b": [[ 1, 2], [-3, 4]]}"#;
        assert_eq!(measure(json), Measure { values: 9, nesting: 3, vertices: 2 });
    }
}
