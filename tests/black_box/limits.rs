//! Past each limit of docs/api.md comes a refusal that names it.

use serde_json::{Value, json};

use crate::harness::{Api, Reply, Server, edit, gzip, quick, with};

fn batch(revisions: &[Value]) -> Vec<u8> {
    json!({"revisions": revisions}).to_string().into()
}

#[test]
fn a_batch_past_a_limit_is_refused_whole() {
    let server = Server::running();
    let assessor = server.api("assessor");
    let good = [quick(json!({"damage": "none"}))];
    let bomb = gzip(&vec![b' '; 20_000_000]);
    for (body, words) in [
        (bomb, "once decompressed"),
        (batch(&vec![json!({}); 5_001]), "5000 revisions"),
        (batch(&[json!(vec![0; 500_001])]), "500000 JSON values"),
    ] {
        assessor.send("POST", "~/sync", body).assert_error(413, "too_large", words);
    }
    let packed = assessor.send("POST", "~/sync", gzip(&batch(&good)));
    assert_eq!(packed.json()["results"][0]["status"], "accepted");
}

#[test]
fn a_body_that_claims_too_much_is_refused_before_it_is_sent() {
    use std::io::{BufRead, BufReader, Write};
    let server = Server::running();
    let token = server.api("assessor").token.unwrap();
    let mut link = std::net::TcpStream::connect(("127.0.0.1", server.port)).unwrap();
    let head = format!("Host: here\r\nAuthorization: Bearer {token}\r\nContent-Length: 17000000");
    write!(link, "POST /api/v1/incidents/flood/sync HTTP/1.1\r\n{head}\r\n\r\n").unwrap();
    assert!(BufReader::new(link).lines().next().unwrap().unwrap().contains("413"));
}

#[test]
fn a_revision_past_a_limit_costs_only_itself() {
    let server = Server::running();
    let deep = (0..40).fold(json!(1), |inner, _| json!([inner]));
    let line = json!({"type": "LineString", "coordinates": vec![[-90, 35]; 20_001]});
    let receipts = server.api("assessor").receipts(&[
        quick(json!({"damage": "none", "notes": deep})),
        with(quick(json!({"damage": "none"})), "geometry", line),
        quick(json!({"damage": "none", "notes": vec![0; 100_001]})),
        quick(json!({"damage": "none"})),
    ]);
    for (receipt, words) in receipts.iter().zip(["nesting", "vertices", "values"]) {
        assert_eq!(receipt["status"], "rejected");
        assert!(receipt["reason"].as_str().unwrap().contains(words), "{receipt}");
    }
    assert_eq!(receipts[3]["status"], "accepted");
}

#[test]
fn a_report_keeps_500_revisions() {
    let server = Server::running();
    let next = |last: &Value| Some(edit(last, json!({"damage": "minor"})));
    let chain: Vec<_> =
        std::iter::successors(Some(quick(json!({"damage": "none"}))), next).take(501).collect();
    assert_eq!(server.api("assessor").sync(&chain)[499..], ["accepted", "rejected"]);
}

#[test]
fn a_picture_that_claims_too_many_pixels_is_refused() {
    let server = Server::running();
    let mut photo = crate::harness::jpeg(1, 64);
    let frame = photo.windows(2).position(|marker| marker == [0xFF, 0xC0]).unwrap();
    photo[frame + 5..frame + 9].copy_from_slice(&[0xF0, 0, 0xF0, 0]);
    server.api("assessor").put_photo(&photo).assert_error(413, "too_large", "megapixels");
}

#[test]
fn the_publics_rate_is_counted_by_the_address_that_a_trusted_proxy_gives() {
    let flood = batch(&vec![json!({}); 5_000]);
    let send = |api: &Api, from| {
        Reply::to(api.request("POST", "~/sync").header("x-forwarded-for", from).body(flood.clone()))
    };
    for (options, elsewhere) in [(&["--trusted-proxy", "127.0.0.1"][..], 200), (&[], 429)] {
        let mut server = Server::stopped();
        server.start_with(server.command(&[&["serve"], options].concat()));
        let public = server.api("public");
        assert_eq!(send(&public, "192.0.2.1").status, 200);
        let refusal = send(&public, "192.0.2.1");
        refusal.assert_error(429, "too_fast", "Try again");
        assert!(refusal.headers.contains_key("retry-after"));
        assert_eq!(send(&public, "192.0.2.2").status, elsewhere);
        assert_eq!(send(&server.api("assessor"), "192.0.2.1").status, 200);
    }
}
