//! Sizes up JSON without building it, so that a refusal costs no memory.

#[derive(Debug, Default, PartialEq)]
pub(super) struct Measure {
    /// At least the number of values.
    pub(super) values: usize,
    pub(super) nesting: usize,
    /// Arrays that start with a number, as a position does.
    pub(super) vertices: usize,
}

pub(super) fn measure(json: &[u8]) -> Measure {
    let mut measure = Measure { values: 1, ..Measure::default() };
    let (mut depth, mut previous) = (0_usize, b' ');
    let mut bytes = json.iter().copied().filter(|byte| !byte.is_ascii_whitespace());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => {
                while let Some(inner) = bytes.next().filter(|&inner| inner != b'"') {
                    if inner == b'\\' {
                        bytes.next();
                    }
                }
            }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_text_do_not_count() {
        let json = br#"{"a": "[[[1,\"[[", "b": [[ 1, 2], [-3, 4]]}"#;
        assert_eq!(measure(json), Measure { values: 9, nesting: 3, vertices: 2 });
    }
}
