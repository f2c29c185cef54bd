//! Populations from a spreadsheet.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    counties::{built_in, plain, state_fips},
    error::{Error, Result},
    sheets::read_rows,
    typed,
};

/// By FIPS code. A state that has no row of its own is the sum of its counties, if all are there.
pub(crate) fn read_populations(bytes: &[u8]) -> Result<BTreeMap<String, i64>> {
    let refused = |why: String| Error::Invalid(format!("No population was changed: {why}."));
    let rows = read_rows(bytes).map_err(refused)?;
    let header = rows.iter().enumerate().find_map(|(index, row)| {
        let named = |test: fn(&str) -> bool| {
            row.cells.iter().rev().find(|(_, name)| test(&plain(name))).map(|(column, _)| *column)
        };
        let (code, people) = (
            named(|name| name.ends_with("fips") || name == "fipscode" || name == "geoid")?,
            named(|name| name.starts_with("pop"))?,
        );
        (code != people).then_some((index, code, people))
    });
    let (header, code, people) = header.ok_or_else(|| {
        refused(
            "the file needs a column named FIPS or GEOID, and one whose name starts with Pop"
                .into(),
        )
    })?;

    let mut populations = BTreeMap::new();
    for row in &rows[header + 1..] {
        let at_fault = |why: String| refused(format!("row {}: {why}", row.number));
        // A total or a footnote.
        if !row.cell(code).contains(|c: char| c.is_ascii_digit())
            || (row.cells.len() == 1 && row.cell(code).contains(' '))
        {
            continue;
        }
        let fips = match typed::whole_number(row.cell(code).rsplit("US").next().unwrap_or_default())
        {
            Ok(state @ 1..=99) => format!("{state:02}"),
            Ok(county @ 1_000..=99_999) if county % 1_000 == 0 => format!("{:02}", county / 1_000),
            Ok(county @ 1_000..=99_999) => format!("{county:05}"),
            _ => {
                return Err(at_fault(format!(
                    "{:?} is not a county's five digits or a state's two",
                    row.cell(code)
                )));
            }
        };
        let count = typed::whole_number(row.cell(people)).ok().filter(|count| *count > 0);
        let count = count
            .ok_or_else(|| at_fault(format!("{:?} is not a number of people", row.cell(people))))?;
        if populations.insert(fips.clone(), count).is_some_and(|before| before != count) {
            return Err(at_fault(format!("{fips} is given twice, with different populations")));
        }
    }
    if populations.is_empty() {
        return Err(refused("the file has no rows under its header".into()));
    }
    for state in built_in().iter().map(|county| state_fips(&county.fips)).collect::<BTreeSet<_>>() {
        let given: Vec<_> = populations
            .iter()
            .filter(|(fips, _)| fips.starts_with(state))
            .map(|(_, people)| *people)
            .collect();
        // Counties are split and renumbered now and then, so they are counted and not matched.
        if given.len()
            >= built_in().iter().filter(|county| state_fips(&county.fips) == state).count()
        {
            populations.entry(state.to_owned()).or_insert(given.iter().sum());
        }
    }
    Ok(populations)
}
