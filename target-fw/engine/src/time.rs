use lcdqual_protocol::{Nanos, TICK_NS};

/// A span of the rig's clock, or an instant on it. Instants wrap after 34 s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticks(pub u32);

impl Ticks {
    pub const fn at_least(span: Nanos) -> Self {
        Self(span.0.div_ceil(TICK_NS))
    }

    pub const fn from_micros(micros: u32) -> Self {
        Self(micros * (1000 / TICK_NS))
    }

    pub const fn nanos(self) -> Nanos {
        Nanos(self.0.saturating_mul(TICK_NS))
    }

    pub const fn since(self, earlier: Self) -> Self {
        Self(self.0.wrapping_sub(earlier.0))
    }
}

impl core::ops::Add for Ticks {
    type Output = Self;

    fn add(self, span: Self) -> Self {
        Self(self.0.wrapping_add(span.0))
    }
}
