//! Behaviour that the makers leave unspecified. A good unit may have any of it.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutOfRange {
    /// 28H + k becomes 40H + k, and 68H + k becomes k.
    RunsOn,
    SnapsToNextLine,
    Kept,
}

/// What the first read after a write returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StaleRead {
    LastWritten,
    LastFetched,
    Valid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TopBits {
    Stored,
    Zero,
    One,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quirks {
    pub out_of_range: OutOfRange,
    pub stale_read: StaleRead,
    pub cgram_top_bits: TopBits,
    /// Whether AC wraps at the ends that no datasheet describes, or just counts on.
    pub wraps_at_ends: bool,
    pub two_lines_at_reset: bool,
    /// N and F change only before other instructions, or together with DL.
    pub locks_function: bool,
    pub clear_resets_entry_shift: bool,
    pub home_prefetches: bool,
    pub shift_doubles_after_cgram_read: bool,
    pub busy_write_advances_nibble: bool,
}

impl Quirks {
    pub const PLAIN: Self = Self {
        out_of_range: OutOfRange::RunsOn,
        stale_read: StaleRead::LastWritten,
        cgram_top_bits: TopBits::Stored,
        wraps_at_ends: true,
        two_lines_at_reset: false,
        locks_function: false,
        clear_resets_entry_shift: false,
        home_prefetches: false,
        shift_doubles_after_cgram_read: false,
        busy_write_advances_nibble: false,
    };

    pub fn random(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            out_of_range: [OutOfRange::RunsOn, OutOfRange::SnapsToNextLine, OutOfRange::Kept]
                [rng.u8(..3) as usize],
            stale_read: [StaleRead::LastWritten, StaleRead::LastFetched, StaleRead::Valid]
                [rng.u8(..3) as usize],
            cgram_top_bits: [TopBits::Stored, TopBits::Zero, TopBits::One][rng.u8(..3) as usize],
            wraps_at_ends: rng.bool(),
            two_lines_at_reset: rng.bool(),
            locks_function: rng.bool(),
            clear_resets_entry_shift: rng.bool(),
            home_prefetches: rng.bool(),
            shift_doubles_after_cgram_read: rng.bool(),
            busy_write_advances_nibble: rng.bool(),
        }
    }
}
