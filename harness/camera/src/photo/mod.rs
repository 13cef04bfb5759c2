//! Reads one photograph, in which nothing is known but the size and, roughly, the corners.
//!
//! It tries each polarity and several colours, moves the grid until the cells look most like
//! characters, measures each dot against the lit and dark dots round it, and looks the cells up.

mod align;
mod glyphs;
mod ink;
mod levels;
mod likeness;
mod offsets;

use crate::{
    Frame, ImageError, Size,
    grid::{Grid, Lens},
};
use glam::Vec2;
use lcdqual_font::Dots;

/// Below this, neighbouring dots share their pixels.
const LEAST_PITCH: f32 = 1.2;
/// A tight crop may cut this many dots off a corner that is given a little too far out.
const OVERHANG: f32 = 2.0;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PhotoReading {
    /// One string a row, with U+FFFD for a cell that is no character of the font.
    pub text: Vec<String>,
    /// Rows of cells.
    pub dots: Vec<Vec<Dots>>,
    pub pixels_per_dot: f32,
}

fn check(frame: &Frame, grid: &Grid, corners: [Vec2; 4]) -> Result<(), String> {
    let side = |index: usize| corners[(index + 1) % 4] - corners[index % 4];
    let slack = Vec2::splat(OVERHANG * grid.least_pitch());
    if !(0..4).all(|index| side(index).perp_dot(side(index + 1)) > 0.0) {
        Err("the corners must run clockwise round the dots, from the top left one".into())
    } else if let Some(corner) =
        corners.iter().find(|at| at.clamp(-slack, frame.size() + slack) != **at)
    {
        Err(format!(
            "the corner {},{} is outside the picture, which has {}x{} pixels",
            corner.x, corner.y, frame.width, frame.height
        ))
    } else if grid.least_pitch() < LEAST_PITCH {
        Err(format!(
            "with these corners each dot is only {:.1} pixels across, which is too few to read",
            grid.least_pitch()
        ))
    } else {
        Ok(())
    }
}

/// `corners` are the dots' outer ones in pixels, clockwise from the top left, and may be a dot out.
pub fn read_photo(
    frame: &Frame,
    size: Size,
    corners: [[f32; 2]; 4],
) -> Result<PhotoReading, ImageError> {
    let corners = corners.map(Vec2::from);
    if size.cells() == 0 || !corners.iter().all(|corner| corner.is_finite()) {
        return Err(ImageError("the glass must have at least one row and one column, and each corner must be a pair of finite numbers".into()));
    }
    let rough = Grid::new(size, corners, Vec2::ONE, Lens::default());
    check(frame, &rough, corners).map_err(ImageError)?;
    let aligned = align::align(frame, &rough);
    let levels = levels::measure(frame, &aligned);
    let cells = glyphs::identify(&levels);
    let rows = || cells.chunks(size.columns);
    Ok(PhotoReading {
        text: rows()
            .map(|row| {
                row.iter().map(|cell| cell.0.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
            })
            .collect(),
        dots: rows().map(|row| row.iter().map(|cell| cell.1).collect()).collect(),
        pixels_per_dot: aligned.grid.least_pitch(),
    })
}
