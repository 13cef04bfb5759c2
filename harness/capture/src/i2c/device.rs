//! Finds the display on an I2C bus, and unwraps its messages.

use super::Message;
use crate::{
    Change, Kind, Picos, Reference, Traffic, Transfer, display::Display, parallel::ParallelDecoder,
};
use lcdqual_protocol::line;
use lcdqual_spec::instruction::{CONTROL_CONTINUES, CONTROL_DATA};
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

pub(super) struct Devices {
    /// Where a controller with its own I2C interface may be.
    native_addresses: Vec<u8>,
    wanted: Option<u8>,
    undecided: BTreeMap<u8, Vec<Message>>,
    chosen: Option<(u8, Framing)>,
}

fn is_backpack_address(address: u8) -> bool {
    matches!(address, 0x20..=0x27 | 0x38..=0x3F)
}

impl Devices {
    pub fn new(reference: &Reference) -> Self {
        let named = reference.i2c_addresses.iter().copied().chain(reference.display_address);
        Self {
            native_addresses: (0x3C..=0x3F).chain(named).collect(),
            wanted: reference.display_address,
            undecided: BTreeMap::new(),
            chosen: None,
        }
    }

    pub fn accept(&mut self, message: &Message, display: &mut Display) {
        let address = message.address;
        let usual = is_backpack_address(address) || self.native_addresses.contains(&address);
        if !message.ack
            || message.bytes.is_empty()
            || !self.wanted.map_or(usual, |wanted| wanted == address)
        {
            return;
        }
        if let Some((_, framing)) = self.chosen.as_mut().filter(|(chosen, _)| *chosen == address) {
            return framing.unwrap(message, display);
        }
        let seen = self.undecided.entry(address).or_default();
        seen.push(message.clone());
        if seen.len() == EVIDENCE {
            let mut messages = std::mem::take(seen);
            self.decide(address, &messages, display);
            // The display's traffic may have begun near the end of these.
            self.undecided.insert(address, messages.split_off(EVIDENCE / 2));
        }
    }

    fn recognise(&self, address: u8, messages: &[Message]) -> Option<Framing> {
        let writes = || messages.iter().filter(|message| !message.read);
        let framed = writes()
            .filter(|m| m.bytes.len() > 1 && m.bytes[0] & !(CONTROL_CONTINUES | CONTROL_DATA) == 0);
        let bytes: Vec<u8> = writes().flat_map(|message| message.bytes.iter().copied()).collect();
        // A backpack's strobe is a pair of bytes that differ in E alone, and not all are alike.
        let strobes: Vec<u8> = bytes
            .windows(2)
            .filter(|pair| pair[0] == pair[1] | BACKPACK_E && pair[0] != pair[1])
            .map(|pair| pair[1])
            .collect();
        let carries_data = strobes.iter().any(|strobe| strobe & 0xF0 != strobes[0] & 0xF0);
        if is_backpack_address(address) && carries_data && strobes.len() * 8 >= bytes.len() {
            return Some(Framing::Backpack(Box::new(Backpack {
                decoder: ParallelDecoder::new(false),
                port: None,
            })));
        }
        (self.native_addresses.contains(&address) && framed.count() * 2 > writes().count())
            .then_some(Framing::ControlBytes)
    }

    fn decide(&mut self, address: u8, messages: &[Message], display: &mut Display) {
        match (self.recognise(address, messages), &self.chosen) {
            (Some(mut framing), None) => {
                display.screen.may_have_second_table = matches!(framing, Framing::ControlBytes);
                messages.iter().for_each(|message| framing.unwrap(message, display));
                self.chosen = Some((address, framing));
            }
            (Some(_), Some((chosen, _))) if *chosen != address => display.warnings.add("second display", messages[0].start, || {
                format!("{address:#04X} looks like a second display; {chosen:#04X} is decoded unless --address names another")
            }),
            _ => {}
        }
    }

    pub fn finish(&mut self, display: &mut Display) -> Traffic {
        for (address, messages) in std::mem::take(&mut self.undecided) {
            self.decide(address, &messages, display);
        }
        match self.chosen.take() {
            None => Traffic::I2c,
            Some((address, Framing::ControlBytes)) => Traffic::I2cDisplay { address },
            Some((address, Framing::Backpack(backpack))) => {
                backpack.decoder.finish(display);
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
    port: Option<u8>,
}

impl Backpack {
    fn port_byte(&mut self, byte: u8, read: bool, time: Picos, display: &mut Display) {
        // A first write that raises E opens a strobe, unless it only repeats the power-on state.
        if self.port.is_none() && byte != 0xFF {
            self.set_port(byte & !BACKPACK_E, time, display);
        }
        let before = self.port.unwrap_or(byte);
        // A read shows what the module drives on DB; the control lines stay as they were written.
        let port = if read { byte & 0xF0 | before & 0x0F } else { byte };
        if port & !before & BACKPACK_E != 0 && (port ^ before) & BACKPACK_CONTROL != BACKPACK_E {
            display.warnings.add("backpack set-up", time, || {
                "RS or R/W changes in the same expander write that raises E, so tAS is zero".into()
            });
        }
        self.set_port(port, time, display);
    }

    fn set_port(&mut self, port: u8, time: Picos, display: &mut Display) {
        self.port = Some(port);
        let control = u16::from(port & BACKPACK_CONTROL) << line::RS.trailing_zeros();
        self.decoder.feed(&Change::new(time, u16::from(port & 0xF0) | control), display);
    }
}
