//! A RAM with the classic fault models of memory testing.

use crate::Ns;

/// Cells are indices; `bit` is a mask.
#[derive(Clone, Copy, Debug)]
pub enum MemoryDefect {
    Stuck {
        cell: u8,
        bit: u8,
        high: bool,
    },
    /// The bit cannot rise, or cannot fall.
    Transition {
        cell: u8,
        bit: u8,
        rising: bool,
    },
    /// That edge of the aggressor's bit forces the victim's, or inverts it if no level is given.
    Coupling {
        aggressor: u8,
        victim: u8,
        bit: u8,
        rising: bool,
        forces: Option<bool>,
    },
    /// Two bits of one cell hold the AND of what was written.
    BitsBridged {
        cell: u8,
        bits: u8,
    },
    Alias {
        from: u8,
        to: u8,
    },
    AddressLineLow {
        bit: u8,
    },
    Forgets {
        cell: u8,
        bit: u8,
        to_high: bool,
        after: Ns,
    },
    /// Cells from here on are not there, and read as ones.
    EndsAt(u8),
}

pub(crate) struct Memory {
    cells: Vec<u8>,
    written_at: Vec<Ns>,
    defects: Vec<MemoryDefect>,
}

fn force(value: u8, bit: u8, high: bool) -> u8 {
    if high { value | bit } else { value & !bit }
}

impl Memory {
    pub fn new(cells: Vec<u8>, now: Ns, defects: Vec<MemoryDefect>) -> Self {
        Self { written_at: vec![now; cells.len()], cells, defects }
    }

    fn decode(&self, index: u8) -> u8 {
        self.defects.iter().fold(index, |index, defect| match *defect {
            MemoryDefect::Alias { from, to } if index == from => to,
            MemoryDefect::AddressLineLow { bit } => index & !bit,
            _ => index,
        })
    }

    pub fn read(&self, index: u8, now: Ns) -> u8 {
        let index = self.decode(index);
        let age = now.saturating_sub(self.written_at[usize::from(index)]);
        self.defects.iter().fold(self.cells[usize::from(index)], |value, defect| match *defect {
            MemoryDefect::Stuck { cell, bit, high } if cell == index => force(value, bit, high),
            MemoryDefect::Forgets { cell, bit, to_high, after } if cell == index && age > after => {
                force(value, bit, to_high)
            }
            MemoryDefect::EndsAt(end) if index >= end => 0xFF,
            _ => value,
        })
    }

    pub fn write(&mut self, index: u8, mut value: u8, now: Ns) {
        let index = self.decode(index);
        let old = self.cells[usize::from(index)];
        for defect in &self.defects {
            let moves =
                |bit: u8, rising: bool| (old ^ value) & bit != 0 && (value & bit != 0) == rising;
            match *defect {
                MemoryDefect::Transition { cell, bit, rising }
                    if cell == index && moves(bit, rising) =>
                {
                    value ^= bit
                }
                MemoryDefect::BitsBridged { cell, bits }
                    if cell == index && value & bits != bits =>
                {
                    value &= !bits
                }
                MemoryDefect::Coupling { aggressor, victim, bit, rising, forces }
                    if aggressor == index && moves(bit, rising) =>
                {
                    let victim = &mut self.cells[usize::from(victim)];
                    *victim = force(*victim, bit, forces.unwrap_or(*victim & bit == 0));
                }
                _ => {}
            }
        }
        self.cells[usize::from(index)] = value;
        self.written_at[usize::from(index)] = now;
    }

    pub fn fill(&mut self, value: u8, now: Ns) {
        (0..self.cells.len() as u8).for_each(|index| self.write(index, value, now));
    }
}
