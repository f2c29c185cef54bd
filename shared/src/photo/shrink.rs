//! Encodes a photo's pixels anew at a smaller size, which leaves all metadata behind.

use std::io::{BufRead, Cursor, Seek};

use image::{RgbImage, codecs::jpeg::JpegEncoder};

use super::{
    Format, Header, PhotoError,
    decode::{decode, reducible_size},
    resample::{Layout, fitted, resample},
};

/// The longest edge of a photo in pixels, unless its question says otherwise.
pub const DEFAULT_EDGE: u32 = 1600;
const THUMBNAIL_EDGE: u32 = 320;
const QUALITY: u8 = 80;
/// For a picture that will be decoded and encoded once more.
const INTERMEDIATE_QUALITY: u8 = 92;

/// A photo ready to store.
pub struct Prepared {
    pub format: Format,
    pub bytes: Vec<u8>,
    /// A JPEG, unless the photo could not be decoded.
    pub thumbnail: Option<Vec<u8>>,
}

/// Turns a photo upright, shrinks it to `edge` and strips it. HEIC is kept as it came.
pub fn prepare(original: Vec<u8>, edge: u32) -> Result<Prepared, PhotoError> {
    let Some(photo) = decode(&mut Cursor::new(&original[..]), edge)? else {
        return Ok(Prepared { format: Format::Heic, bytes: original, thumbnail: None });
    };
    let size = photo.dimensions().into();
    let thumbnail = encode(&resample(&photo, Layout::Rgb, size, fitted(size, THUMBNAIL_EDGE)))?;
    Ok(Prepared { format: Format::Jpeg, bytes: encode(&photo)?, thumbnail: Some(thumbnail) })
}

/// An upright JPEG thumbnail; `None` for HEIC.
pub fn thumbnail(photo: &[u8]) -> Result<Option<Vec<u8>>, PhotoError> {
    decode(&mut Cursor::new(photo), THUMBNAIL_EDGE)?.map(|small| encode(&small)).transpose()
}

/// Makes a large JPEG or PNG into an upright JPEG that is cheap to copy and to [`prepare`], without
/// holding the file in memory. It is halved until one more halving would take it below
/// [`DEFAULT_EDGE`]. Any other photo gives `None`.
pub fn reduce(file: &mut (impl BufRead + Seek)) -> Result<Option<Vec<u8>>, PhotoError> {
    let Some([width, height]) = reducible_size(Header::read(file)?) else { return Ok(None) };
    let mut edge = width.max(height);
    while edge / 2 >= DEFAULT_EDGE {
        edge /= 2;
    }
    decode(file, edge)?.map(|photo| encode_at(&photo, INTERMEDIATE_QUALITY)).transpose()
}

pub(super) fn encode(photo: &RgbImage) -> Result<Vec<u8>, PhotoError> {
    encode_at(photo, QUALITY)
}

fn encode_at(photo: &RgbImage, quality: u8) -> Result<Vec<u8>, PhotoError> {
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, quality).encode_image(photo)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use image::{DynamicImage, ImageFormat};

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
