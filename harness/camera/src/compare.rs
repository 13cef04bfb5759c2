//! Compares the levels of the dots with a picture, in the unit's own font.

use crate::{
    Cell, Expected, Shape,
    grid::{DOTS, beside, cell_dots, is_lit},
    numeric::best,
};
use lcdqual_font::{Dots, Rom};
use std::collections::BTreeSet;

/// A lit dot is at least this far on.
const LIT: f32 = 0.6;
/// A dark dot is at most this far on. Bloom reaches one that has a lit neighbour.
const DARK: f32 = 0.27;
const DARK_BESIDE_LIT: f32 = 0.42;

/// What the pictures so far have shown of the unit's font ROM.
#[derive(Clone, Default)]
pub struct Font {
    european: bool,
    /// The characters seen in the older form of A00, and in the HD44780U's.
    older: BTreeSet<char>,
    newer: BTreeSet<char>,
}

#[derive(Clone, Copy)]
pub struct WrongDot {
    pub dot: usize,
    pub should_be_lit: bool,
    pub level: f32,
}

pub struct Comparison {
    /// The form of each cell that was compared.
    pub wanted: Vec<Dots>,
    pub wrong: Vec<WrongDot>,
}

pub fn as_dots(levels: &[f32]) -> Dots {
    std::array::from_fn(|y| {
        levels[y * 5..][..5].iter().fold(0, |bits, &level| bits << 1 | u8::from(level > 0.5))
    })
}

fn closeness(dots: &Dots, levels: &[f32]) -> f32 {
    -(0..DOTS)
        .map(|dot| (levels[dot].clamp(0.0, 1.0) - f32::from(is_lit(dots, dot))).abs())
        .sum::<f32>()
}

pub fn wrong_in_cell(wanted: Dots, cell: usize, levels: &[f32]) -> impl Iterator<Item = WrongDot> {
    cell_dots(cell).filter_map(move |dot| {
        let (should_be_lit, level) = (is_lit(&wanted, dot), levels[dot]);
        let right = match should_be_lit {
            true => level >= LIT,
            false if beside(dot).any(|other| is_lit(&wanted, other)) => level <= DARK_BESIDE_LIT,
            false => level <= DARK,
        };
        (!right).then_some(WrongDot { dot, should_be_lit, level })
    })
}

impl Font {
    /// A02 draws every letter a row lower than A00, so any text tells them apart.
    pub fn of_text(text: &Expected, levels: &[f32]) -> Self {
        let fit = |rom: Rom| -> f32 {
            let cells = text.cells.iter().zip(levels.chunks(DOTS));
            cells.map(|(cell, levels)| closeness(&cell.dots(rom).unwrap_or_default(), levels)).sum()
        };
        Self { european: fit(Rom::A02) > fit(Rom::A00Older), ..Self::default() }
    }

    fn roms(&self) -> &'static [Rom] {
        if self.european { &[Rom::A02] } else { &[Rom::A00Older, Rom::A00] }
    }

    pub fn name(&self) -> String {
        let list = |shapes: &BTreeSet<char>| shapes.iter().collect::<String>();
        match (self.older.is_empty(), self.newer.is_empty()) {
            _ if self.european => Rom::A02.name().into(),
            (true, true) => "A00".into(),
            (false, true) => Rom::A00Older.name().into(),
            (true, false) => Rom::A00.name().into(),
            (false, false) => format!(
                "A00, with {} as the HD44780 and {} as the HD44780U",
                list(&self.older),
                list(&self.newer)
            ),
        }
    }

    /// The character, if the unit's ROM lacks it.
    pub fn lacks(&self, cell: &Cell) -> Option<char> {
        let Shape::Character(shape) = cell.shape else { return None };
        cell.dots(self.roms()[0]).is_none().then_some(shape)
    }

    pub fn character(&self, dots: Dots) -> Option<char> {
        let of_rom = |rom: &Rom| {
            (0..=u8::MAX)
                .filter(|&code| rom.dots(code) == dots)
                .find_map(|code| rom.character(code))
        };
        self.roms().iter().find_map(of_rom)
    }

    /// Each character may have either of its known forms.
    pub fn compare(&self, expected: &Expected, levels: &[f32]) -> Comparison {
        let form = |(cell, levels): (&Cell, &[f32])| {
            let roms = if self.lacks(cell).is_some() { &Rom::ALL } else { self.roms() };
            let forms = roms.iter().filter_map(|&rom| cell.dots(rom));
            // What no ROM has must differ from whatever is there.
            best(forms.map(|dots| (closeness(&dots, levels), dots)))
                .map_or_else(|| as_dots(levels).map(|row| !row & 0x1F), |(_, dots)| dots)
        };
        let wanted: Vec<Dots> = expected.cells.iter().zip(levels.chunks(DOTS)).map(form).collect();
        let wrong =
            wanted.iter().enumerate().flat_map(|(cell, dots)| wrong_in_cell(*dots, cell, levels));
        Comparison { wrong: wrong.collect(), wanted }
    }

    /// Notes the forms in a picture that was right.
    pub fn learn(&mut self, expected: &Expected, shown: &[Dots]) {
        for (cell, &dots) in expected.cells.iter().zip(shown) {
            let (older, newer) = (cell.dots(Rom::A00Older), cell.dots(Rom::A00));
            if let (Shape::Character(shape), true) = (cell.shape, older != newer) {
                if older == Some(dots) { &mut self.older } else { &mut self.newer }.insert(shape);
            }
        }
    }
}
