//! Carries out one operation at a time, and keeps the power and bus state between them.

use crate::{Board, BoardTimeout, Burst, Schedule, Ticks};
use lcdqual_protocol::{
    BATCH_LIMIT_MS, Bus, BusTiming, I2cTiming, Nanos, Op, Polled, Reading, Refusal, Register,
    Width, sequence,
};

/// The fixture's supply is up by then, so no line is driven into an unpowered module.
const SUPPLY_RISE: Ticks = Ticks::from_micros(5000);
const BATCH_LIMIT: Ticks = Ticks::from_micros(BATCH_LIMIT_MS * 1000);
/// Allowance for bus contention between reading the clock and starting a burst.
const START_JITTER: Ticks = Ticks(4);
const BUSY_FLAG: u8 = 0x80;

impl From<BoardTimeout> for Refusal {
    fn from(_: BoardTimeout) -> Self {
        Self::BoardTimeout
    }
}

pub(crate) struct Executor<B> {
    pub board: B,
    powered: Option<Bus>,
    width: Width,
    schedule: Option<Schedule>,
    i2c_timing: Option<I2cTiming>,
    last_transfer_end: Ticks,
}

impl<B: Board> Executor<B> {
    pub fn new(board: B) -> Self {
        let mut executor = Self {
            board,
            powered: None,
            width: Width::Eight,
            schedule: None,
            i2c_timing: None,
            last_transfer_end: Ticks(0),
        };
        executor.power_off();
        executor
    }

    pub fn power_off(&mut self) {
        self.board.connect_parallel(false);
        self.board.release_i2c();
        self.board.set_straps(None);
        self.board.set_supply(false);
        self.powered = None;
    }

    /// Runs a batch, and returns how long it took.
    // From RAM on a board, where a flash cache miss would put microseconds between operations.
    #[cfg_attr(
        target_os = "none",
        allow(unsafe_code),
        unsafe(link_section = ".data.run"),
        inline(never)
    )]
    pub fn run(
        &mut self,
        mut ops: &[u8],
        readings: &mut sequence::Writer,
    ) -> Result<Ticks, Refusal> {
        let started = self.board.now();
        let mut elapsed = Ticks(0);
        while !ops.is_empty() {
            let reading = sequence::visit_next(&mut ops, |op| self.execute(op))
                .map_err(|_| Refusal::Malformed)??;
            if let Some(reading) = &reading {
                readings.push(reading).map_err(|_| Refusal::ResponseTooLarge)?;
            }
            elapsed = self.board.now().since(started);
            if elapsed > BATCH_LIMIT {
                return Err(Refusal::BatchTooLong);
            }
            if matches!(reading, Some(Reading::StillBusy { .. })) {
                break;
            }
        }
        Ok(elapsed)
    }

    #[inline(always)]
    fn execute(&mut self, op: &Op) -> Result<Option<Reading>, Refusal> {
        match *op {
            Op::PowerOn { bus, straps } => self.power_on(bus, straps)?,
            Op::PowerOff => self.power_off(),
            Op::SetTiming(ref timing) => self.set_timing(timing)?,
            Op::SetWidth(width) => self.width = width,
            Op::SetI2cTiming(timing) => self.i2c_timing = Some(timing),
            Op::Write { register, byte } => {
                self.transfer(&burst(self.schedule()?, self.width, register, false, byte))?;
            }
            Op::Strobe { register, lines } => {
                self.transfer(&burst(self.schedule()?, Width::Eight, register, false, lines))?;
            }
            Op::Read { register } => {
                let burst = burst(self.schedule()?, self.width, register, true, 0);
                return Ok(Some(Reading::Byte(self.transfer(&burst)?)));
            }
            Op::AwaitReady { timeout_us, guard_us } => {
                let polled = self.poll(BUSY_FLAG, 0, timeout_us)?;
                if polled.not_after.is_none() {
                    return Ok(Some(Reading::StillBusy { status: polled.last_status }));
                }
                self.board.wait(Ticks::from_micros(guard_us.into()));
            }
            Op::Poll { mask, value, timeout_us } => {
                return Ok(Some(Reading::Polled(self.poll(mask, value, timeout_us)?)));
            }
            Op::Delay(span) => self.delay(span)?,
            Op::I2cWrite(ref message) => {
                self.require(Bus::I2c)?;
                let timing = self.i2c_timing.as_ref().ok_or(Refusal::BadTiming)?;
                return Ok(Some(Reading::I2c(self.board.i2c_write(timing, message))));
            }
            Op::Sense => return Ok(Some(Reading::Sensed(self.board.sense()?))),
            Op::ReadLines => return Ok(Some(Reading::Lines(self.board.lines()))),
            Op::StartCapture { divider } => self.board.start_capture(divider.max(1)),
            Op::StopCapture => return Ok(Some(Reading::Captured(self.board.stop_capture()))),
        }
        Ok(None)
    }

    fn power_on(&mut self, bus: Bus, straps: Option<u8>) -> Result<(), Refusal> {
        self.width = Width::Eight;
        self.set_timing(&BusTiming::RELAXED)?;
        self.board.set_supply(true);
        // Their buffer rises with the supply, in time for a chip that samples them at reset.
        self.board.set_straps(straps);
        self.board.wait(SUPPLY_RISE);
        self.board.connect_parallel(bus == Bus::Parallel);
        self.powered = Some(bus);
        Ok(())
    }

    fn set_timing(&mut self, timing: &BusTiming) -> Result<(), Refusal> {
        let schedule = Schedule::new(timing).ok_or(Refusal::BadTiming)?;
        self.board.load_schedule(&schedule);
        self.schedule = Some(schedule);
        Ok(())
    }

    fn delay(&mut self, span: Nanos) -> Result<(), Refusal> {
        let span = Ticks::at_least(span);
        if span > BATCH_LIMIT {
            return Err(Refusal::BatchTooLong);
        }
        self.board.wait(span);
        Ok(())
    }

    fn require(&self, bus: Bus) -> Result<(), Refusal> {
        if self.powered == Some(bus) { Ok(()) } else { Err(Refusal::NotPowered) }
    }

    fn schedule(&self) -> Result<&Schedule, Refusal> {
        self.require(Bus::Parallel)?;
        self.schedule.as_ref().ok_or(Refusal::BadTiming)
    }

    /// Offset of the last falling edge of E from the start of `burst`.
    fn last_fall(&self, burst: &Burst) -> Result<Ticks, Refusal> {
        let schedule = self.schedule()?;
        Ok(Ticks(schedule.length.0 * (burst.strobes as u32 - 1)) + schedule.enable_fall)
    }

    #[cfg_attr(
        target_os = "none",
        allow(unsafe_code),
        unsafe(link_section = ".data.transfer"),
        inline(never)
    )]
    fn transfer(&mut self, burst: &Burst) -> Result<u8, Refusal> {
        let sampled = self.board.play(burst)?;
        self.last_transfer_end = sampled.started + self.last_fall(burst)?;
        Ok(assemble(burst, sampled.data))
    }

    #[cfg_attr(
        target_os = "none",
        allow(unsafe_code),
        unsafe(link_section = ".data.poll"),
        inline(never)
    )]
    fn poll(&mut self, mask: u8, value: u8, timeout_us: u16) -> Result<Polled, Refusal> {
        let burst = burst(self.schedule()?, self.width, Register::Instruction, true, 0);
        // The status may be latched as early as E rises, or change until E falls.
        let earliest = self.schedule()?.enable_rise.since(START_JITTER);
        let latest = self.last_fall(&burst)? + START_JITTER;
        let timeout = Ticks::from_micros(timeout_us.into());
        let (mut first_read, mut not_before) = (None, Ticks(0));
        loop {
            let sampled = self.board.play(&burst)?;
            let status = assemble(&burst, sampled.data);
            let elapsed = sampled.started.since(self.last_transfer_end);
            let first_read = *first_read.get_or_insert(elapsed + latest);
            let met = status & mask == value;
            if !met {
                not_before = elapsed + earliest;
            }
            if met || elapsed > timeout {
                return Ok(Polled {
                    first_read: first_read.nanos(),
                    last_status: status,
                    not_before: not_before.nanos(),
                    not_after: met.then_some((elapsed + latest).nanos()),
                });
            }
        }
    }
}

#[inline(always)]
fn burst(schedule: &Schedule, width: Width, register: Register, reads: bool, byte: u8) -> Burst {
    match width {
        Width::Eight => schedule.burst(register, reads, &[byte]),
        // DB0 to DB3 are high, as their pull-ups leave them in real 4-bit wiring.
        Width::Four => schedule.burst(register, reads, &[byte | 0x0F, byte << 4 | 0x0F]),
    }
}

#[inline(always)]
fn assemble(burst: &Burst, data: [u8; 2]) -> u8 {
    if burst.strobes == 1 { data[0] } else { data[0] & 0xF0 | data[1] >> 4 }
}
