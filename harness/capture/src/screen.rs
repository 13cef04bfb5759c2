//! What the transfers leave on the glass, by the rules of HD44780U, pp. 24-29.

use crate::{Kind, Transfer, warnings::Warnings};
use lcdqual_spec::{Geometry, instruction::*};

#[derive(Clone, Debug)]
pub struct Screen {
    ddram: [u8; DDRAM_CELLS as usize],
    /// A DDRAM cell index, or a CGRAM address.
    position: u8,
    in_cgram: bool,
    position_known: bool,
    shifted_left: u8,
    entry_mode: u8,
    two_lines: bool,
    /// `None` until the capture says.
    pub display_on: Option<bool>,
    pub cgram_writes: u64,
    /// An ST7032 reuses the shift and CGRAM opcodes while bit 0 of its function set is 1 (ST7032, p. 20).
    pub may_have_second_table: bool,
    in_second_table: bool,
}

/// A character code as text: CGRAM glyphs as ␀ to ␇, and the rest as in the common A00 ROM.
pub fn printable(code: u8) -> char {
    let from = |base: u32, offset: u8| char::from_u32(base + u32::from(offset)).unwrap_or('·');
    match code {
        0x00..=0x0F => from(0x2400, code & 7),
        0x7E => '→',
        0x7F => '←',
        0x20..=0x7D => code.into(),
        0xDF => '°',
        0xA1..=0xDE => from(0xFF61, code - 0xA1),
        0xFF => '█',
        _ => '·',
    }
}

fn step(position: u8, forward: bool, ring: u8) -> u8 {
    (position + if forward { 1 } else { ring - 1 }) % ring
}

impl Screen {
    pub(crate) fn new(geometry: &Geometry) -> Self {
        Self {
            ddram: [b' '; DDRAM_CELLS as usize],
            position: 0,
            in_cgram: false,
            position_known: false,
            shifted_left: 0,
            entry_mode: INCREMENT,
            two_lines: geometry.two_lines(),
            display_on: None,
            cgram_writes: 0,
            may_have_second_table: false,
            in_second_table: false,
        }
    }

    pub(crate) fn apply(&mut self, transfer: &Transfer, warnings: &mut Warnings) {
        match transfer.kind {
            Kind::Instruction => self.instruction(transfer, warnings),
            Kind::Data => self.write(transfer, warnings),
            Kind::Read => self.advance(self.entry_mode & INCREMENT != 0),
            Kind::Status if !self.position_known && transfer.value & BUSY_FLAG == 0 => {
                self.set_ddram(transfer, warnings);
            }
            Kind::Status => {}
        }
    }

    fn write(&mut self, transfer: &Transfer, warnings: &mut Warnings) {
        if !std::mem::replace(&mut self.position_known, true) {
            warnings.add("position", transfer.time, || {
                "data comes before any address, so the screen puts it at 0x00".into()
            });
        }
        let forward = self.entry_mode & INCREMENT != 0;
        if self.in_cgram {
            self.cgram_writes += 1;
        } else {
            self.ddram[usize::from(self.position)] = transfer.value;
            if self.entry_mode & ENTRY_SHIFT != 0 {
                self.shifted_left = step(self.shifted_left, forward, DDRAM_CELLS);
            }
        }
        self.advance(forward);
    }

    fn advance(&mut self, forward: bool) {
        self.position =
            step(self.position, forward, if self.in_cgram { CGRAM_CELLS } else { DDRAM_CELLS });
    }

    fn instruction(&mut self, transfer: &Transfer, warnings: &mut Warnings) {
        let value = transfer.value;
        match opcode(value) {
            CLEAR | HOME => {
                (self.position, self.in_cgram, self.position_known) = (0, false, true);
                self.shifted_left = 0;
                if value == CLEAR {
                    self.ddram.fill(b' ');
                    self.entry_mode |= INCREMENT;
                }
            }
            SHIFT | SET_CGRAM if self.in_second_table => warnings.add("second table", transfer.time, || {
                format!("{value:#04X} is taken as an ST7032 extended instruction, and left off the screen")
            }),
            ENTRY_MODE => self.entry_mode = value,
            DISPLAY_CONTROL => self.display_on = Some(value & DISPLAY_ON != 0),
            SHIFT if value & WHOLE_DISPLAY != 0 => {
                self.shifted_left = step(self.shifted_left, value & RIGHT == 0, DDRAM_CELLS);
            }
            SHIFT => self.advance(value & RIGHT != 0),
            FUNCTION_SET if !transfer.partial => {
                self.two_lines = value & TWO_LINES != 0;
                self.in_second_table = self.may_have_second_table && value & 0x03 == 0x01;
            }
            SET_CGRAM => {
                (self.position, self.in_cgram, self.position_known) =
                    (value & !SET_CGRAM, true, true)
            }
            SET_DDRAM => self.set_ddram(transfer, warnings),
            _ => {}
        }
    }

    fn set_ddram(&mut self, transfer: &Transfer, warnings: &mut Warnings) {
        let address = transfer.value & !SET_DDRAM;
        self.position = ddram_index(address, self.two_lines).unwrap_or_else(|| {
            // Programs that do this mean the addresses to run on into the next line.
            let past_second = self.two_lines && address >= SECOND_LINE;
            let index = if past_second {
                address - SECOND_LINE - LINE_LENGTH
            } else {
                address % DDRAM_CELLS
            };
            let taken = ddram_address(index, self.two_lines);
            warnings.add("address", transfer.time, || {
                format!(
                    "DDRAM address {address:#04X} is undefined; the screen takes it as {taken:#04X}"
                )
            });
            index
        });
        (self.in_cgram, self.position_known) = (false, true);
    }

    pub(crate) fn rows(&self, geometry: &Geometry) -> Vec<Vec<u8>> {
        let ring = if self.two_lines { LINE_LENGTH } else { DDRAM_CELLS };
        let code = |address: u8| {
            let on_second_line = geometry.two_lines() && address >= SECOND_LINE;
            if on_second_line && !self.two_lines {
                return b' ';
            }
            let (base, column) =
                if on_second_line { (LINE_LENGTH, address - SECOND_LINE) } else { (0, address) };
            self.ddram[usize::from(base + (column + self.shifted_left) % ring)]
        };
        let row = |&start: &u8| (start..start + geometry.columns).map(code).collect();
        geometry.row_starts.iter().map(row).collect()
    }
}
