use super::*;

#[test]
fn logic_runs_in_the_order_of_its_dependencies() {
    let mut filling = start(json!([
        calculate("free", "${beds} - ${used}"),
        ask(
            "integer",
            "used",
            json!({"required": true, "relevant": "${beds} > 0", "constraint": ". <= ${beds}",
                                      "constraint_message": "Only ${beds} fit."})
        ),
        ask("integer", "beds", json!({})),
    ]));
    filling.answer_with("beds", 10);
    assert_eq!(errors(&filling), "used: An answer is required");
    assert_eq!(filling.answer_with("used", "4"), json!({"beds": 10, "used": 4, "free": 6}));
    filling.answer_with("beds", 3);
    assert_eq!(errors(&filling), "used: Only 3 fit");
    assert_eq!(fill(filling.form(), json!({"beds": 5, "used": 1, "free": 99})).report()["free"], 4);
}

#[test]
fn a_hidden_answer_stays_in_the_draft_and_out_of_the_report() {
    let inside =
        json!({"relevant": "${open} = 'yes'", "questions": [ask("integer", "beds", json!({}))]});
    let mut filling =
        start(json!([ask("text", "open", json!({})), ask("group", "inside", inside)]));
    filling.answer_with("open", "yes");
    filling.answer_with("inside/beds", "junk");
    assert_eq!(errors(&filling), "inside/beds: Enter a number, such as 12500");
    assert_eq!(filling.answer_with("open", "no"), json!({"open": "no"}));
    assert_eq!((errors(&filling), filling.shown().len()), (String::new(), 1));
    assert_eq!(json!(filling.entered()), json!({"open": "no", "beds": "junk"}));
}

#[test]
fn only_what_depends_on_a_change_is_worked_out_again() {
    let work = |bystanders: usize| {
        let mut questions = vec![
            ask("integer", "a", json!({})),
            ask("integer", "b", json!({})),
            calculate("twice", "${a} * 2"),
        ];
        questions.extend((0..bystanders).map(|n| calculate(&format!("c{n}"), "${b} + 1")));
        let mut filling = start(questions.into());
        filling.set("a", json!(4)).unwrap();
        assert_eq!(filling.report()["twice"], 8);
        filling.steps_left()
    };
    assert_eq!(work(0), work(500));
}

#[test]
fn defaults_and_metadata_are_given_once() {
    let form = compile(json!([
        ask("text", "hours", json!({"default": "9-5 (about)"})),
        ask("date", "due", json!({"default": "(today() + 7)"})),
        ask("text", "street", json!({"default": "${last-saved#street}"})),
        ask("start", "start", json!({})),
        ask("end", "end", json!({})),
        ask("username", "by", json!({})),
    ]))
    .unwrap();
    let mut known = circumstances();
    (known.last_saved, known.user) = (answers(json!({"street": "Elm"})), "Team 1".into());
    let mut filling = form.start(&Answers::new(), known);
    filling.answer_with("hours", Value::Null);
    let mut reopened = fill(&form, json!(filling.entered()));
    reopened.set_now("2026-03-09T08:00:00-05:00".parse().unwrap());
    reopened.finish();
    assert_eq!(
        reopened.report(),
        json!({"due": "2026-03-15", "street": "Elm", "by": "Team 1",
               "start": "2026-03-08T22:30:00.000-05:00", "end": "2026-03-09T08:00:00-05:00"})
    );
}

#[test]
fn a_trigger_sets_an_answer_that_can_then_be_changed() {
    let mut filling = start(json!([
        ask("integer", "a", json!({})),
        ask("integer", "b", json!({"trigger": "${a}", "calculation": "${a} + ${other}"})),
        ask("text", "cleared", json!({"trigger": "${b}"})),
        ask("integer", "other", json!({"default": "1"})),
    ]));
    filling.answer_with("cleared", "x");
    assert_eq!(filling.answer_with("a", 1), json!({"a": 1, "b": 2, "other": 1}));
    assert_eq!(filling.answer_with("other", 5)["b"], 2);
    let saved = filling.answer_with("b", 9);
    assert_eq!(fill(filling.form(), saved).report()["b"], 9);
    assert_eq!(filling.form().start(&answers(json!({"a": 3})), circumstances()).report()["b"], 4);
}

#[test]
fn what_only_the_phone_can_work_out_is_kept_as_it_was_sent() {
    let mut filling = start(json!([
        ask("integer", "a", json!({})),
        calculate("id", "uuid()"),
        calculate("first", "once(${a})"),
        ask("integer", "estimate", json!({"calculation": "${a} * 10"})),
    ]));
    filling.answer_with("a", 1);
    assert_eq!(filling.answer_with("a", 2)["estimate"], 20);
    let saved = filling.answer_with("estimate", 25);
    assert_eq!(
        (saved["first"].to_string().replace('"', ""), saved["id"].as_str().unwrap().len()),
        ("1".into(), 36)
    );
    let later = Circumstances::new(circumstances().report, "2027-01-01T00:00:00Z".parse().unwrap());
    assert_eq!(filling.form().fill(&answers(saved.clone()), later).report(), saved);
}

#[test]
fn a_cascade_clears_the_choices_that_no_longer_fit() {
    let level = |name, list, filter: Value| {
        ask("select_one", name, json!({"list": list, "choice_filter": filter}))
    };
    let mut filling = start(json!({
        "questions": [level("state", "states", json!(null)), level("county", "places.csv", json!("in = ${state}")),
                      level("town", "places.csv", json!("in = ${county}"))],
        "lists": {"states": [{"name": "ar"}, {"name": "tn"}]},
        "tables": {"places.csv": {"columns": ["name", "label", "in"],
                   "rows": [["cross", "Cross", "ar"], ["shelby", "Shelby", "tn"], ["wynne", "Wynne", "cross"]]}},
    }));
    let offered = |filling: &Filling| {
        filling.shown()[1]
            .choices
            .as_ref()
            .unwrap()
            .iter()
            .map(|c| c.label.clone())
            .collect::<String>()
    };
    for (path, name) in [("state", "ar"), ("county", "cross"), ("town", "wynne")] {
        filling.answer_with(path, name);
    }
    assert_eq!((offered(&filling), errors(&filling)), ("Cross".into(), "".into()));
    assert_eq!(filling.answer_with("state", "tn"), json!({"state": "tn"}));
    assert_eq!(offered(&filling), "Shelby");
    let sent = fill(filling.form(), json!({"state": "tn", "county": "cross"}));
    assert_eq!(errors(&sent), "county: \"cross\" is not one of the choices (shelby)");
}

#[test]
fn words_follow_the_language_and_answers_stay_text() {
    let label = json!({"en": "**Is** ${who} in?", "ar": "هل ${who} هنا؟"});
    let mut filling = start(json!({
        "languages": ["en", "ar"],
        "questions": [ask("text", "who", json!({})), ask("select_one", "in", json!({"label": label, "list": "l"}))],
        "lists": {"l": [{"name": "y", "label": {"en": "Yes", "ar": "نعم"}}, {"name": "n", "label": {"en": "No"}}]},
    }));
    filling.answer_with("who", "*<b>${in}*");
    assert_eq!(filling.shown()[1].label, "Is *<b>${in}* in?");
    filling.set_language("ar");
    let shown = filling.shown().remove(1);
    assert_eq!(shown.label, "هل *<b>${in}* هنا؟");
    assert_eq!(
        shown.choices.unwrap().iter().map(|choice| &*choice.label).collect::<Vec<_>>(),
        ["نعم", "No"]
    );
}

#[test]
fn questions_of_one_name_keep_their_own_answers() {
    let person = |name| {
        ask(
            "group",
            name,
            json!({"questions": [ask("integer", "age", json!({})), calculate("next", "${age} + 1")]}),
        )
    };
    let mut filling = start(json!([person("owner"), person("tenant")]));
    filling.answer_with("owner/age", 50);
    assert_eq!(
        filling.answer_with("tenant/age", 20),
        json!({"age": 50, "next": 51, "tenant/age": 20, "tenant/next": 21})
    );
}

#[test]
fn the_first_location_that_is_asked_for_places_the_report() {
    let form = compile(json!([
        ask("start-geopoint", "began", json!({})),
        ask("geopoint", "home", json!({"private": true})),
        ask("geopoint", "site", json!({})),
    ]))
    .unwrap();
    let latitude = |given, has_own| {
        fill(&form, given).place(has_own).map(|(shape, _)| shape.anchor().unwrap().lat)
    };
    assert_eq!(latitude(json!({"began": "1 1", "home": "2 2", "site": "3 3"}), true), Some(3.0));
    assert_eq!(latitude(json!({"began": "1 1", "home": "2 2"}), false), Some(1.0));
    assert_eq!(latitude(json!({"began": "1 1", "home": "2 2"}), true), None);
}

#[test]
fn a_name_that_stands_under_two_parents_gets_the_right_label() {
    let county = |label, state| json!({"name": "1", "label": label, "columns": {"state": state}});
    let questions = |filter| {
        json!({
            "questions": [ask("text", "state", json!({})), ask("select_one", "county", json!({"list": "l", "choice_filter": filter})),
                          calculate("named", "jr:choice-name(${county}, '${county}')")],
            "lists": {"l": [county("Harris", "tx"), county("Tulsa", "ok")]},
        })
    };
    let mut filling = start(questions("state = ${state}"));
    filling.answer_with("state", "tx");
    assert_eq!(filling.answer_with("county", "1")["named"], "Harris");
    assert_eq!(filling.answer_with("state", "ok")["named"], "Tulsa");
    assert_eq!(filling.described()[1].text, "Tulsa");
    let misspelt = compile(questions("State = ${state}")).unwrap();
    assert!(misspelt.warnings()[0].message.ends_with("did you mean state?"));
}
