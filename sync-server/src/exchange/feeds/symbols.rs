//! The levels' colours and shapes, read from the theme that the phone and the pages use.

use std::io::Cursor;

use base64::{Engine, prelude::BASE64_STANDARD};
use geo::{Intersects, LineString, Point, Polygon};
use image::{GrayAlphaImage, ImageFormat, LumaA};
use sizeup_shared::eei::DamageLevel;

const THEME: &str = include_str!("../../../../shared/theme/theme.css");
const PIXELS: u32 = 32;

/// The first value of a property, which is that of the light theme.
fn property(name: &str) -> &'static str {
    let rest = THEME.split_once(&format!("--{name}:")).map_or("", |(_, rest)| rest);
    rest.split(';').next().unwrap_or_default().trim()
}

pub(super) fn colour_of(level: DamageLevel) -> [u8; 3] {
    let bytes = hex::decode(property(level.as_str()).trim_start_matches('#'));
    bytes.ok().and_then(|own| own.try_into().ok()).unwrap_or_default()
}

/// Its shape in white, for a viewer to tint, as the address of a PNG that needs no server.
pub(super) fn icon_of(level: DamageLevel) -> String {
    let numbers = property(&format!("shape-{level}")).split(|c: char| !c.is_ascii_digit());
    let percents = Vec::from_iter(numbers.filter_map(|own| own.parse::<f64>().ok()));
    let corners = LineString::from_iter(percents.chunks_exact(2).map(|pair| [pair[0], pair[1]]));
    let shape = Polygon::new(corners, Vec::new());
    let picture = GrayAlphaImage::from_fn(PIXELS, PIXELS, |x, y| {
        let [x, y] = [x, y].map(|at| (f64::from(at) + 0.5) * 100.0 / f64::from(PIXELS));
        LumaA([255, if shape.intersects(&Point::new(x, y)) { 255 } else { 0 }])
    });
    let mut png = Cursor::new(Vec::new());
    // Writing to memory cannot fail.
    let _ = picture.write_to(&mut png, ImageFormat::Png);
    format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png.into_inner()))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_two_levels_share_a_shape_or_a_colour() {
        let levels = || DamageLevel::ALL.iter().copied();
        assert_eq!(HashSet::<_>::from_iter(levels().map(icon_of)).len(), 6);
        assert_eq!(HashSet::<_>::from_iter(levels().map(colour_of)).len(), 6);
    }
}
