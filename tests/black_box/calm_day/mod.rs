//! What is done on a calm day: editing forms, starting from last time, and the office's sign-in and mail.

mod editor;
mod mail;
mod sequels;
mod sign_in;

use crate::harness::{Api, Reply, Server, Staff};

fn service(name: &str) -> String {
    std::env::var(name).expect("run the tests under scripts/with-services")
}

fn admin(server: &Server) -> Staff {
    Staff::new(server, &["chief", "--role", "admin"])
}

fn post(server: &Server, path: &str, fields: &[(&str, &str)]) -> Reply {
    Reply::to(Api::new(server.url(), None).request("POST", path).form(fields))
}

#[track_caller]
fn assert_has(text: &str, all: &[&str]) {
    for words in all {
        assert!(text.contains(words), "no {words:?} in {text}");
    }
}
