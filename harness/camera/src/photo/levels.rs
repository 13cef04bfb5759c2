//! Measures each dot of a photograph against the lit and the dark dots round it.

use super::align::Aligned;
use crate::{
    Frame,
    grid::{CELL, DOTS, Grid, beside, cell_dots, sharpen},
    numeric::{best, deviation, mean, median},
};
use glam::{Mat3, Vec2, Vec3};

const ROUNDS: usize = 4;
/// The standard deviations, in dots, over which the ground and the ink are taken as even.
const GROUND_REACH: f32 = 2.5;
const INK_REACH: f32 = 5.0;
/// Lit dots must stand this many times the ground's scatter out of it, or the glass is blank.
const LEAST_DISTINCTION: f32 = 4.0;

/// The weighted mean of `values` round each dot. Where few count, it leans towards `usual`.
fn local_mean(
    grid: &Grid,
    values: &[f32],
    weights: &[f32],
    reach: f32,
    usual: impl Fn(usize) -> (f32, f32),
) -> Vec<f32> {
    let centres: Vec<Vec2> = (0..values.len()).map(|dot| grid.centre_of(dot)).collect();
    let of_cell = |cell: usize| {
        let close = |other: &usize| {
            let apart = (grid.size.place(*other) - grid.size.place(cell)).abs() * (CELL + grid.gap);
            (apart - CELL).max_element() < 2.0 * reach
        };
        let near = (0..grid.size.cells()).filter(close).flat_map(cell_dots);
        let near: Vec<usize> = near.filter(|&dot| weights[dot] > 0.0).collect();
        let (centres, usual) = (&centres, &usual);
        cell_dots(cell).map(move |dot| {
            let (value, weight) = usual(dot);
            let (sum, total) =
                near.iter().fold((value * weight, weight), |(sum, total), &other| {
                    let weight = weights[other]
                        * (-centres[dot].distance_squared(centres[other]) / (2.0 * reach * reach))
                            .exp();
                    (sum + values[other] * weight, total + weight)
                });
            sum / total
        })
    };
    (0..grid.size.cells()).flat_map(of_cell).collect()
}

/// Fisher's discriminant: the colour that best parts lit from dark dots of the same cell.
fn parting_axis(colours: &[Vec3], lit: &[bool]) -> Option<Vec3> {
    let (mut apart, mut scatter) = (Vec3::ZERO, Mat3::ZERO);
    for (colours, lit) in colours.chunks(DOTS).zip(lit.chunks(DOTS)) {
        let class = |state: bool| {
            colours
                .iter()
                .zip(lit)
                .filter(move |(_, lit)| **lit == state)
                .map(|(colour, _)| *colour)
        };
        let [dark, bright] =
            [false, true].map(|state| class(state).sum::<Vec3>() / class(state).count() as f32);
        if (bright - dark).is_finite() {
            apart += bright - dark;
            let outs = class(false)
                .map(|colour| colour - dark)
                .chain(class(true).map(|colour| colour - bright));
            scatter += outs
                .map(|out| Mat3::from_cols(out * out.x, out * out.y, out * out.z))
                .sum::<Mat3>();
        }
    }
    // Colour is coded more coarsely than brightness, so a small difference of hue is not trusted.
    let trace = scatter.x_axis.x + scatter.y_axis.y + scatter.z_axis.z;
    ((scatter + Mat3::IDENTITY * 0.15 * trace).inverse() * apart).try_normalize()
}

/// Sharpened by as much as parts the dots best into two levels.
fn sharpened(above_ground: &[f32], lit: &[bool]) -> Vec<f32> {
    let tried = (0..=8).map(|step| {
        let mut values = above_ground.to_vec();
        values.chunks_mut(DOTS).for_each(|cell| sharpen(cell, step as f32 * 0.02));
        let (mut fitted, mut whole) = (0.0, 1e-9);
        for (values, lit) in
            values.chunks(DOTS).zip(lit.chunks(DOTS)).filter(|(_, lit)| lit.contains(&true))
        {
            let ink = || values.iter().zip(lit).filter(|(_, lit)| **lit).map(|(value, _)| *value);
            fitted += ink().sum::<f32>() * mean(ink());
            whole += values.iter().map(|value| value * value).sum::<f32>();
        }
        (fitted / whole, values)
    });
    best(tried).map_or_else(|| above_ground.to_vec(), |(_, values)| values)
}

/// For each dot, about 0 if it is dark and 1 if it is lit.
pub fn measure(frame: &Frame, aligned: &Aligned) -> Vec<f32> {
    let (grid, dots) = (&aligned.grid, 0..aligned.lit.len());
    let probes =
        grid.probes(dots.clone().map(|dot| grid.centre_of(dot) + aligned.nudges[dot / DOTS]));
    // A photograph's tone curve is unknown, and its square root is near enough to what was coded.
    let colours: Vec<Vec3> = probes.light(frame).into_iter().map(|light| light.powf(0.5)).collect();
    let mut levels: Vec<f32> = aligned.lit.iter().map(|&lit| f32::from(lit)).collect();
    for _ in 0..ROUNDS {
        let lit: Vec<bool> = levels.iter().map(|&level| level > 0.5).collect();
        let axis = parting_axis(&colours, &lit).unwrap_or(aligned.axis);
        let values: Vec<f32> = colours.iter().map(|colour| colour.dot(axis)).collect();
        let clear = |dot: usize| match (lit[dot], beside(dot).any(|other| lit[other])) {
            (true, _) => 0.0,
            (false, true) => 0.1,
            (false, false) => 1.0,
        };
        let clear: Vec<f32> = dots.clone().map(clear).collect();
        let usual = median(dots.clone().filter(|&dot| !lit[dot]).map(|dot| values[dot]));
        let wide = local_mean(grid, &values, &clear, 2.0 * GROUND_REACH, |_| (usual, 1e-3));
        let ground = local_mean(grid, &values, &clear, GROUND_REACH, |dot| (wide[dot], 0.5));
        let above =
            sharpened(&dots.clone().map(|dot| values[dot] - ground[dot]).collect::<Vec<_>>(), &lit);
        let usual = median(dots.clone().filter(|&dot| lit[dot]).map(|dot| above[dot]));
        let scatter = deviation(dots.clone().filter(|&dot| !lit[dot]).map(|dot| above[dot]));
        if usual < (LEAST_DISTINCTION * scatter).max(0.02) {
            return vec![0.0; levels.len()];
        }
        let weights: Vec<f32> = lit.iter().map(|&lit| f32::from(lit)).collect();
        let ink = local_mean(grid, &above, &weights, INK_REACH, |_| (usual, 1.0));
        levels = dots.clone().map(|dot| above[dot] / ink[dot].max(0.3 * usual)).collect();
    }
    levels
}
