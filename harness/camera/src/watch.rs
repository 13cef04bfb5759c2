//! Watches the glass until it shows a picture, or until it has had every chance to.

use crate::{
    Expected, Frame, Trouble,
    calibration::{Calibration, Reading, Response},
    compare::{Comparison, Font, as_dots},
    feed::{Feed, Halt},
    grid::{DOTS, cell_dots, is_lit},
    naming,
    numeric::{best, mean},
};
use lcdqual_font::Dots;
use std::time::Duration;

/// Each phase of the blink lasts 102,400 clocks (HD44780U, p. 26), which is 539 ms at 190 kHz.
const BLINK_PHASE: Duration = Duration::from_millis(540);
/// How long a settled picture is watched before it is called wrong: over a whole blink.
const SCRUTINY: Duration = Duration::from_millis(1300);

/// What is wrong with a picture.
#[derive(Clone)]
pub struct Fault {
    pub words: String,
    pub dots: Vec<usize>,
    pub frame: Frame,
}

impl Fault {
    /// Whether two looks saw the same thing.
    pub fn agrees_with(&self, other: &Self) -> bool {
        (self.dots.is_empty() && other.dots.is_empty())
            || self.dots.iter().any(|dot| other.dots.contains(dot))
    }
}

/// The dots that were shown, or what was wrong with them.
pub type Sight = Result<Vec<Dots>, Box<Fault>>;

/// A unit whose dots have been found.
pub struct Glass {
    pub calibration: Calibration,
    pub response: Response,
    pub font: Font,
}

/// The levels over some frames, with each cell that blinks taken while it shows its character.
struct Course {
    levels: Vec<f32>,
    blinks: Vec<bool>,
}

impl Course {
    fn of(readings: &[Reading]) -> Self {
        let count = readings[0].levels.len();
        let mut levels: Vec<f32> = (0..count)
            .map(|dot| mean(readings.iter().map(|reading| reading.levels[dot])))
            .collect();
        let blinks = levels.chunks_mut(DOTS).enumerate().map(|(cell, levels)| {
            let phases = || readings.iter().map(|reading| &reading.levels[cell * DOTS..][..DOTS]);
            let extreme = |sign: f32| {
                best(phases().map(|phase| (sign * phase.iter().sum::<f32>(), phase)))
                    .map(|(_, phase)| phase)
            };
            let (Some(plain), Some(block)) = (extreme(-1.0), extreme(1.0)) else { return false };
            let dots = as_dots(plain);
            let change = mean(
                (0..DOTS).filter(|&dot| !is_lit(&dots, dot)).map(|dot| block[dot] - plain[dot]),
            );
            let blinks = change > 0.45 && block.iter().all(|&level| level > 0.5);
            if blinks {
                levels.copy_from_slice(plain);
            }
            blinks
        });
        Self { blinks: blinks.collect(), levels }
    }
}

impl Glass {
    /// Judges frames in all of which the picture has settled.
    pub fn judge(
        &self,
        expected: &Expected,
        readings: &[Reading],
        frame: &Frame,
    ) -> Result<Sight, Trouble> {
        if readings.iter().any(|reading| reading.disturbed) {
            return Err(Trouble::Moved);
        }
        let Course { levels, blinks } = Course::of(readings);
        let comparison = self.font.compare(expected, &levels);
        self.rule_out_unknown_font(expected, &comparison, &levels)?;
        let mut found =
            naming::describe(&self.calibration, &self.font, expected, &comparison, &levels);
        let mut dots: Vec<usize> = comparison.wrong.iter().map(|wrong| wrong.dot).collect();
        for (cell, &blinks) in blinks
            .iter()
            .enumerate()
            .filter(|(cell, blinks)| expected.cells[*cell].blinking != **blinks)
        {
            let how = if blinks { "blinks, and should not" } else { "does not blink" };
            found.insert(
                0,
                format!("{} {how}", naming::cell_name(self.calibration.grid.size, cell)),
            );
            dots.extend(cell_dots(cell));
        }
        Ok(match dots.is_empty() {
            true => Ok(comparison.wanted),
            false if self.calibration.is_burnt_out() => return Err(Trouble::Overexposed),
            false => {
                Err(Box::new(Fault { words: naming::listed(&found), dots, frame: frame.clone() }))
            }
        })
    }

    /// A shape from a ROM that is not known here may well be right.
    fn rule_out_unknown_font(
        &self,
        expected: &Expected,
        comparison: &Comparison,
        levels: &[f32],
    ) -> Result<(), Trouble> {
        let unknown = |cell: usize| {
            self.font
                .lacks(&expected.cells[cell])
                .filter(|_| self.font.character(as_dots(&levels[cell * DOTS..])).is_none())
        };
        let shapes: Option<Vec<char>> =
            comparison.wrong.iter().map(|wrong| unknown(wrong.dot / DOTS)).collect();
        shapes
            .and_then(|shapes| shapes.first().copied())
            .map_or(Ok(()), |shape| Err(Trouble::UnknownCharacter(shape)))
    }

    /// `before` is what the glass showed until this picture was written, if that is known.
    pub fn watch(
        &self,
        feed: &mut Feed,
        expected: &Expected,
        before: Option<&[Dots]>,
    ) -> Result<Sight, Halt> {
        let settled = self.response.complete_after * 2 + Duration::from_millis(200);
        let is_steady = |cell: usize| !expected.cells[cell].blinking;
        let steady_for = if expected.cells.iter().any(|cell| cell.underlined) {
            BLINK_PHASE
        } else {
            Duration::ZERO
        };
        let (mut right, mut right_since, mut late) = (Vec::new(), Duration::ZERO, Vec::new());
        loop {
            let (time, frame) = feed.frame(self.response.shows_after)?;
            let reading = self.calibration.read(&frame);
            let seen = self.font.compare(expected, &reading.levels);
            // A frame that might have been taken before the writing proves nothing.
            let fresh = time >= settled
                || before.is_some_and(|before| {
                    (0..before.len())
                        .any(|cell| is_steady(cell) && before[cell] != seen.wanted[cell])
                });
            late.extend((time >= settled).then(|| reading.clone()));
            if fresh
                && !reading.disturbed
                && !seen.wrong.iter().any(|wrong| is_steady(wrong.dot / DOTS))
            {
                right_since = if right.is_empty() { time } else { right_since };
                right.push(reading);
            } else {
                right.clear();
            }
            // Once a settled frame has been wrong, only all of them together can pass the picture.
            if right.len() >= late.len().max(2)
                && time - right_since >= steady_for
                && let Ok(Ok(shown)) = self.judge(expected, &right, &frame)
            {
                return Ok(Ok(shown));
            }
            if time >= settled + SCRUTINY && late.len() >= 4 {
                return Ok(self.judge(expected, &late, &frame)?);
            }
        }
    }
}
