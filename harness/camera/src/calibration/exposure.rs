//! Takes a camera's automatic exposure and white balance back out, by what lies round the dots.

use crate::{Frame, frame::DIAGONALS, grid::Grid, numeric::median};
use glam::{Vec2, Vec3};

/// Darker than this is noise, and brighter may clip.
const USABLE: std::ops::Range<f32> = 0.015..0.8;
const FEWEST_PATCHES: usize = 30;

pub struct Exposure {
    /// Places that no dot lights, and their colours in the reference frame.
    patches: Vec<(Vec2, Vec3)>,
}

fn patch(frame: &Frame, centre: Vec2) -> Vec3 {
    DIAGONALS.iter().map(|out| frame.light(centre + *out)).sum::<Vec3>() / 4.0
}

impl Exposure {
    pub fn new(grid: &Grid, reference: &Frame) -> Self {
        let places = [2.2, 7.0, 14.0, 22.0].into_iter().flat_map(|margin| grid.ring(margin));
        let places =
            places.map(|on_glass| grid.pixel(on_glass)).filter(|&at| reference.contains(at));
        Self { patches: places.map(|at| (at, patch(reference, at))).collect() }
    }

    /// How much brighter each channel of `frame` is than the reference's.
    pub fn gain(&self, frame: &Frame) -> Vec3 {
        let pairs: Vec<(Vec3, Vec3)> =
            self.patches.iter().map(|&(at, then)| (then, patch(frame, at))).collect();
        let ratios = [0, 1, 2].map(|channel| -> Vec<f32> {
            // A patch's weak channels hold mostly what bloom and compression put there.
            let usable = pairs.iter().filter(|(then, now)| {
                let level = (then[channel] + now[channel]) / 2.0;
                USABLE.contains(&level) && level > 0.3 * then.max_element()
            });
            // A bright patch has less noise, and so has more votes.
            let votes = |(then, now): &(Vec3, Vec3)| {
                std::iter::repeat_n(
                    now[channel] / then[channel].max(1e-3),
                    1 + ((then[channel] + now[channel]) * 10.0) as usize,
                )
            };
            usable.flat_map(votes).collect()
        });
        let of = |ratios: &[f32]| {
            (ratios.len() >= FEWEST_PATCHES).then(|| median(ratios.iter().copied()))
        };
        let overall = of(&ratios.concat()).unwrap_or(1.0);
        Vec3::from_array(ratios.map(|ratios| of(&ratios).unwrap_or(overall).clamp(0.3, 3.0)))
    }
}
