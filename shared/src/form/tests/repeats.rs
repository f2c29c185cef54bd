use super::*;

fn house() -> Filling {
    let item = json!({"questions": [ask("integer", "cost", json!({"required": true})), calculate("code", "concat(position(../..), '.', position(..))")]});
    let room = json!({"label": "Room", "questions": [
        ask("text", "floor", json!({"default": "ground"})),
        ask("repeat", "item", item),
        calculate("subtotal", "sum(${cost})"),
        calculate("so_far", "${subtotal} + coalesce(indexed-repeat(${so_far}, ${room}, position(..) - 1), 0)"),
    ]});
    start(json!([ask("repeat", "room", room), calculate("total", "sum(${cost})")]))
}

#[test]
fn nested_rows_are_added_summed_and_removed() {
    let mut filling = house();
    for repeat in ["room", "room", "room[1]/item", "room[2]/item", "room[2]/item"] {
        filling.add_row(repeat).unwrap();
    }
    filling.answer_with("room[1]/item[1]/cost", 1);
    filling.answer_with("room[2]/item[1]/cost", 20);
    assert_eq!(errors(&filling), "room[2]/item[2]/cost: An answer is required");
    let report = filling.answer_with("room[2]/item[2]/cost", 300);
    assert_eq!(
        (&report["total"], &report["room"][1]["subtotal"], &report["room"][1]["so_far"]),
        (&json!(321), &json!(320), &json!(321))
    );
    assert_eq!(fill(filling.form(), json!(filling.entered())).report(), report);
    assert_eq!(filling.described()[1].label, "Room 1 › item 1 › cost");

    filling.remove_row("room[1]").unwrap();
    let items = json!([{"cost": 20, "code": "1.1"}, {"cost": 300, "code": "1.2"}]);
    assert_eq!(
        filling.report(),
        json!({"total": 320, "room": [{"floor": "ground", "item": items, "subtotal": 320, "so_far": 320}]})
    );
    assert!(
        filling.remove_row("room[2]").is_err() && filling.set("room[0]/floor", json!("x")).is_err()
    );
}

#[test]
fn rows_become_flat_properties_and_strays_in_them_are_found() {
    let form = house().form().clone();
    let given =
        answers(json!({"room": [{"floor": "a", "item": [{"cost": 1}, {"colour": 2}]}, {}]}));
    let properties: Answers =
        form.properties(&given).into_iter().map(|p| (p.name, p.value)).collect();
    assert_eq!(
        [&properties["room"], &properties["room/floor"], &properties["room/item/cost"]],
        [&json!(2), &json!("[\"a\",null]"), &json!("[1,null]")]
    );
    assert_eq!(form.strays(&given)[0].path, "room[1]/item[2]/colour");
}

#[test]
fn a_lower_count_hides_rows_without_losing_them() {
    let person =
        json!({"repeat_count": "${people}", "questions": [ask("text", "name", json!({}))]});
    let mut filling = start(json!([
        ask("integer", "people", json!({})),
        ask("repeat", "person", person),
        ask("select_one", "head", json!({"list": "${name}", "choice_filter": "${name} != 'Baby'"})),
    ]));
    filling.answer_with("people", 3);
    for (row, name) in (1..).zip(["Ana", "Baby", "Cy"]) {
        filling.answer_with(&format!("person[{row}]/name"), name);
    }
    assert_eq!(
        filling.shown()[2].choices.as_ref().unwrap().iter().map(|c| &*c.name).collect::<Vec<_>>(),
        ["Ana", "Cy"]
    );
    assert_eq!(filling.answer_with("people", 1)["person"], json!([{"name": "Ana"}]));
    assert_eq!(filling.answer_with("people", 3)["person"][2]["name"], "Cy");
    assert!(filling.add_row("person").is_err());

    filling.answer_with("people", 1_000_000);
    assert_eq!(errors(&filling), "person: At most 1000 rows fit here");
    filling.answer_with("people", 2);
    assert_eq!(errors(&filling), "");
}

#[test]
fn a_count_may_depend_on_its_own_rows_but_must_settle() {
    let repeat = |count| {
        json!([ask(
            "repeat",
            "r",
            json!({"repeat_count": count, "questions": [ask("text", "more", json!({}))]})
        )])
    };
    let mut filling = start(repeat("count(${r}[more = 'yes']) + 1"));
    assert_eq!(filling.answer_with("r[1]/more", "yes"), json!({"r": [{"more": "yes"}, {}]}));
    assert!(errors(&start(repeat("count(${r}) + 1"))).contains("too much work"));
}

#[test]
fn a_filter_on_a_questions_own_repeat_tests_each_row() {
    let carer =
        json!({"list": "${name}", "choice_filter": "${age} > 18 and ${name} != current()/../name"});
    let person = json!({"questions": [ask("text", "name", json!({})), ask("integer", "age", json!({})), ask("select_one", "carer", carer)]});
    let form = compile(json!([ask("repeat", "person", person)])).unwrap();
    let filling = fill(
        &form,
        json!({"person": [{"name": "a", "age": 3, "carer": "b"}, {"name": "b", "age": 30, "carer": "a"}]}),
    );
    assert_eq!(errors(&filling), "person[2]/carer: \"a\" is not one of the choices ()");
}
