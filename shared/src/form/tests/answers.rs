use super::*;

fn read(kind: &str, given: Value) -> Result<Value, String> {
    let more =
        if kind.starts_with("select") || kind == "rank" { json!({"list": "l"}) } else { json!({}) };
    let lists = json!({"l": [{"name": "a"}, {"name": "2"}]});
    let form = compile(json!({"questions": [ask(kind, "q", more)], "lists": lists})).unwrap();
    let filling = fill(&form, json!({"q": given}));
    let read = filling
        .errors()
        .first()
        .map_or(Ok(filling.report()["q"].clone()), |fault| Err(fault.message.clone()))?;
    assert_eq!(
        fill(&form, filling.report()).report()["q"],
        read,
        "saving again changes nothing (F5)"
    );
    Ok(read)
}

#[test]
fn answers_are_read_as_they_were_meant() {
    let hash = "a".repeat(64);
    for (kind, given, expected) in [
        ("text", json!("  00123 "), json!("00123")),
        ("text", json!("a\u{0}b\r\nc"), json!("ab\nc")),
        ("text", json!(" "), json!(null)),
        ("integer", json!(2.0), json!(2)),
        ("integer", json!("1,200"), json!(1200)),
        ("integer", json!("٤٢"), json!(42)),
        ("decimal", json!("$1,212,500.75"), json!(1_212_500.75)),
        ("decimal", json!("1,5"), json!(1.5)),
        ("decimal", json!("0,125"), json!(0.125)),
        ("decimal", json!("1.200,50"), json!(1200.5)),
        ("decimal", json!(""), json!(null)),
        ("range", json!("10"), json!(10)),
        ("date", json!("2026-03-08"), json!("2026-03-08")),
        ("date", json!("2026-03-08T23:30:00-10:00"), json!("2026-03-08")),
        ("time", json!("23:30:00.000-10:00"), json!("23:30:00.000-10:00")),
        ("time", json!("14:05"), json!("14:05")),
        ("dateTime", json!("2026-03-08T23:30:00-10:00"), json!("2026-03-08T23:30:00-10:00")),
        ("acknowledge", json!(true), json!("OK")),
        ("select_one", json!(2), json!("2")),
        ("select_multiple", json!("a 2 a"), json!(["a", "2"])),
        ("select_multiple", json!([]), json!(null)),
        ("rank", json!([2, "a"]), json!(["2", "a"])),
        ("audio", json!(format!("{hash}.M4A")), json!([format!("{hash}.m4a")])),
        ("geopoint", json!("35.1, -90.2"), json!({"type": "Point", "coordinates": [-90.2, 35.1]})),
        (
            "geopoint",
            json!("35.1 -90.2 80 5"),
            json!({"type": "Point", "coordinates": [-90.2, 35.1, 80.0], "accuracy": 5.0}),
        ),
        (
            "geotrace",
            json!("1 2 0 0;3 4 0 0;"),
            json!({"type": "LineString", "coordinates": [[2.0, 1.0], [4.0, 3.0]]}),
        ),
        (
            "geoshape",
            json!("0, 0\n0, 1\n1, 1"),
            json!({"type": "Polygon", "coordinates": [[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0]]]}),
        ),
    ] {
        assert_eq!(read(kind, given.clone()), Ok(expected), "{kind} {given}");
    }
}

#[test]
fn a_malformed_answer_gets_its_reason() {
    for (kind, given, expected) in [
        ("integer", json!(2.5), "whole number"),
        ("decimal", json!("lots"), "Enter a number"),
        ("decimal", json!("1,2,3"), "Enter a number"),
        ("decimal", json!("inf"), "Enter a number"),
        ("decimal", json!(1e300), "too large"),
        ("range", json!(11), "from 1 to 10"),
        ("text", json!(["a"]), "one value"),
        ("text", json!("x".repeat(20_001)), "Shorten"),
        ("date", json!("2026-02-30"), "Enter a date"),
        ("time", json!("25:00"), "Enter a time"),
        ("select_one", json!("b"), "\"b\" is not one of the choices (a, 2)"),
        ("image", json!(["image.jpg"]), "SHA-256"),
        ("geopoint", json!("95 10"), "latitude 95"),
        ("geotrace", json!({"type": "Point", "coordinates": [1, 2]}), "a line"),
        ("repeat", json!([1]), "an object for each row"),
    ] {
        let error = read(kind, given).unwrap_err();
        assert!(error.contains(expected), "{kind}: {error}");
    }
}
