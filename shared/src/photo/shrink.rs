//! Decodes a photo and encodes its pixels anew, which leaves all metadata behind.

use std::io::Cursor;

use image::{
    DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbImage, codecs::jpeg::JpegEncoder,
    imageops, metadata::Orientation,
};

use super::{Format, MAX_BYTES, PhotoError};

/// The longest edge of a photo in pixels, unless its question says otherwise.
pub const DEFAULT_EDGE: u32 = 1600;
const THUMBNAIL_EDGE: u32 = 320;
const QUALITY: u8 = 80;
/// Above a phone's 108-megapixel mode. Checked before anything is decoded.
const MAX_PIXELS: u64 = 120_000_000;
const MAX_DECODED_BYTES: u64 = MAX_PIXELS * 4;

/// A photo ready to store.
pub struct Prepared {
    pub format: Format,
    pub bytes: Vec<u8>,
    /// A JPEG, unless the photo could not be decoded.
    pub thumbnail: Option<Vec<u8>>,
}

/// Turns a photo upright, shrinks it to `edge` and strips it. HEIC is kept as it came.
pub fn prepare(original: Vec<u8>, edge: u32) -> Result<Prepared, PhotoError> {
    let Some(photo) = decode(&original, edge)? else {
        return Ok(Prepared { format: Format::Heic, bytes: original, thumbnail: None });
    };
    let bytes = encode(&photo)?;
    let thumbnail = Some(encode(&fit(photo, THUMBNAIL_EDGE))?);
    Ok(Prepared { format: Format::Jpeg, bytes, thumbnail })
}

/// An upright JPEG thumbnail; `None` for HEIC.
pub fn thumbnail(photo: &[u8]) -> Result<Option<Vec<u8>>, PhotoError> {
    decode(photo, THUMBNAIL_EDGE)?.map(|small| encode(&small)).transpose()
}

fn decode(bytes: &[u8], edge: u32) -> Result<Option<RgbImage>, PhotoError> {
    let format = match Format::detect(bytes)? {
        _ if bytes.len() > MAX_BYTES => return Err(PhotoError::TooLarge),
        Format::Jpeg => ImageFormat::Jpeg,
        Format::Png => ImageFormat::Png,
        Format::Webp => ImageFormat::WebP,
        _ => return Ok(None),
    };
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder()?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MAX_PIXELS
        || decoder.total_bytes() > MAX_DECODED_BYTES
    {
        return Err(PhotoError::TooLarge);
    }
    // Unreadable metadata is no reason to lose the picture.
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut photo = DynamicImage::from(fit(on_white(DynamicImage::from_decoder(decoder)?), edge));
    photo.apply_orientation(orientation);
    Ok(Some(photo.into_rgb8()))
}

/// JPEG has no transparency, and dropping it would turn a sketch's background black.
fn on_white(image: DynamicImage) -> RgbImage {
    if !image.has_alpha() {
        return image.into_rgb8();
    }
    let image = image.into_rgba8();
    RgbImage::from_fn(image.width(), image.height(), |x, y| {
        let [red, green, blue, alpha] = image.get_pixel(x, y).0.map(u32::from);
        [red, green, blue].map(|value| (255 - (255 - value) * alpha / 255) as u8).into()
    })
}

/// Shrinks, and never enlarges.
fn fit(photo: RgbImage, edge: u32) -> RgbImage {
    let longest = photo.width().max(photo.height());
    if longest <= edge {
        return photo;
    }
    let scale = f64::from(edge) / f64::from(longest);
    let scaled = |side: u32| ((f64::from(side) * scale).round() as u32).max(1);
    let (width, height) = (scaled(photo.width()), scaled(photo.height()));
    // Averaging boxes of pixels is quick and lean, but jags edges unless the boxes are large.
    if scale <= 0.5 {
        imageops::thumbnail(&photo, width, height)
    } else {
        imageops::resize(&photo, width, height, imageops::FilterType::Triangle)
    }
}

pub(super) fn encode(photo: &RgbImage) -> Result<Vec<u8>, PhotoError> {
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, QUALITY).encode_image(photo)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn png(image: impl Into<DynamicImage>) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        image.into().write_to(&mut bytes, ImageFormat::Png).unwrap();
        bytes.into_inner()
    }

    fn pixels(jpeg: &[u8]) -> RgbImage {
        image::load_from_memory_with_format(jpeg, ImageFormat::Jpeg).unwrap().into_rgb8()
    }

    #[test]
    fn a_photo_is_shrunk_and_never_enlarged() {
        for (given, expected) in
            [((900, 300), (600, 200)), ((40, 30), (40, 30)), ((1, 5000), (1, 600))]
        {
            let prepared = prepare(png(RgbImage::new(given.0, given.1)), 600).unwrap();
            assert_eq!(pixels(&prepared.bytes).dimensions(), expected);
        }
    }

    #[test]
    fn transparency_becomes_white() {
        let prepared = prepare(png(image::RgbaImage::new(8, 8)), 600).unwrap();
        assert_eq!(pixels(&prepared.bytes).get_pixel(4, 4).0, [255; 3]);
    }

    #[test]
    fn what_is_no_photo_is_refused_with_its_cause() {
        let refusal = |bytes: &[u8]| prepare(bytes.to_vec(), 600).err().unwrap();
        assert!(matches!(refusal(b""), PhotoError::NotAnImage));
        assert!(matches!(refusal(b"<svg onload=alert(1)>"), PhotoError::NotAnImage));
        assert!(matches!(refusal(&png(RgbImage::new(64, 64))[..40]), PhotoError::Damaged(_)));
    }

    #[test]
    fn a_small_file_that_claims_a_vast_picture_is_not_decoded() {
        let mut jpeg = encode(&RgbImage::new(8, 8)).unwrap();
        let frame = jpeg.windows(2).position(|marker| marker == [0xFF, 0xC0]).unwrap();
        jpeg[frame + 5..frame + 9].copy_from_slice(&[0x3E, 0x80, 0x3E, 0x80]);
        assert!(matches!(thumbnail(&jpeg), Err(PhotoError::TooLarge)));
    }
}
