use crate::{
    Ns,
    family::BusTimes,
    glass::GlassDefect,
    i2c::I2cDefect,
    memory::MemoryDefect,
    rules::{Action, Mutation},
    wiring::LineDefect,
};

/// One thing wrong with a unit, placed exactly.
#[derive(Clone, Copy, Debug)]
pub enum Defect {
    Line(LineDefect),
    Ddram(MemoryDefect),
    Cgram(MemoryDefect),
    Rule(Mutation),
    /// In 2-line mode, AC goes from 27H to here.
    LineWrapsTo(u8),
    /// Once in 4-bit mode, the controller stays there.
    NoWayBackToEightBits,
    BusyFlagStuck {
        high: bool,
    },
    /// BF falls after this share of the work, in percent.
    BusyFlagEarly(Ns),
    /// BF is low while the power-on reset still runs.
    NotBusyDuringReset,
    OscillatorKhz(f64),
    /// The action takes as long as it would with this oscillator.
    SlowAction {
        action: Action,
        as_at_khz: f64,
    },
    BusTime {
        which: fn(&mut BusTimes) -> &mut Ns,
        excess: Ns,
    },
    /// In 4-bit mode, the strobe after this many writes without a rest is missed.
    LosesNibbleAfter(u32),
    I2c(I2cDefect),
    CurrentMa(f64),
    Glass(GlassDefect),
}
