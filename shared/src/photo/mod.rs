//! Photos: telling them from other files, and making them small, upright and anonymous.

mod shrink;

pub use shrink::{DEFAULT_EDGE, Prepared, prepare, thumbnail};

/// The largest file that a phone takes and the server stores.
pub const MAX_BYTES: usize = 50 * 1024 * 1024;

crate::words! {
    /// The kinds of photo that are stored and served, by media type.
    pub enum Format {
        Jpeg = "image/jpeg",
        Png = "image/png",
        Webp = "image/webp",
        /// Kept as it came: no decoder for it is built in.
        Heic = "image/heic",
    }
}

impl Format {
    /// Tells by content, since phones misname files. The first twelve bytes are enough.
    pub fn detect(bytes: &[u8]) -> Result<Self, PhotoError> {
        const HEIC_BRANDS: [&[u8]; 6] = [b"heic", b"heix", b"hevc", b"heim", b"heis", b"mif1"];
        let at = |offset: usize, magic: &[u8]| {
            bytes.get(offset..).is_some_and(|rest| rest.starts_with(magic))
        };
        if at(0, b"\xFF\xD8\xFF") {
            Ok(Self::Jpeg)
        } else if at(0, b"\x89PNG\r\n\x1A\n") {
            Ok(Self::Png)
        } else if at(0, b"RIFF") && at(8, b"WEBP") {
            Ok(Self::Webp)
        } else if at(4, b"ftyp") && HEIC_BRANDS.iter().any(|brand| at(8, brand)) {
            Ok(Self::Heic)
        } else {
            Err(PhotoError::NotAnImage)
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Jpeg => "jpg",
            Self::Png => "png",
            Self::Webp => "webp",
            Self::Heic => "heic",
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum PhotoError {
    #[error("This file is not an image. Use a JPEG, PNG, WebP or HEIC photo.")]
    NotAnImage,
    #[error("This photo is too large. The most is 50 MB and 120 megapixels.")]
    TooLarge,
    #[error("This image is damaged and cannot be read ({0}).")]
    Damaged(#[from] image::ImageError),
}
