//! Photos on the server.

use sizeup_shared::PhotoId;

use crate::harness::{Server, jpeg, public_data};

#[test]
fn a_photo_comes_back_unchanged_with_a_type_that_cannot_be_guessed_otherwise() {
    let server = Server::running();
    let photo = jpeg(1, 800);
    let path = format!(
        "~/photos/{}",
        server.api("assessor").put_photo(&photo).json()["id"].as_str().unwrap()
    );
    let (eoc, reply) = (server.api("eoc"), server.api("eoc").get(&path));
    assert!(reply.body == photo);
    assert_eq!(reply.headers["content-type"], "image/jpeg");
    assert_eq!(reply.headers["x-content-type-options"], "nosniff");
    assert_eq!(
        image::load_from_memory(&eoc.get(&format!("{path}/thumbnail")).body).unwrap().width(),
        320
    );
}

#[test]
fn a_file_that_is_no_image_is_refused() {
    let server = Server::running();
    let assessor = server.api("assessor");
    assessor.put_photo(b"<svg onload='alert(1)'/>").assert_error(
        415,
        "not_an_image",
        "not an image",
    );
    assessor.put_photo(&jpeg(1, 64)[..20]).assert_error(415, "not_an_image", "damaged");
}

#[test]
fn bytes_that_do_not_match_their_hash_are_not_stored() {
    let server = Server::running();
    let (assessor, path) =
        (server.api("assessor"), format!("~/photos/{}", PhotoId::of(&jpeg(1, 64))));
    assessor.send("PUT", &path, jpeg(2, 64)).assert_error(400, "photo_mismatch", "SHA-256");
    assert_eq!(server.api("eoc").get(&path).status, 404);
}

#[test]
fn real_photos_are_shrunk_and_lose_their_metadata() {
    let Some(folder) = public_data("photos") else { return };
    for (name, from_a_phone) in [
        ("HMD_Nokia_8.3_5G.jpg", true),
        ("iphone_hdr_NO.jpg", true),
        ("progressive_cat.jpg", false),
        ("test.webp", false),
    ] {
        let original = std::fs::read(folder.join(name)).unwrap();
        let has_exif = |bytes: &[u8]| bytes.windows(6).any(|window| window == b"Exif\0\0");
        assert!(has_exif(&original) || !from_a_phone, "{name}");
        let photo = sizeup_shared::photo::prepare(original, 1600).unwrap();
        let pixels = image::load_from_memory(&photo.bytes).unwrap();
        assert!(pixels.width().max(pixels.height()) <= 1600 && !has_exif(&photo.bytes), "{name}");
    }
}
