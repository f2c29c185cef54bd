//! Photos: telling them from other files, and making them small, upright and anonymous.

mod decode;
mod header;
mod resample;
mod shrink;
mod sketch;

pub use header::Header;
pub use shrink::{DEFAULT_EDGE, Prepared, prepare, reduce, thumbnail};
pub use sketch::sketch;

/// The largest file that a phone takes and the server stores.
pub const MAX_BYTES: usize = 50 * 1024 * 1024;

crate::words! {
    /// The kinds of file that are stored and served, by media type.
#[non_exhaustive]
pub enum Format {
        Jpeg = "image/jpeg",
        Png = "image/png",
        Webp = "image/webp",
        /// Kept as it came: no decoder for it is built in.
        Heic = "image/heic",
        Mp3 = "audio/mpeg",
        Ogg = "audio/ogg",
        Wav = "audio/wav",
        Mp4 = "video/mp4",
        Webm = "video/webm",
        /// Anything else, which is only ever offered as a download.
        Other = "application/octet-stream",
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

    /// For a recording or a document, which need be no image.
    pub fn of_file(bytes: &[u8]) -> Self {
        match bytes {
            [b'I', b'D', b'3', ..] | [0xFF, 0xFB | 0xF3 | 0xF2, ..] => Self::Mp3,
            [b'O', b'g', b'g', b'S', ..] => Self::Ogg,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E', ..] => Self::Wav,
            [_, _, _, _, b'f', b't', b'y', b'p', ..] => Self::Mp4,
            [0x1A, 0x45, 0xDF, 0xA3, ..] => Self::Webm,
            _ => Self::Other,
        }
    }

    pub fn has_thumbnail(self) -> bool {
        matches!(self, Self::Jpeg | Self::Png | Self::Webp)
    }

    pub fn extension(self) -> Option<&'static str> {
        Some(match self {
            Self::Jpeg => "jpg",
            Self::Png => "png",
            Self::Webp => "webp",
            Self::Heic => "heic",
            _ => return None,
        })
    }
}

#[derive(Debug, thiserror::Error)]
pub enum PhotoError {
    #[error("This file is not an image. Use a JPEG, PNG, WebP or HEIC photo.")]
    NotAnImage,
    #[error("This file is too large. The most is 50 MB and 120 megapixels.")]
    TooLarge,
    #[error("This image is damaged and cannot be read ({0}).")]
    Damaged(#[from] image::ImageError),
}
