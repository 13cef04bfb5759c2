//! Measures each dot against its own two levels, and against its neighbours.

use super::{CLIPPED, Colours};
use crate::{
    Size, Trouble,
    grid::{CELL, DOTS, beside, cell_dots, sharpen},
    numeric::{best, deviation, mean, median, median_colour, quantile},
};
use glam::Vec3;

/// A dot that swings less than these shares of its neighbours' swing is faint, or does not work.
const FAINT: f32 = 0.66;
const UNRESPONSIVE: f32 = 0.2;
/// The same for a whole cell, with room for uneven light.
const FAINT_CELL: f32 = 0.55;
/// Blur beyond this is not taken back, since the noise would grow too much.
const MOST_SPILL: f32 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Dead,
    Stuck,
    Faint,
    /// It lights with a neighbour.
    Shorted,
}

pub struct Dots {
    /// 1 for a channel that does not clip, and 0 for one that does.
    pub channels: Vec3,
    /// For each cell, itself if it works, or else the nearest that does.
    pub model_cell: Vec<usize>,
    /// For each cell, how much of a checkerboard's contrast the lens keeps.
    pub sharpness: Vec<f32>,
    /// For each cell, the usual colours of its dark and its lit dots.
    pub usual: Vec<[Vec3; 2]>,
    /// The standard deviation of a working dot's swing, as a share of it.
    pub noise: f32,
    pub flaws: Vec<Option<Flaw>>,
    /// Turns a change of colour into a number that is about 1 for a dot that lights.
    pub axis: Vec3,
    /// A dot's level is its `rest`, and its change over its `swing`.
    swing: Vec<f32>,
    rest: Vec<f32>,
}

/// The channels that do not clip, and the axis in those.
fn colour_axis(colours: &Colours) -> Result<(Vec3, Vec3), Trouble> {
    let dots = || 0..colours.lit.len();
    let flip = |dot: usize| (colours.lit_alone[dot] - colours.dark_alone[dot]).length();
    let strong = quantile(dots().map(flip), 0.9) / 2.0;
    let working = || dots().filter(|&dot| flip(dot) >= strong);
    let swing = median_colour(working().map(|dot| colours.lit[dot] - colours.dark[dot]));
    let clips =
        |channel: usize| quantile(working().map(|dot| colours.peak[dot][channel]), 0.9) >= CLIPPED;
    let channels = Vec3::from_array([0, 1, 2].map(|channel| f32::from(!clips(channel))));
    let usable = swing * channels;
    if usable.length() <= 0.25 * swing.length() {
        return Err(Trouble::Overexposed);
    }
    Ok((channels, usable / usable.length_squared()))
}

/// Blur takes from the lit dots of a checkerboard what it gives to the dark ones. Ghosting only
/// gives, and so is told apart and left in.
fn sharpness(colours: &Colours, axis: Vec3, cell: usize) -> f32 {
    let inner = || cell_dots(cell).filter(|&dot| beside(dot).count() == 4);
    let above_dark =
        |state: &[Vec3]| median(inner().map(|dot| (state[dot] - colours.dark[dot]).dot(axis)));
    let swing = above_dark(&colours.lit).max(1e-3);
    let (lit, dark) =
        (above_dark(&colours.lit_alone) / swing, above_dark(&colours.dark_alone) / swing);
    (lit - dark) / (1.0 - (lit + dark - 1.0).clamp(0.0, 0.75))
}

impl Dots {
    pub fn measure(colours: &Colours, size: Size) -> Result<Self, Trouble> {
        let (channels, axis) = colour_axis(colours)?;
        let cells = || 0..size.cells();
        let raw_swing = |dot: usize| (colours.lit[dot] - colours.dark[dot]).dot(axis);
        let gains: Vec<f32> =
            cells().map(|cell| quantile(cell_dots(cell).map(raw_swing), 0.7)).collect();
        let works = |cell: &usize| {
            gains[*cell] > 0.25
                && size.around(*cell).all(|other| gains[*cell] > FAINT_CELL * gains[other])
        };
        let working: Vec<usize> = cells().filter(works).collect();
        let nearest = |cell: usize| {
            let nearness = |other: usize| -((size.place(other) - size.place(cell)) * CELL).length();
            best(working.iter().map(|&other| (nearness(other), other))).map(|(_, other)| other)
        };
        let model_cell: Vec<usize> =
            cells().map(nearest).collect::<Option<_>>().ok_or(Trouble::NoDots)?;
        let own: Vec<f32> = model_cell.iter().map(|&cell| sharpness(colours, axis, cell)).collect();
        let usual = |cell: usize| {
            let responsive = || cell_dots(cell).filter(|&dot| raw_swing(dot) > FAINT * gains[cell]);
            [&colours.dark, &colours.lit]
                .map(|state| median_colour(responsive().map(|dot| state[dot])))
        };
        let mut dots = Self {
            channels,
            axis,
            sharpness: cells()
                .map(|cell| median(size.around(cell).map(|other| own[other])))
                .collect(),
            usual: model_cell.iter().map(|&cell| usual(cell)).collect(),
            model_cell,
            noise: 0.0,
            flaws: vec![None; colours.lit.len()],
            swing: vec![1.0; colours.lit.len()],
            rest: vec![0.0; colours.lit.len()],
        };
        dots.find_weak(colours);
        dots.find_shorted(colours);
        Ok(dots)
    }

    fn find_weak(&mut self, colours: &Colours) {
        self.swing = self.levels(colours, &colours.lit);
        let norm = |&cell: &usize| {
            let swings = &self.swing[cell_dots(cell)];
            let high = quantile(swings.iter().copied(), 0.7);
            median(swings.iter().copied().filter(|swing| *swing > FAINT * high)).max(1e-3)
        };
        let norms: Vec<f32> = self.model_cell.iter().map(norm).collect();
        let strengths: Vec<f32> =
            self.swing.iter().enumerate().map(|(dot, swing)| swing / norms[dot / DOTS]).collect();
        self.noise =
            deviation(strengths.iter().filter(|&&share| share > 0.5).map(|share| share - 1.0));
        for (dot, &strength) in
            strengths.iter().enumerate().filter(|(_, strength)| **strength < FAINT)
        {
            let cell = dot / DOTS;
            let rest = (colours.dark[dot] - self.usual[cell][0]).dot(self.axis) / norms[cell];
            // A cell that is judged by another one may simply lie in other light.
            let stuck = rest > if self.model_cell[cell] == cell { 0.3 } else { 0.7 };
            self.swing[dot] = norms[cell];
            self.rest[dot] = if stuck { 1.0 - strength } else { 0.0 };
            self.flaws[dot] = Some(match strength {
                _ if stuck => Flaw::Stuck,
                ..UNRESPONSIVE => Flaw::Dead,
                _ => Flaw::Faint,
            });
        }
    }

    /// Two neighbours that are joined look alike in both checkerboards.
    fn find_shorted(&mut self, colours: &Colours) {
        let board = |first: usize| -> Vec<Vec3> {
            let state =
                |dot: usize| [&colours.lit_alone, &colours.dark_alone][(dot + first) % 2][dot];
            (0..colours.lit.len()).map(state).collect()
        };
        let [one, other] = [0, 1].map(|first| self.levels(colours, &board(first)));
        let flip = |dot: usize| (one[dot] - other[dot]).abs();
        let follows = |dot: usize| {
            self.flaws[dot].is_none() && flip(dot) < 0.4 * mean(cell_dots(dot / DOTS).map(flip))
        };
        let shorted: Vec<usize> =
            (0..one.len()).filter(|&dot| follows(dot) && beside(dot).any(follows)).collect();
        shorted.into_iter().for_each(|dot| self.flaws[dot] = Some(Flaw::Shorted));
    }

    pub fn levels(&self, colours: &Colours, seen: &[Vec3]) -> Vec<f32> {
        let change = |(seen, dark): (&Vec3, &Vec3)| (*seen - *dark).dot(self.axis);
        let mut levels: Vec<f32> = seen.iter().zip(&colours.dark).map(change).collect();
        for (cell, sharpness) in levels.chunks_mut(DOTS).zip(&self.sharpness) {
            // A checkerboard keeps (1 - 4 spill) of its contrast along each axis.
            sharpen(cell, ((1.0 - sharpness.clamp(0.0, 1.0).sqrt()) / 4.0).min(MOST_SPILL));
        }
        levels
            .iter()
            .enumerate()
            .map(|(dot, change)| self.rest[dot] + change / self.swing[dot])
            .collect()
    }
}
