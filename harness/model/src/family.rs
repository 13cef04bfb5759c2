//! The controller families. Times are from their makers' datasheets; where those are silent,
//! the quirks are this model's own choice and say nothing about the real chip.

use crate::{
    Ns, Quirks,
    quirks::{OutOfRange, StaleRead, TopBits},
};

/// The least that a host must give, and the most that the outputs may take.
#[derive(Clone, Copy, Debug)]
pub struct BusTimes {
    pub cycle: Ns,
    pub enable_high: Ns,
    pub address_setup: Ns,
    pub address_hold: Ns,
    pub data_setup: Ns,
    pub data_hold: Ns,
    pub output_delay: Ns,
}

const FIVE_VOLTS: BusTimes = BusTimes {
    cycle: 500,
    enable_high: 230,
    address_setup: 40,
    address_hold: 10,
    data_setup: 80,
    data_hold: 10,
    output_delay: 120,
};

const LOW_VOLTAGE: BusTimes = BusTimes {
    cycle: 1000,
    enable_high: 450,
    address_setup: 60,
    address_hold: 20,
    data_setup: 195,
    data_hold: 10,
    output_delay: 360,
};

#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub name: &'static str,
    pub oscillator_khz: f64,
    pub(crate) long_clocks: f64,
    pub(crate) instruction_clocks: f64,
    pub(crate) data_clocks: f64,
    pub(crate) reset_clocks: f64,
    /// How long after BF falls the AC changes, after a data access and after an address set.
    pub(crate) ac_lag_clocks: (f64, f64),
    /// How long after BF falls a write is still ignored.
    pub(crate) recovery_clocks: f64,
    five_volts: BusTimes,
    pub quirks: Quirks,
}

const HD44780U: Family = Family {
    name: "hd44780u",
    oscillator_khz: 270.0,
    long_clocks: 410.0,
    instruction_clocks: 10.0,
    data_clocks: 10.0,
    reset_clocks: 2700.0,
    ac_lag_clocks: (1.5, 0.0),
    recovery_clocks: 0.0,
    five_volts: BusTimes { output_delay: 160, ..FIVE_VOLTS },
    quirks: Quirks { locks_function: true, ..Quirks::PLAIN },
};

impl Family {
    pub const ALL: [Self; 5] = [
        HD44780U,
        Self {
            name: "s6a0069",
            long_clocks: 413.0,
            instruction_clocks: 10.5,
            data_clocks: 11.6,
            reset_clocks: 4100.0,
            ac_lag_clocks: (0.0, 0.0),
            recovery_clocks: 0.5,
            five_volts: FIVE_VOLTS,
            quirks: Quirks {
                stale_read: StaleRead::LastFetched,
                two_lines_at_reset: true,
                shift_doubles_after_cgram_read: true,
                ..Quirks::PLAIN
            },
            ..HD44780U
        },
        Self {
            name: "sed1278",
            reset_clocks: 3750.0,
            ac_lag_clocks: (0.0, 5.0),
            five_volts: BusTimes { enable_high: 220, data_setup: 60, ..FIVE_VOLTS },
            quirks: Quirks { out_of_range: OutOfRange::Kept, ..Quirks::PLAIN },
            ..HD44780U
        },
        Self {
            name: "splc780d",
            instruction_clocks: 10.25,
            data_clocks: 10.25,
            five_volts: FIVE_VOLTS,
            quirks: Quirks { out_of_range: OutOfRange::SnapsToNextLine, ..Quirks::PLAIN },
            ..HD44780U
        },
        Self {
            name: "ac780s",
            oscillator_khz: 210.0,
            long_clocks: 415.0,
            ac_lag_clocks: (0.0, 0.0),
            five_volts: FIVE_VOLTS,
            quirks: Quirks { cgram_top_bits: TopBits::Zero, ..Quirks::PLAIN },
            ..HD44780U
        },
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|family| family.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn bus_times(&self, supply_mv: u32) -> BusTimes {
        if supply_mv >= 4500 { self.five_volts } else { LOW_VOLTAGE }
    }
}
