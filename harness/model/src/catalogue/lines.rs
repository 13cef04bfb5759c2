//! Faults of the connector, its tracks and the I2C interface.

use super::{Catalogue, Fits};
use crate::{Defect, i2c::I2cDefect, wiring::LineDefect};
use lcdqual_protocol::line;

pub(super) fn parallel(all: &mut Catalogue) {
    let mut add = |cause, signals: &[&str], name: &str, what: &str, defect: LineDefect| {
        let name = format!("{}-{name}", signals.join("-").replace('/', "").to_lowercase());
        let description = format!("{} {what}", signals.join(" and "));
        let fault =
            all.add((Fits::Parallel, cause), name, description, move |_, _| [Defect::Line(defect)]);
        fault.keyword = match defect {
            _ if cause != "data-line" => "",
            LineDefect::Stuck { high: false, .. } => "reads low",
            LineDefect::Bridged(_) => "bridge",
            LineDefect::Swapped(_) => "swapped",
            _ => "reads high",
        };
        fault.signals = signals.iter().map(|&signal| signal.to_owned()).collect();
    };
    let names = ["DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7"];
    for bit in 0..8 {
        let (line, signal) = (1 << bit, &names[bit..=bit]);
        add(
            "data-line",
            signal,
            "stuck-high",
            "is shorted to VDD",
            LineDefect::Stuck { line, high: true },
        );
        add(
            "data-line",
            signal,
            "stuck-low",
            "is shorted to ground",
            LineDefect::Stuck { line, high: false },
        );
        add("data-line", signal, "open", "has an open joint", LineDefect::Open(line));
    }
    for (bit, pair) in names.windows(2).enumerate() {
        add("data-line", pair, "bridged", "are bridged", LineDefect::Bridged(3 << bit));
        add("data-line", pair, "swapped", "are swapped", LineDefect::Swapped(3 << bit));
    }
    add("control-line", &["RS"], "open", "has an open joint", LineDefect::Open(line::RS));
    add(
        "control-line",
        &["RS"],
        "stuck-low",
        "is shorted to ground",
        LineDefect::Stuck { line: line::RS, high: false },
    );
    add("control-line", &["R/W"], "open", "has an open joint", LineDefect::Open(line::RW));
    add(
        "no-answer",
        &["R/W"],
        "tied-low",
        "is tied to ground",
        LineDefect::Stuck { line: line::RW, high: false },
    );
    add("no-answer", &["E"], "open", "has an open joint", LineDefect::Open(line::E));

    let description = "A data line's joint opens for a moment, again and again";
    all.add((Fits::Parallel, "intermittent"), "intermittent-joint", description, |rng, _| {
        let every = rng.u64(20_000_000..60_000_000);
        let (line, open_for, phase) =
            (1 << rng.u8(..8), rng.u64(500_000..2_000_000), rng.u64(..every));
        [Defect::Line(LineDefect::Intermittent { line, every, open_for, phase })]
    });
}

pub(super) fn i2c(all: &mut Catalogue) {
    let fixed = [
        (
            "strap",
            "strap-sa0-wrong",
            "The SA0 jumper is fitted the other way",
            I2cDefect::WrongJumpers(1),
        ),
        (
            "strap",
            "strap-sa1-wrong",
            "The SA1 jumper is fitted the other way",
            I2cDefect::WrongJumpers(2),
        ),
        (
            "strap",
            "strap-both-wrong",
            "Both address jumpers are fitted the other way",
            I2cDefect::WrongJumpers(3),
        ),
        ("i2c-line", "sda-held-low", "SDA is held low", I2cDefect::SdaHeldLow),
        ("i2c-line", "scl-held-low", "SCL is held low", I2cDefect::SclHeldLow),
        (
            "control-byte",
            "i2c-co-ignored",
            "Every control byte is taken as the last",
            I2cDefect::IgnoresCo,
        ),
        (
            "control-byte",
            "i2c-a0-ignored",
            "Every payload byte is taken as an instruction",
            I2cDefect::IgnoresA0,
        ),
    ];
    for (cause, name, description, defect) in fixed {
        all.add((Fits::I2c, cause), name, description, move |_, _| [Defect::I2c(defect)]);
    }
    let mut add = |cause, name, description, place: fn(&mut fastrand::Rng) -> I2cDefect| {
        all.add((Fits::I2c, cause), name, description, move |rng, _| [Defect::I2c(place(rng))]);
    };
    add("strap", "strap-open", "A strap does not reach the chip", |rng| {
        I2cDefect::OpenStrap(rng.u8(1..=2))
    });
    add("strap", "i2c-two-addresses", "Two addresses answer", |rng| {
        I2cDefect::IgnoresStrap(rng.u8(1..=2))
    });
    add("i2c-nack", "i2c-nack-mid-message", "A byte in mid-message is not acknowledged", |rng| {
        I2cDefect::NacksByte(rng.u8(2..=16))
    });
    add("i2c-speed", "i2c-fails-at-400khz", "The interface works at 100 kHz only", |rng| {
        I2cDefect::ShortestPeriod(rng.u64(3000..9000))
    });
    add(
        "i2c-speed",
        "i2c-needs-long-setup",
        "SDA must lead SCL by more than fast mode gives",
        |rng| I2cDefect::DataSetup(rng.u64(250..340)),
    );
    add("i2c-speed", "i2c-slow-ack", "The acknowledge comes late for fast mode", |rng| {
        I2cDefect::AckDelay(rng.u64(950..1150))
    });
}
