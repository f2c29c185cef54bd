use serde_json::{Value, json};
use sizeup_shared::{
    eei::Catalogue,
    form::{Circumstances, Filling},
};

use super::*;

/// Each sheet is lines of cells with `|` between them. A cell of digits is written as a number.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, lines) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(lines.lines()) {
            for (column, cell) in (0..).zip(line.split('|').map(str::trim)) {
                match cell.parse::<u32>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
        // One stray cell makes a sheet a million rows long.
        sheet.write(1_048_575, 16_000, "x").unwrap();
    }
    book.save_to_buffer().unwrap()
}

fn load(sheets: &[(&str, &str)]) -> Result<Loaded, Vec<String>> {
    let farms = |name: &str| {
        (name == "farms.csv").then(|| b"key;farm;county\n7;Oak;cross\n8;Elm;lee".to_vec())
    };
    read(&workbook(sheets), "stem", &farms, &catalogue())
}

fn fill(loaded: &Loaded, given: Value) -> Filling {
    let now =
        Circumstances::new(uuid::Uuid::nil().into(), "2026-03-08T14:05:00-06:00".parse().unwrap());
    loaded.form.start(&serde_json::from_value(given).unwrap(), now)
}

fn catalogue() -> Catalogue {
    serde_saphyr::from_str(include_str!("../../../../forms/eeis.yaml")).unwrap()
}

fn listing(loaded: &Loaded) -> String {
    loaded.questions.iter().map(|q| format!("{} {}", q.path, q.kind)).collect::<Vec<_>>().join(", ")
}

#[test]
fn an_old_and_untidy_form_is_read_as_meant_f3() {
    let loaded = load(&[
        (" Survey", "Roof survey, 2011

            Type | Name | Caption:English | label :: Español | bind:relevant | Constraint Message | bind::required
            set form title | Roofs
            Select One From size or specify other | size | Size | Tamaño | | | TRUE

            begin group | g | | | ${size} = ‘2’
            int | n | N | N
            end  group
            note | | Thanks | Gracias"),
        ("choices", "list name | value | label\nsize | 1 | Small\n\nsize | 2 | Large\nsize | 2 | Big"),
    ])
    .unwrap();
    assert_eq!(
        listing(&loaded),
        "size select_one, g group, g/n integer, generated_note_name_10 note"
    );
    assert_eq!((loaded.form.id().as_str(), loaded.form.title()), ("stem", "Roofs"));
    assert_eq!(loaded.form.definition().languages, ["English", "Español"]);
    assert_eq!(
        loaded.warnings,
        ["choices, row 5, name: size has a duplicate choice named 2; the first is shown"]
    );
    assert_eq!(
        json!(fill(&loaded, json!({"size": 2, "n": 1, "size_other": "x"})).answers()),
        json!({"size": "2", "n": 1})
    );
    assert_eq!(
        fill(&loaded, json!({"size": "other", "size_other": "x"})).answers()["size_other"],
        "x"
    );
    assert_eq!(fill(&loaded, json!({})).errors()[0].path, "size");
}

#[test]
fn every_error_comes_at_once_with_its_place_and_a_suggestion() {
    let errors = load(&[
        (
            "survey",
            "type | name | label | relevant | eei
            txet | roof_type | Roof
            select_one yesno | leaks | Leaks | ${rooftype} = 'tin'
            integer | | Rooms
            begin repeat | room | Room
            text | use | Use | | notes
            end group
            begin group | g",
        ),
        ("choices", "list_name | name\nyes_no | yes"),
        ("settings", "instance_name\nconcat(${use}"),
    ]);
    assert_eq!(
        errors.err().unwrap(),
        [
            "settings, row 2, instance_name: the expression ends where ) is expected",
            "survey, row 2, type: \"txet\" is no type of question; did you mean text?",
            "survey, row 3, relevant: no question is named rooftype; did you mean roof_type?",
            "survey, row 3, type: no list of choices is named yesno; did you mean yes_no?",
            "survey, row 4, name: give this row a name, such as roof_type",
            "survey, row 6, eei: name a collection and what it is given, as in damage.damage or shelters.capacity, not notes",
            "survey, row 7, type: the repeat room from row 5 is still open; write end_repeat",
            "survey, row 8, type: g is never closed; add a row of type end_group",
        ]
    );
}

#[test]
fn what_cannot_be_run_loads_with_a_warning_that_names_it() {
    let loaded = load(&[
        ("survey", "type | name | label | appearance | calculation | relevnt | bind::esri:fieldType | media::image
            osm tags | building | Building
            integer | depth | Depth | ex:org.example.Gauge | | 1 | esriFieldTypeInteger | gauge.png
            calculate | owner | | | pulldata('@layer', 'getValue')
            select_one_from_file parcels.csv | parcel | Parcel"),
        ("entities", "list_name | label\ntrees | x"),
        ("settings", "public_key\nMIIB"),
    ])
    .unwrap();
    let warnings = loaded.warnings.join("\n");
    for named in [
        "OpenStreetMap",
        "external app",
        "@layer",
        "parcels.csv",
        "entities",
        "encryption",
        "did you mean relevant",
        "Survey123",
        "images",
    ] {
        assert!(warnings.contains(named), "{named}: {warnings}");
    }
    assert_eq!(fill(&loaded, json!({"parcel": "typed"})).errors(), []);
}

#[test]
fn survey123_and_kobotoolbox_forms_run() {
    let loaded = load(&[
        (
            "survey",
            "type | name | label | calculation | bind::type | kobo--rank-items
            username | user
            geopoint | site | Site
            calculate | lat | | pulldata(\"@geopoint\", ${site}, \"y\") | int
            begin_rank | needs | Needs | | | need
            rank__level | first | First
            rank__level | second | Second
            end_rank
            begin loop over need | each
            integer | days | Days of %(label)s
            end loop",
        ),
        ("choices", "list_name | name | label\nneed | food | Food\nneed | 2 | Water"),
        ("types", "Survey123's own notes"),
    ])
    .unwrap();
    let filling = fill(
        &loaded,
        json!({"site": "35.6 -90.2", "first": "food", "second": "food", "each/_2/days": 3}),
    );
    assert_eq!(filling.answers()["lat"], 35);
    assert_eq!(filling.errors()[0].path, "needs/second");
    assert_eq!(
        filling.described().last().map(|answer| (&*answer.label, &*answer.text)),
        Some(("Days of Water", "3"))
    );
}

#[test]
fn attached_files_give_choices_and_data() {
    for (kind, more) in [
        ("select_one_from_file farms.csv", "value=key, label = farm | county = ${county}"),
        ("select_one columns", "| | minimal search('farms', 'matches', 'county', ${county})"),
    ] {
        let survey = format!(
            "type | name | label | calculation | parameters | choice_filter | appearance
             text | county | County\n{kind} | farm | Farm | | {more}
             calculate | named | | pulldata('farms', 'farm', 'key', ${{farm}})"
        );
        let loaded = load(&[
            ("survey", &survey),
            ("choices", "list_name | name | label\ncolumns | key | farm"),
        ])
        .unwrap();
        let filling = fill(&loaded, json!({"county": "lee", "farm": 8}));
        assert_eq!((&loaded.warnings, filling.errors()), (&vec![], vec![]));
        assert_eq!(
            filling.shown()[1]
                .choices
                .as_ref()
                .unwrap()
                .iter()
                .map(|c| &*c.label)
                .collect::<String>(),
            "Elm"
        );
        assert_eq!(filling.answers()["named"], "Elm");
    }
    let outside = workbook(&[("survey", "type | name\nselect_one_from_file ../secret.csv | q")]);
    assert!(read(&outside, "stem", &|name| panic!("{name} was read"), &catalogue()).is_ok());
}

#[test]
fn a_search_keeps_its_fixed_choices_and_the_commas_in_its_arguments() {
    let loaded = load(&[
        ("survey", "type | name | label | appearance\nselect_one l | farm | Farm | search('farms', 'matches', 'farm,county', concat('l', 'ee'))"),
        ("choice", "list | name | label\nl | 99 | None\nl | key | farm"),
    ])
    .unwrap();
    let shown = fill(&loaded, json!({})).shown().remove(0);
    assert_eq!(
        shown.choices.unwrap().iter().map(|choice| &*choice.label).collect::<Vec<_>>(),
        ["Elm", "None"]
    );
}

#[test]
fn what_was_meant_to_be_private_is() {
    let loaded = load(&[
        ("survey", "type | name | label | private | Private (yes/no) | repeat_count | calculation | relevant
            integer | kids | Kids | no | yes
            select_one l or_other | faith | Faith | x
            text | faith_other | Which
            begin_repeat | kid | Kid | | | ${kids}
            end_repeat
            calculate | flag | | | | | 1 | ${kids} > 2
            calculate | id | | | | | ${instanceID}"),
        ("choices", "list_name | name\nl | a"),
    ])
    .unwrap();
    let properties = loaded.form.properties(&fill(&loaded, json!({})).answers());
    let public: Vec<_> = properties.iter().filter(|property| !property.private).collect();
    assert_eq!(
        public.iter().map(|property| &*property.name).collect::<Vec<_>>(),
        ["id", "instanceID"]
    );
    assert_eq!(public[0].value, "uuid:00000000-0000-0000-0000-000000000000");
}
