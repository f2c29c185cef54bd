//! An incident's area, as people type it.

use std::collections::BTreeSet;

use sizeup_shared::{CountyFips, suggestion};

use super::{Counties, plain};
use crate::model::error::{Error, Result};

impl Counties {
    /// Reads counties and whole states, one to a line or between semicolons.
    pub(crate) fn area(&self, text: &str) -> Result<BTreeSet<CountyFips>> {
        let mut area = BTreeSet::new();
        for line in text.split(['\n', ';']).map(str::trim).filter(|line| !line.is_empty()) {
            let found = self.named(line);
            let is_state = found.iter().all(|county| plain(&county.state) == plain(line));
            if found.is_empty() {
                let names: Vec<_> =
                    self.iter().map(|county| self.name(Some(&county.fips))).collect();
                let nearest = suggestion(line, names.iter().map(String::as_str));
                return Err(Error::Invalid(format!(
                    "Area: no county or state is named {line}{nearest}\nWrite a county as \"Shelby, Tennessee\", or by its FIPS code."
                )));
            }
            if found.len() > 1 && !is_state {
                let choices: Vec<_> = found
                    .iter()
                    .map(|county| format!("{} ({})", county.fips, county.state))
                    .collect();
                return Err(Error::Invalid(format!(
                    "Area: several counties are named {line}. Add its state, or give its code: {}.",
                    choices.join(", ")
                )));
            }
            area.extend(found.iter().map(|county| county.fips.clone()));
        }
        Ok(area)
    }
}

#[cfg(test)]
mod tests {
    use crate::model::counties::built_in;

    #[test]
    fn an_area_is_read_by_name_code_or_state_and_never_guessed() {
        for (text, expected) in [
            ("Shelby, Tennessee\n\n47167; Tipton County, Tennessee", Ok("47157 47167")),
            ("Adair County, IA; shelby, tn", Ok("19001 47157")),
            ("Shelby, TM", Err("no county or state is named Shelby, TM")),
            ("delaware", Ok("10001 10003 10005")),
            ("", Ok("")),
            ("Shelby", Err("several counties are named Shelby")),
            ("Shelbi, Tennessee", Err("no county or state is named Shelbi")),
        ] {
            match (built_in().area(text), expected) {
                (Ok(area), Ok(codes)) => assert_eq!(
                    Vec::from_iter(area.iter().map(|fips| fips.as_str())).join(" "),
                    codes
                ),
                (Err(error), Err(why)) => assert!(error.to_string().contains(why), "{error}"),
                (found, _) => panic!("{text}: {found:?}"),
            }
        }
    }
}
