//! Seeded, so that a failure comes back on every run.

use proptest::{
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};

use super::{
    expressions::{form_with, given},
    *,
};
use crate::expression::Function;

const OPERATORS: &[&str] = &["+", "-", "*", "div", "mod", "=", "!=", "<", ">=", "and", "or", "|"];
const SIGNS: &[&str] =
    &["(", ")", "[", "]", ",", "/", "::", "@", "'", "”", "${", "}", "if(", "e", "\u{301}"];
const VALUES: &[&str] = &[
    "0",
    "-1",
    "2",
    "0.5",
    "1e308",
    "-1e308",
    "(0 div 0)",
    "(1 div 0)",
    "2932897",
    "''",
    "'ñ'",
    "' '",
    "'%Y%3%y%'",
    "'['",
    "'9999-12-31T23:59:59-23:59'",
    "'-009999-01-01'",
    "'23:59:60'",
    "'91 181;1 2;'",
    "'1 2;3 4;1e308 0'",
    "'@json'",
    "'@geopoint'",
    "'towns'",
    "'${many}'",
    "${n}",
    "${t}",
    "${blank}",
    "${hidden}",
    "${many}",
    "${day}",
    "${spot}",
    "${cost}",
    "${room}",
    "${last-saved#cost}",
    ".",
    "..",
    "../..",
    "../../..",
    "../*",
    "/data",
    "/data/room/cost",
    "instance('hazard')",
    "instance('towns')/root/item",
];

fn expression() -> impl Strategy<Value = String> {
    select(VALUES).prop_map(str::to_owned).prop_recursive(3, 12, 3, |inner| {
        let steps = select(&["*", "..", "cost", "following-sibling::*", "preceding-sibling::*", "text()"][..]);
        let call = (select(Function::all().collect::<Vec<_>>()), prop::collection::vec(inner.clone(), 1..4), 0..8_usize);
        prop_oneof![
            4 => call.prop_map(|(function, arguments, count)| {
                let count = count.clamp(*function.arguments.start(), *function.arguments.end());
                let arguments: Vec<_> = arguments.into_iter().cycle().take(count).collect();
                format!("{}({})", function.name, arguments.join(", "))
            }),
            1 => (inner.clone(), select(OPERATORS), inner.clone()).prop_map(|(a, sign, b)| format!("({a} {sign} {b})")),
            1 => (inner.clone(), inner, steps).prop_map(|(a, b, step)| format!("({a})[{b}]/{step}")),
        ]
    })
}

/// An expression either loads and runs, or is refused with a reason.
fn loads(source: &str) -> bool {
    match form_with(source) {
        Ok(form) => fill(&form, given()).answers().contains_key("n"),
        Err(Flaws(flaws)) => {
            flaws.iter().all(|flaw| flaw.column == "calculation" && !flaw.message.is_empty())
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 5_000, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 500, failure_persistence: None, ..Config::default() })]

    #[test]
    fn on_well_formed_expressions(source in expression()) {
        prop_assert!(loads(&source));
    }

    #[test]
    fn on_a_jumble_of_their_parts(parts in prop::collection::vec(select([VALUES, OPERATORS, SIGNS].concat()), 0..10)) {
        prop_assert!(loads(&parts.concat()));
    }

    #[test]
    fn on_any_text(source in "\\PC{0,24}") {
        prop_assert!(loads(&source));
    }
}
