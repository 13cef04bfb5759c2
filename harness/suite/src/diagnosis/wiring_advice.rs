//! Wiring faults in words, with the pins to look at.

use super::cause::{ControlFault, LineFault};
use crate::{Subject, interfaces::Access};
use lcdqual_protocol::line;
use lcdqual_spec::and_list;

fn pins(subject: &Subject, lines: u16) -> String {
    let data = (0..8).map(|bit| (1 << bit, format!("DB{bit}")));
    let control = [(line::RS, "RS"), (line::RW, "R/W"), (line::E, "E")];
    let named = data.chain(control.map(|(line, name)| (line, name.to_owned())));
    let labels =
        named.filter(|(line, _)| lines & line != 0).map(|(_, name)| subject.spec.pin_label(&name));
    and_list(&labels.collect::<Vec<_>>())
}

pub fn no_answer(subject: &Subject) -> String {
    let [vdd, sda, scl, e, rw] =
        ["VDD", "SDA", "SCL", "E", "R/W"].map(|pin| subject.spec.pin_label(pin));
    match subject.access {
        Access::Parallel => format!(
            "No module answers: nothing drives the data bus. Reseat it, then look for an open or \
             shorted {e}, an open {vdd}, or {rw} tied low or bridged to E."
        ),
        Access::Backpack { readable: false } => format!(
            "The backpack answers, but the module behind it does not. Look for an open joint on {e}, or on the supply pins of the 16-pin header. If R/W is tied low, check the contrast, and name the backpack's board in the spec."
        ),
        Access::Backpack { .. } => format!(
            "No backpack answers on I2C. Check {vdd}, {sda} and {scl} for open joints and crossed wires."
        ),
        Access::I2c => format!(
            "No module answers on I2C. Reseat it, then check {vdd}, {sda} and {scl} for open \
             joints, and that CSB is jumpered to ground."
        ),
    }
}

pub fn data_line(subject: &Subject, fault: LineFault) -> String {
    let pins = |mask: u8| pins(subject, mask.into());
    match fault {
        LineFault::Stuck { high, low } => {
            // A line that follows its neighbour E is high whenever it is read.
            let or_e = if high == 1 {
                format!(", or a bridge to {}", subject.spec.pin_label("E"))
            } else {
                String::new()
            };
            let advice = [
                (high, format!("high. Look for an open joint or a short to VDD{or_e}.")),
                (low, "low. Look for a short to ground.".into()),
            ];
            let sentence = |(mask, advice): &(u8, String)| {
                let verb = if mask.count_ones() == 1 { "reads" } else { "read" };
                (*mask != 0).then(|| format!("{} always {verb} {advice}", pins(*mask)))
            };
            advice.iter().filter_map(sentence).collect::<Vec<_>>().join(" ")
        }
        LineFault::Bridged { pair, .. } => {
            format!("{} always read alike. Look for a solder bridge between them.", pins(pair))
        }
        LineFault::Swapped { pair } => {
            format!("{} are swapped. Check the cable first, then the module's tracks.", pins(pair))
        }
    }
}

pub fn control_line(subject: &Subject, fault: ControlFault) -> String {
    let [rs, rw, e, db0] = ["RS", "R/W", "E", "DB0"].map(|pin| subject.spec.pin_label(pin));
    match fault {
        ControlFault::OneRegister => format!(
            "Instructions and data reach the same register. Look for an open joint or a short on \
             {rs}, or a solder bridge from it to {rw}."
        ),
        ControlFault::NoStatus => format!(
            "The module answers data reads, but takes status reads for writes. Look for a solder \
             bridge between {rs} and {rw}."
        ),
        ControlFault::WritesIgnored => format!(
            "The module takes every write for a read. Look for an open joint or a short to VDD on \
             {rw}."
        ),
        ControlFault::Garbled => format!(
            "Even an address that was just set does not read back, and no data line explains it. \
             Look for a solder bridge between neighbours among {rs}, {rw}, {e} and {db0}. If there \
             is none, the controller is faulty."
        ),
    }
}

pub fn loose_joint(subject: &Subject, lines: u16, seen: &str) -> String {
    let pin = pins(subject, lines);
    format!(
        "The fault is intermittent ({seen}): {pin} works at times, and reads as open at others. \
         Look for a cracked joint there; flex the board during a run with --soak."
    )
}
