//! Blocks that the emulator lacks or fakes: SysTick, the ADC's inputs, the watchdog's counter,
//! and a USB controller with no host.

use crate::virtual_rig::VirtualModule;

const SYSTICK_CONTROL: u32 = 0xE000_E010;
const SYSTICK_RELOAD: u32 = 0xE000_E014;
const SYSTICK_COUNT: u32 = 0xE000_E018;
/// Enabled, and on the processor's clock.
const SYSTICK_RUNNING: u32 = 0b101;
const ADC_CS: u32 = 0x4004_C000;
const ADC_RESULT: u32 = 0x4004_C004;
const ADC_START_ONCE: u32 = 1 << 2;
const ADC_READY: u32 = 1 << 8;
const WATCHDOG_CTRL: u32 = 0x4005_8000;
const WATCHDOG_LOAD: u32 = 0x4005_8004;
const WATCHDOG_ENABLE: u32 = 1 << 30;
const USB_REGISTERS: std::ops::Range<u32> = 0x5011_0000..0x5011_4000;
const CYCLES_PER_US: u64 = 125;

pub struct Peripherals {
    pub cycles: u64,
    /// The cycle at which the watchdog resets the chip.
    pub watchdog_bites: u64,
    module: VirtualModule,
    systick: (u32, u32),
    adc: (u32, u32),
    watchdog: (u32, u64),
}

impl Peripherals {
    pub fn new(module: VirtualModule, cycles: u64) -> Self {
        Self {
            cycles,
            watchdog_bites: u64::MAX,
            module,
            systick: (0, 0),
            adc: (0, 0),
            watchdog: (0, 0),
        }
    }

    #[inline]
    pub fn read(&self, address: u32) -> Option<u32> {
        Some(match address {
            ..0x4004_C000 => return None,
            SYSTICK_CONTROL => self.systick.0,
            SYSTICK_COUNT if self.systick.0 & SYSTICK_RUNNING == SYSTICK_RUNNING => {
                self.systick.1 - (self.cycles % (u64::from(self.systick.1) + 1)) as u32
            }
            ADC_CS => self.adc.0 | if self.adc.0 & 1 != 0 { ADC_READY } else { 0 },
            ADC_RESULT => self.adc.1,
            WATCHDOG_CTRL => self.watchdog.0,
            _ if USB_REGISTERS.contains(&address) => 0,
            _ => return None,
        })
    }

    /// Returns whether the write was for one of these blocks.
    #[inline]
    pub fn write(&mut self, address: u32, value: u32) -> bool {
        match address {
            SYSTICK_CONTROL => self.systick.0 = value,
            SYSTICK_RELOAD => self.systick.1 = value & 0x00FF_FFFF,
            ADC_CS => {
                self.adc.0 = value & !ADC_START_ONCE;
                if value & ADC_START_ONCE != 0 {
                    let sensed = self.module.socket().sensed();
                    self.adc.1 = [sensed.current, sensed.voltage]
                        .get((value >> 12 & 7) as usize)
                        .map_or(0, |counts| u32::from(counts >> 4));
                }
            }
            WATCHDOG_CTRL => self.watchdog.0 = value,
            // The counter steps twice a microsecond (RP2040 datasheet, erratum E1).
            WATCHDOG_LOAD => self.watchdog.1 = self.cycles + u64::from(value) / 2 * CYCLES_PER_US,
            _ => return false,
        }
        self.watchdog_bites =
            if self.watchdog.0 & WATCHDOG_ENABLE != 0 { self.watchdog.1 } else { u64::MAX };
        true
    }
}
