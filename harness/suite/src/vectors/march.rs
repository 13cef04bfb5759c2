//! March C- (van de Goor): finds stuck-at, transition, coupling and address decoder faults.

use crate::script::Script;

/// `cells` are the address-set instructions of a RAM, in address order.
pub fn march_c_minus(lcd: &mut Script, cells: &[u8]) {
    let (zero, one) = ([0x00], [0xFF]);
    for &cell in cells {
        lcd.instruction(cell).write(&zero);
    }
    let descending: Vec<u8> = cells.iter().rev().copied().collect();
    for (order, old, new) in
        [(cells, zero, one), (cells, one, zero), (&descending, zero, one), (&descending, one, zero)]
    {
        for &cell in order {
            lcd.instruction(cell).expect_read(&old).instruction(cell).write(&new);
        }
    }
    for &cell in cells {
        lcd.instruction(cell).expect_read(&zero);
    }
}

/// With the march's solid words, these give any two bits of a word opposite levels both ways.
pub const BACKGROUNDS: [u8; 6] = [0x55, 0xAA, 0x33, 0xCC, 0x0F, 0xF0];
