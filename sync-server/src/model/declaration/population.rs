//! Populations from a spreadsheet.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    formats::{
        sheets::{Row, read_sheets},
        typed,
    },
    model::{
        counties::{built_in, plain, state_fips},
        error::{Error, Result},
    },
};

/// Columns, as [`plain`] spells them, the likeliest first.
const CODES: &[&str] =
    &["geoid", "fips", "fipscode", "stcofips", "countyfips", "cntyfips", "countyfp", "county"];
/// Beside one of these, a code of three digits is a county's within its state.
const STATE_CODES: &[&str] = &["statefips", "statefp", "state"];

fn named(header: &Row, names: &[&str]) -> Vec<u32> {
    let columns =
        names.iter().filter_map(|name| header.cells.iter().find(|(_, own)| plain(own) == *name));
    columns.map(|(column, _)| *column).collect()
}

fn is_population(name: &str) -> bool {
    name.trim_start_matches("total").starts_with("pop")
}

/// The one named plainly for the latest year, and never a density or a change.
fn population_column(header: &Row) -> Result<u32, String> {
    let all: Vec<_> = header.cells.iter().filter(|(_, name)| is_population(&plain(name))).collect();
    let plainly = all.iter().filter_map(|(column, name)| {
        let name = plain(name);
        let word = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_plain = ["pop", "population", "popest", "popestimate", "populationestimate"]
            .contains(&word.trim_start_matches("total"));
        is_plain.then(|| (name[word.len()..].to_owned(), *column))
    });
    plainly.max().map(|(_, column)| column).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|(_, name)| name.as_str()).collect();
        format!(
            "it is not clear that {} counts people; name the right column Population",
            names.join(" or ")
        )
    })
}

/// By FIPS code. A state that has no row of its own is the sum of its counties, if all are there.
pub(crate) fn read_populations(bytes: &[u8]) -> Result<BTreeMap<String, i64>> {
    let refused = |why: String| Error::Invalid(format!("No population was changed: {why}."));
    let rows = read_sheets(bytes).map_err(refused)?.swap_remove(0).1;
    let header = rows.iter().position(|row| {
        !named(row, CODES).is_empty()
            && row.cells.iter().any(|(_, name)| is_population(&plain(name)))
    });
    let header = header.ok_or_else(|| {
        refused(
            "the file needs a column named FIPS or GEOID, and one whose name starts with Pop"
                .into(),
        )
    })?;
    let (code, states) = (named(&rows[header], CODES)[0], named(&rows[header], STATE_CODES));
    let people = population_column(&rows[header]).map_err(refused)?;

    let mut populations = BTreeMap::new();
    for row in &rows[header + 1..] {
        let at_fault = |why: String| refused(format!("row {}: {why}", row.number));
        // A total or a footnote.
        if !row.cell(code).contains(|c: char| c.is_ascii_digit())
            || (row.cells.len() == 1 && row.cell(code).contains(' '))
        {
            continue;
        }
        let number = typed::whole_number(row.cell(code).rsplit("US").next().unwrap_or_default());
        let state = states.iter().find_map(|&column| typed::whole_number(row.cell(column)).ok());
        let number = number.map(|own| {
            state
                .filter(|_| own < 1_000)
                .map_or(own, |state| state.saturating_mul(1_000).saturating_add(own))
        });
        let fips = match number {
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
        return Err(refused("no row under its header has a FIPS code".into()));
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
