//! Whole-register access, for registers that are bit masks or FIFOs.

use rp2040_hal::pac;

/// Writes a whole register of the PAC.
macro_rules! write_register {
    ($register:expr, $value:expr) => {{
        let value: u32 = $value;
        // SAFETY: the PAC marks raw writes unsafe as it cannot check the bits. Each caller
        // builds them from the datasheet's layout of that register.
        $register.write(|w| unsafe { w.bits(value) })
    }};
}
pub(crate) use write_register;

// Bits of the RESETS registers (2.14.3).
pub const ADC: u32 = 1 << 0;
pub const BUSCTRL: u32 = 1 << 1;
pub const DMA: u32 = 1 << 2;
pub const IO_BANK0: u32 = 1 << 5;
pub const PADS_BANK0: u32 = 1 << 8;
pub const PIO0: u32 = 1 << 10;
pub const PIO1: u32 = 1 << 11;

/// Resets the blocks in `mask`, since a debugger's restart may leave them running.
pub fn restart(resets: &mut pac::RESETS, mask: u32) {
    write_register!(resets.reset(), resets.reset().read().bits() | mask);
    write_register!(resets.reset(), resets.reset().read().bits() & !mask);
    while resets.reset_done().read().bits() & mask != mask {}
}
