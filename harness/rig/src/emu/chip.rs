//! rp2040-emu, stepped a clock cycle at a time.
//!
//! Its own loop moves the pins once per instruction and ignores the function selects, the pads
//! and the input synchronisers. This one has all four, so that PIO timing is exact and a pin
//! that is set up wrongly does not work.

use super::{fixture, peripherals::Peripherals};
use crate::{image::SECTOR, virtual_rig::VirtualModule};
use lcdqual_protocol::TICK_NS;
use rp2040_emu::{
    Bus, Config, Emulator,
    bus::ppb::Ppb,
    core::{CoreBus, Nvic},
};
use std::time::Duration;

const FLASH_SIZE: usize = 2 << 20;
const BOOT2_SIZE: usize = 256;
/// The boot ROM starts an image only if its first 256 bytes end in this checksum.
const BOOT2_CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_MPEG_2);
const PIN_BLOCKS: std::ops::Range<u32> = 0x4001_4000..0x4002_0000;
const SPARE_RAM: u32 = 0x2000_00C0;
const SYSTEM_HZ: u32 = 1_000_000_000 / TICK_NS;

/// Which pins each block may drive, and which pads take input.
#[derive(Clone, Copy, Default)]
struct Routing {
    sio: u32,
    pio0: u32,
    inputs: u32,
}

pub struct Chip {
    pub halted: bool,
    emulator: Emulator,
    peripherals: Peripherals,
    module: VirtualModule,
    flash: Vec<u8>,
    has_program: bool,
    routing: Routing,
    /// The outputs and output enables that the fixture last saw.
    outputs: (u32, u32),
    /// The pads now, and one and two cycles ago.
    pads: [u32; 3],
    /// The cycle by which the fixture must be looked at again.
    settle_at: u64,
}

/// The emulator's bus, with our peripherals in front of it.
struct PatchedBus<'a> {
    bus: &'a mut Bus,
    peripherals: &'a mut Peripherals,
    rerouted: bool,
}

macro_rules! delegate {
    ($($name:ident(&$($mutable:ident)? $(, $argument:ident: $kind:ty)*) $(-> $result:ty)?;)*) => {$(
        #[inline]
        fn $name(&$($mutable)? self $(, $argument: $kind)*) $(-> $result)? {
            CoreBus::$name(&$($mutable)? *self.bus $(, $argument)*)
        }
    )*};
}

impl CoreBus for PatchedBus<'_> {
    #[inline]
    fn read32(&mut self, address: u32) -> u32 {
        self.peripherals.read(address).unwrap_or_else(|| self.bus.read32(address))
    }

    #[inline]
    fn write32(&mut self, address: u32, value: u32) {
        self.rerouted |= PIN_BLOCKS.contains(&address);
        if !self.peripherals.write(address, value) {
            self.bus.write32(address, value);
        }
    }

    delegate! {
        read8(&mut, address: u32) -> u8;
        read16(&mut, address: u32) -> u16;
        write8(&mut, address: u32, value: u8);
        write16(&mut, address: u32, value: u16);
        set_active_pc(&mut, pc: u32);
        bus_fault(&) -> bool;
        bus_fault_addr(&) -> u32;
        clear_bus_fault(&mut);
        ppb(&, core: usize) -> &Ppb;
        ppb_mut(&mut, core: usize) -> &mut Ppb;
        nvic(&, core: usize) -> &Nvic;
        nvic_mut(&mut, core: usize) -> &mut Nvic;
        active_core(&) -> usize;
        event_flag(&, core: usize) -> bool;
        consume_event_flag(&mut, core: usize) -> bool;
        set_wfe_waiting(&mut, core: usize, waiting: bool);
        signal_sev(&mut);
    }
}

impl Chip {
    pub fn new(module: VirtualModule) -> Self {
        let mut chip = Self {
            halted: false,
            emulator: Emulator::new(Config::default()),
            peripherals: Peripherals::new(module.clone(), 0),
            module,
            flash: vec![0xFF; FLASH_SIZE],
            has_program: false,
            routing: Routing::default(),
            outputs: (0, 0),
            pads: [0; 3],
            settle_at: 0,
        };
        chip.reset();
        chip
    }

    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.peripherals.cycles * u64::from(TICK_NS))
    }

    /// There is no boot ROM, so its check is made here and the image is entered directly.
    pub fn reset(&mut self) {
        self.emulator.load_flash(&self.flash);
        self.emulator.reset();
        let (boot2, checksum) = self.flash[..BOOT2_SIZE].split_at(BOOT2_SIZE - 4);
        self.has_program = BOOT2_CRC.checksum(boot2).to_le_bytes() == checksum;
        self.emulator.direct_boot_from_flash(BOOT2_SIZE as u32);
        self.peripherals = Peripherals::new(self.module.clone(), self.peripherals.cycles);
        self.reroute();
        self.tick_pins();
    }

    pub fn erase_sector(&mut self, offset: usize) {
        self.flash.iter_mut().skip(offset).take(SECTOR).for_each(|byte| *byte = 0xFF);
        self.emulator.load_flash(&self.flash);
    }

    /// Programming only clears bits, so a missing erase shows.
    pub fn program(&mut self, offset: usize, source: u32, length: usize) {
        for (byte, address) in self.flash.iter_mut().skip(offset).take(length).zip(source..) {
            *byte &= self.emulator.bus.read8(address);
        }
        self.emulator.load_flash(&self.flash);
    }

    pub fn read_word(&mut self, address: u32) -> u32 {
        let word = self.emulator.bus.read32(address);
        self.emulator.bus.clear_bus_fault();
        word
    }

    pub fn write_word(&mut self, address: u32, word: u32) {
        self.emulator.bus.write32(address, word);
        self.emulator.bus.clear_bus_fault();
    }

    /// R0 to R15, then xPSR.
    pub fn register(&mut self, number: u32) -> Option<&mut u32> {
        let registers = &mut self.emulator.cores[0].regs;
        if number == 16 { Some(&mut registers.xpsr) } else { registers.r.get_mut(number as usize) }
    }

    pub fn derail(&mut self, code: &[u16]) {
        self.emulator.load_image(
            SPARE_RAM,
            &code.iter().flat_map(|half| half.to_le_bytes()).collect::<Vec<_>>(),
        );
        self.emulator.cores[0].regs.set_pc(SPARE_RAM);
    }

    pub fn run_for(&mut self, span: Duration) {
        let end = self.peripherals.cycles + span.as_nanos() as u64 / u64::from(TICK_NS);
        if self.halted || !self.has_program {
            self.peripherals.cycles = end;
        }
        while self.peripherals.cycles < end {
            self.step();
            if self.peripherals.cycles >= self.peripherals.watchdog_bites {
                self.reset();
            }
        }
        self.module.socket().advance_to(self.now().as_nanos() as u64);
    }

    fn step(&mut self) {
        let Emulator { cores: [core, _], bus, .. } = &mut self.emulator;
        let mut patched = PatchedBus { bus, peripherals: &mut self.peripherals, rerouted: false };
        let cycles = core.step(&mut patched).max(1);
        let rerouted = patched.rerouted;
        if !bus.pending_cache_invalidations.is_empty() {
            core.invalidate_decode_cache_entries(&bus.pending_cache_invalidations);
            bus.pending_cache_invalidations.clear();
        }
        // Its timer is unused, but the PLL's lock is timed on this count.
        if bus.sys_clk_hz() != SYSTEM_HZ || !bus.pio[0].any_sm_enabled() {
            bus.advance_lazy_scheduled(cycles.into());
        }
        if rerouted {
            self.reroute();
        }
        for _ in 0..cycles {
            self.peripherals.cycles += 1;
            let bus = &mut self.emulator.bus;
            bus.pio[0].step(bus.gpio_in);
            if bus.pio[1].any_sm_enabled() || bus.pio[1].rx_dreq(0) {
                bus.pio[1].step(bus.gpio_in);
                bus.tick_peripherals(1);
            }
            self.tick_pins();
        }
    }

    fn reroute(&mut self) {
        const SIO: u32 = 5;
        const PIO0: u32 = 6;
        const INPUT_ENABLE: u32 = 1 << 6;
        const OUTPUT_DISABLE: u32 = 1 << 7;
        let bus = &self.emulator.bus;
        let pins = |holds: &dyn Fn(usize) -> bool| {
            (0..30).filter(|&gpio| holds(gpio)).fold(0, |mask, gpio| mask | 1 << gpio)
        };
        let driven_by = |function: u32| {
            pins(&|gpio| {
                bus.io_bank0.funcsel(gpio) == function
                    && bus.pads_bank0.pads[gpio] & OUTPUT_DISABLE == 0
            })
        };
        self.routing = Routing {
            sio: driven_by(SIO),
            pio0: driven_by(PIO0),
            inputs: pins(&|gpio| bus.pads_bank0.pads[gpio] & INPUT_ENABLE != 0),
        };
        self.settle_at = 0;
    }

    #[inline]
    fn tick_pins(&mut self) {
        let (bus, Routing { sio, pio0, inputs }) = (&mut self.emulator.bus, self.routing);
        let outputs = (
            bus.sio.gpio_out & sio | bus.pio[0].pad_out & pio0,
            bus.sio.gpio_oe & sio | bus.pio[0].pad_oe & pio0,
        );
        self.pads = [self.pads[0], self.pads[0], self.pads[1]];
        if outputs != self.outputs || self.peripherals.cycles >= self.settle_at {
            let tick = u64::from(TICK_NS);
            let (pads, next_change) =
                fixture::settle(&self.module, self.peripherals.cycles * tick, outputs.0, outputs.1);
            (self.outputs, self.pads[0], self.settle_at) =
                (outputs, pads, next_change.div_ceil(tick));
        }
        bus.gpio_in = self.pads[2] & inputs;
    }
}
