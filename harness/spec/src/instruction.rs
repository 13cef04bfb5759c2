//! The HD44780 instruction set and address map (HD44780U, table 6 and p. 29).

pub const CLEAR: u8 = 0x01;
pub const HOME: u8 = 0x02;

pub const ENTRY_MODE: u8 = 0x04;
pub const INCREMENT: u8 = 0x02;
pub const ENTRY_SHIFT: u8 = 0x01;

pub const DISPLAY_CONTROL: u8 = 0x08;
pub const DISPLAY_ON: u8 = 0x04;
pub const CURSOR_ON: u8 = 0x02;
pub const BLINK_ON: u8 = 0x01;

pub const SHIFT: u8 = 0x10;
pub const WHOLE_DISPLAY: u8 = 0x08;
pub const RIGHT: u8 = 0x04;

pub const FUNCTION_SET: u8 = 0x20;
pub const EIGHT_BIT: u8 = 0x10;
pub const TWO_LINES: u8 = 0x08;
pub const TALL_FONT: u8 = 0x04;

pub const SET_CGRAM: u8 = 0x40;
pub const SET_DDRAM: u8 = 0x80;

pub const BUSY_FLAG: u8 = 0x80;

pub const DDRAM_CELLS: u8 = 80;
pub const CGRAM_CELLS: u8 = 64;
pub const LINE_LENGTH: u8 = 40;
pub const SECOND_LINE: u8 = 0x40;

/// Bits of an I2C control byte (RW1063, p. 28): Co, and A0.
pub const CONTROL_CONTINUES: u8 = 0x80;
pub const CONTROL_DATA: u8 = 0x40;

/// The instruction that `byte` encodes: its highest set bit, or 0 for none.
pub fn opcode(byte: u8) -> u8 {
    byte.checked_ilog2().map_or(0, |bit| 1 << bit)
}

/// The address of the `index`th DDRAM cell.
pub fn ddram_address(index: u8, two_lines: bool) -> u8 {
    if two_lines && index >= LINE_LENGTH { index - LINE_LENGTH + SECOND_LINE } else { index }
}

/// Which DDRAM cell `address` is, if the mode defines it.
pub fn ddram_index(address: u8, two_lines: bool) -> Option<u8> {
    match (two_lines, address) {
        (false, 0x00..=0x4F) | (true, 0x00..=0x27) => Some(address),
        (true, 0x40..=0x67) => Some(address - SECOND_LINE + LINE_LENGTH),
        _ => None,
    }
}
