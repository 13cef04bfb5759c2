//! Fits one grid to the cells: four corners, the gaps between cells, and the lens's distortion.

use super::cells::{Found, Patch};
use crate::{
    Size,
    grid::{CELL, Grid, Lens, UNIT_SQUARE},
    numeric::{least_squares, median, quantile},
    plane::Plane,
};
use glam::{Vec2, vec2};

/// Where each cell is compared with the grid.
const MARKS: [Vec2; 4] = [vec2(1.2, 2.0), vec2(3.8, 2.0), vec2(3.8, 6.0), vec2(1.2, 6.0)];
/// Fewer cells say too little of where the rest are.
const FEWEST_CELLS: usize = 4;
/// How far nine marks in ten may be from the grid, in dots.
const MOST_MISS: f32 = 0.3;

/// The corners in pixels, the gaps in dots, and the distortion in percent.
type Parameters = [f32; 11];

struct Fit {
    size: Size,
    middle: Vec2,
    pitch: f32,
}

impl Fit {
    fn grid(&self, values: &Parameters) -> Grid {
        let pair = |index: usize| vec2(values[index * 2], values[index * 2 + 1]);
        let lens = Lens { middle: self.middle, stretch: values[10] / 100.0 };
        Grid::new(self.size, [0, 1, 2, 3].map(pair), pair(4), lens)
    }

    /// In dots.
    fn misses(&self, values: &Parameters, found: &Found) -> Vec<f32> {
        let grid = &self.grid(values);
        let marks = found.iter().flat_map(|(place, patch)| {
            MARKS.map(|mark| grid.pixel(grid.origin(place.as_vec2()) + mark) - patch.pixel(mark))
        });
        marks.flat_map(|miss| (miss / self.pitch).to_array()).collect()
    }

    fn improve(&self, values: Parameters, found: &Found) -> Parameters {
        least_squares(values, 0.08, |values| {
            // Where the cells leave it open, the gaps are a dot and the lens is true.
            let leanings = [(values[8] - 1.0) * 0.02, (values[9] - 1.0) * 0.02, values[10] * 0.01];
            [self.misses(values, found), leanings.into()].concat()
        })
    }
}

fn patch_of(grid: &Grid, cell: usize) -> Patch {
    let centre = grid.origin(grid.size.place(cell)) + CELL / 2.0;
    Patch { centre: grid.pixel(centre), steps: grid.steps_at(centre) }
}

/// The grid, and how many cells' worth of checkerboard it explains.
pub fn grid(lattice: &Plane, mut found: Found, size: Size, frame: Vec2) -> Option<(f32, Grid)> {
    let &(place, first) =
        found.first().filter(|_| found.len() >= FEWEST_CELLS.min(size.cells()))?;
    let fit = Fit { size, middle: frame / 2.0, pitch: first.steps.x_axis.length() };
    let extent = vec2(size.columns as f32, size.rows as f32) * (CELL + 1.0) - 1.0;
    let mut values = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0];
    for (pair, corner) in values.chunks_mut(2).zip(UNIT_SQUARE) {
        first.pixel(corner * extent - place.as_vec2() * (CELL + 1.0)).write_to_slice(pair);
    }
    values = fit.improve(values, &found);
    // The grid now leads to cells beyond a dead stretch, and puts right any that slipped.
    let least = median(found.iter().map(|(_, patch)| patch.strength(lattice).abs())) * 0.2;
    for _ in 0..2 {
        let grid = fit.grid(&values);
        let settle = |cell| {
            Some((size.place(cell).as_ivec2(), patch_of(&grid, cell).settled(lattice, least)?))
        };
        found = (0..size.cells()).filter_map(settle).collect();
        values = fit.improve(values, &found);
    }
    let miss = quantile(fit.misses(&values, &found).into_iter().map(f32::abs), 0.9);
    let grid = fit.grid(&values);
    let plausible =
        grid.gap.cmpgt(Vec2::splat(0.05)).all() && grid.gap.cmplt(Vec2::splat(3.0)).all();
    let agreement =
        (0..size.cells()).map(|cell| patch_of(&grid, cell).purity(lattice).max(0.0)).sum();
    (found.len() >= FEWEST_CELLS.min(size.cells()) && miss < MOST_MISS && plausible)
        .then_some((agreement, grid))
}
