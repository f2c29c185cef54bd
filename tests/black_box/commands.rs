//! The command line.

use std::fs;

use serde_json::json;

use crate::harness::{Server, Storage, quick};

#[test]
fn a_port_in_use_is_named() {
    let server = Server::running();
    let address = format!("127.0.0.1:{}", server.port);
    let complaint = server.refuse(&["serve", "--listen", &address]);
    assert!(complaint.contains(&address) && complaint.contains("already in use"), "{complaint}");
}

#[test]
fn a_data_folder_that_cannot_be_written_is_named() {
    let server = Server::stopped();
    fs::write(server.path("file"), "").unwrap();
    // Permissions do not bind root, so a file stands in the folder's way.
    let folder = server.path("file/data").display().to_string();
    let complaint = server.refuse(&["serve", "--data", &folder]);
    assert!(
        complaint.contains(&format!("cannot write to the data folder {folder}")),
        "{complaint}"
    );
}

#[test]
fn mistakes_in_commands_are_explained() {
    let server = Server::stopped();
    for (arguments, words) in [
        (&["incident", "create", "flood"][..], "already exists"),
        (&["incident", "create", "Big Flood"], "lower-case"),
        (&["token", "create", "--incident", "fire", "--role", "eoc"], "no incident is named fire"),
        (&["token", "create", "--incident", "flood", "--role", "boss"], "assessor"),
    ] {
        let complaint = server.refuse(arguments);
        assert!(complaint.contains(words), "{complaint}");
    }
}

#[test]
fn a_token_is_stored_only_as_a_hash() {
    let mut server = Server::stopped_on(Storage::Sqlite);
    server.start();
    let assessor = server.api("assessor");
    assert_eq!(assessor.sync(&[quick(json!({"damage": "none"}))]), ["accepted"]);
    let files = fs::read_dir(server.path("data"))
        .unwrap()
        .filter_map(|file| fs::read(file.unwrap().path()).ok());
    let stored = String::from_utf8_lossy(&files.flatten().collect::<Vec<_>>()).into_owned();
    assert!(stored.contains("River flood") && !stored.contains(&assessor.token.unwrap()));
}
