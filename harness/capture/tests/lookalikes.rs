//! Signals that move in step with the display's bus, or are named like it, without being on it.

mod support;

use fastrand::Rng;
use lcdqual_capture::DecodedCapture;
use lcdqual_protocol::line::*;
use support::{
    design::dump,
    drivers::*,
    probes::{Probe, Probes},
    *,
};

const ROWS: [&str; 2] = ["Level sensor", "Tank 2: 71%"];

fn program(eight_bit: bool) -> Program {
    Program::init(eight_bit).send(&[0x80]).text(ROWS[0]).send(&[0xC0]).text(ROWS[1])
}

fn pins([e, rs, db]: [&str; 3]) -> [(&'static str, &str); 3] {
    [("pin_e", e), ("pin_rs", rs), ("pin_db", db)]
}

fn host([go, rs, byte]: [&str; 3]) -> [(&'static str, &str); 3] {
    [("host_go", go), ("host_rs", rs), ("host_byte", byte)]
}

#[track_caller]
fn assert_reads_right(found: &DecodedCapture, enable: &str) {
    let rows = [0, 1].map(|index| row(found, index));
    let is_right = rows == ROWS && !found.breaks_a_limit() && found.warnings.is_empty();
    assert!(is_right, "{}: {rows:?} {:?}", found.map, found.warnings);
    assert_eq!((&*found.map.0[0].1, found.map.0[1].0), (enable, "RS"), "{}", found.map);
}

/// An unnamed bus, and one more channel that is high from `before` each pulse of E to `after` it.
fn with_a_flag(before: u64, after: u64) -> Probes {
    let host = Host { eight_bit: true, ..Host::default() };
    let mut probes = Probes::on(&program(true).on_pins(host), host.lines());
    let stretch =
        |&(time, high): &(u64, bool)| (if high { time - before } else { time + after }, high);
    let levels = [(0, false)].into_iter().chain(probes.list[0].levels[1..].iter().map(stretch));
    probes.list.push(Probe { name: String::new(), line: 0, levels: levels.collect() });
    probes
}

#[test]
fn the_pins_are_found_among_the_signals_inside_a_design() {
    let namings = [
        (["lcd_e", "lcd_rs", "lcd_data"], None),
        (["JA1", "JA2", "JB"], None),
        (["e", "rs", "lcd_data"], Some(["lcd_enable", "is_text", "lcd_bus"])),
        (["LCD_EN", "LCD_RS", "LCD_DATA"], Some(["enable", "rs", "data"])),
        (["LCD_E", "LCD_RS", "SF_D"], Some(["enable", "is_text", "data"])),
        (["lcd_e_q", "lcd_rs_q", "lcd_db_q"], Some(["lcd_e_d", "lcd_rs_d", "lcd_db_d"])),
    ];
    for (at_pins, inside) in namings {
        for eight_bit in [false, true] {
            let names: Vec<_> =
                pins(at_pins).into_iter().chain(inside.into_iter().flat_map(host)).collect();
            let file = dump(&program(eight_bit), eight_bit, &names).vcd();
            let [e, rs, db] = at_pins;
            for map in [String::new(), format!("E=top.dut.{e},RS={rs},DB={db}")] {
                let found =
                    analyze_bytes(&file, &map).unwrap_or_else(|error| panic!("{names:?}: {error}"));
                assert_reads_right(&found, e);
                assert_eq!(found.map.to_string().contains("DB0"), eight_bit, "{}", found.map);
            }
        }
    }
}

#[test]
fn a_whole_byte_called_data_is_not_a_4_bit_bus() {
    for (at_pins, inside) in [
        (["strobe", "regsel", "dout"], ["enable", "is_text", "data"]),
        (["lcd_e", "lcd_rs", "port"], ["en", "is_text", "data"]),
        (["dut.en", "dut.rs", "dut.data"], ["tb.en", "tb.rs", "tb.data"]),
    ] {
        let file = dump(&program(false), false, &[pins(at_pins), host(inside)].concat()).vcd();
        assert_reads_right(&analyze_bytes(file, "").unwrap(), at_pins[0]);
    }
}

#[test]
fn a_fault_of_the_named_enable_is_not_hidden_by_a_clean_handshake() {
    let names = [pins(["lcd_e", "lcd_rs", "lcd_data"]), host(["enable", "rs", "data"])].concat();
    let mut probes = dump(&program(true), true, &names);
    let enable = probes.list.iter_mut().find(|probe| probe.name == "lcd_e").unwrap();
    enable.levels[1..].chunks_mut(2).for_each(|pulse| pulse[1].0 = pulse[0].0 + 20);
    let found = analyze_bytes(probes.vcd(), "").unwrap();
    assert_eq!(measured(&found, "PWEH").min, 20.0);
    assert!(found.breaks_a_limit());
}

#[test]
fn a_long_busy_flag_is_not_taken_for_an_unnamed_enable() {
    for seed in 0..8 {
        // It rises with RS, which as E would break tAS.
        let probes = with_a_flag(500, 40_000).shuffled(&mut Rng::with_seed(seed)).numbered("D");
        assert_reads_right(&analyze_bytes(probes.vcd(), "").unwrap(), probes.name_of(E));
    }
}

#[test]
fn two_enables_with_one_text_are_refused_only_if_their_verdicts_differ() {
    let cause = analyze_bytes(with_a_flag(500, 0).numbered("P").vcd(), "").unwrap_err().cause;
    let offers = |enable: &str, result: &str| {
        cause.lines().any(|line| line.contains(enable) && line.ends_with(result))
    };
    assert!(offers("'E=P0,", "breaks no limit") && offers("'E=P10,", "breaks tAS"), "{cause}");

    let found = analyze_bytes(with_a_flag(100, 100).numbered("P").vcd(), "").unwrap();
    assert_eq!((row(&found, 0), found.breaks_a_limit()), (ROWS[0].into(), false));
    assert!(found.notes.iter().any(|note| note.contains("Another channel")), "{:?}", found.notes);
}

#[test]
fn a_blinking_lamp_called_power_is_not_the_supply() {
    let mut probes = Probes::on(&program(false).on_pins(Host::default()), Host::default().lines());
    let blinks = (0..probes.end / 300_000).map(|half| (half * 300_000, half % 2 == 0));
    probes.list.push(Probe { name: "POWER".into(), line: 0, levels: blinks.collect() });
    assert_reads_right(&analyze_bytes(probes.vcd(), "").unwrap(), "E");
    assert!(warns(&analyze_bytes(probes.vcd(), "VDD=POWER").unwrap(), "power-on reset"));
}
