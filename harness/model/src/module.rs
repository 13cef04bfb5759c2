//! The module at its connector.

use crate::{
    Cell, Defect, Ns, Unit, Violation, Violations,
    controller::Controller,
    glass,
    i2c::{I2cDefect, I2cPort},
    parallel::ParallelPort,
    wiring::LineDefect,
};
use lcdqual_protocol::line;

/// A shorter drop of the supply does not reset the chip (HD44780U, p. 53).
const SHORTEST_OFF: Ns = 1_000_000;
const CONTROL: u16 = line::RS | line::RW | line::E;

/// What the fixture does to the connector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HostPins {
    pub powered: bool,
    /// The lines it drives. SDA and SCL are only ever driven low.
    pub driven: u16,
    pub levels: u16,
    pub straps: Option<u8>,
}

struct Chip {
    controller: Controller,
    port: Port,
}

enum Port {
    Parallel(ParallelPort),
    I2c(I2cPort),
}

pub struct Module {
    unit: Unit,
    line_defects: Vec<LineDefect>,
    host: HostPins,
    host_changed_at: Ns,
    switched_off_at: Ns,
    chip: Option<Chip>,
    pub violations: Violations,
}

impl Module {
    pub fn new(unit: Unit) -> Self {
        let own =
            |defect: &Defect| if let Defect::Line(defect) = defect { Some(*defect) } else { None };
        Self {
            line_defects: unit.defects.iter().filter_map(own).collect(),
            unit,
            host: HostPins::default(),
            host_changed_at: 0,
            switched_off_at: 0,
            chip: None,
            violations: Violations::default(),
        }
    }

    pub fn host(&self) -> HostPins {
        self.host
    }

    /// `now` never goes back, here or in any other call.
    pub fn drive(&mut self, host: HostPins, now: Ns) {
        let before = std::mem::replace(&mut self.host, host);
        let since = std::mem::replace(&mut self.host_changed_at, now);
        if !host.powered {
            let driving = host.driven != 0 || host.straps.is_some();
            self.violations.note_if(driving, Violation::DrivenWhileUnpowered, now);
            if before.powered {
                self.switched_off_at = now;
            }
            return;
        }
        if !before.powered && (self.chip.is_none() || now - self.switched_off_at >= SHORTEST_OFF) {
            let port = match self.unit.product.i2c_base {
                Some(base) => Port::I2c(I2cPort::new(&self.unit, base)),
                None => Port::Parallel(ParallelPort::new(&self.unit, now)),
            };
            self.chip = Some(Chip { controller: Controller::power_on(&self.unit, now), port });
        }
        let levels = self.carry(self.host_levels(), now);
        let Some(Chip { controller, port }) = &mut self.chip else {
            return;
        };
        match port {
            Port::Parallel(port) => {
                let window = &port.output.0;
                let overlapped =
                    before.driven & line::DB != 0 && window.start.max(since) < window.end.min(now);
                self.violations.note_if(overlapped, Violation::Contention, now);
                port.input(levels, now, controller, &mut self.violations);
            }
            Port::I2c(port) => {
                let lines = (levels & line::SDA != 0, levels & line::SCL != 0);
                port.input(lines, host.straps, now, controller, &mut self.violations);
            }
        }
    }

    /// Every line but E is pulled up.
    fn host_levels(&self) -> u16 {
        let HostPins { driven, levels, .. } = self.host;
        levels & driven | !driven & (line::PARALLEL | line::I2C) & !line::E
    }

    fn carry(&self, levels: u16, now: Ns) -> u16 {
        self.line_defects.iter().fold(levels, |levels, defect| defect.carry(levels, now))
    }

    fn port(&self) -> Option<&Port> {
        self.chip.as_ref().filter(|_| self.host.powered).map(|chip| &chip.port)
    }

    /// The levels on the connector.
    pub fn levels(&self, now: Ns) -> u16 {
        let levels =
            self.line_defects.iter().fold(self.host_levels(), |levels, defect| defect.load(levels));
        match self.port() {
            None => 0,
            Some(Port::Parallel(port))
                if self.host.driven & line::DB == 0 && port.output.0.contains(&now) =>
            {
                levels & (CONTROL | line::I2C) | self.carry(port.output.1.into(), now) & line::DB
            }
            Some(Port::Parallel(_)) => levels,
            Some(Port::I2c(port)) => {
                let sda_low = port.pulls_sda.contains(&now) || port.has(I2cDefect::SdaHeldLow);
                let scl_low = port.has(I2cDefect::SclHeldLow);
                levels
                    & !(if sda_low { line::SDA } else { 0 } | if scl_low { line::SCL } else { 0 })
            }
        }
    }

    /// When the module will next change a level by itself; `Ns::MAX` for never.
    pub fn next_change(&self, after: Ns) -> Ns {
        let window = match self.port() {
            None => return Ns::MAX,
            Some(Port::Parallel(port)) => &port.output.0,
            Some(Port::I2c(port)) => &port.pulls_sda,
        };
        [window.start, window.end].into_iter().find(|&at| at > after).unwrap_or(Ns::MAX)
    }

    pub fn current_ma(&self) -> f64 {
        let drawn =
            self.unit.defects.iter().fold(self.unit.current_ma, |drawn, defect| match *defect {
                Defect::CurrentMa(excess) => excess,
                _ => drawn,
            });
        if self.host.powered { drawn } else { 0.0 }
    }

    pub fn glass(&mut self, now: Ns) -> Vec<Vec<Cell>> {
        if let Some(Chip { controller, port: Port::Parallel(port) }) = &mut self.chip {
            port.settle(now, controller, &mut self.violations);
        }
        let chip = self.chip.as_ref().filter(|_| self.host.powered);
        glass::view(&self.unit, chip.map(|chip| &chip.controller), now)
    }
}
