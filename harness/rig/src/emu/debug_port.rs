//! The RP2040's debug hardware: three multidrop SW-DPs, a MEM-AP each, and the cores' debug
//! registers (ADIv5; ARMv6-M, C1; RP2040 datasheet, 2.3.4).

use super::chip::Chip;
use crate::{image::FLASH_BASE, link::probe::CHIP};
use probe_rs::config::Registry;

const CORE_1: u32 = 0x1100_2927;
const RESCUE: u32 = 0xF100_2927;
const TARGET_ID: u32 = 0x0100_2927;
const DPIDR: u32 = 0x0BC1_2477;
const AP_IDR: u32 = 0x0477_0031;
const POWER_REQUESTS: u32 = 0x5000_0000;
const CSW_ENABLED: u32 = 0x40;
const CSW_INCREMENT: u32 = 0x10;

const CPUID: u32 = 0xD000_0000;
const AIRCR: u32 = 0xE000_ED0C;
const DFSR: u32 = 0xE000_ED30;
const DHCSR: u32 = 0xE000_EDF0;
const DCRSR: u32 = 0xE000_EDF4;
const DCRDR: u32 = 0xE000_EDF8;
const DEMCR: u32 = 0xE000_EDFC;
const REGISTER_READY: u32 = 1 << 16;
const IS_HALTED: u32 = 1 << 17;
const PC: u32 = 15;
const RAM: std::ops::Range<u32> = 0x2000_0000..0x2004_2000;

/// Debug is enabled, with a halt or a single step asked for. probe-rs steps only on its way to
/// resuming, so the step's one instruction is left to that.
fn stays_halted(dhcsr: u32) -> bool {
    dhcsr & 0b001 != 0 && dhcsr & 0b110 != 0
}

#[derive(Clone, Copy, Default)]
struct Registers {
    control: u32,
    select: u32,
    csw: u32,
    tar: u32,
    dhcsr: u32,
    dcrdr: u32,
    demcr: u32,
}

pub struct DebugPort {
    pub chip: Chip,
    /// The last TARGETSEL.
    pub target: u32,
    /// Core 0, core 1 and the rescue port.
    ports: [Registers; 3],
    pc_written: bool,
    /// Where the flash algorithm's `init` is: the first function that probe-rs calls.
    init_address: Option<u32>,
    /// The offsets of its erase and program functions from there.
    flash_functions: (u32, u32),
}

impl DebugPort {
    pub fn new(chip: Chip) -> Self {
        let target = Registry::from_builtin_families().get_target_by_name(CHIP).ok();
        let flash_functions = target.and_then(|target| {
            let algorithm = target.flash_algorithms.first()?;
            let offset = |function: u64| Some(function.wrapping_sub(algorithm.pc_init?) as u32);
            offset(algorithm.pc_erase_sector).zip(offset(algorithm.pc_program_page))
        });
        let flash_functions = flash_functions.unwrap_or((u32::MAX, u32::MAX));
        Self {
            chip,
            target: TARGET_ID,
            ports: Default::default(),
            pc_written: false,
            init_address: None,
            flash_functions,
        }
    }

    fn index(&self) -> usize {
        [CORE_1, RESCUE]
            .iter()
            .position(|&target| target == self.target)
            .map_or(0, |index| index + 1)
    }

    fn port(&mut self) -> &mut Registers {
        &mut self.ports[self.index()]
    }

    /// `address` is the register's offset within its bank.
    pub fn read(&mut self, access_port: bool, address: u8) -> u32 {
        let Registers { control, select, csw, tar, .. } = *self.port();
        match (access_port, address) {
            (false, 0x0) => DPIDR,
            (false, 0x4) => match select & 0xF {
                0 => control | (control & POWER_REQUESTS) << 1,
                2 => TARGET_ID,
                3 => self.target & 0xF000_0000 | 1,
                _ => 0,
            },
            (true, _) if select >> 24 == 0 => match select & 0xF0 | u32::from(address) {
                0x00 => csw | CSW_ENABLED,
                0x04 => tar,
                0x0C => {
                    self.step_address();
                    self.read_memory(tar & !3)
                }
                0xFC => AP_IDR,
                _ => 0,
            },
            _ => 0,
        }
    }

    pub fn write(&mut self, access_port: bool, address: u8, value: u32) {
        let Registers { select, tar, .. } = *self.port();
        match (access_port, if access_port { select & 0xF0 } else { 0 } | u32::from(address)) {
            (false, 0x4) => {
                self.port().control = value;
                // Dropping its power request resets the chip, and parks it in the boot ROM.
                if self.target == RESCUE && value & POWER_REQUESTS == 0 {
                    self.reset(true);
                }
            }
            (false, 0x8) => self.port().select = value,
            (true, 0x00) => self.port().csw = value,
            (true, 0x04) => self.port().tar = value,
            (true, 0x0C) => {
                // A narrow transfer uses the byte lanes of its address.
                let lanes = u32::MAX >> (32 - 8 * self.transfer_bytes()) << (8 * (tar & 3));
                let kept = if lanes == u32::MAX { 0 } else { self.read_memory(tar & !3) & !lanes };
                self.step_address();
                self.write_memory(tar & !3, kept | value & lanes);
            }
            _ => {}
        }
    }

    fn transfer_bytes(&mut self) -> u32 {
        1 << (self.port().csw & 0x7).min(2)
    }

    /// The address wraps at 1 KiB, as on the chip.
    fn step_address(&mut self) {
        let (step, port) = (self.transfer_bytes(), self.port());
        if port.csw & CSW_INCREMENT != 0 {
            port.tar = port.tar & !0x3FF | port.tar.wrapping_add(step) & 0x3FF;
        }
    }

    fn reset(&mut self, halted: bool) {
        self.chip.reset();
        (self.chip.halted, self.init_address) = (halted, None);
    }

    fn read_memory(&mut self, address: u32) -> u32 {
        let Registers { dhcsr, dcrdr, demcr, .. } = *self.port();
        // Core 1 never leaves the boot ROM, so it only echoes what it is told.
        let halted = if self.index() == 0 { self.chip.halted } else { stays_halted(dhcsr) };
        match address {
            CPUID => self.index() as u32,
            DHCSR => dhcsr & 0xF | REGISTER_READY | if halted { IS_HALTED } else { 0 },
            DCRDR => dcrdr,
            DEMCR => demcr,
            DFSR => halted.into(),
            0xE000_0000.. => 0,
            _ => self.chip.read_word(address),
        }
    }

    fn write_memory(&mut self, address: u32, value: u32) {
        let on_core_0 = self.index() == 0;
        match address {
            DCRDR => self.port().dcrdr = value,
            DEMCR => self.port().demcr = value,
            DHCSR => {
                self.port().dhcsr = value;
                if on_core_0 {
                    self.chip.halted = stays_halted(value) || self.run_flash_function();
                }
            }
            DCRSR if on_core_0 => {
                let (number, writes) = (value & 0x1F, value & 1 << 16 != 0);
                self.pc_written |= writes && number == PC;
                match self.chip.register(number) {
                    Some(register) if writes => *register = self.ports[0].dcrdr,
                    register => self.ports[0].dcrdr = register.map_or(0, |register| *register),
                }
            }
            AIRCR if on_core_0 && value & 1 << 2 != 0 => self.reset(self.ports[0].demcr & 1 != 0),
            0xE000_0000.. => {}
            _ => self.chip.write_word(address, value),
        }
    }

    /// The vendor's flash algorithm needs the boot ROM, so each call of it is carried out here
    /// and returns at once. Returns whether the core was resuming into one.
    fn run_flash_function(&mut self) -> bool {
        let [address, length, buffer, pc] =
            [0, 1, 2, PC].map(|number| self.chip.register(number).map_or(0, |register| *register));
        if !std::mem::take(&mut self.pc_written) || !RAM.contains(&pc) {
            return false;
        }
        let function = pc.wrapping_sub(*self.init_address.get_or_insert(pc));
        let offset = address.wrapping_sub(FLASH_BASE) as usize;
        if function == self.flash_functions.0 {
            self.chip.erase_sector(offset);
        } else if function == self.flash_functions.1 {
            self.chip.program(offset, buffer, length as usize);
        }
        self.chip.register(0).into_iter().for_each(|result| *result = 0);
        true
    }
}
