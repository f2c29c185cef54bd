use proptest::prelude::*;
use serde_json::{Value, json};
use uuid::Uuid;

use super::*;

fn id(number: u8) -> RevisionId {
    Uuid::from_u128(number.into()).into()
}

/// Revision `number`, saved at that minute.
fn revision(number: u8, parents: &[u8], answers: Value) -> Revision {
    serde_json::from_value(json!({
        "id": id(number), "report": Uuid::nil(), "form": "quick", "answers": answers,
        "parents": parents.iter().map(|&parent| id(parent)).collect::<Vec<_>>(),
        "observed_at": "2026-03-08T14:00:00Z",
        "saved_at": format!("2026-03-08T15:{number:02}:00Z"),
    }))
    .unwrap()
}

/// The merged answers, and the numbers of the rival revisions in every conflict.
fn outcome(history: &[(u8, &[u8], Value)]) -> (Value, Vec<u8>) {
    let revisions: Vec<_> = history.iter().map(|(n, p, a)| revision(*n, p, a.clone())).collect();
    outcome_of(&revisions)
}

fn outcome_of(revisions: &[Revision]) -> (Value, Vec<u8>) {
    let merged = merge(revisions, |_| true).unwrap();
    let rivals = merged.conflicts.iter().flat_map(|conflict| &conflict.revisions);
    let rivals = rivals.map(|rival| (0..60).find(|&n| id(n) == *rival).unwrap());
    (json!(merged.content.answers), rivals.collect())
}

#[test]
fn changes_to_different_fields_both_land() {
    let merged = outcome(&[
        (1, &[], json!({"a": 1, "b": 1, "c": 1})),
        (2, &[1], json!({"a": 2, "b": 1.0})),
        (3, &[1], json!({"a": 1, "b": 3, "c": 1, "d": 3})),
    ]);
    assert_eq!(merged, (json!({"a": 2, "b": 3, "d": 3}), vec![]));
}

#[test]
fn rival_changes_show_the_later_and_keep_both() {
    let rivals: &[(u8, &[u8], _)] =
        &[(1, &[], json!({"a": 1})), (3, &[1], json!({"a": 3})), (2, &[1], json!({"a": 2}))];
    assert_eq!(outcome(rivals), (json!({"a": 3}), vec![3, 2]));

    let settled = [rivals, &[(4, &[2, 3], json!({"a": 2}))]].concat();
    assert_eq!(outcome(&settled), (json!({"a": 2}), vec![]));
}

#[test]
fn ancestry_beats_clocks() {
    let merged = outcome(&[(9, &[], json!({"a": "old"})), (1, &[9], json!({"a": "new"}))]);
    assert_eq!(merged, (json!({"a": "new"}), vec![]));
}

#[test]
fn each_pair_of_branches_is_compared_with_its_own_ancestor() {
    let merged = outcome(&[
        (1, &[], json!({"a": 1})),
        (2, &[1], json!({"a": 2})),
        (3, &[2], json!({"a": 3})),
        (4, &[2], json!({"a": 2, "b": 4})),
        (5, &[1], json!({"a": 1, "c": 5})),
    ]);
    assert_eq!(merged, (json!({"a": 3, "b": 4, "c": 5}), vec![]));
}

#[test]
fn two_edits_of_one_merged_report_raise_no_false_conflict() {
    let merged = outcome(&[
        (1, &[], json!({"a": 1, "b": 1})),
        (2, &[1], json!({"a": 2, "b": 1})),
        (3, &[1], json!({"a": 1, "b": 3})),
        (4, &[2, 3], json!({"a": 4, "b": 3})),
        (5, &[2, 3], json!({"a": 2, "b": 5})),
    ]);
    assert_eq!(merged, (json!({"a": 4, "b": 5}), vec![]));
}

#[test]
fn revisions_that_name_each_other_as_parents_are_rivals() {
    let merged = outcome(&[(1, &[2, 1], json!({"a": 1})), (2, &[1], json!({"a": 2}))]);
    assert_eq!(merged, (json!({"a": 2}), vec![2, 1]));
}

#[test]
fn an_edit_beats_a_concurrent_withdrawal() {
    let original = revision(1, &[], json!({"a": 1}));
    let edit = revision(2, &[1], json!({"a": 2}));
    let withdrawal = Revision { withdrawn: true, ..revision(3, &[1], json!({"a": 1})) };
    assert!(merge([&original, &withdrawal], |_| true).unwrap().withdrawn);
    let merged = merge([&original, &withdrawal, &edit], |_| true).unwrap();
    assert_eq!((merged.withdrawn, json!(merged.content.answers)), (false, json!({"a": 2})));
    assert_eq!(merged.overruled_withdrawal([&original, &withdrawal, &edit]), Some(id(3)));
}

fn photos(names: &str) -> Value {
    names.chars().map(|name| name.to_string().repeat(64)).collect()
}

#[test]
fn photos_merge_as_a_set() {
    for (base, left, right, merged) in [
        ("", "a", "b", "ab"),
        ("a", "ab", "ac", "abc"),
        ("ab", "b", "abc", "bc"),
        ("a", "", "ab", "b"),
    ] {
        let top = |names| json!({"photos": photos(names)});
        let in_a_row = |names| json!({"room": [{"cost": 1}, {"cost": 2, "a/b": photos(names)}]});
        for answers in [&top as &dyn Fn(&'static str) -> Value, &in_a_row] {
            let history: &[(u8, &[u8], _)] =
                &[(1, &[], answers(base)), (2, &[1], answers(left)), (3, &[1], answers(right))];
            assert_eq!(outcome(history), (answers(merged), vec![]));
        }
    }
}

#[test]
fn lists_of_choices_do_not_merge_as_a_set() {
    let merged = outcome(&[
        (1, &[], json!({"needs": ["food"]})),
        (2, &[1], json!({"needs": ["food", "cots"]})),
        (3, &[1], json!({"needs": ["none"]})),
    ]);
    assert_eq!(merged, (json!({"needs": ["none"]}), vec![3, 2]));
}

#[test]
fn a_conflict_stands_through_edits_of_other_answers_until_one_decides_it() {
    let mut history = vec![
        revision(1, &[], json!({"a": 1})),
        revision(2, &[1], json!({"a": 2})),
        revision(3, &[1], json!({"a": 3})),
    ];
    let conflicts = merge(&history, |_| true).unwrap().conflicts;
    let mut aside = revision(4, &[2, 3], json!({"a": 3, "b": 4}));
    aside.leave_unsettled(&conflicts, &history);
    history.push(aside);
    assert_eq!(outcome_of(&history), (json!({"a": 3, "b": 4}), vec![3, 2]));

    let with = |next: Revision| outcome_of(&[&history[..], &[next]].concat());
    // From an app that does not know of unsettled conflicts.
    assert_eq!(with(revision(5, &[4], json!({"a": 3, "b": 5}))).1, [3, 2]);
    assert_eq!(with(revision(5, &[4], json!({"a": 2, "b": 4}))), (json!({"a": 2, "b": 4}), vec![]));
    // The value shown is chosen, after the other edit or beside it.
    for parents in [&[4][..], &[2, 3]] {
        let mut choice = revision(5, parents, json!({"a": 3, "b": 4}));
        choice.leave_unsettled([], &history);
        assert_eq!(with(choice), (json!({"a": 3, "b": 4}), vec![]));
    }
    assert_eq!(with(revision(5, &[2, 3], json!({"a": 2}))), (json!({"a": 2, "b": 4}), vec![]));
}

#[test]
fn a_revision_that_does_not_count_still_links_its_descendants() {
    let chain: Vec<_> = (1..=4).map(|n| revision(n, &[n - 1], json!({"a": n}))).collect();
    let merged = merge(&chain, |revision| [id(1), id(3)].contains(&revision.id)).unwrap();
    assert_eq!((merged.heads, merged.conflicts), (vec![id(3)], vec![]));
    assert_eq!(merge(&chain, |_| false), None);
}

/// Any graph at all, with missing parents and cycles.
fn histories() -> impl Strategy<Value = Vec<Revision>> {
    let parents = prop::collection::vec(0..12_u8, 0..3);
    let answers = prop::collection::btree_map("[abc]", 0..3_u8, 0..4);
    let passed_over = prop::option::of(prop::collection::vec(0..12_u8, 0..3));
    prop::collection::vec((parents, answers, any::<bool>(), passed_over), 1..10).prop_map(|drawn| {
        let revisions =
            drawn.into_iter().zip(0..).map(|((parents, answers, withdrawn, rivals), number)| {
                let mut revision =
                    Revision { withdrawn, ..revision(number, &parents, json!(answers)) };
                revision.unknown.extend(rivals.map(|rivals| {
                    let revisions = Vec::from_iter(rivals.into_iter().map(id));
                    (
                        "unsettled".to_owned(),
                        json!([{"field": {"answer": "a"}, "revisions": revisions}]),
                    )
                }));
                revision
            });
        revisions.collect()
    })
}

proptest! {
    #[test]
    fn any_order_and_any_repetition_give_one_result(
        (history, arrivals) in histories().prop_flat_map(|history| {
            let repeats = prop::sample::subsequence(history.clone(), 0..=history.len());
            let all = history.clone();
            let arrivals = repeats.prop_map(move |repeats| [all.clone(), repeats].concat());
            (Just(history), arrivals.prop_shuffle())
        })
    ) {
        prop_assert_eq!(merge(&arrivals, |_| true), merge(&history, |_| true));
    }
}
