//! Shrinks a picture that arrives one row at a time, so that the whole is never in memory.

use image::RgbImage;

/// How the bytes of a row make pixels.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    Cmyk,
}

impl Layout {
    pub(super) fn channels(self) -> usize {
        match self {
            Self::Grey => 1,
            Self::GreyAlpha => 2,
            Self::Rgb => 3,
            Self::Rgba | Self::Cmyk => 4,
        }
    }

    /// JPEG has no transparency, and dropping it would turn a sketch's background black.
    fn on_white(self, pixel: &[u8]) -> [u8; 3] {
        let scaled = |value: u8, by: u8| (u16::from(value) * u16::from(by) / 255) as u8;
        let colour = || [pixel[0], pixel[1], pixel[2]];
        match self {
            Self::Grey => [pixel[0]; 3],
            Self::GreyAlpha => [255 - scaled(255 - pixel[0], pixel[1]); 3],
            Self::Rgb => colour(),
            Self::Rgba => colour().map(|value| 255 - scaled(255 - value, pixel[3])),
            Self::Cmyk => colour().map(|ink| scaled(255 - ink, 255 - pixel[3])),
        }
    }
}

/// The size at which a picture's longest side is at most `edge`. It is never enlarged.
pub(super) fn fitted(size: [u32; 2], edge: u32) -> [u32; 2] {
    let scale = (f64::from(edge) / f64::from(size[0].max(size[1]))).min(1.0);
    size.map(|side| ((f64::from(side) * scale).round() as u32).max(1))
}

/// Resamples a picture that is all in memory.
pub(super) fn resample(bytes: &[u8], layout: Layout, from: [u32; 2], to: [u32; 2]) -> RgbImage {
    let mut resampler = Resampler::new(layout, from, to);
    for row in bytes.chunks_exact((from[0] as usize * layout.channels()).max(1)) {
        resampler.push(row);
    }
    resampler.finish()
}

/// Makes each new pixel the mean of the area that it covers.
pub(super) struct Resampler {
    layout: Layout,
    from: [u32; 2],
    rows_taken: u32,
    /// The row being made, still at the old width.
    sums: Vec<f32>,
    picture: RgbImage,
}

impl Resampler {
    pub(super) fn new(layout: Layout, from: [u32; 2], to: [u32; 2]) -> Self {
        let sums = vec![0.0; from[0] as usize * 3];
        Self { layout, from, rows_taken: 0, sums, picture: RgbImage::new(to[0], to[1]) }
    }

    pub(super) fn push(&mut self, row: &[u8]) {
        let (layout, old_row) = (self.layout, self.rows_taken);
        let converted: Vec<[u8; 3]>;
        let row = if let Layout::Rgb = layout {
            row
        } else {
            converted = row.chunks_exact(layout.channels()).map(|p| layout.on_white(p)).collect();
            converted.as_flattened()
        };
        for Overlap { new, weight, is_last } in
            overlaps(old_row, self.from[1], self.picture.height())
        {
            for (sum, &value) in self.sums.iter_mut().zip(row) {
                *sum += f32::from(value) * weight;
            }
            if is_last {
                self.write_row(new);
            }
        }
        self.rows_taken += 1;
    }

    fn write_row(&mut self, y: u32) {
        let mut pixel = [0.0; 3];
        for (x, column) in (0..).zip(self.sums.chunks_exact(3)) {
            for Overlap { new, weight, is_last } in overlaps(x, self.from[0], self.picture.width())
            {
                for (sum, value) in pixel.iter_mut().zip(column) {
                    *sum += value * weight;
                }
                if is_last {
                    self.picture.put_pixel(new, y, pixel.map(|sum| (sum + 0.5) as u8).into());
                    pixel = [0.0; 3];
                }
            }
        }
        self.sums.fill(0.0);
    }

    pub(super) fn finish(self) -> RgbImage {
        self.picture
    }
}

/// The part that an old row or column plays in a new one.
struct Overlap {
    new: u32,
    weight: f32,
    /// Whether the new one is now complete.
    is_last: bool,
}

fn overlaps(old: u32, old_count: u32, new_count: u32) -> impl Iterator<Item = Overlap> {
    // In these units an old line is `new_count` long, and a new line `old_count`.
    let (old_count, new_count) = (u64::from(old_count.max(1)), u64::from(new_count));
    let start = u64::from(old) * new_count;
    let end = start + new_count;
    (start / old_count..end.div_ceil(old_count).min(new_count)).map(move |new| {
        let new_end = (new + 1) * old_count;
        let shared = end.min(new_end) - start.max(new * old_count);
        Overlap {
            new: new as u32,
            weight: shared as f32 / old_count as f32,
            is_last: new_end <= end,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pixel_is_the_mean_of_its_area() {
        let shrunk = |from, to| {
            let picture = resample(&[0, 90, 240], Layout::Grey, from, to);
            picture.pixels().map(|pixel| pixel.0[0]).collect::<Vec<_>>()
        };
        assert_eq!(shrunk([3, 1], [3, 1]), [0, 90, 240]);
        assert_eq!(shrunk([3, 1], [2, 1]), [30, 190]);
        assert_eq!(shrunk([1, 3], [1, 2]), [30, 190]);
        assert_eq!(shrunk([1, 3], [1, 1]), [110]);
        assert_eq!(shrunk([1, 3], [1, 6]), [0, 0, 90, 90, 240, 240]);
    }
}
