//! The settings sheet, and the EEI mapping, which is partly there and partly in the survey.

use std::collections::BTreeMap;

use sizeup_shared::{
    FormId,
    form::{Definition, Feed, Text},
};

use super::{
    grid::Grid,
    problems::{Place, Problems},
};

pub(super) fn read(grid: &Grid, stem: &str, problems: &mut Problems) -> Definition {
    let written = grid.first("form_id").unwrap_or(stem);
    let id = written.parse().unwrap_or_else(|why| {
        problems.error(grid.at_first("form_id"), format!("{why}"));
        FormId::unnamed()
    });
    let mut definition = Definition::new(id, Text::Plain(written.to_owned()));
    let Some(line) = grid.lines().next() else { return definition };
    if !line.words("form_title").is_empty() {
        definition.title = line.words("form_title");
    }
    definition.description = line.words("description");
    definition.version = line.owned("version");
    definition.report_name = line.owned("instance_name");
    definition.open_to_public = line.flag("open_to_public") == Some(true);
    definition.audience = line.get("audience").map(|roles| {
        let roles = roles.split([' ', ',']).filter(|role| !matches!(*role, "" | "nobody"));
        let roles = roles.map(|role| role.to_lowercase().parse());
        roles
            .filter_map(|role| {
                role.map_err(|why| problems.error(line.at("audience"), format!("{why}"))).ok()
            })
            .collect()
    });
    for (column, warning) in [
        (
            "public_key",
            "encryption cannot be done here: the server reads every report. Mark sensitive questions private",
        ),
        ("submission_url", "reports go to the incident's own server, not to this address"),
    ] {
        if line.get(column).is_some() {
            problems.warn(line.at(column), warning);
        }
    }
    definition
}

/// Gives the place of each member, by its name as in `eei.shelters.capacity`.
pub(super) fn read_feeds(
    grid: &Grid,
    mapped: &[(String, Place, String)],
    definition: &mut Definition,
    problems: &mut Problems,
) -> BTreeMap<String, Place> {
    let feeds = &mut definition.feeds;
    feeds.extend(
        grid.first("eei").unwrap_or_default().split_whitespace().map(|id| Feed::new(id.to_owned())),
    );
    let in_survey = mapped
        .iter()
        .map(|(target, place, name)| (target.clone(), place.clone(), format!("${{{name}}}")));
    let in_settings = grid.lines().take(1).flat_map(|line| {
        line.cells().filter_map(move |(header, source)| {
            let target = header.text.to_lowercase().strip_prefix("eei.")?.to_owned();
            Some((target, line.at(&header.text), source.to_owned()))
        })
    });
    let mut places = BTreeMap::new();
    for (target, place, source) in in_survey.chain(in_settings) {
        let Some((collection, member)) = target.split_once('.') else {
            problems.error(place, format!("name a collection and what it is given, as in damage.damage or shelters.capacity, not {target}"));
            continue;
        };
        let at = feeds.iter().position(|feed| feed.collection == collection).unwrap_or_else(|| {
            feeds.push(Feed::new(collection.to_owned()));
            feeds.len() - 1
        });
        if let Some(earlier) = feeds[at].set(member, source) {
            problems.error(place.clone(), format!("{target} is already given by {earlier}"));
        }
        places.insert(format!("eei.{target}"), place);
    }
    places
}
