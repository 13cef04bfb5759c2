//! Finds the display on an I2C bus, and unwraps its messages.

use super::Message;
use crate::{Change, Kind, Picos, Traffic, Transfer, display::Display, parallel::ParallelDecoder};
use lcdqual_protocol::line;
use lcdqual_spec::{
    BusParameter,
    instruction::{CONTROL_CONTINUES, CONTROL_DATA},
};
use std::collections::BTreeMap;

/// Messages weighed before an address is taken for a display or ruled out.
const EVIDENCE: usize = 32;
/// The usual backpack has RS, R/W and E on P0..P2, and DB4..DB7 on P4..P7.
const BACKPACK_CONTROL: u8 = 0x07;
const BACKPACK_E: u8 = 0x04;

enum Framing {
    ControlBytes,
    Backpack(Box<Backpack>),
}

pub(crate) struct Devices {
    /// Addresses that a spec gives for a controller with its own I2C interface.
    native_addresses: Vec<u8>,
    undecided: BTreeMap<u8, Vec<Message>>,
    chosen: Option<(u8, Framing)>,
}

fn is_backpack_address(address: u8) -> bool {
    matches!(address, 0x20..=0x27 | 0x38..=0x3F)
}

impl Devices {
    pub fn new(spec_addresses: &[u8]) -> Self {
        let native_addresses = (0x3C..=0x3F).chain(spec_addresses.iter().copied()).collect();
        Self { native_addresses, undecided: BTreeMap::new(), chosen: None }
    }

    pub fn accept(&mut self, message: &Message, display: &mut Display) {
        let address = message.address;
        let possible = is_backpack_address(address) || self.native_addresses.contains(&address);
        if !message.ack || message.bytes.is_empty() || !possible {
            return;
        }
        match &mut self.chosen {
            Some((chosen, framing)) if *chosen == address => framing.unwrap(message, display),
            Some((chosen, _)) => display.warnings.add("second display", message.start, || {
                format!("{address:#04X} may be a second display; only {chosen:#04X} is decoded")
            }),
            None => {
                let seen = self.undecided.entry(address).or_default();
                seen.push(message.clone());
                if seen.len() == EVIDENCE {
                    self.decide(address, display);
                }
            }
        }
    }

    fn decide(&mut self, address: u8, display: &mut Display) {
        let messages = self.undecided.remove(&address).unwrap_or_default();
        let writes = || messages.iter().filter(|message| !message.read);
        let framed = writes()
            .filter(|m| m.bytes.len() > 1 && m.bytes[0] & !(CONTROL_CONTINUES | CONTROL_DATA) == 0);
        let bytes: Vec<u8> = writes().flat_map(|message| message.bytes.iter().copied()).collect();
        // A backpack's strobe is a pair of bytes that differ in E alone.
        let strobes = bytes
            .windows(2)
            .filter(|pair| pair[0] == pair[1] | BACKPACK_E && pair[0] != pair[1])
            .count();
        let strobing = is_backpack_address(address) && strobes > 0 && strobes * 6 >= bytes.len();
        let mut framing = if strobing {
            Framing::Backpack(Box::new(Backpack { decoder: ParallelDecoder::new(false), port: 0 }))
        } else if self.native_addresses.contains(&address) && framed.count() * 2 > writes().count()
        {
            Framing::ControlBytes
        } else {
            return;
        };
        messages.iter().for_each(|message| framing.unwrap(message, display));
        self.chosen = Some((address, framing));
    }

    pub fn finish(mut self, display: &mut Display) -> Traffic {
        while self.chosen.is_none()
            && let Some(&address) = self.undecided.keys().next()
        {
            self.decide(address, display);
        }
        match self.chosen {
            None => Traffic::I2c,
            Some((address, Framing::ControlBytes)) => Traffic::I2cDisplay { address },
            Some((address, Framing::Backpack(backpack))) => {
                let times = backpack.decoder.finish(display);
                if times.shortest(BusParameter::AddressSetup).is_some_and(|setup| setup <= Picos(0))
                {
                    display.warnings.add("backpack set-up", Picos(0), || {
                        "RS or R/W changes in the same expander write that raises E, so tAS is zero".into()
                    });
                }
                Traffic::Backpack { address }
            }
        }
    }
}

impl Framing {
    fn unwrap(&mut self, message: &Message, display: &mut Display) {
        let accepted = if message.read { None } else { message.first_nack };
        let timed = message.bytes.iter().copied().zip(message.byte_times.iter().copied());
        let bytes = timed.take(accepted.unwrap_or(usize::MAX));
        match self {
            Self::Backpack(backpack) => {
                bytes.for_each(|(byte, time)| backpack.port_byte(byte, message.read, time, display))
            }
            Self::ControlBytes if message.read => {}
            Self::ControlBytes => unwrap_control_bytes(bytes, display),
        }
    }
}

/// RW1063, p. 28: with Co set, one payload byte follows; without it, the rest of the message.
fn unwrap_control_bytes(mut bytes: impl Iterator<Item = (u8, Picos)>, display: &mut Display) {
    while let Some((control, _)) = bytes.next() {
        let kind = Kind::from_lines(control & CONTROL_DATA != 0, false);
        let length = if control & CONTROL_CONTINUES != 0 { 1 } else { usize::MAX };
        for (value, time) in bytes.by_ref().take(length) {
            display.accept(Transfer {
                time,
                kind,
                value,
                first_strobe: (time, time),
                partial: false,
            });
        }
    }
}

struct Backpack {
    decoder: ParallelDecoder,
    port: u8,
}

impl Backpack {
    fn port_byte(&mut self, byte: u8, read: bool, time: Picos, display: &mut Display) {
        // A read shows what the module drives on DB; the control lines stay as they were written.
        self.port = if read { byte & 0xF0 | self.port & 0x0F } else { byte };
        let control = u16::from(self.port & BACKPACK_CONTROL) << line::RS.trailing_zeros();
        self.decoder.feed(&Change::new(time, u16::from(self.port & 0xF0) | control), display);
    }
}
