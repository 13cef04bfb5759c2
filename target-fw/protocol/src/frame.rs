//! A frame is a zero, COBS of (postcard message, CRC-32 little-endian), and a zero.
//! The leading zero ends whatever a cut frame left behind.

use crate::{MAX_BODY, sequence::Full};
use serde::{Deserialize, Serialize};

const CRC_BYTES: usize = 4;
const MAX_ENVELOPE: usize = 32;
static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

pub const MAX_FRAME: usize = cobs::max_encoding_length(MAX_BODY + MAX_ENVELOPE + CRC_BYTES) + 2;

/// Writes `message` as a frame into `out`, and returns the frame's length.
pub fn encode<T: Serialize>(message: &T, out: &mut [u8; MAX_FRAME]) -> Result<usize, Full> {
    let mut plain = [0; MAX_BODY + MAX_ENVELOPE + CRC_BYTES];
    let room = &mut plain[..MAX_BODY + MAX_ENVELOPE];
    let length = postcard::to_slice(message, room).map_err(|_| Full)?.len();
    let checksum = CRC.checksum(&plain[..length]);
    plain[length..length + CRC_BYTES].copy_from_slice(&checksum.to_le_bytes());
    let stuffed = cobs::encode(&plain[..length + CRC_BYTES], &mut out[1..]);
    out[0] = 0;
    out[stuffed + 1] = 0;
    Ok(stuffed + 2)
}

/// Parses a payload from [`Deframer::push`]. Bytes after the message are ignored.
pub fn parse<'a, T: Deserialize<'a>>(payload: &'a [u8]) -> Option<T> {
    postcard::from_bytes(payload).ok()
}

/// Cuts a byte stream into payloads, and drops every frame that is damaged.
pub struct Deframer {
    buffer: [u8; MAX_FRAME],
    length: usize,
}

impl Default for Deframer {
    fn default() -> Self {
        Self::new()
    }
}

impl Deframer {
    pub const fn new() -> Self {
        Self { buffer: [0; MAX_FRAME], length: 0 }
    }

    pub fn push(&mut self, byte: u8) -> Option<&[u8]> {
        if byte != 0 {
            if let Some(slot) = self.buffer.get_mut(self.length) {
                *slot = byte;
            }
            self.length = self.length.saturating_add(1);
            return None;
        }
        let stuffed = self.buffer.get_mut(..core::mem::take(&mut self.length))?;
        let length = cobs::decode_in_place(stuffed).ok()?;
        let (payload, checksum) = self.buffer[..length].split_last_chunk::<CRC_BYTES>()?;
        (!payload.is_empty() && CRC.checksum(payload) == u32::from_le_bytes(*checksum))
            .then_some(payload)
    }
}

#[cfg(test)]
mod tests {
    extern crate std;
    use super::*;
    use crate::{Envelope, Request};
    use std::vec::Vec;

    fn framed(message: Request) -> Vec<u8> {
        let mut out = [0; MAX_FRAME];
        let envelope = Envelope { session: u32::MAX, sequence: u32::MAX, message };
        let length = encode(&envelope, &mut out).unwrap();
        out[..length].to_vec()
    }

    fn payloads(stream: &[u8]) -> Vec<Vec<u8>> {
        let mut deframer = Deframer::new();
        stream.iter().filter_map(|&byte| deframer.push(byte).map(<[u8]>::to_vec)).collect()
    }

    #[test]
    fn the_largest_body_survives() {
        for fill in [0x00, 0xFF] {
            let body = [fill; MAX_BODY];
            let found = payloads(&framed(Request::Echo(&body)));
            let envelope: Envelope<Request> = parse(&found[0]).unwrap();
            assert_eq!(envelope.message, Request::Echo(&body));
        }
    }

    #[test]
    fn any_flipped_bit_drops_that_frame_alone() {
        let good = framed(Request::Echo(b"\0some\0bytes"));
        for bit in 8..(good.len() - 1) * 8 {
            let mut stream = good.clone();
            stream[bit / 8] ^= 1 << (bit % 8);
            stream.extend(&good);
            assert_eq!(payloads(&stream), payloads(&good), "bit {bit}");
        }
    }

    #[test]
    fn endless_noise_does_not_hide_the_next_frame() {
        let mut stream = std::vec![0x55; 3 * MAX_FRAME];
        stream.extend(framed(Request::Hello { version: 1 }));
        assert_eq!(payloads(&stream).len(), 1);
    }

    #[test]
    fn the_handshake_layout_is_frozen() {
        let found = payloads(&framed(Request::Hello { version: 7 }));
        assert_eq!(found[0], [255, 255, 255, 255, 15, 255, 255, 255, 255, 15, 0, 7]);
    }
}
