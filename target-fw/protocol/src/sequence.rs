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

/// Takes the first value off `bytes` and lends it to `visit`. Returning it would move it, and
/// a Cortex-M0+ takes longer over that than over a bus cycle.
#[inline(always)]
pub fn visit_next<T: DeserializeOwned, R>(
    bytes: &mut &[u8],
    visit: impl FnOnce(&T) -> R,
) -> Result<R, Malformed> {
    let mut deserializer = postcard::Deserializer::from_bytes(core::mem::take(bytes));
    let Ok(value) = &T::deserialize(&mut deserializer) else {
        return Err(Malformed);
    };
    *bytes = deserializer.finalize().map_err(|_| Malformed)?;
    Ok(visit(value))
}

/// Reads values until the bytes end or one is malformed.
pub fn read<T: DeserializeOwned + Clone>(
    mut bytes: &[u8],
) -> impl Iterator<Item = Result<T, Malformed>> {
    core::iter::from_fn(move || (!bytes.is_empty()).then(|| visit_next(&mut bytes, T::clone)))
}
