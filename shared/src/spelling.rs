//! Guessing what a misspelt name was meant to be.

/// The end of a sentence that offers the nearest of `known`, or nothing if none is near.
pub fn suggestion<'a>(found: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let found: String = found.to_lowercase().chars().take(100).collect();
    let near = (found.chars().count() / 3).max(1);
    let candidates = known.into_iter().filter(|name| name.len().abs_diff(found.len()) <= 4 * near);
    let distances =
        candidates.map(|name| (strsim::osa_distance(&found, &name.to_lowercase()), name));
    match distances.min().filter(|(distance, _)| *distance <= near) {
        Some((_, name)) => format!("; did you mean {name}?"),
        None => String::new(),
    }
}
