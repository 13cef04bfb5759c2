//! A clocked design that drives a display, dumped with the signals inside it.

use super::{
    drivers::{Program, Step},
    probes::{Probe, Probes},
};
use std::collections::BTreeMap;

const PERIOD_NS: u64 = 20_000;

#[derive(Default)]
struct Dump {
    now: u64,
    signals: BTreeMap<String, Vec<(u64, bool)>>,
}

impl Dump {
    fn set(&mut self, name: &str, width: usize, value: u64) {
        for bit in 0..width {
            let name = if width == 1 { name.into() } else { format!("{name}[{bit}]") };
            let (levels, high) =
                (self.signals.entry(name).or_insert(vec![(0, false)]), value >> bit & 1 != 0);
            if levels.last().unwrap().1 != high {
                levels.push((self.now, high));
            }
        }
    }

    fn wait(&mut self, clocks: u64, changes: &[(&str, usize, u64)]) {
        changes.iter().for_each(|&(name, width, value)| self.set(name, width, value));
        for count in 0..clocks {
            self.set("counter", 5, count);
            for level in [1, 0] {
                self.set("clk", 1, level);
                self.now += PERIOD_NS / 2;
            }
        }
    }
}

/// The pins are `pin_e`, `pin_rs` and `pin_db`. The design is handed each byte on `host_go`,
/// `host_rs` and `host_byte`. `names` renames those, and leaves out any that it does not list.
pub fn dump(program: &Program, eight_bit: bool, names: &[(&str, &str)]) -> Probes {
    let (mut dump, width) =
        (Dump { now: PERIOD_NS, ..Dump::default() }, if eight_bit { 8 } else { 4 });
    for &step in &program.0 {
        let (rs, byte, halves) = match step {
            Step::Lone(byte) => (0, u64::from(byte), 1),
            Step::Instruction(byte) => (0, byte.into(), 2),
            Step::Data(byte) => (1, byte.into(), 2),
            Step::WaitUs(us) => {
                dump.wait(us.min(20_000) * 1000 / PERIOD_NS + 1, &[("state", 3, 4)]);
                dump.wait(1, &[("busy", 1, 0), ("done", 1, 1)]);
                dump.wait(1, &[("state", 3, 0), ("done", 1, 0)]);
                continue;
            }
            Step::Enable(_) => continue,
        };
        dump.wait(1, &[("host_go", 1, 1), ("host_rs", 1, rs), ("host_byte", 8, byte)]);
        dump.wait(1, &[("host_go", 1, 0), ("busy", 1, 1)]);
        let parts = if eight_bit { vec![byte] } else { [byte >> 4, byte & 15][..halves].to_vec() };
        for part in parts {
            dump.wait(1, &[("state", 3, 1), ("pin_rs", 1, rs), ("pin_db", width, part)]);
            dump.wait(1, &[("state", 3, 2), ("pin_e", 1, 1)]);
            dump.wait(1, &[("state", 3, 3), ("pin_e", 1, 0)]);
        }
    }
    let probe = |(name, levels): (String, _)| {
        let (base, bit) = name.split_at(name.find('[').unwrap_or(name.len()));
        let base = match names.iter().find(|pair| pair.0 == base) {
            Some((_, new)) => new,
            None if base.starts_with("host_") => return None,
            None => base,
        };
        Some(Probe { name: format!("{base}{bit}"), line: 0, levels })
    };
    Probes { list: dump.signals.into_iter().filter_map(probe).collect(), end: dump.now }
}
