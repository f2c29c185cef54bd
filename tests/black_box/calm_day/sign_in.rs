//! Signing in through a real OpenID provider.

use std::collections::BTreeMap;

use reqwest::Url;
use serde_json::{Value, json};

use super::{admin, assert_has, post, service};
use crate::harness::{Api, Reply, Server, free_port};

const PASSWORD: &str = "three wet sandbags";

/// Registers with the provider, and starts.
fn office() -> Server {
    let (mut server, issuer) = (Server::stopped(), service("SIZEUP_TEST_OPENID"));
    let back = format!("{}/eoc/sign-in/work/back", server.url());
    let request = Api::new(issuer.clone(), None).request("POST", "/reg");
    let client = Reply::to(request.json(&json!({"redirect_uris": [back]})));
    let client: Value = serde_json::from_slice(&client.body).unwrap();
    let mut serve =
        server.command(&["serve", "--oidc-issuer", &issuer, "--oidc-name", "County ID"]);
    serve.env("SIZEUP_OIDC_CLIENT", client["client_id"].as_str().unwrap());
    serve.env("SIZEUP_OIDC_SECRET", client["client_secret"].as_str().unwrap());
    serve.args(["--oidc-group", "Emergency Management=eoc,county.example=viewer,Chiefs=admin"]);
    server.start_with(serve);
    server
}

fn invite(server: &Server, name: &str) {
    let email = format!("{name}@county.example");
    server.manage(&["account", "create", name, "--role", "eoc", "--email", &email]);
}

/// The provider is shared, and knows each `sub` by the claims last given for it.
fn person(server: &Server, name: &str, more: Value) -> Value {
    let (sub, email) = (format!("{name}-{}", server.port), format!("{name}@County.example"));
    let mut claims = json!({"sub": sub, "name": name, "email": email, "email_verified": true});
    claims.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    claims.as_object_mut().unwrap().retain(|_, own| !own.is_null());
    claims
}

/// As much of a browser as signing in takes.
#[derive(Default, Clone)]
struct Browser(BTreeMap<String, String>);

impl Browser {
    fn open(&mut self, address: &Url, claims: Option<&Value>) -> Reply {
        let cookies = Vec::from_iter(self.0.iter().map(|(name, own)| format!("{name}={own}")));
        let api = Api::new(address.to_string(), None);
        let request = match claims {
            Some(claims) => api.request("POST", "").form(&[("claims", claims.to_string())]),
            None => api.request("GET", ""),
        };
        let reply = Reply::to(request.header("cookie", cookies.join("; ")));
        for set in reply.headers.get_all("set-cookie") {
            let (name, rest) = set.to_str().unwrap().split_once('=').unwrap();
            self.0.insert(name.to_owned(), rest.split(';').next().unwrap().to_owned());
        }
        reply
    }

    #[track_caller]
    fn follow(&mut self, address: &Url, claims: Option<&Value>) -> Url {
        let reply = self.open(address, claims);
        assert_eq!(reply.status, 303, "{address}: {}", reply.text());
        address.join(reply.headers["location"].to_str().unwrap()).unwrap()
    }

    /// Gives the provider's address.
    fn leave(&mut self, server: &Server) -> Url {
        let address = format!("{}/eoc/sign-in/work?next=/eoc/incidents/flood/teams", server.url());
        self.follow(&address.parse().unwrap(), None)
    }

    /// Gives the address that the provider sends it back to.
    fn prove(&mut self, provider: &Url, claims: &Value) -> Url {
        let asked = self.follow(provider, None);
        let proven = self.follow(&asked, Some(claims));
        self.follow(&proven, None)
    }

    fn status(&mut self, server: &Server, path: &str) -> u16 {
        self.open(&format!("{}{path}", server.url()).parse().unwrap(), None).status
    }

    /// Comes back, and gives the page that refuses it if it is not signed in.
    fn end(mut self, server: &Server, back: &Url) -> Result<Self, String> {
        let reply = self.open(back, None);
        if self.status(server, "/eoc/account") != 200 {
            return Err(reply.text());
        }
        assert_eq!(reply.headers["location"], "/eoc/incidents/flood/teams");
        Ok(self)
    }
}

fn sign_in(server: &Server, claims: &Value) -> Result<Browser, String> {
    let mut browser = Browser::default();
    let provider = browser.leave(server);
    let back = browser.prove(&provider, claims);
    browser.end(server, &back)
}

#[track_caller]
fn assert_refused(outcome: Result<Browser, String>, cause: &str) {
    let page = outcome.err().unwrap_or_else(|| panic!("it signed in despite {cause:?}"));
    assert_has(&page, &[cause, "Sign in with County ID"]);
}

fn altered(address: &Url, name: &str) -> Url {
    let other = |(own, value): (_, _)| match own == name {
        true => (own, "A".repeat(43).into()),
        false => (own, value),
    };
    let mut altered = address.clone();
    altered.query_pairs_mut().clear().extend_pairs(address.query_pairs().map(other));
    assert_ne!(&altered, address, "it has no {name}");
    altered
}

#[test]
fn an_invitation_lets_in_only_the_first_holder_of_a_verified_address() {
    let server = office();
    let pat = |more| sign_in(&server, &person(&server, "pat", more));
    assert_refused(pat(json!({})), "You have no account here");
    invite(&server, "pat");
    assert_refused(pat(json!({"email_verified": false})), "is not verified");
    assert_refused(pat(json!({"email_verified": null})), "must vouch for that address");

    let mut browser = pat(json!({})).unwrap();
    assert_eq!(browser.status(&server, "/eoc/incidents/flood/teams"), 200);
    assert_eq!(browser.status(&server, "/eoc/server"), 403);
    // The invitation's role stands, whatever the groups, and so does the account under a new address.
    let mut browser =
        pat(json!({"email": "renamed@county.example", "groups": ["Chiefs"]})).unwrap();
    assert_eq!(browser.status(&server, "/eoc/server"), 403);
    assert_refused(pat(json!({"sub": "newcomer"})), "belongs to another account");

    invite(&server, "entra");
    let as_entra = json!({"email_verified": null, "xms_edov": true});
    assert!(sign_in(&server, &person(&server, "entra", as_entra)).is_ok());
    invite(&server, "okta");
    let okta = |is_verified| {
        sign_in(
            &server,
            &person(&server, "okta", json!({"thin": true, "email_verified": is_verified})),
        )
    };
    assert_refused(okta(false), "is not verified");
    assert!(okta(true).is_ok());
    server.run(&["account", "revoke", "pat"]);
    assert_refused(pat(json!({})), "shut out");
    assert_eq!(server.run(&["account", "list"]).lines().count(), 3);
}

#[test]
fn a_group_gives_its_role_for_as_long_as_one_is_in_it() {
    let server = office();
    let lee = |more| sign_in(&server, &person(&server, "lee", more));
    let pages = ["/eoc/incidents/flood/wall", "/eoc/incidents/flood/teams", "/eoc/server"];
    let may_open = |browser: &mut Browser| pages.map(|path| browser.status(&server, path) == 200);
    assert_refused(lee(json!({"groups": ["Library"]})), "You have no account here");
    assert_refused(lee(json!({"groups": ["Chiefs"], "email_verified": false})), "not verified");

    let mut first = lee(json!({"roles": ["Chiefs"], "hd": "county.example"})).unwrap();
    assert_eq!(may_open(&mut first), [true; 3]);
    let mut second =
        lee(json!({"groups": ["Library", "Emergency Management"], "thin": true})).unwrap();
    assert_eq!([may_open(&mut first), may_open(&mut second)], [[true, true, false]; 2]);
    assert_eq!(may_open(&mut lee(json!({"hd": "county.example"})).unwrap()), [true, false, false]);
    let readdressed =
        [("do", "email"), ("name", "lee@county.example"), ("email", "l@county.example")];
    admin(&server).act("/eoc/server/accounts", &readdressed);
    let mut second = lee(json!({"groups": ["Emergency Management"]})).unwrap();
    assert_refused(lee(json!({"email": "l@county.example"})), "no longer in a group");
    assert_eq!(may_open(&mut second), [false; 3]);

    server.run(&["account", "create", "Dana", "--role", "admin"]);
    let namesake = person(&server, "Dana", json!({"email": null, "groups": ["Chiefs"]}));
    assert_refused(sign_in(&server, &namesake), "belongs to another account");
}

#[test]
fn a_wrong_issuer_audience_signature_nonce_state_or_verifier_is_refused() {
    let server = office();
    invite(&server, "sam");
    let forged = |claims| sign_in(&server, &person(&server, "sam", json!({"forged": claims})));
    assert!(forged(json!({})).is_ok(), "signing a token again must not spoil it by itself");
    assert_refused(forged(json!({"iss": "https://elsewhere.example"})), "Invalid issuer");
    assert_refused(forged(json!({"aud": "another-app"})), "Invalid audience");
    assert_refused(forged(json!({"exp": 1_700_000_000})), "Expired");
    assert_refused(forged(json!({"stranger": true})), "Signature verification failed");

    let sam = person(&server, "sam", json!({}));
    for (name, cause) in [
        ("nonce", "nonce mismatch"),
        ("state", "not begun in this browser"),
        ("code_challenge", "invalid_grant"),
    ] {
        let mut browser = Browser::default();
        let provider = altered(&browser.leave(&server), name);
        let back = browser.prove(&provider, &sam);
        assert_refused(browser.end(&server, &back), cause);
    }

    let mut browser = Browser::default();
    let provider = browser.leave(&server);
    let back = browser.prove(&provider, &sam);
    assert_refused(Browser::default().end(&server, &back), "not begun in this browser");
    assert!(browser.clone().end(&server, &back).is_ok());
    assert_refused(browser.end(&server, &back), "invalid_grant");
    let declined = person(&server, "sam", json!({"error": "access_denied"}));
    assert_refused(sign_in(&server, &declined), "County ID did not sign you in: access_denied");
}

#[test]
fn a_password_works_while_the_provider_is_out_of_reach() {
    let mut server = Server::stopped();
    let issuer = format!("http://127.0.0.1:{}", free_port());
    server.start_with(server.command(&["serve", "--oidc-issuer", &issuer, "--oidc-client", "x"]));
    let chief = admin(&server);
    let chosen = chief.post("/eoc/account", &[("csrf", &chief.csrf), ("password", PASSWORD)]);
    assert_eq!(chosen.status, 303);
    let page = Api::new(server.url(), None).get("/eoc/sign-in/work").text();
    assert_has(&page, &["Signing in with your work account failed", "A password works without it"]);
    let next = "/eoc/incidents/flood/ready";
    let signed =
        post(&server, "/eoc/sign-in", &[("name", "chief"), ("password", PASSWORD), ("next", next)]);
    assert_eq!(Vec::from_iter(signed.headers.get_all("location")), [next]);

    for (options, cause) in [
        (&["--oidc-issuer", "http://id.example", "--oidc-client", "x"][..], "https address"),
        (&["--oidc-issuer", &issuer], "--oidc-client"),
        (&["--oidc-group", "Chiefs=boss"], "admin, eoc, call-taker or viewer"),
    ] {
        assert_has(&server.refuse(&[&["serve"], options].concat()), &[cause]);
    }
}
