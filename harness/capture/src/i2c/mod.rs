//! I2C: changes become messages, and a display's messages become transfers.

mod bus;
mod device;
mod spikes;

pub(crate) use bus::I2cDecoder;
pub use bus::Message;

use crate::{Change, Detail, Picos, Reference, Traffic, display::Display};
use device::Devices;
use spikes::SpikeFilter;

pub(crate) struct I2cSide {
    pub decoder: I2cDecoder,
    pub display: Display,
    pub messages: Vec<Message>,
    spikes: SpikeFilter,
    devices: Devices,
    detail: Detail,
}

impl I2cSide {
    pub fn new(reference: &Reference, uncertainty: Picos, detail: Detail) -> Self {
        Self {
            decoder: I2cDecoder::default(),
            display: Display::new(reference, uncertainty, detail),
            messages: Vec::new(),
            spikes: SpikeFilter::default(),
            devices: Devices::new(reference),
            detail,
        }
    }

    pub fn feed(&mut self, change: Change) {
        self.decode_until(change.time);
        self.spikes.push(change, &mut self.display.warnings);
    }

    fn decode_until(&mut self, now: Picos) {
        while let Some(change) = self.spikes.pop(now) {
            if let Some(message) = self.decoder.feed(&change) {
                self.accept(message);
            }
        }
    }

    fn accept(&mut self, message: Message) {
        self.display.counts.messages += 1;
        self.display.counts.unanswered_messages += u64::from(!message.ack);
        if message.ack && !message.read && message.first_nack.is_some() {
            self.display.warnings.add("nack", message.start, || {
                format!("{:#04X} did not acknowledge a byte in mid-message", message.address)
            });
        }
        self.devices.accept(&message, &mut self.display);
        if self.detail == Detail::Everything {
            self.messages.push(message);
        }
    }

    pub fn finish(&mut self) -> Traffic {
        self.decode_until(Picos(2 * Picos::LIMIT));
        if let Some(cut) = self.decoder.finish() {
            self.accept(cut);
        }
        let found = self.devices.finish(&mut self.display);
        if self.display.counts.messages > 0 { found } else { Traffic::None }
    }
}
