//! What the suite needs of a rig.

use lcdqual_capture::Waveform;
use lcdqual_protocol::{Fitted, Op, Reading};

/// The rig failed, so nothing is known about the module. The text says what to do.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct RigError(pub String);

/// The hardware between the board and the module.
#[derive(Clone, Copy, Debug)]
pub struct Fixture {
    pub fitted: Fitted,
    /// The least and the greatest one-way delay of the parallel translators.
    pub translator_delay_ns: (f64, f64),
    pub full_scale_ma: f64,
    pub full_scale_v: f64,
    /// The error of both sense channels, as a share of the reading.
    pub sense_tolerance: f64,
}

impl Fixture {
    pub fn translator_skew_ns(&self) -> f64 {
        self.translator_delay_ns.1 - self.translator_delay_ns.0
    }
}

pub struct Trace {
    /// An on-board capture sees the board's side of the translators, an analyzer the module's.
    pub on_board: bool,
    pub waveform: Waveform,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub rig_time_us: u64,
    pub round_trips: u32,
}

pub trait Rig {
    fn fixture(&self) -> Fixture;

    /// Gives one reading for each operation that has one, or fewer ending in `StillBusy`.
    fn execute(&mut self, ops: &[Op]) -> Result<Vec<Reading>, RigError>;

    /// Executes `ops` under the on-board capture at one sample in `divider` ticks, and under the
    /// external analyzer too if `analyzer_lines` are given and it records them all.
    fn capture(
        &mut self,
        ops: &[Op],
        divider: u8,
        analyzer_lines: Option<u16>,
    ) -> Result<(Vec<Reading>, Vec<Trace>), RigError>;

    /// Keeps the module powered while an observer takes their time.
    fn keep_alive(&mut self) -> Result<(), RigError>;

    fn usage(&self) -> Usage;
}
