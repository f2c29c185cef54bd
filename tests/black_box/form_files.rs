//! `sizeup form` on real XLSForms, and on what pyxform and ODK's engine make of them.

use std::{fs, path::Path, process::Command};

use serde_json::{Value, json};

use crate::harness::{Server, Storage, public_data, stderr, stdout};

fn json_file(file: &Path) -> Value {
    serde_json::from_slice(&fs::read(file).unwrap()).unwrap()
}

fn run(server: &Server, arguments: &[&str]) -> Value {
    serde_json::from_str(&server.run(arguments)).unwrap()
}

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

#[test]
fn real_forms_give_pyxforms_rows_or_a_located_message() {
    let Some(folder) = public_data("xlsforms") else { return };
    let server = Server::bare(Storage::Sqlite);
    let nothing = server.path("nothing.json");
    fs::write(&nothing, "{}").unwrap();
    let (mut accepted, mut wrong) = (0, Vec::new());
    for (name, expected) in json_file(&folder.join("expected.json")).as_object().unwrap() {
        let file = folder.join(name);
        let output = server.command(&["form", "check", text(&file), "--json"]).output().unwrap();
        let ours: Value = serde_json::from_str(&stdout(&output)).unwrap_or_default();
        let is_right = if expected["accepted"] == true {
            accepted += 1;
            ours["questions"] == expected["questions"]
        } else {
            output.status.success()
                || (output.status.code() == Some(1) && stderr(&output).contains(", row "))
        };
        if !is_right {
            wrong.push(format!("{name}: {}", stderr(&output)));
        } else if output.status.success() {
            assert!(
                run(&server, &["form", "fill", text(&file), "--answers", text(&nothing)])["errors"]
                    .is_array()
            );
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert_eq!(accepted, 47);
}

#[test]
fn calculations_give_the_values_of_odks_engine() {
    let Some(folder) = public_data("expressions") else { return };
    let (form, answers) = (folder.join("form.xlsx"), folder.join("answers.json"));
    let filled = run(
        &Server::bare(Storage::Sqlite),
        &["form", "fill", text(&form), "--answers", text(&answers)],
    );
    let expected = json_file(&folder.join("expected.json"));
    for (name, case) in expected.as_object().unwrap() {
        let ours = &filled["answers"][name];
        assert_eq!(
            ours.as_str().map_or(ours.to_string(), str::to_owned),
            case["value"],
            "{}",
            case["expression"]
        );
    }
    assert_eq!((expected.as_object().unwrap().len(), &filled["errors"]), (57, &json!([])));
}

#[test]
fn a_workbook_is_told_by_its_content_f3() {
    let Some(old) = public_data("xlsforms/kpi_tutorial.xls") else { return };
    let server = Server::bare(Storage::Sqlite);
    let rows =
        |file: &Path| run(&server, &["form", "check", text(file), "--json"])["questions"].clone();
    fs::copy(&old, server.path("misnamed.xlsx")).unwrap();
    assert_eq!(rows(&server.path("misnamed.xlsx")), rows(&old));

    let (new, open) = (server.path("quick.xlsx"), server.path("quick.ods"));
    server.run(&["form", "export", "quick", text(&new)]);
    let converted = Command::new("ogr2ogr")
        .args(["--config", "OGR_XLSX_HEADERS", "FORCE"])
        .args([&open, &new])
        .status();
    assert!(converted.unwrap().success());
    fs::rename(&open, server.path("open.xls")).unwrap();
    assert_eq!(rows(&server.path("open.xls")), rows(&new));
    assert_eq!(rows(&new)[0], json!({"path": "damage", "type": "select_one"}));
}

#[test]
fn a_file_that_is_no_form_is_refused_with_its_cause() {
    let server = Server::bare(Storage::Sqlite);
    let file = server.path("form.xlsx");
    assert!(server.refuse(&["form", "check", text(&file)]).contains("cannot read"));
    server.run(&["form", "export", "quick", text(&file)]);
    assert!(server.refuse(&["form", "export", "shelter", text(&file)]).contains("exists"));
    let whole = fs::read(&file).unwrap();
    for (bytes, cause) in [
        (&whole[..whole.len() / 2], "cannot be read"),
        (b"", "not a workbook"),
        (b"id: x\nquestions: 3", "line 2"),
    ] {
        fs::write(&file, bytes).unwrap();
        let refusal = server.refuse(&["form", "check", text(&file)]);
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn pyxform_accepts_each_exported_form() {
    let server = Server::bare(Storage::Sqlite);
    let listed = server.run(&["form", "list"]);
    let files: Vec<_> = listed
        .lines()
        .map(|line| {
            let id = line.split('\t').next().unwrap();
            server.run(&["form", "export", id, text(&server.path(&format!("{id}.xlsx")))])
        })
        .collect();
    let convert = "import sys; from pyxform.xls2xform import convert\nfor file in sys.argv[1:]: print(len(convert(file).xform))";
    let output = crate::harness::python_tool("python")
        .args(["-c", convert])
        .args(&files)
        .output()
        .expect("run scripts/setup --tests");
    assert_eq!(stdout(&output).lines().count(), 26, "{}", stderr(&output));
}
