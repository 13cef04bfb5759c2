//! Values stored back to back, so that neither end needs an array of them.

use serde::{Serialize, de::DeserializeOwned};

#[derive(Debug, PartialEq, Eq)]
pub struct Full;

#[derive(Debug, PartialEq, Eq)]
pub struct Malformed;

pub struct Writer<'a> {
    buffer: &'a mut [u8],
    used: usize,
}

impl<'a> Writer<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, used: 0 }
    }

    pub fn push<T: Serialize>(&mut self, value: &T) -> Result<(), Full> {
        let written = postcard::to_slice(value, &mut self.buffer[self.used..]).map_err(|_| Full)?;
        self.used += written.len();
        Ok(())
    }

    pub fn finish(self) -> &'a [u8] {
        &self.buffer[..self.used]
    }
}

/// Reads values until the bytes end or one is malformed.
pub fn read<T: DeserializeOwned>(mut bytes: &[u8]) -> impl Iterator<Item = Result<T, Malformed>> {
    core::iter::from_fn(move || {
        if bytes.is_empty() {
            return None;
        }
        let taken = postcard::take_from_bytes(core::mem::take(&mut bytes));
        Some(taken.map_err(|_| Malformed).map(|(value, rest)| {
            bytes = rest;
            value
        }))
    })
}
