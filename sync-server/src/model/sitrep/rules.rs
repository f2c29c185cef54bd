//! What a situation report may not say.

use regex_lite::Regex;

use crate::model::error::{Error, Result};

const RULES: [(&str, &str); 4] = [
    (
        r"(?i)\b(same as (the )?(previous|last|before|above)|(no changes?|unchanged) (from|since)|as (in the )?previous(ly reported| sitrep| report))",
        "say it again in full, since a reader may have only this report",
    ),
    (
        r"(\(\d{3}\) ?|\b\d{3}[-. ])\d{3}[-. ]\d{4}\b|\b\d{3}-\d{4}\b|\b1?\d{10}\b",
        "leave out phone numbers",
    ),
    (r"[\w.+-]+@[\w-]+\.[\w.]+|\b(Mr|Mrs|Ms)\.? [A-Z]\w+", "name offices, and leave out people"),
    (r"(?i)\b\d{1,2}(:\d\d)? ?[ap]\.?m\b", "use the 24-hour clock"),
];

/// Names every breach with its line.
pub(crate) fn check(narrative: &str) -> Result<()> {
    let mut breaches = Vec::new();
    for (pattern, advice) in RULES {
        let pattern = Regex::new(pattern).map_err(Error::internal)?;
        for (number, line) in (1..).zip(narrative.lines()) {
            breaches.extend(
                pattern
                    .find(line)
                    .map(|found| format!("Line {number}, \"{}\": {advice}.", found.as_str())),
            );
        }
    }
    breaches.extend(narrative.trim().is_empty().then(|| "The narrative is empty.".to_owned()));
    if breaches.is_empty() {
        Ok(())
    } else {
        Err(Error::Invalid(format!("It was not issued.\n{}", breaches.join("\n"))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_breach_is_named_and_ordinary_text_passes() {
        for text in [
            "Roads: same as previous.",
            "Call (901) 555-0142",
            "call 901.555.0142",
            "call 555-0142",
            "+19015550142",
            "Water: no change since the last report.",
            "Ask eoc@example.org",
            "Opens at 3 PM",
            "by 9:30 a.m.",
            " ",
        ] {
            assert!(check(text).is_err(), "{text}");
        }
        check("At 14:05 CST, 1,204 homes and 3 ambulances at 15S YU 68833 93610; $1,000,000,000 in all.").unwrap();
    }
}
