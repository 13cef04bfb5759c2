//! A model module in the fixture's socket, shared by the board, the analyzer and the observer.

use super::RigFault;
use lcdqual_model::{HostPins, Module, Ns, Unit, Violation};
use lcdqual_protocol::{Sensed, line};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The sense channels' full scales in the reference fixture.
const FULL_SCALE: f64 = 6.6;

/// Times and the levels from then on.
pub(crate) type Recording = Vec<(Ns, u16)>;

pub(crate) struct Socket {
    pub module: Module,
    pub now: Ns,
    pub rig_fault: Option<RigFault>,
    supply_v: f64,
    /// What a probe on the connector sees, and what the board's own pins see.
    pub at_connector: Option<Recording>,
    pub at_board: Option<Recording>,
}

impl Socket {
    /// The translators hide the module from the board on the lines that the board drives.
    pub fn board_levels(&self) -> u16 {
        let HostPins { driven, levels, .. } = self.module.host();
        self.module.levels(self.now) & !driven | levels & driven
    }

    pub fn record(&mut self) {
        if self.at_connector.is_none() && self.at_board.is_none() {
            return;
        }
        let (connector, board) = (self.module.levels(self.now), self.board_levels());
        for (recording, levels) in
            [(&mut self.at_connector, connector), (&mut self.at_board, board)]
        {
            recording.iter_mut().for_each(|recording| recording.push((self.now, levels)));
        }
    }

    #[inline]
    pub fn advance_to(&mut self, time: Ns) {
        while (self.at_connector.is_some() || self.at_board.is_some())
            && let change = self.module.next_change(self.now)
            && change <= time
        {
            self.now = change;
            self.record();
        }
        self.now = time;
    }

    #[inline]
    pub fn drive(&mut self, pins: HostPins) {
        if pins != self.module.host() {
            self.module.drive(pins, self.now);
            self.record();
        }
    }

    pub fn sensed(&self) -> Sensed {
        let counts = |value: f64| (value / FULL_SCALE * f64::from(u16::MAX)) as u16 & 0xFFF0;
        let volts = if self.module.host().powered { self.supply_v } else { 0.0 };
        Sensed { current: counts(self.module.current_ma()), voltage: counts(volts) }
    }
}

#[derive(Clone)]
pub struct VirtualModule(Arc<Mutex<Socket>>);

impl VirtualModule {
    pub fn new(unit: Unit, rig_fault: Option<RigFault>) -> Self {
        let share = if rig_fault == Some(RigFault::SupplyLow) { 0.7 } else { 1.0 };
        let supply_v = f64::from(unit.product.supply_mv) / 1e3 * share;
        let socket = Socket {
            module: Module::new(unit),
            now: 0,
            rig_fault,
            supply_v,
            at_connector: None,
            at_board: None,
        };
        Self(Arc::new(Mutex::new(socket)))
    }

    pub(crate) fn socket(&self) -> MutexGuard<'_, Socket> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn rig_fault(&self) -> Option<RigFault> {
        self.socket().rig_fault
    }

    pub(crate) fn swaps_analyzer_channels(&self) -> bool {
        self.rig_fault() == Some(RigFault::SwappedChannels)
    }

    /// What the rig has done wrong to the module since the last call.
    pub fn take_violations(&self) -> Vec<Violation> {
        self.socket().module.violations.0.drain(..).map(|(violation, _)| violation).collect()
    }

    pub fn is_off_and_released(&self) -> bool {
        let host = self.socket().module.host();
        !host.powered && host.driven & (line::PARALLEL | line::I2C) == 0 && host.straps.is_none()
    }
}
