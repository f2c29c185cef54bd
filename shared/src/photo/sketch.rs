//! A signature or a drawing, from the strokes of a finger.

use image::{Rgb, RgbImage};

use super::{PhotoError, shrink::encode};

/// Pixels for each unit of the pad.
const SCALE: f32 = 3.0;
const PEN_RADIUS: i32 = 3;

/// A JPEG of black lines on a white pad of `size`, through each stroke's points.
pub fn sketch(size: [u16; 2], strokes: &[Vec<[f32; 2]>]) -> Result<Vec<u8>, PhotoError> {
    let [width, height] = size.map(|side| f32::from(side.clamp(1, 1_000)) * SCALE);
    let mut pad = RgbImage::from_pixel(width as u32, height as u32, Rgb([255; 3]));
    let on_pad = |[x, y]: [f32; 2]| [(x * SCALE).clamp(0.0, width), (y * SCALE).clamp(0.0, height)];
    for stroke in strokes {
        for (&from, &to) in stroke.first().into_iter().chain(stroke).zip(stroke) {
            let (from, to) = (on_pad(from), on_pad(to));
            let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1.0);
            for step in 0..=length as u32 {
                dot(
                    &mut pad,
                    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f32 / length),
                );
            }
        }
    }
    encode(&pad)
}

fn dot(pad: &mut RgbImage, [x, y]: [f32; 2]) {
    for across in -PEN_RADIUS..=PEN_RADIUS {
        for down in (-PEN_RADIUS..=PEN_RADIUS)
            .filter(|down| across * across + down * down <= PEN_RADIUS * PEN_RADIUS)
        {
            if let Some(pixel) =
                pad.get_pixel_mut_checked((x as i32 + across) as u32, (y as i32 + down) as u32)
            {
                *pixel = Rgb([0; 3]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn ink_joins_the_points_of_a_stroke_and_no_others() {
        let strokes = [vec![[10.0, 10.0], [90.0, 10.0]], vec![[10.0, 40.0]], vec![[-5.0, 1e9]]];
        let pad = image::load_from_memory(&super::sketch([100, 50], &strokes).unwrap())
            .unwrap()
            .into_luma8();
        let is_ink = |x: u32, y: u32| pad.get_pixel(x * 3, y * 3).0[0] < 100;
        assert_eq!([is_ink(50, 10), is_ink(10, 40), is_ink(50, 25)], [true, true, false]);
    }
}
