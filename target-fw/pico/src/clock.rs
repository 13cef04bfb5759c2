//! The 125 MHz system clock as the engine's time base. The timer block counts only microseconds.

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use lcdqual_engine::Ticks;

const COUNTER_MASK: u32 = 0x00FF_FFFF;

/// Widens SysTick's 24 bits, so it must be read at least every 134 ms.
pub struct Clock {
    last_count: u32,
    now: Ticks,
}

impl Clock {
    pub fn start(mut systick: SYST) -> Self {
        systick.set_clock_source(SystClkSource::Core);
        systick.set_reload(COUNTER_MASK);
        systick.clear_current();
        systick.enable_counter();
        Self { last_count: SYST::get_current(), now: Ticks(0) }
    }

    /// The time at which SysTick showed `count`, which is no earlier than its last reading.
    #[inline(always)]
    pub fn at(&mut self, count: u32) -> Ticks {
        self.now = self.now + Ticks(self.last_count.wrapping_sub(count) & COUNTER_MASK);
        self.last_count = count;
        self.now
    }

    #[inline(always)]
    pub fn now(&mut self) -> Ticks {
        self.at(SYST::get_current())
    }

    /// For spans under 134 ms. The tight loop keeps the overshoot to a few ticks.
    #[inline(always)]
    pub fn wait_since(&mut self, from: Ticks, span: Ticks) {
        let left = span.0.saturating_sub(self.now.since(from).0);
        while self.last_count.wrapping_sub(SYST::get_current()) & COUNTER_MASK < left {}
    }
}
