//! The on-board logic analyzer: PIO1 samples 16 pins a cycle, and DMA stores them (2.5, 3.5).

use crate::registers::{self, write_register};
use core::sync::atomic::{Ordering, compiler_fence};
use lcdqual_protocol::{CAPTURE_SAMPLES, Captured, line};
use pio::{InSource, InstructionOperands};
use rp2040_hal::pac;

const WORDS: u32 = CAPTURE_SAMPLES as u32 / 2;
const DREQ_PIO1_RX0: u8 = 12;

// Fields of PIO's SHIFTCTRL, CTRL, FSTAT and FDEBUG (3.7), for state machine 0.
const JOIN_RX: u32 = 1 << 31;
const IN_RIGHT: u32 = 1 << 18;
const AUTOPUSH: u32 = 1 << 16;
const ENABLE: u32 = 1;
const RESTART: u32 = 1 << 4;
const RX_EMPTY: u32 = 1 << 8;
const RX_STALLED: u32 = 1;

#[repr(C, align(4))]
struct Buffer([u16; CAPTURE_SAMPLES]);

pub struct Analyzer {
    pio: pac::PIO1,
    dma: pac::DMA,
    buffer: &'static mut Buffer,
    /// Zero while the DMA owns the buffer.
    stored: usize,
    running: bool,
}

impl Analyzer {
    pub fn new(
        pio: pac::PIO1,
        dma: pac::DMA,
        bus: &pac::BUSCTRL,
        resets: &mut pac::RESETS,
    ) -> Self {
        static mut BUFFER: Buffer = Buffer([0; CAPTURE_SAMPLES]);
        // SAFETY: the caller gave up the one PIO1, so no second reference can be made. The
        // buffer is too large to build on the stack and move.
        let buffer = unsafe { &mut *core::ptr::addr_of_mut!(BUFFER) };
        registers::restart(resets, registers::PIO1 | registers::DMA | registers::BUSCTRL);
        // The DMA needs every other bus cycle, so it must win against the processor (2.1.1.1).
        bus.bus_priority().write(|w| w.dma_r().set_bit().dma_w().set_bit());
        let sample = InstructionOperands::IN { source: InSource::PINS, bit_count: 16 };
        write_register!(pio.instr_mem(0), sample.encode().into());
        write_register!(pio.sm(0).sm_execctrl(), 0);
        write_register!(pio.sm(0).sm_pinctrl(), line::FIRST_GPIO << 15);
        write_register!(pio.sm(0).sm_shiftctrl(), JOIN_RX | IN_RIGHT | AUTOPUSH);
        Self { pio, dma, buffer, stored: 0, running: false }
    }

    pub fn start(&mut self, divider: u8) {
        self.stop();
        while self.pio.fstat().read().bits() & RX_EMPTY == 0 {
            self.pio.rxf(0).read();
        }
        write_register!(self.pio.fdebug(), RX_STALLED);
        write_register!(self.pio.sm(0).sm_clkdiv(), u32::from(divider) << 16);
        (self.stored, self.running) = (0, true);
        compiler_fence(Ordering::SeqCst);
        let channel = self.dma.ch(0);
        write_register!(channel.ch_read_addr(), self.pio.rxf(0).as_ptr() as u32);
        write_register!(channel.ch_write_addr(), self.buffer.0.as_mut_ptr() as u32);
        write_register!(channel.ch_trans_count(), WORDS);
        // SAFETY: the request number is a valid one, and the count keeps the DMA in the buffer.
        channel.ch_ctrl_trig().write(|w| unsafe {
            w.treq_sel()
                .bits(DREQ_PIO1_RX0)
                .data_size()
                .size_word()
                .incr_write()
                .set_bit()
                .high_priority()
                .set_bit()
                .en()
                .set_bit()
        });
        write_register!(self.pio.ctrl(), RESTART);
        write_register!(self.pio.ctrl(), ENABLE);
    }

    pub fn stop(&mut self) -> Captured {
        if !core::mem::take(&mut self.running) {
            return Captured { samples: self.stored as u32, whole: false };
        }
        write_register!(self.pio.ctrl(), 0);
        // Time for the DMA to empty the eight-word FIFO.
        cortex_m::asm::delay(64);
        let channel = self.dma.ch(0);
        let left = channel.ch_trans_count().read().bits();
        write_register!(self.dma.chan_abort(), 1);
        // A channel that never stops is left to the watchdog.
        while channel.ch_ctrl_trig().read().busy().bit_is_set() {}
        compiler_fence(Ordering::SeqCst);
        self.stored = (WORDS - left) as usize * 2;
        let dropped = self.pio.fdebug().read().bits() & RX_STALLED != 0;
        Captured { samples: self.stored as u32, whole: left > 0 && !dropped }
    }

    pub fn samples(&self) -> &[u16] {
        &self.buffer.0[..self.stored]
    }
}
