//! Random histories. After each step, a plain count must equal every figure that the server gives.
//!
//! `SIZEUP_HISTORIES=7..8` picks the seeds.

mod figures;
mod history;
mod plain;

use history::History;

#[test]
fn every_page_feed_and_document_gives_the_plain_count() {
    let range = std::env::var("SIZEUP_HISTORIES").unwrap_or_else(|_| "0..3".into());
    let (first, end) = range.split_once("..").unwrap();
    let mut steps = Vec::new();
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        let mut history = History::new(seed);
        for _ in 0..40 {
            history.step();
            figures::check(&history);
        }
        history.server.run(&["verify"]);
        history.server.tamper("DELETE FROM features; UPDATE reports SET site = NULL, words = ''");
        history.server.run(&["rebuild"]);
        figures::check(&history);
        steps.append(&mut history.steps);
    }
    if steps.len() >= 120 {
        for kind in [
            "report",
            "edit",
            "withdraw",
            "review",
            "join",
            "split",
            "import",
            "undo review",
            "undo sites",
            "undo import",
        ] {
            assert!(steps.contains(&kind), "no history had: {kind}");
        }
    }
}
