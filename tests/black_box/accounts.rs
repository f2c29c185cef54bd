//! Staff accounts: passwords, sessions and forged requests.

use std::{io::Write, process::Stdio};

use serde_json::json;

use crate::harness::{Api, Reply, Server, quick};

const PASSWORD: &str = "levee sandbag pump";

fn server_with_account() -> Server {
    let server = Server::running();
    server.run(&["account", "create", "desk", "--role", "eoc", "--incident", "flood"]);
    let mut command = server.command(&["account", "password", "desk"]);
    let mut process = command.stdin(Stdio::piped()).spawn().unwrap();
    writeln!(process.stdin.take().unwrap(), "{PASSWORD}").unwrap();
    assert!(process.wait().unwrap().success());
    server
}

fn sign_in(server: &Server, name: &str, password: &str) -> Reply {
    let request = Api::new(server.url(), None).request("POST", "/eoc/sign-in");
    Reply::to(request.form(&[("name", name), ("password", password)]))
}

struct Session {
    browser: Api,
    cookie: String,
}

impl Session {
    fn new(server: &Server, password: &str) -> Self {
        let reply = sign_in(server, "desk", password);
        let cookie = reply.headers["set-cookie"].to_str().unwrap().split(';').next().unwrap();
        Self { browser: Api::new(server.url(), None), cookie: cookie.to_owned() }
    }

    fn request(&self, method: &str, path: &str) -> reqwest::blocking::RequestBuilder {
        self.browser.request(method, path).header("cookie", &self.cookie)
    }

    fn is_live(&self) -> bool {
        Reply::to(self.request("GET", "~/summary")).status == 200
    }

    fn csrf(&self) -> String {
        let page = Reply::to(self.request("GET", "/eoc/account")).text();
        page.split(r#"name="csrf" value=""#).nth(1).unwrap().split('"').next().unwrap().to_owned()
    }

    fn post(&self, path: &str, form: &[(&str, &str)]) -> Reply {
        Reply::to(self.request("POST", path).form(form))
    }
}

#[test]
fn a_new_account_has_no_password_that_works() {
    let server = Server::running();
    server.run(&["account", "create", "admin", "--role", "admin"]);
    for password in ["", "admin"] {
        assert_eq!(sign_in(&server, "admin", password).status, 403);
    }
}

#[test]
fn a_session_changes_nothing_without_its_own_csrf_token() {
    let server = server_with_account();
    let (session, other) = (Session::new(&server, PASSWORD), Session::new(&server, PASSWORD));
    assert_eq!(session.post("/eoc/sign-out", &[]).status, 403);
    assert_eq!(session.post("/eoc/sign-out", &[("csrf", &other.csrf())]).status, 403);
    let batch = json!({"revisions": [quick(json!({"damage": "none"}))]});
    assert_eq!(Reply::to(session.request("POST", "~/sync").json(&batch)).status, 401);
    let elsewhere = session.request("POST", "/eoc/sign-in").header("sec-fetch-site", "cross-site");
    assert_eq!(Reply::to(elsewhere.form(&[("name", "desk"), ("password", PASSWORD)])).status, 403);
    assert!(session.is_live());

    assert_eq!(session.post("/eoc/sign-out", &[("csrf", &session.csrf())]).status, 303);
    assert_eq!([session.is_live(), other.is_live()], [false, true]);
}

#[test]
fn a_new_password_or_a_revocation_ends_every_session() {
    let server = server_with_account();
    let (session, other) = (Session::new(&server, PASSWORD), Session::new(&server, PASSWORD));
    let change = |current, new| {
        session.post(
            "/eoc/account",
            &[("csrf", &session.csrf()), ("current", current), ("password", new)],
        )
    };
    assert!(change(PASSWORD, "short").text().contains("at least 12"));
    assert!(change("a guess", "generator diesel").text().contains("not your current"));
    assert_eq!(change(PASSWORD, "generator diesel").status, 303);
    assert!(!other.is_live());

    let session = Session::new(&server, "generator diesel");
    assert!(session.is_live());
    server.run(&["account", "revoke", "desk"]);
    assert!(!session.is_live());
    assert_eq!(sign_in(&server, "desk", "generator diesel").status, 403);
}

#[test]
fn guessing_is_slowed_and_logged() {
    let server = server_with_account();
    let statuses: Vec<_> = (0..11).map(|_| sign_in(&server, "desk", "a guess").status).collect();
    assert_eq!(statuses[..10], [403; 10]);
    assert_eq!(statuses[10], 429);
    assert_eq!(server.run(&["audit"]).matches("sign-in.fail").count(), 10);
}

#[test]
fn an_eoc_account_enters_only_its_own_incidents() {
    let server = server_with_account();
    server.run(&["incident", "create", "fire"]);
    let session = Session::new(&server, PASSWORD);
    let status = || Reply::to(session.request("GET", "/api/v1/incidents/fire/summary")).status;
    assert_eq!(status(), 403);
    server.run(&["account", "grant", "desk", "--incident", "fire"]);
    assert_eq!(status(), 200);
}

#[test]
fn pages_run_only_the_servers_own_scripts() {
    let server = Server::running();
    for path in ["/eoc/sign-in", "/app/"] {
        let page = Api::new(server.url(), None).get(path);
        let policy = page.headers["content-security-policy"].to_str().unwrap();
        let scripts = policy.split(';').find(|rule| rule.contains("script-src")).unwrap_or(policy);
        assert!(scripts.contains("'self'") && !scripts.contains("'unsafe-"), "{policy}");
        assert!(policy.contains("frame-ancestors 'none'"), "{policy}");
    }
}
