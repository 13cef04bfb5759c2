use crate::Ns;

/// Something that a host must never do to a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Violation {
    Contention,
    DrivenWhileUnpowered,
    /// The symbol of the broken limit.
    Timing(&'static str),
    WriteWhileBusy,
    /// The I2C interface's answer to a read address is undocumented.
    I2cRead,
}

/// Each kind that has happened, with the time it first did.
#[derive(Clone, Debug, Default)]
pub struct Violations(pub Vec<(Violation, Ns)>);

impl Violations {
    #[inline]
    pub fn note_if(&mut self, happened: bool, violation: Violation, now: Ns) {
        if happened && self.0.iter().all(|(seen, _)| *seen != violation) {
            self.0.push((violation, now));
        }
    }

    #[inline]
    pub(crate) fn require(&mut self, symbol: &'static str, since: Ns, now: Ns, least: Ns) {
        self.note_if(now - since < least, Violation::Timing(symbol), now);
    }
}
