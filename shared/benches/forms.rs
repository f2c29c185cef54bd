//! What one changed answer costs in a form of 700 questions, against working the whole form out.

#![allow(clippy::print_stdout, reason = "it prints its results")]

use std::{error::Error, hint::black_box, time::Instant};

use serde_json::{Value, json};
use sizeup_shared::{
    Answers,
    form::{Circumstances, Form},
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One question that every section depends on, and 100 sections of 7 rows.
fn form() -> Result<Form> {
    let sections = (0..100).map(|n| {
        json!({"name": format!("s{n}"), "type": "group", "relevant": "${consent} = 'yes'", "questions": [
            {"name": format!("has{n}"), "type": "select_one", "list": "yes_no", "label": "Any?", "required": true},
            {"name": format!("count{n}"), "type": "integer", "label": "How many?", "constraint": ". > 0 and . < 100",
             "relevant": format!("selected(${{has{n}}}, 'yes')")},
            {"name": format!("price{n}"), "type": "decimal", "label": "Price?", "relevant": format!("${{count{n}}} > 0")},
            {"name": format!("cost{n}"), "type": "calculate", "calculation": format!("round(${{count{n}}} * ${{price{n}}}, 2)")},
            {"name": format!("why{n}"), "type": "text", "label": "Why so much?", "relevant": format!("${{cost{n}}} > 50")},
            {"name": format!("note{n}"), "type": "note", "label": format!("That is ${{cost{n}}}.")},
        ]})
    });
    let costs: Vec<_> = (0..100).map(|n| format!("${{cost{n}}}")).collect();
    let consent =
        json!({"name": "consent", "type": "select_one", "list": "yes_no", "label": "May we?"});
    let total = json!({"name": "total", "type": "calculate", "calculation": format!("sum({})", costs.join(", "))});
    let questions: Value = [consent].into_iter().chain(sections).chain([total]).collect();
    let lists = json!({"yes_no": [{"name": "yes"}, {"name": "no"}]});
    Ok(Form::new(serde_json::from_value(
        json!({"id": "b", "title": "B", "questions": questions, "lists": lists}),
    )?)?)
}

/// The median, in microseconds.
fn time(mut work: impl FnMut(usize)) -> f64 {
    let times = (0..1_001).map(|turn| {
        let start = Instant::now();
        work(turn);
        start.elapsed().as_secs_f64() * 1e6
    });
    let mut times: Vec<_> = times.collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn main() -> Result<()> {
    let form = form()?;
    let mut given = Answers::from([("consent".to_owned(), json!("yes"))]);
    for n in 0..100 {
        given.extend(
            [("has", json!("yes")), ("count", json!(3)), ("price", json!(9.5))]
                .map(|(q, a)| (format!("{q}{n}"), a)),
        );
    }
    let circumstances =
        Circumstances::new(uuid::Uuid::nil().into(), "2026-03-08T14:05:00Z".parse()?);
    let mut filling = form.fill(&given, circumstances.clone());
    let whole = time(|_| drop(black_box(form.fill(&given, circumstances.clone()))));
    let one = time(|turn| drop(filling.set("count50", json!(1 + turn % 9))));
    let all = time(|turn| drop(filling.set("consent", json!(["yes", "no"][turn % 2]))));
    for (what, microseconds) in [
        ("the whole form", whole),
        ("one answer and its total", one),
        ("the answer that all depend on", all),
    ] {
        println!("{what:32}{microseconds:8.1} µs{:8.3} of the whole", microseconds / whole);
    }
    Ok(())
}
