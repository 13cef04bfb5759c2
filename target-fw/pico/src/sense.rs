//! Supply current and voltage, on ADC inputs 0 and 1 (4.9).

use crate::{
    clock::Clock,
    registers::{self, write_register},
};
use lcdqual_engine::{BoardTimeout, Ticks};
use lcdqual_protocol::Sensed;
use rp2040_hal::pac;

/// A conversion takes 2 us.
const TIMEOUT: Ticks = Ticks::from_micros(50);
/// Their sum, of 12-bit results, is scaled to 16 bits.
const CONVERSIONS: u32 = 64;

// Fields of CS.
const ENABLE: u32 = 1 << 0;
const START_ONCE: u32 = 1 << 2;
const READY: u32 = 1 << 8;
const INPUT_SHIFT: u32 = 12;

pub struct Sense(pac::ADC);

impl Sense {
    pub fn new(adc: pac::ADC, resets: &mut pac::RESETS) -> Self {
        registers::restart(resets, registers::ADC);
        write_register!(adc.cs(), ENABLE);
        Self(adc)
    }

    fn convert(&self, input: u32, clock: &mut Clock) -> Result<u32, BoardTimeout> {
        write_register!(self.0.cs(), ENABLE | input << INPUT_SHIFT | START_ONCE);
        let started = clock.now();
        // READY falls a little after the start, as the ADC has a clock of its own.
        clock.wait_since(started, Ticks::from_micros(2));
        while self.0.cs().read().bits() & READY == 0 {
            if clock.now().since(started) > TIMEOUT {
                return Err(BoardTimeout);
            }
        }
        Ok(self.0.result().read().bits())
    }

    fn average(&self, input: u32, clock: &mut Clock) -> Result<u16, BoardTimeout> {
        let sum = (0..CONVERSIONS)
            .map(|_| self.convert(input, clock))
            .sum::<Result<u32, BoardTimeout>>()?;
        Ok((sum * 16 / CONVERSIONS) as u16)
    }

    pub fn read(&self, clock: &mut Clock) -> Result<Sensed, BoardTimeout> {
        Ok(Sensed { current: self.average(0, clock)?, voltage: self.average(1, clock)? })
    }
}
