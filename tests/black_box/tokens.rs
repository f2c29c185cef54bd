//! Join links, devices and tokens over their lives.

use serde_json::json;
use sizeup_mobile::device::views::Delivery::{Sent, Waiting};

use crate::harness::{Phone, Server, jpeg};

#[test]
fn s11_a_revoked_phone_keeps_its_reports_and_sends_them_once_it_joins_again() {
    let server = Server::running();
    let old_link = server.join_link(&[]);
    let mut phone = Phone::joining(&old_link);
    let report = phone.file(json!({"damage": "major"}), &[jpeg(1, 64)]);
    server.revoke_newest("device");

    assert!(phone.sync().unwrap_err().to_string().contains("revoked"));
    assert!(phone.join(&old_link).is_err());
    let mut phone = phone.restart();
    assert_eq!(phone.row(report).delivery, Waiting);

    assert_eq!(phone.join(&server.join_link(&[])).unwrap(), phone.incident);
    phone.sync().unwrap();
    assert_eq!(phone.photo_deliveries(report), [Sent]);
    assert_eq!(server.api("eoc").column("damage", "report"), [json!(report)]);
}

#[test]
fn s11_reports_wait_on_the_phone_while_the_incident_is_closed() {
    let server = Server::running();
    let mut phone = Phone::of(&server);
    let report = phone.file(json!({"damage": "major"}), &[]);
    server.run(&["incident", "close", "flood"]);
    assert!(phone.sync().unwrap_err().to_string().contains("closed"));
    assert_eq!(phone.row(report).delivery, Waiting);

    server.run(&["incident", "reopen", "flood"]);
    phone.sync().unwrap();
    assert_eq!(phone.row(report).delivery, Sent);
}

#[test]
fn a_link_that_is_revoked_or_out_of_date_lets_nobody_else_in() {
    let server = Server::running();
    let revoked = server.join_link(&[]);
    let mut phone = Phone::joining(&revoked);
    server.revoke_newest("link");
    let expired = server.join_link(&["--days", "1"]);
    server
        .tamper("UPDATE join_links SET expires_at = 0 WHERE id = (SELECT max(id) FROM join_links)");

    let mut stranger = Phone::of(&server);
    assert!(stranger.join(&revoked).unwrap_err().to_string().contains("revoked"));
    assert!(stranger.join(&expired).unwrap_err().to_string().contains("expired"));
    phone.sync().unwrap();
}

#[test]
fn a_revoked_feed_token_stops_at_once_and_the_audit_log_says_so() {
    let server = Server::running();
    let (eoc, partner) =
        (server.api("eoc"), server.api_with(&["--role", "partner", "--name", "State GIS"]));
    assert_eq!(partner.get("~/summary").status, 200);
    server.revoke_newest("token");
    partner.get("~/summary").assert_error(401, "revoked", "revoked");

    let audit = eoc.get("~/audit").json();
    let last = audit["entries"].as_array().unwrap().last().unwrap().to_string();
    assert!(last.contains("token.revoke") && last.contains("State GIS"), "{last}");
    assert!(!server.run(&["audit"]).contains(&partner.token.unwrap()));
}
