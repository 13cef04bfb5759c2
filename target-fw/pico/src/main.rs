//! Rig firmware for the reference fixture. Sections cited are those of the RP2040 datasheet.
#![no_std]
#![no_main]

mod analyzer;
mod board;
mod bus;
mod clock;
mod links;
mod pins;
mod registers;
mod sense;

use board::Pico;
use lcdqual_engine::{Identity, Server};
use lcdqual_protocol::{
    USB_SERIAL_PREFIX,
    board_config::{self, BoardConfig},
    frame::Deframer,
};
use links::{RttLink, UsbLink};
use rp2040_hal::{self as hal, fugit::ExtU32, pac};

// The boot ROM runs this from the first 256 bytes of flash, so it must be placed there.
#[unsafe(link_section = ".boot2")]
#[unsafe(no_mangle)]
#[used]
static BOOT2: [u8; 256] = rp2040_boot2::BOOT_LOADER_W25Q080;

const CRYSTAL_HZ: u32 = 12_000_000;
/// The host finds the ID in the image by this prefix.
const BUILD_ID: &str = concat!("lcdqual-build-", env!("LCDQUAL_BUILD_ID"));
const WATCHDOG_US: u32 = 250_000;

type Serial = heapless::String<{ USB_SERIAL_PREFIX.len() + board_config::MAX_NAME }>;

fn identity() -> Option<Identity> {
    // SAFETY: the address is in flash, which is mapped and is not written while this runs.
    let stored = unsafe { &*(board_config::ADDRESS as *const [u8; board_config::SIZE]) };
    let config = BoardConfig::from_bytes(stored).unwrap_or(BoardConfig::UNNAMED);
    let serial = cortex_m::singleton!(: Serial = Serial::new())?;
    serial.push_str(USB_SERIAL_PREFIX).ok()?;
    serial.push_str(config.name()).ok()?;
    Some(Identity { build_id: BUILD_ID, serial, fitted: config.fitted })
}

fn serve() -> Option<core::convert::Infallible> {
    let mut chip = pac::Peripherals::take()?;
    pins::configure(&mut chip.RESETS);
    let mut watchdog = hal::Watchdog::new(chip.WATCHDOG);
    let clocks = hal::clocks::init_clocks_and_plls(
        CRYSTAL_HZ,
        chip.XOSC,
        chip.CLOCKS,
        chip.PLL_SYS,
        chip.PLL_USB,
        &mut chip.RESETS,
        &mut watchdog,
    )
    .ok()?;
    // A debugger's halt must not count as a hang.
    watchdog.pause_on_debug(true);
    watchdog.start(WATCHDOG_US.micros());

    let identity = identity()?;
    let clock = clock::Clock::start(pac::CorePeripherals::take()?.SYST);
    let bus = bus::Bus::new(chip.PIO0, &mut chip.RESETS);
    let analyzer = analyzer::Analyzer::new(chip.PIO1, chip.DMA, &chip.BUSCTRL, &mut chip.RESETS);
    let sense = sense::Sense::new(chip.ADC, &mut chip.RESETS);
    let mut server = Server::new(Pico {
        identity,
        clock,
        watchdog,
        bus,
        analyzer,
        sense,
        i2c: Default::default(),
    });

    let usb_bus = hal::usb::UsbBus::new(
        chip.USBCTRL_REGS,
        chip.USBCTRL_DPRAM,
        clocks.usb_clock,
        true,
        &mut chip.RESETS,
    );
    let mut usb = UsbLink::new(usb_bus, identity.serial)?;
    let mut rtt = RttLink::new();
    let mut deframers = [Deframer::new(), Deframer::new()];
    loop {
        links::serve(&mut usb, &mut deframers[0], &mut server);
        links::serve(&mut rtt, &mut deframers[1], &mut server);
        server.watch_host();
        server.board().watchdog.feed();
    }
}

/// Leaves the module off, and lets the watchdog start the firmware again.
fn halt() -> ! {
    pins::shut_down();
    loop {
        cortex_m::asm::nop();
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    serve();
    halt()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    halt()
}

// The runtime requires this handler to be declared unsafe; it does nothing unsafe itself.
#[cortex_m_rt::exception]
unsafe fn HardFault(_: &cortex_m_rt::ExceptionFrame) -> ! {
    halt()
}
