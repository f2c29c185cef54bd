//! QR codes for pages.

use qrcode::{QrCode, render::svg, types::QrError};

/// An `svg` element, to put in a page.
pub(crate) fn svg(text: &str) -> Result<String, QrError> {
    let drawn = QrCode::new(text)?.render::<svg::Color<'_>>().build();
    Ok(drawn[drawn.find("<svg").unwrap_or(0)..].to_owned())
}
