//! A form's languages, from the headings of its labels.

use sizeup_shared::form::{Definition, Text};

use super::grid::Grid;

/// Lists them with the default first.
pub(crate) fn settle(definition: &mut Definition, grids: [&Grid; 2], default: Option<&str>) {
    let mut languages: Vec<&str> = Vec::new();
    for grid in grids {
        for header in grid.headers().filter(|header| header.column == "label") {
            let is_used = || {
                grid.lines().any(|line| line.cells().any(|(other, _)| std::ptr::eq(other, header)))
            };
            if !languages.contains(&&*header.language) && is_used() {
                languages.push(&header.language);
            }
        }
    }
    if languages.iter().all(|language| *language == Text::UNNAMED) {
        return;
    }
    let named = default.map(|default| {
        let is_meant = |language: &&&str| {
            language.split(['(', ')']).any(|part| part.trim().eq_ignore_ascii_case(default))
        };
        let exact = languages.iter().find(|language| **language == default);
        exact.or_else(|| languages.iter().find(is_meant)).copied()
    });
    // Labels with no language are a language of their own only where they stand beside translations.
    let is_beside = grids.iter().flat_map(|grid| grid.lines()).any(|line| {
        matches!(line.words("label"), Text::Translated(all) if all.contains_key(Text::UNNAMED))
    });
    let first = match (named.flatten(), is_beside) {
        (Some(language), _) => Some(language),
        (None, true) => default.or(Some(Text::UNNAMED)),
        (None, false) => None,
    };
    languages.retain(|language| Some(*language) != first && *language != Text::UNNAMED);
    definition.languages = first.into_iter().chain(languages).map(str::to_owned).collect();
}
