//! The controller behind its bus interface: registers, RAM and execution time.

use crate::{
    Defect, Family, Ns, Quirks, Unit,
    memory::Memory,
    quirks::{OutOfRange, StaleRead, TopBits},
    rules::{Action, Effect, Flag, Mutation},
};

const LINE: u8 = 40;
const LINE_2: u8 = 0x40;
const CELLS: u8 = 80;

pub(crate) struct Controller {
    family: Family,
    quirks: Quirks,
    defects: Vec<Defect>,
    /// The effects of each action, with this unit's mutations.
    rules: Vec<Vec<Effect>>,
    clock_ns: f64,
    pub ddram: Memory,
    pub cgram: Memory,
    flags: [bool; Flag::ALL.len()],
    ac: u8,
    data_register: u8,
    pub shifted_left: u8,
    last_action: Action,
    function_locked: bool,
    flag_falls_at: Ns,
    accepts_at: Ns,
    /// What a status read shows until the late update.
    old_ac: (u8, Ns),
}

fn mutated(action: Action, defects: &[Defect]) -> Vec<Effect> {
    let mut effects = action.effects().to_vec();
    for defect in defects {
        match *defect {
            Defect::Rule(Mutation::Drop(at, effect)) if at == action => {
                effects.retain(|kept| *kept != effect)
            }
            Defect::Rule(Mutation::Add(at, effect)) if at == action => effects.push(effect),
            _ => {}
        }
    }
    effects
}

impl Controller {
    /// Starts from the opposite of the reset state, so that every part of the reset matters.
    pub fn power_on(unit: &Unit, now: Ns) -> Self {
        let mut rng = unit.rng("power-on");
        let (mut ddram, mut cgram, mut khz) = (Vec::new(), Vec::new(), unit.oscillator_khz);
        for defect in &unit.defects {
            match *defect {
                Defect::Ddram(defect) => ddram.push(defect),
                Defect::Cgram(defect) => cgram.push(defect),
                Defect::OscillatorKhz(slow) => khz = slow,
                _ => {}
            }
        }
        let mut noise = |cells: u8| (0..cells).map(|_| rng.u8(..)).collect();
        let mut controller = Self {
            family: unit.family,
            quirks: unit.quirks,
            defects: unit.defects.clone(),
            rules: Action::ALL.map(|action| mutated(action, &unit.defects)).into(),
            clock_ns: 1e6 / khz,
            ddram: Memory::new(noise(CELLS), now, ddram),
            cgram: Memory::new(noise(64), now, cgram),
            flags: Flag::ALL.map(|flag| !matches!(flag, Flag::Increment | Flag::EightBit)),
            ac: 0x13,
            data_register: 0,
            shifted_left: 7,
            last_action: Action::PowerOn,
            function_locked: false,
            flag_falls_at: now,
            accepts_at: now,
            old_ac: (0, now),
        };
        controller.flags[Flag::TwoLines as usize] = unit.quirks.two_lines_at_reset;
        controller.perform(Action::PowerOn, 0, now);
        controller
    }

    #[inline]
    pub fn flag(&self, flag: Flag) -> bool {
        self.flags[flag as usize]
    }

    pub fn accepts(&self, now: Ns) -> bool {
        now >= self.accepts_at
    }

    pub fn status(&self, now: Ns) -> u8 {
        let stuck = self.defects.iter().find_map(|defect| match *defect {
            Defect::BusyFlagStuck { high } => Some(high),
            _ => None,
        });
        let ac = if now < self.old_ac.1 { self.old_ac.0 } else { self.ac };
        u8::from(stuck.unwrap_or(now < self.flag_falls_at)) << 7 | ac
    }

    pub fn data_register(&self) -> u8 {
        self.data_register
    }

    /// The DDRAM cell under the cursor.
    pub fn cursor_cell(&self) -> Option<u8> {
        self.cell(self.ac).filter(|_| !self.flag(Flag::InCgram))
    }

    /// Finishes a transfer. Returns false if the controller was busy and ignored it.
    pub fn transfer(&mut self, data: bool, read: bool, byte: u8, now: Ns) -> bool {
        let in_cgram = self.flag(Flag::InCgram);
        let action = match (data, read) {
            (false, true) => {
                self.apply_rules(Action::ReadStatus, byte, now);
                return true;
            }
            _ if !self.accepts(now) => return false,
            (false, false) => Action::of_instruction(byte),
            (true, false) => Some(if in_cgram { Action::WriteCgram } else { Action::WriteDdram }),
            (true, true) => Some(if in_cgram { Action::ReadCgram } else { Action::ReadDdram }),
        };
        if let Some(action) = action {
            self.perform(action, byte, now);
        }
        true
    }

    fn perform(&mut self, action: Action, byte: u8, now: Ns) {
        let (old_ac, old_flags) = (self.ac, self.flags);
        self.apply_rules(action, byte, now);
        self.apply_quirks(action, byte, old_flags, now);
        self.last_action = action;

        let Family { ac_lag_clocks: (data_lag, address_lag), .. } = self.family;
        let (clocks, lag) = match action {
            Action::PowerOn => (self.family.reset_clocks, 0.0),
            Action::Clear | Action::Home => (self.family.long_clocks, 0.0),
            Action::WriteDdram | Action::WriteCgram | Action::ReadDdram | Action::ReadCgram => {
                (self.family.data_clocks, data_lag)
            }
            Action::SetDdram | Action::SetCgram => (self.family.instruction_clocks, address_lag),
            _ => (self.family.instruction_clocks, 0.0),
        };
        let (mut work_ns, mut flagged_percent) = ((clocks * self.clock_ns) as Ns, 100);
        for defect in &self.defects {
            match *defect {
                Defect::SlowAction { action: slow, as_at_khz } if slow == action => {
                    work_ns = (clocks * 1e6 / as_at_khz) as Ns
                }
                Defect::BusyFlagEarly(percent) => flagged_percent = percent,
                Defect::NotBusyDuringReset if action == Action::PowerOn => flagged_percent = 0,
                _ => {}
            }
        }
        self.flag_falls_at = now + work_ns * flagged_percent / 100;
        self.accepts_at = now + work_ns + (self.family.recovery_clocks * self.clock_ns) as Ns;
        self.old_ac = (old_ac, now + work_ns + (lag * self.clock_ns) as Ns);
    }

    #[inline]
    fn apply_rules(&mut self, action: Action, byte: u8, now: Ns) {
        for index in 0..self.rules[action as usize].len() {
            self.apply(self.rules[action as usize][index], byte, now);
        }
    }

    fn apply_quirks(
        &mut self,
        action: Action,
        byte: u8,
        old_flags: [bool; Flag::ALL.len()],
        now: Ns,
    ) {
        let (width, lines) = (Flag::EightBit as usize, Flag::TwoLines as usize);
        match action {
            Action::FunctionSet => {
                if !old_flags[width]
                    && self.defects.iter().any(|d| matches!(d, Defect::NoWayBackToEightBits))
                {
                    self.flags[width] = false;
                }
                if self.function_locked && self.flags[width] == old_flags[width] {
                    self.flags[lines] = old_flags[lines];
                }
            }
            Action::Clear if self.quirks.clear_resets_entry_shift => {
                self.flags[Flag::EntryShift as usize] = false
            }
            Action::Home if self.quirks.home_prefetches => self.apply(Effect::Prefetch, byte, now),
            Action::CursorShift | Action::DisplayShift
                if self.quirks.shift_doubles_after_cgram_read
                    && self.last_action == Action::ReadCgram =>
            {
                self.apply_rules(action, byte, now);
            }
            Action::WriteDdram | Action::WriteCgram => match self.quirks.stale_read {
                StaleRead::LastWritten => self.data_register = byte,
                StaleRead::LastFetched => {}
                StaleRead::Valid => self.apply(Effect::Prefetch, byte, now),
            },
            _ => {}
        }
        self.function_locked |=
            self.quirks.locks_function && !matches!(action, Action::PowerOn | Action::FunctionSet);
    }

    fn apply(&mut self, effect: Effect, byte: u8, now: Ns) {
        let right = byte & 0x04 != 0;
        match effect {
            Effect::Load(flag) => self.flags[flag as usize] = byte & flag.instruction_bit() != 0,
            Effect::Set(flag, level) => self.flags[flag as usize] = level,
            Effect::FillDdram(code) => self.ddram.fill(code, now),
            Effect::WipeCgram => self.cgram.fill(0, now),
            Effect::ZeroAc => self.ac = 0,
            Effect::LoadAc if byte & 0x80 == 0 => self.ac = byte & 0x3F,
            Effect::LoadAc => self.ac = self.loaded_address(byte & 0x7F),
            Effect::StepAc => self.step_ac(self.flag(Flag::Increment)),
            Effect::MoveCursor => self.step_ac(right),
            Effect::BumpAc => self.step_ac(true),
            Effect::Prefetch => self.data_register = self.fetch(now),
            Effect::Store if self.flag(Flag::InCgram) => {
                self.cgram.write(self.ac & 0x3F, byte, now)
            }
            Effect::Store => {
                self.cell(self.ac).into_iter().for_each(|cell| self.ddram.write(cell, byte, now))
            }
            Effect::Unshift => self.shifted_left = 0,
            Effect::ShiftOnEntry if self.flag(Flag::EntryShift) => {
                self.shift(self.flag(Flag::Increment))
            }
            Effect::ShiftOnEntry => {}
            Effect::MoveDisplay => self.shift(!right),
            Effect::BumpShift => self.shift(true),
        }
    }

    fn shift(&mut self, left: bool) {
        self.shifted_left = (self.shifted_left + if left { 1 } else { CELLS - 1 }) % CELLS;
    }

    fn fetch(&self, now: Ns) -> u8 {
        if !self.flag(Flag::InCgram) {
            return self.cell(self.ac).map_or(0xFF, |cell| self.ddram.read(cell, now));
        }
        let row = self.cgram.read(self.ac & 0x3F, now);
        match self.quirks.cgram_top_bits {
            TopBits::Stored => row,
            TopBits::Zero => row & 0x1F,
            TopBits::One => row | 0xE0,
        }
    }

    fn cell(&self, address: u8) -> Option<u8> {
        if !self.flag(Flag::TwoLines) {
            return (address < CELLS).then_some(address);
        }
        let column = address % LINE_2;
        (column < LINE).then_some(address / LINE_2 * LINE + column)
    }

    fn loaded_address(&self, address: u8) -> u8 {
        if self.cell(address).is_some() {
            return address;
        }
        let (next_line, excess) = match self.flag(Flag::TwoLines) {
            true => (!address & LINE_2, address % LINE_2 - LINE),
            false => (0, address - CELLS),
        };
        match self.quirks.out_of_range {
            OutOfRange::RunsOn => next_line + excess,
            OutOfRange::SnapsToNextLine => next_line,
            OutOfRange::Kept => address,
        }
    }

    fn step_ac(&mut self, forward: bool) {
        let counted = self.ac.wrapping_add(if forward { 1 } else { 0xFF }) & 0x7F;
        let wraps = self.quirks.wraps_at_ends;
        let wrong_wrap = self.defects.iter().find_map(|defect| match *defect {
            Defect::LineWrapsTo(address) => Some(address),
            _ => None,
        });
        self.ac = match (self.flag(Flag::TwoLines), forward, self.ac) {
            _ if self.flag(Flag::InCgram) => counted & if wraps { 0x3F } else { 0x7F },
            (true, true, 0x27) => wrong_wrap.unwrap_or(LINE_2),
            (true, true, 0x67) | (false, true, 0x4F) if wraps => 0x00,
            (true, false, 0x40) if wraps => 0x27,
            (true, false, 0x00) if wraps => 0x67,
            (false, false, 0x00) if wraps => 0x4F,
            _ => counted,
        };
    }
}
