//! Turns a file into upright pixels. A large JPEG or PNG is never in memory at its full size.

use std::{
    error::Error,
    io::{BufRead, Read, Seek},
};

use image::{
    DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbImage,
    error::DecodingError, metadata::Orientation,
};
use jpeg_decoder::{CodingProcess, PixelFormat};
use png::{ColorType, Transformations};

use super::{
    Format, Header, PhotoError,
    header::{check_size, pixels},
    resample::{Layout, Resampler, fitted, resample},
};

/// Up to this many pixels, which take 50 MB, a photo is decoded whole.
const MAX_WHOLE_PIXELS: u64 = 4096 * 4096;
const MAX_WHOLE_BYTES: u64 = 480_000_000;
const END_OF_JPEG: &[u8] = b"\xFF\xD9";

/// A trait object keeps the web app from holding a copy of each decoder for each kind of reader.
pub(super) trait Source: BufRead + Seek {}
impl<T: BufRead + Seek> Source for T {}

type Decoded = Result<(RgbImage, Option<Orientation>), PhotoError>;

/// Gives the size of a photo that is decoded at a reduced size, and `None` for any other.
pub(super) fn reducible_size(header: Header) -> Option<[u32; 2]> {
    let can_reduce = matches!(header.format, Format::Jpeg | Format::Png);
    header.size.filter(|size| can_reduce && pixels(*size) > MAX_WHOLE_PIXELS)
}

/// The picture's longest side is at most `edge`. HEIC has no decoder, and gives `None`.
pub(super) fn decode(mut file: &mut dyn Source, edge: u32) -> Result<Option<RgbImage>, PhotoError> {
    let header = Header::read(&mut file)?;
    let (picture, orientation) = match (header.format, reducible_size(header)) {
        (Format::Jpeg, Some(size)) => scaled_jpeg(file, fitted(size, edge))?,
        (Format::Png, Some(size)) => png_by_rows(file, fitted(size, edge))?,
        (Format::Jpeg, _) => whole(file, ImageFormat::Jpeg, edge)?,
        (Format::Png, _) => whole(file, ImageFormat::Png, edge)?,
        (Format::Webp, _) => whole(file, ImageFormat::WebP, edge)?,
        _ => return Ok(None),
    };
    let mut picture = DynamicImage::from(picture);
    // Unreadable metadata is no reason to lose the picture.
    picture.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
    Ok(Some(picture.into_rgb8()))
}

fn whole(file: &mut dyn Source, format: ImageFormat, edge: u32) -> Decoded {
    let mut decoder = ImageReader::with_format(file, format).into_decoder()?;
    // This decoder may find a size where the header's reader found none.
    let size = decoder.dimensions().into();
    check_size(size)?;
    if decoder.total_bytes() > MAX_WHOLE_BYTES {
        return Err(PhotoError::TooLarge);
    }
    let orientation = decoder.orientation().ok();
    let picture = DynamicImage::from_decoder(decoder)?;
    let (bytes, layout) = if picture.has_alpha() {
        (picture.into_rgba8().into_raw(), Layout::Rgba)
    } else {
        (picture.into_rgb8().into_raw(), Layout::Rgb)
    };
    Ok((resample(&bytes, layout, size, fitted(size, edge)), orientation))
}

/// Decodes at a half, a quarter or an eighth of the size, from the low frequencies of each block.
/// A progressive JPEG still needs all its coefficients in memory.
fn scaled_jpeg(file: &mut dyn Source, to: [u32; 2]) -> Decoded {
    let failed = |error| damaged(ImageFormat::Jpeg, error);
    // With an end added, a file that is cut short gives as much of its picture as it has.
    let mut file = file.chain(END_OF_JPEG);
    let mut decoder = jpeg_decoder::Decoder::new(&mut file as &mut dyn Read);
    let (width, height) = decoder.scale(to[0] as u16, to[1] as u16).map_err(failed)?;
    let lossy = decoder.info().filter(|info| info.coding_process != CodingProcess::Lossless);
    let layout = match lossy.map(|info| info.pixel_format) {
        Some(PixelFormat::L8) => Layout::Grey,
        Some(PixelFormat::RGB24) => Layout::Rgb,
        Some(PixelFormat::CMYK32) => Layout::Cmyk,
        _ => return Err(damaged(ImageFormat::Jpeg, "lossless JPEG is not supported")),
    };
    let bytes = decoder.decode().map_err(failed)?;
    let orientation = decoder.exif_data().and_then(Orientation::from_exif_chunk);
    drop(decoder);
    Ok((resample(&bytes, layout, [width.into(), height.into()], to), orientation))
}

fn png_by_rows(file: &mut dyn Source, to: [u32; 2]) -> Decoded {
    let failed = |error| damaged(ImageFormat::Png, error);
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(failed)?;
    let layout = match reader.output_color_type().0 {
        ColorType::Grayscale => Layout::Grey,
        ColorType::GrayscaleAlpha => Layout::GreyAlpha,
        ColorType::Rgb | ColorType::Indexed => Layout::Rgb,
        ColorType::Rgba => Layout::Rgba,
    };
    let info = reader.info();
    let (width, height) = info.size();
    let orientation = info.exif_metadata.as_deref().and_then(Orientation::from_exif_chunk);
    // Only the last pass of an interlaced PNG has whole rows: every other one, which is enough.
    let rows = if info.interlaced { height / 2 } else { height };
    let mut resampler = Resampler::new(layout, [width, rows], to);
    while let Some(row) = reader.next_row().map_err(failed)? {
        if row.data().len() == width as usize * layout.channels() {
            resampler.push(row.data());
        }
    }
    Ok((resampler.finish(), orientation))
}

fn damaged(format: ImageFormat, cause: impl Into<Box<dyn Error + Send + Sync>>) -> PhotoError {
    ImageError::Decoding(DecodingError::new(format.into(), cause)).into()
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use image::{GrayImage, Luma, Rgb, Rgba, RgbaImage};

    use super::*;

    fn file(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        picture.into().write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    fn assert_alike(
        (reduced, _): (RgbImage, Option<Orientation>),
        file: &[u8],
        format: ImageFormat,
    ) {
        let (expected, _) = whole(&mut Cursor::new(file), format, 16).unwrap();
        assert_eq!(reduced.dimensions(), expected.dimensions());
        assert!(reduced.iter().zip(expected.iter()).all(|(a, b)| a.abs_diff(*b) < 12));
    }

    #[test]
    fn decoding_at_a_reduced_size_gives_the_same_picture() {
        let colour = RgbImage::from_fn(128, 64, |x, y| Rgb([x as u8 * 2, y as u8 * 4, 90]));
        let grey = GrayImage::from_fn(128, 64, |x, y| Luma([(x + y) as u8]));
        let clear = RgbaImage::from_fn(128, 64, |x, y| Rgba([200, y as u8, 0, x as u8 * 2]));
        for picture in [DynamicImage::from(colour), grey.into()] {
            let jpeg = file(picture, ImageFormat::Jpeg);
            let reduced = scaled_jpeg(&mut Cursor::new(&jpeg), [16, 8]).unwrap();
            assert_alike(reduced, &jpeg, ImageFormat::Jpeg);
        }
        let png = file(clear, ImageFormat::Png);
        assert_alike(png_by_rows(&mut Cursor::new(&png), [16, 8]).unwrap(), &png, ImageFormat::Png);
    }

    #[test]
    fn a_large_jpeg_that_lacks_its_end_is_still_read() {
        let jpeg = file(RgbImage::new(128, 64), ImageFormat::Jpeg);
        assert!(scaled_jpeg(&mut Cursor::new(&jpeg[..jpeg.len() - 20]), [16, 8]).is_ok());
    }
}
