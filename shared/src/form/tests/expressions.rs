use super::*;

pub(super) fn form_with(calculation: &str) -> Result<Form, Flaws> {
    let mut questions = vec![
        ask("select_multiple", "many", json!({"list": "hazard"})),
        ask("text", "hidden", json!({"relevant": "false()"})),
        ask("repeat", "room", json!({"questions": [ask("integer", "cost", json!({}))]})),
        calculate("result", calculation),
    ];
    let plain = [
        ("integer", "n"),
        ("integer", "blank"),
        ("text", "t"),
        ("date", "day"),
        ("time", "at"),
        ("geopoint", "spot"),
    ];
    questions.extend(plain.map(|(kind, name)| ask(kind, name, json!({}))));
    compile(json!({
        "questions": questions,
        "lists": {"hazard": [{"name": "gas", "label": "Gas leak", "columns": {"weight": "5"}}, {"name": "fire"}]},
        "tables": {"towns.csv": {"columns": ["code", "town"], "rows": [["007", "Helena"], ["7", "Wynne"]]}},
    }))
}

pub(super) fn given() -> Value {
    json!({"n": 7, "t": "Doña Ana", "many": ["gas"], "day": "2026-03-08", "at": "06:00:00", "hidden": "x",
           "spot": "35 -90 80 4", "room": [{"cost": 100}, {}, {"cost": 400}]})
}

#[test]
fn expressions_give_odks_results() {
    for (source, expected) in [
        ("1 + 2 * 3 - -4 div 2", json!(9)),
        ("10 - 4 - 3", json!(3)),
        ("-7 mod 4", json!(-3)),
        ("0.1 + 0.2 = 0.3", json!("true")),
        ("1 div 0", json!(null)),
        ("${blank} + 1", json!(null)),
        ("${hidden} = '' and ${hidden} != 'x' and not(${blank})", json!("true")),
        ("${t} = ‘Doña Ana’ AND ${n} ≥ 7 and ${many} = 'gas’", json!("true")),
        ("concat('it’s ', ${n})", json!("it’s 7")),
        ("${n}", json!(7)),
        ("../n + /data/n + current()/../n", json!(21)),
        ("round(-2.5) + round(1.005, 2) + round(1234, -2)", json!(1198.01)),
        ("substr(${t}, -3)", json!("Ana")),
        ("substring-after(${t}, 'ña ')", json!("Ana")),
        ("translate('a-b', 'a-', 'A')", json!("Ab")),
        ("regex('AB-12', '^[A-Z]{2}-\\d+$')", json!("true")),
        ("regex('<a-b.c>', '^\\<[\\w-.]+\\>$')", json!("true")),
        ("//n + count(${cost}/ancestor::room)", json!(10)),
        ("join(', ', ${cost})", json!("100, , 400")),
        ("sum(${cost}) + count-non-empty(${cost})", json!(502)),
        ("${cost} = 400", json!("true")),
        ("${room}[last()]/cost + ${room}[1]/cost", json!(500)),
        ("sum(${room}[${cost} > 150]/cost)", json!(400)),
        ("count(${room}[3]/preceding-sibling::room | ${room}[1])", json!(2)),
        ("indexed-repeat(../room/cost, ../room, 3)", json!(400)),
        ("indexed-repeat(${cost}, ${room}, 9)", json!(null)),
        ("jr:choice-name(${many}, '${many}')", json!("Gas leak")),
        ("instance('hazard')/root/item[name = current()/../many]/weight * 2", json!(10)),
        ("pulldata('towns', 'town', 'code', ${n})", json!("Wynne")),
        ("instance('towns')/root/item[code = '007']/town", json!("Helena")),
        ("pulldata(\"@geopoint\", ${spot}, \"horizontalAccuracy\")", json!(4)),
        ("pulldata('@json', '{\"a\": [1, \"b\"]}', 'a[1]')", json!("b")),
        ("today()", json!("2026-03-08")),
        ("${day} = today() and ${day} < now()", json!("true")),
        ("date(${day} + 30)", json!("2026-04-07")),
        ("format-date-time('2026-03-09T03:30:00Z', '%a %e %b %H:%M')", json!("Sun 8 Mar 22:30")),
        ("date-time(decimal-date-time(now()) + 0.125)", json!("2026-03-09T01:30:00.000-05:00")),
        ("decimal-time(${at})", json!(0.25)),
        ("round(distance('0 0;0 1'))", json!(111_319)),
        ("round(area('0 0;0 0.001;0.001 0.001;0.001 0'))", json!(12_392)),
        ("geofence(${spot}, '34 -91;34 -89;36 -89;36 -91')", json!("true")),
        ("checklist(2, -1, 1, 0, ${n}) and weighted-checklist(-1, 3, 1, 3, 0, 9)", json!("true")),
        ("digest('abc', 'MD5', 'hex')", json!("900150983cd24fb0d6963f7d28e17f72")),
        ("base64-decode('RG/DsWE=')", json!("Doña")),
        ("string-length(uuid()) + string-length(uuid(8))", json!(44)),
    ] {
        let form = form_with(source).unwrap_or_else(|flaws| panic!("{source}: {flaws}"));
        assert_eq!(form.warnings(), [], "{source}");
        assert_eq!(fill(&form, given()).report()["result"], expected, "{source}");
    }
}

#[test]
fn a_malformed_expression_gets_its_reason() {
    for (source, expected) in [
        ("${n} +", "the expression ends where a value is expected"),
        ("${n} / 2", "to divide, write div"),
        ("(1", "ends where ) is expected"),
        ("'open", "a quote is not closed"),
        ("ℂ ℂ", "expected an operator but found ℂ"),
        ("$n", "write a question as ${name}"),
        ("selcted(${many}, 'a')", "no function is named selcted; did you mean selected?"),
        ("if(1, 2)", "if() takes 3 arguments, and has 2"),
        (&"(".repeat(5_000), "nested too deeply"),
    ] {
        let flaws = form_with(source).unwrap_err().to_string();
        assert!(flaws.contains(expected), "{flaws}");
    }
}

#[test]
fn long_and_deep_expressions_run() {
    let wide = vec!["${n}"; 5_000].join(" + ");
    let deep = format!("{}${{n}}{}", "if(false(), 0, ".repeat(190), ")".repeat(190));
    let result = |source| fill(&form_with(source).unwrap(), given()).report()["result"].clone();
    assert_eq!([result(&wide), result(&deep)], [35_000, 7]);
}

#[test]
fn runaway_work_ends_in_an_error() {
    let doubling = (1..40)
        .map(|n| calculate(&format!("c{n}"), &format!("concat(${{c{0}}}, ${{c{0}}})", n - 1)));
    let mut filling = start([ask("text", "c0", json!({}))].into_iter().chain(doubling).collect());
    filling.answer_with("c0", "ab");
    assert!(errors(&filling).contains("too much work"));
    filling.answer_with("c0", "");
    assert_eq!(errors(&filling), "");

    let nested =
        format!("count({}1{})", "${room}[/data/room[".repeat(4), "] and true()]".repeat(4));
    let rows = fill(&form_with(&nested).unwrap(), json!({"room": vec![json!({}); 100]}));
    assert!(errors(&rows).starts_with("result: This form's logic takes too much work"));
}
