//! Moves the rough grid onto the dots.

use super::{
    glyphs::{EUROPEAN, Family, JAPANESE},
    ink::{Ink, Straightened},
    likeness::Likeness,
    offsets::{Offsets, leaps, strain},
};
use crate::{
    Frame,
    grid::{CELL, DOTS, Grid, Lens, UNIT_SQUARE},
    numeric::{best, climb, quantile},
    plane::Plane,
};
use glam::{Vec2, Vec3, vec2};

/// Each cell is tried at offsets of up to `STEPS` times `STEP` dots each way.
const STEPS: usize = 5;
const STEP: f32 = 1.0 / 3.0;
const STARTS: usize = 32;
/// Noise has about this purity, and a character has more than the second.
const CHANCE_PURITY: f32 = 0.55;
const CHARACTER_PURITY: f32 = 0.75;

pub struct Aligned {
    pub grid: Grid,
    /// The colour in which a lit dot differs from a dark one, in coded values.
    pub axis: Vec3,
    /// For each cell, the offset in dots that a lens's distortion leaves.
    pub nudges: Vec<Vec2>,
    /// A first opinion of each dot.
    pub lit: Vec<bool>,
}

/// One guess at what the photograph shows.
struct Guess<'a> {
    rough: &'a Grid,
    axis: Vec3,
    ink: Ink,
    /// A02's letters are mostly A00's a row lower, so the two must not be mixed.
    family: &'static Family,
}

fn centre_of(grid: &Grid, cell: usize) -> Vec2 {
    grid.origin(grid.size.place(cell)) + CELL / 2.0
}

impl Guess<'_> {
    fn cells(&self) -> std::ops::Range<usize> {
        0..self.rough.size.cells()
    }

    /// A grid whose "pixels" are the rough grid's glass coordinates.
    fn adjusted(&self, by: &Offsets) -> Grid {
        let pair = |index: usize| vec2(by[index * 2], by[index * 2 + 1]);
        let corners =
            std::array::from_fn(|index| UNIT_SQUARE[index] * self.rough.extent() + pair(index));
        Grid::new(
            self.rough.size,
            corners,
            (self.rough.gap + pair(4)).max(Vec2::splat(0.2)),
            Lens::default(),
        )
    }

    /// One cell's likeness when it is moved by some dots.
    fn likeness(&self, grid: &Grid, cell: usize) -> impl Fn(Vec2) -> Likeness {
        let (centre, steps, gap) =
            (grid.pixel(centre_of(grid, cell)), grid.steps_at(centre_of(grid, cell)), grid.gap);
        move |offset| {
            Likeness::of(
                |within| self.ink.at(centre + offset + steps * (within - CELL / 2.0)),
                gap,
                self.family,
            )
        }
    }

    fn in_place(&self, by: &Offsets) -> impl Iterator<Item = Likeness> {
        let grid = self.adjusted(by);
        self.cells().map(move |cell| self.likeness(&grid, cell)(Vec2::ZERO))
    }

    /// Maps each cell's likeness over all offsets, which makes it cheap to climb from many starts.
    fn search(&self) -> Offsets {
        let (still, side) = (self.adjusted(&[0.0; 10]), 2 * STEPS + 1);
        let map = |cell: usize| {
            let offset = |index: usize| {
                (vec2((index % side) as f32, (index / side) as f32) - STEPS as f32) * STEP
            };
            let values = (0..side * side).map(offset).map(self.likeness(&still, cell));
            let map = Plane {
                width: side,
                height: side,
                values: values.map(|likeness| likeness.explained).collect(),
            };
            (centre_of(self.rough, cell), self.rough.size.place(cell), map)
        };
        let mut maps: Vec<_> = self.cells().map(map).collect();
        maps.retain(|(.., map)| map.values.iter().any(|&explained| explained > 0.15));
        let score = |by: &Offsets| {
            let grid = self.adjusted(by);
            let explained = maps.iter().map(|(centre, place, map)| {
                let offset = grid.pixel(grid.origin(*place) + CELL / 2.0) - *centre;
                map.at(offset / STEP + side as f32 / 2.0)
            });
            // The maps hold nothing on the gap between columns.
            explained.sum::<f32>() - strain(by) - 100.0 * by[8].abs()
        };
        // The starts are spread evenly, by the fractions of multiples of the roots of primes.
        let roots = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0, 0.0, 23.0_f32].map(f32::sqrt);
        let starts = (0..STARTS).map(|start| {
            std::array::from_fn(|index| {
                ((start as f32 * roots[index] + 0.5).fract() - 0.5)
                    * if index < 8 { 2.2 } else { 1.0 }
            })
        });
        let settle = |start: Offsets| climb(start, (0.3, 0.07), score);
        let mut peak = best(starts.map(settle)).unwrap_or((0.0, [0.0; 10]));
        while let Some(higher) = best(leaps(peak.1).map(settle))
            .filter(|leap| leap.0 > peak.0 + 0.002 * peak.0.abs() + 0.01)
        {
            peak = higher;
        }
        peak.1
    }

    /// Counts the cells that look like characters. A cell needs some contrast to count in full, and
    /// a solid one counts for little, since a blank one looks like it in the other polarity.
    fn merit(&self, by: &Offsets) -> f32 {
        let merit = |cell: Likeness| {
            let contrast = (cell.explained.sqrt() * self.ink.scale / 120.0).min(1.0);
            (cell.purity - CHANCE_PURITY).max(0.0) * contrast * if cell.solid { 0.02 } else { 1.0 }
        };
        self.in_place(by).map(merit).sum()
    }

    fn polish(&self, by: Offsets) -> (f32, Offsets) {
        climb(by, (0.2, 0.1), |by| {
            self.in_place(by).map(|cell| cell.explained).sum::<f32>() - strain(by)
        })
    }

    /// A cell goes with those round it, so that a blank one is not drawn to a neighbour's ink.
    fn nudge(&self, grid: &Grid, cell: usize) -> Vec2 {
        let around: Vec<_> =
            grid.size.around(cell).map(|other| self.likeness(grid, other)).collect();
        let score = |by: &[f32; 2]| match Vec2::from(*by) {
            by if by.abs().max_element() > 0.45 => f32::MIN,
            by => {
                around.iter().map(|likeness| likeness(by).explained).sum::<f32>()
                    - 2.0 * by.length_squared()
            }
        };
        Vec2::from(climb([0.0; 2], (0.12, 0.05), score).1)
    }

    /// A faint cell is taken as written on only if it has the shape of a character.
    fn lit(&self, grid: &Grid, cell: usize, nudge: Vec2) -> [bool; DOTS] {
        let ink: [f32; DOTS] = std::array::from_fn(|dot| {
            self.ink.at(grid.pixel(grid.centre_of(cell * DOTS + dot)) + nudge)
        });
        let likeness = self.likeness(grid, cell)(nudge);
        let least = if likeness.purity > CHARACTER_PURITY && !likeness.solid { 0.2 } else { 0.6 };
        let peak = quantile(ink, 0.95).max(least);
        let floor = quantile(ink, 0.15).clamp(0.0, if likeness.solid { 0.0 } else { 0.5 * peak });
        ink.map(|ink| ink > (peak + floor) / 2.0)
    }
}

pub fn align(frame: &Frame, rough: &Grid) -> Aligned {
    let straightened = Straightened::new(frame, rough);
    let follow = |axis: Vec3, family: &'static Family| {
        let guess = Guess { rough, axis, ink: straightened.ink(axis), family };
        let by = guess.search();
        (guess.merit(&by), (guess, by))
    };
    let japanese = best(straightened.axes().into_iter().map(|axis| follow(axis, &JAPANESE)));
    let japanese = japanese.unwrap_or_else(|| follow(Vec3::Y, &JAPANESE)).1;
    let european = follow(japanese.0.axis, &EUROPEAN).1;
    let [japanese, european] = [japanese, european].map(|(guess, by)| (guess.polish(by), guess));
    let ((_, by), guess) = if european.0.0 > japanese.0.0 * 1.005 { european } else { japanese };
    let fitted = guess.adjusted(&by);
    let nudges: Vec<Vec2> = guess.cells().map(|cell| guess.nudge(&fitted, cell)).collect();
    Aligned {
        grid: Grid::new(
            rough.size,
            fitted.corners().map(|corner| rough.pixel(corner)),
            fitted.gap,
            Lens::default(),
        ),
        axis: guess.axis,
        lit: guess.cells().flat_map(|cell| guess.lit(&fitted, cell, nudges[cell])).collect(),
        nudges,
    }
}
