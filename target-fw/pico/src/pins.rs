//! The fixture's pin map, and the pins that the processor drives itself.

use crate::registers::{self, write_register};
use lcdqual_protocol::line;
use rp2040_hal::pac;

pub const PARALLEL: u32 = (line::PARALLEL as u32) << line::FIRST_GPIO;
pub const SDA: u32 = (line::SDA as u32) << line::FIRST_GPIO;
pub const SCL: u32 = (line::SCL as u32) << line::FIRST_GPIO;
pub const TOWARDS_MODULE: u32 = 1 << 13;
pub const TRANSLATORS_OFF: u32 = 1 << 14;
pub const SUPPLY_ON: u32 = 1 << 15;
pub const FIRST_STRAP: u32 = 18;
pub const STRAPS: u32 = 3 << FIRST_STRAP;
pub const STRAP_BUFFERS_OFF: u32 = 1 << 20;
const ANALOG: u32 = 3 << 26;
const ALWAYS_DRIVEN: u32 = TOWARDS_MODULE | TRANSLATORS_OFF | SUPPLY_ON | STRAP_BUFFERS_OFF;

// Function selects (2.19.2) and pad bits (2.19.6.3).
const FUNCTION_SIO: u32 = 5;
const FUNCTION_PIO0: u32 = 6;
const FUNCTION_NONE: u32 = 0x1F;
const FAST_SLEW: u32 = 1 << 0;
const SCHMITT: u32 = 1 << 1;
const PULL_DOWN: u32 = 1 << 2;
const DRIVE_4MA: u32 = 1 << 4;
const INPUT_ENABLE: u32 = 1 << 6;
const OUTPUT_DISABLE: u32 = 1 << 7;

fn sio() -> &'static pac::sio::RegisterBlock {
    // SAFETY: only the atomic set and clear registers are written, so sharing them is sound,
    // and the panic handler has no other way to reach them.
    unsafe { &*pac::SIO::ptr() }
}

#[inline(always)]
pub fn set(pins: u32, high: bool) {
    if high {
        write_register!(sio().gpio_out_set(), pins)
    } else {
        write_register!(sio().gpio_out_clr(), pins)
    };
}

#[inline(always)]
pub fn drive(pins: u32, driven: bool) {
    if driven {
        write_register!(sio().gpio_oe_set(), pins)
    } else {
        write_register!(sio().gpio_oe_clr(), pins)
    };
}

#[inline(always)]
pub fn levels() -> u32 {
    sio().gpio_in().read().bits()
}

/// With the translators off, whatever the PIO still drives does not reach the module.
pub fn shut_down() {
    set(TRANSLATORS_OFF | STRAP_BUFFERS_OFF, true);
    drive(SDA | SCL | STRAPS, false);
    set(SUPPLY_ON | TOWARDS_MODULE, false);
}

pub fn configure(resets: &mut pac::RESETS) {
    registers::restart(resets, registers::IO_BANK0 | registers::PADS_BANK0);
    shut_down();
    // Open drain: the level stays low, and only the driver is switched.
    set(SDA | SCL, false);
    drive(ALWAYS_DRIVEN, true);
    // SAFETY: this runs once at start-up, and nothing else touches these two blocks.
    let (io, pads) = unsafe { (&*pac::IO_BANK0::ptr(), &*pac::PADS_BANK0::ptr()) };
    let digital = INPUT_ENABLE | SCHMITT | DRIVE_4MA;
    // A pad comes out of reset pulled down, which would load the I2C pull-ups and the ADC.
    let groups = [
        (PARALLEL, FUNCTION_PIO0, digital | FAST_SLEW | PULL_DOWN),
        (ALWAYS_DRIVEN | SDA | SCL, FUNCTION_SIO, digital),
        (STRAPS, FUNCTION_SIO, digital | PULL_DOWN),
        (ANALOG, FUNCTION_NONE, OUTPUT_DISABLE),
    ];
    for (pins, function, pad) in groups {
        for gpio in (0..30).filter(|gpio| pins >> gpio & 1 != 0) {
            write_register!(pads.gpio(gpio), pad);
            write_register!(io.gpio(gpio).gpio_ctrl(), function);
        }
    }
}
