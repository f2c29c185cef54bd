//! The one zip for the state.

use serde_json::json;
use sizeup_shared::PhotoId;

use super::{Book, flood::Flood, unzipped, words_of};
use crate::harness::{assert_says, between, jpeg, quick};

#[test]
fn the_package_has_every_paper_and_each_photo_by_its_address_and_says_what_it_lacks() {
    let flood = Flood::new();
    let (odd, awaited) = (jpeg(3, 64), jpeg(4, 64));
    let photos = [PhotoId::of(&odd), PhotoId::of(&awaited)];
    flood.team.sync(&[quick(
        json!({"address": "../../9 \"Über\" Way?", "damage": "minor", "photos": photos}),
    )]);
    flood.team.put_photo(&odd);
    let reply = flood.staff.get("papers.zip");
    assert!(!reply.headers.contains_key("content-length"), "it is streamed");
    let files = unzipped(reply.body);

    let photos =
        files.iter().filter_map(|(name, bytes)| Some((name.strip_prefix("photos/")?, bytes)));
    let expected = [
        ("4 Elm St Riverton - 1.jpg", &flood.photos[0]),
        ("9 Über Way - 1.jpg", &odd),
        ("Debris on Elm - 1.jpg", &flood.photos[1]),
    ];
    assert_eq!(Vec::from_iter(photos.clone().map(|own| own.0)), expected.map(|own| own.0));
    assert!(photos.eq(expected));
    let papers = [
        "summary",
        "street-sheet",
        "public-assistance",
        "site-sheets",
        "sba-test",
        "substantial-damage",
        "resident-copies",
        "placards",
    ];
    for (number, paper) in (1..).zip(papers) {
        let packed = Book::read(files[&format!("{number}-{paper}.xlsx")].clone());
        assert_eq!(packed, Book::of(&flood.staff, paper, ""), "{paper}");
    }
    let mut pictures = 0;
    for (name, bytes) in files.iter().filter(|(name, _)| name.ends_with(".html")) {
        let page = str::from_utf8(bytes).unwrap();
        assert!(
            !page.contains("<b>") && !page.contains("Quillfeather") && !page.contains("Owner Zed"),
            "{name}"
        );
        for address in [between(page, "src=\"", "\""), between(page, "href=\"", "\"")].concat() {
            assert!(
                files.contains_key(
                    &address
                        .replace("%20", " ")
                        .replace("%C3%9C", "Ü")
                        .replace("%2D", "-")
                        .replace("%2E", ".")
                ),
                "{name}: {address}"
            );
            pictures += usize::from(address.starts_with("photos/"));
        }
    }
    assert_eq!(pictures, 3);
    let contents = words_of(str::from_utf8(&files["0-contents.html"]).unwrap());
    assert_says(&contents, &["has 3 photos", "1 more is still on a phone"]);
}
