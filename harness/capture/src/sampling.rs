//! Estimates the sample period of a file that does not state one.

use crate::{Change, Picos, SampleRate};
use lcdqual_protocol::line;
use std::collections::BTreeSet;

/// Rates that analyzers offer and whose period is no round number, in units of 10 kHz.
const ODD_RATES: [u64; 12] = [75, 150, 300, 600, 1200, 1600, 2400, 3000, 3200, 4800, 6000, 9600];

pub(crate) struct Grid {
    /// The coarsest sampling that fits the changes, with the rounding of the file's times.
    pub uncertainty: Picos,
    /// Whether the changes show signs of sampling beyond lying on a grid.
    pub looks_sampled: bool,
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// More changes could only make the estimate finer, so the opening ones give a safe figure.
pub(crate) fn estimate(changes: &[Change]) -> Grid {
    // The first row is the start of the recording, which need not lie on the grid.
    let edges = changes.get(1..).unwrap_or_default();
    let offsets = || edges.iter().map(|change| (change.time - edges[0].time).0);
    let step = offsets().fold(0, greatest_common_divisor).max(1);
    let unit = (0..12)
        .map(|power| 10_i64.pow(power))
        .take_while(|unit| step % unit == 0)
        .last()
        .unwrap_or(1);
    let fits = |rate: &SampleRate| {
        let near =
            |offset: i64| (rate.time_of(rate.sample_at(Picos(offset))).0 - offset).abs() <= unit;
        rate.time_of(1).0 >= 8 * unit && rate.time_of(1).0 > step && offsets().all(near)
    };
    match ODD_RATES
        .iter()
        .filter_map(|tens_of_khz| SampleRate::from_hz(tens_of_khz * 10_000))
        .find(fits)
    {
        Some(rate) => Grid { uncertainty: rate.uncertainty(Picos(unit)), looks_sampled: true },
        None => Grid { uncertainty: Picos(step), looks_sampled: shows_sampling(changes, step) },
    }
}

/// Sampling makes like pulses differ by one step, and merges E's edges with those near them.
fn shows_sampling(changes: &[Change], step: i64) -> bool {
    let (mut widths, mut rose) = (BTreeSet::new(), None);
    for pair in changes.windows(2) {
        let moved = pair[0].levels ^ pair[1].levels;
        if moved & line::E != 0 && moved & !line::E != 0 && pair[1].unknown == 0 {
            return true;
        }
        match (moved & (line::E | line::SCL), pair[1].levels & moved & (line::E | line::SCL)) {
            (0, _) => {}
            (_, 0) => widths.extend(rose.take().map(|rose: Picos| (pair[1].time - rose).0)),
            _ => rose = Some(pair[1].time),
        }
    }
    widths.iter().any(|width| widths.contains(&(width + step)))
}
