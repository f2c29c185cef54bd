use super::*;

#[test]
fn all_flaws_of_a_definition_come_at_once() {
    let flaws = compile(json!({
        "questions": [
            ask("text", "roof_type", json!({"relevant": "${rooftype} = 'x'", "hint": "${gone}"})),
            calculate("b", "${c}"),
            calculate("c", "${b}"),
            ask("select_one", "d", json!({"list": "yesno"})),
            ask("text", "d", json!({})),
            calculate("2nd", "${2nd} + 1"),
        ],
        "lists": {"yes_no": []},
        "feeds": [{"collection": "damage", "damage": "${b} +"}],
    }));
    assert_eq!(
        flaws.unwrap_err().to_string().lines().collect::<Vec<_>>(),
        [
            "roof_type, hint: no question is named gone",
            "roof_type, relevant: no question is named rooftype; did you mean roof_type?",
            "b, calculation: its logic runs in a cycle: b needs c needs b",
            "d, list: no list of choices is named yesno; did you mean yes_no?",
            "d, name: another question here is named d; rename one",
            "2nd, name: \"2nd\" cannot be a name: a name starts with a letter, and holds only letters, digits, _ - and .",
            "2nd, calculation: its logic runs in a cycle: 2nd needs 2nd",
            "eei.damage.damage: the expression ends where a value is expected",
        ]
    );
}

#[test]
fn questions_that_hide_each_other_are_a_cycle() {
    let pair = json!([
        ask("text", "a", json!({"relevant": "${b} = ''"})),
        ask("text", "b", json!({"relevant": "../a = ''"}))
    ]);
    assert_eq!(
        compile(pair).unwrap_err().to_string(),
        "a, relevant: its logic runs in a cycle: a needs b needs a"
    );
}

#[test]
fn what_will_not_work_as_meant_is_a_warning() {
    let form = compile(json!([
        ask("date", "a", json!({"default": "none", "constraint": "regex(., '(?=x)')"})),
        ask("select_one", "b", json!({"list": "farms.csv", "relevant": "${a} = yes"})),
        calculate("c", "duration()"),
    ]));
    let warnings: Vec<_> = form.unwrap().warnings().iter().map(Flaw::to_string).collect();
    let expected = [
        "a, constraint: this pattern",
        "a, default: \"none\"",
        "b, list: the file farms.csv",
        "b, relevant: yes leads",
        "c, calculation: duration()",
    ];
    assert_eq!(warnings.len(), expected.len(), "{warnings:?}");
    assert!(
        warnings.iter().zip(expected).all(|(warning, start)| warning.starts_with(start)),
        "{warnings:?}"
    );
}

#[test]
fn depth_and_size_are_bounded() {
    let nested = |kind, depth| {
        (0..depth).fold(ask("text", "q", json!({})), |inner, _| {
            ask(kind, "g", json!({"questions": [inner]}))
        })
    };
    let refusal = |questions| compile(questions).unwrap_err().0.remove(0).message;
    assert_eq!(refusal(json!([nested("group", 31)])), "groups nest at most 30 deep");
    assert_eq!(refusal(json!([nested("repeat", 9)])), "repeats nest at most 8 deep");
    let chain = |count| {
        (0..count)
            .map(|n| {
                calculate(
                    &format!("c{n}"),
                    &if n == 0 { "1".into() } else { format!("${{c{}}} + 1", n - 1) },
                )
            })
            .rev()
            .collect()
    };
    assert_eq!(refusal(chain(10_001)), "a form holds at most 10000 questions");
    assert_eq!(start(chain(10_000)).report()["c9999"], 10_000);
}

#[test]
fn the_version_of_a_definition_never_changes() {
    let (version, stored) =
        compile(json!([ask("text", "q", json!({}))])).unwrap().to_stored().unwrap();
    assert_eq!(
        stored,
        r#"{"id":"test","title":"Test","questions":[{"name":"q","type":"text","label":"q"}]}"#
    );
    assert_eq!(
        version.as_str(),
        "a2eca0dad7c2d470cec99ca5d43b3885986a8026d2693a9eea7888d9782fc493"
    );
}
