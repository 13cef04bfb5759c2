//! The same fault models for DDRAM and for CGRAM.

use super::{Catalogue, Fits};
use crate::{Defect, memory::MemoryDefect};
use fastrand::Rng;

/// Draws places in a RAM of `cells` words, each of `bits` bits that a module must keep.
struct Places<'a> {
    rng: &'a mut Rng,
    cells: u8,
    bits: u8,
}

impl Places<'_> {
    fn cell(&mut self) -> u8 {
        self.rng.u8(..self.cells)
    }

    fn two_cells(&mut self) -> (u8, u8) {
        let first = self.cell();
        (first, (first + self.rng.u8(1..self.cells)) % self.cells)
    }

    fn bit(&mut self) -> u8 {
        1 << self.rng.u8(..self.bits)
    }

    fn coupling(&mut self, forces: Option<bool>) -> MemoryDefect {
        let (aggressor, victim) = self.two_cells();
        MemoryDefect::Coupling {
            aggressor,
            victim,
            bit: self.bit(),
            rising: self.rng.bool(),
            forces,
        }
    }
}

type Model = (&'static str, &'static str, fn(&mut Places) -> MemoryDefect);

const MODELS: [Model; 9] = [
    ("stuck-bit", "a bit is stuck", |at| MemoryDefect::Stuck {
        cell: at.cell(),
        bit: at.bit(),
        high: at.rng.bool(),
    }),
    ("transition", "a bit cannot rise, or cannot fall", |at| MemoryDefect::Transition {
        cell: at.cell(),
        bit: at.bit(),
        rising: at.rng.bool(),
    }),
    ("coupling", "writing one cell forces a bit of another", |at| {
        let level = at.rng.bool();
        at.coupling(Some(level))
    }),
    ("inversion-coupling", "writing one cell inverts a bit of another", |at| at.coupling(None)),
    ("bits-bridged", "two bits of a cell are bridged", |at| MemoryDefect::BitsBridged {
        cell: at.cell(),
        bits: 3 << at.rng.u8(..at.bits - 1),
    }),
    ("alias", "two addresses reach the same cell", |at| {
        let (from, to) = at.two_cells();
        MemoryDefect::Alias { from, to }
    }),
    ("address-line", "an address line is stuck low", |at| MemoryDefect::AddressLineLow {
        bit: 1 << at.rng.u8(..6),
    }),
    ("too-small", "the last cells are missing", |at| {
        MemoryDefect::EndsAt(at.cells - at.rng.u8(1..=at.cells / 2))
    }),
    ("forgets", "a bit fades after 20 to 100 ms", |at| MemoryDefect::Forgets {
        cell: at.cell(),
        bit: at.bit(),
        to_high: at.rng.bool(),
        after: at.rng.u64(20_000_000..100_000_000),
    }),
];

pub(super) fn both(all: &mut Catalogue) {
    for (ram, cells, bits) in [("ddram", 80, 8), ("cgram", 64, 5)] {
        for (name, description, place) in MODELS {
            // An observer sees every CGRAM bit, so a stuck one shows even without a read path.
            let fits =
                if (ram, name) == ("cgram", "stuck-bit") { Fits::Any } else { Fits::Parallel };
            let defect = if ram == "ddram" { Defect::Ddram } else { Defect::Cgram };
            let description = format!("{}: {description}", ram.to_uppercase());
            all.add((fits, ram), format!("{ram}-{name}"), description, move |rng, _| {
                [defect(place(&mut Places { rng, cells, bits }))]
            });
        }
    }
}
