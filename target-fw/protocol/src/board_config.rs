//! A board's name and fitted options, kept in a flash sector that a firmware update leaves alone.

use crate::Fitted;

/// The last sector of the Pico's 2 MiB flash.
pub const ADDRESS: u32 = 0x101F_F000;
pub const MAX_NAME: usize = 24;
pub const SIZE: usize = MAGIC.len() + 2 + MAX_NAME;
const MAGIC: &[u8; 6] = b"LCDQC1";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BoardConfig<'a> {
    name: &'a str,
    pub fitted: Fitted,
}

impl<'a> BoardConfig<'a> {
    pub const UNNAMED: Self =
        Self { name: "unnamed", fitted: Fitted { supply_sense: false, strap_drive: false } };

    /// `None` unless `name` is 1 to [`MAX_NAME`] letters, digits and hyphens.
    pub fn new(name: &'a str, fitted: Fitted) -> Option<Self> {
        let plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        (plain && (1..=MAX_NAME).contains(&name.len())).then_some(Self { name, fitted })
    }

    pub fn name(&self) -> &'a str {
        self.name
    }

    pub fn from_bytes(bytes: &'a [u8; SIZE]) -> Option<Self> {
        let [options, length, name @ ..] = bytes.strip_prefix(MAGIC)? else {
            return None;
        };
        let name = core::str::from_utf8(name.get(..usize::from(*length))?).ok()?;
        let fitted = Fitted { supply_sense: options & 1 != 0, strap_drive: options & 2 != 0 };
        Self::new(name, fitted)
    }

    pub fn to_bytes(&self) -> [u8; SIZE] {
        let mut bytes = [0; SIZE];
        let (magic, rest) = bytes.split_at_mut(MAGIC.len());
        magic.copy_from_slice(MAGIC);
        rest[0] = u8::from(self.fitted.supply_sense) | u8::from(self.fitted.strap_drive) << 1;
        rest[1] = self.name.len() as u8;
        rest[2..2 + self.name.len()].copy_from_slice(self.name.as_bytes());
        bytes
    }
}
