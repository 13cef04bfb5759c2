//! The tracks and joints between the connector and the chip.

use crate::Ns;
use lcdqual_protocol::line;

/// Lines are masks from `lcdqual_protocol::line`.
#[derive(Clone, Copy, Debug)]
pub enum LineDefect {
    /// A short to a rail, seen on both sides.
    Stuck {
        line: u16,
        high: bool,
    },
    /// Each side sees only its own pull-up.
    Open(u16),
    /// A low wins on both lines.
    Bridged(u16),
    Swapped(u16),
    Intermittent {
        line: u16,
        every: Ns,
        open_for: Ns,
        phase: Ns,
    },
}

impl LineDefect {
    /// The levels at the far end of the wiring, in either direction.
    pub(crate) fn carry(self, levels: u16, now: Ns) -> u16 {
        match self {
            // E has no pull-up (HD44780U, p. 51).
            Self::Open(line::E) => levels & !line::E,
            Self::Open(line) => levels | line,
            Self::Intermittent { line, every, open_for, phase }
                if (now + phase) % every < open_for =>
            {
                levels | line
            }
            Self::Swapped(pair) if (levels & pair).count_ones() == 1 => levels ^ pair,
            _ => self.load(levels),
        }
    }

    /// The levels on the driver's own side, where only shorts show.
    pub(crate) fn load(self, levels: u16) -> u16 {
        match self {
            Self::Stuck { line, high: true } => levels | line,
            Self::Stuck { line, high: false } => levels & !line,
            Self::Bridged(pair) if levels & pair != pair => levels & !pair,
            _ => levels,
        }
    }
}
