//! Finds a wiring fault after the bus has failed.
//!
//! A bad line corrupts instructions too, so the probe starts without any. After power-on, data
//! writes alone make the address counter count and the busy flag toggle. That moves all eight
//! lines in a known order, and each kind of wiring fault distorts the count in its own way.

use crate::{
    RigError,
    diagnosis::Cause,
    script::Pace,
    session::{Session, Start},
};
use lcdqual_protocol::{Op, Register};
use lcdqual_spec::{Work, instruction::*};

/// As an instruction, should RS be stuck low, this only sets a CGRAM address.
const FILLER: u8 = b'A';
const PROBE_ADDRESS: u8 = 0x05;
const STATUS: Op = Op::Read { register: Register::Instruction };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineFault {
    /// Masks of data lines.
    Stuck {
        high: u8,
        low: u8,
    },
    Bridged {
        pair: u8,
        high_wins: bool,
    },
    Swapped {
        pair: u8,
    },
}

impl LineFault {
    fn distort(self, byte: u8) -> u8 {
        match self {
            Self::Stuck { high, low } => (byte | high) & !low,
            Self::Bridged { pair, .. } | Self::Swapped { pair }
                if (byte & pair).count_ones() != 1 =>
            {
                byte
            }
            Self::Bridged { pair, high_wins: true } => byte | pair,
            Self::Bridged { pair, high_wins: false } => byte & !pair,
            Self::Swapped { pair } => byte ^ pair,
        }
    }
}

/// The status straight after each write, and once it has been carried out.
struct Counting(Vec<(u8, u8)>);

impl Counting {
    fn is_explained_by(&self, fault: LineFault) -> bool {
        // N at reset differs between makers, so either count will do.
        [false, true].into_iter().any(|two_lines| {
            (0..).zip(&self.0).all(|(index, &(busy, settled))| {
                let [before, after] =
                    [index, index + 1].map(|index| ddram_address(index, two_lines));
                settled == fault.distort(after)
                    && [before, after].iter().any(|ac| busy == fault.distort(BUSY_FLAG | ac))
            })
        })
    }

    fn all(&self) -> impl Iterator<Item = u8> {
        self.0.iter().flat_map(|&(busy, settled)| [busy, settled])
    }
}

pub fn find_fault(session: &mut Session) -> Result<Option<Cause>, RigError> {
    let mut lcd = session.script(Start::PowerOn, Pace::Timed);
    let count = |lcd: &mut crate::script::Script| {
        let busy = lcd.send(Register::Data, FILLER).observe(STATUS);
        (busy, lcd.wait(Work::Data).wait(Work::Data).wait(Work::Data).observe(STATUS))
    };
    let indices: Vec<(usize, usize)> = (1..DDRAM_CELLS).map(|_| count(&mut lcd)).collect();
    let address = lcd.set_ddram(PROBE_ADDRESS).wait(Work::Data).wait(Work::Data).observe(STATUS);
    let data = lcd.read();
    // The count never sets some neighbours together, so a bridge of those would pass for a short.
    let ones = lcd.set_ddram(0).write(&[0xFF]).set_ddram(0).read();
    let evidence = session.play(&lcd)?;
    session.forget_state();

    let byte = |index: usize| evidence.byte(index).unwrap_or_default();
    let counting =
        Counting(indices.iter().map(|&(busy, settled)| (byte(busy), byte(settled))).collect());
    let always_high = counting.all().fold(0xFF, |mask, status| mask & status);
    let always_low = counting.all().chain([byte(ones)]).fold(0xFF, |mask, status| mask & !status);
    if always_high == 0xFF || always_low == 0xFF {
        return Ok(Some(Cause::NoAnswer));
    }
    if counting.is_explained_by(LineFault::Stuck { high: 0, low: 0 }) {
        let writes_ignored = byte(address) != PROBE_ADDRESS
            && byte(data) != FILLER
            && byte(address) & !BUSY_FLAG > 0x40;
        return Ok(writes_ignored.then_some(Cause::ReadWriteLine));
    }
    if counting.all().all(|status| matches!(status, FILLER | b' ' | 0xFF | 0x00))
        || (byte(address) == byte(data)
            && counting.0.iter().all(|(_, settled)| SET_CGRAM | settled == FILLER))
    {
        return Ok(Some(Cause::RegisterSelectLine));
    }
    let pairs = (0..=u8::MAX).filter(|mask| mask.count_ones() == 2);
    let shorts = pairs.flat_map(|pair| {
        [
            LineFault::Swapped { pair },
            LineFault::Bridged { pair, high_wins: false },
            LineFault::Bridged { pair, high_wins: true },
        ]
    });
    // A counter that stands still would explain itself as many stuck lines.
    let stuck = LineFault::Stuck { high: always_high, low: always_low };
    let mut suspects = Some(stuck)
        .filter(|_| (always_high | always_low).count_ones() <= 4)
        .into_iter()
        .chain(shorts);
    Ok(suspects.find(|&fault| counting.is_explained_by(fault)).map(Cause::DataLine))
}
