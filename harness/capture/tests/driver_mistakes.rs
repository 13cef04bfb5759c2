//! Each mistake gets its own warning, and correct traffic gets none.

mod support;

use lcdqual_capture::{DecodedCapture, DisplayProfile, Loss, ReadOptions, Rom};
use lcdqual_protocol::line::*;
use lcdqual_spec::ModuleSpec;
use support::{drivers::*, probes::Probes, traffic::Traffic, *};

const EIGHT: Host = Host { eight_bit: true, polls: false, data_follows_e: false };

fn decode_as(traffic: &Traffic, lines: u16, profile: &DisplayProfile) -> DecodedCapture {
    analyze_with(Probes::on(traffic, lines).vcd(), &ReadOptions::default(), profile).unwrap()
}

fn decode(traffic: &Traffic, lines: u16) -> DecodedCapture {
    decode_as(traffic, lines, &profile())
}

fn on_four_lines(program: &Program) -> DecodedCapture {
    decode(&program.on_pins(Host::default()), Host::default().lines())
}

fn module(name: &str) -> DisplayProfile {
    let spec = ModuleSpec::load(name).unwrap();
    DisplayProfile::of(&spec, spec.supply(None).unwrap()).unwrap()
}

#[track_caller]
fn assert_only_warning(found: &DecodedCapture, text: &str) {
    let is_it = |warning: &String| warning.starts_with("At ") && warning.contains(text);
    assert!(matches!(&found.warnings[..], [only] if is_it(only)), "{text}: {:#?}", found.warnings);
}

fn idle() -> Program {
    Program::default().wait(50_000)
}

#[test]
fn correct_traffic_from_common_drivers_gets_no_warning() {
    let as_bytes = |bytes: &[u8]| bytes.iter().fold(idle(), |p, &byte| p.send(&[byte]).wait(4500));
    let slowly = |bytes: &[u8]| bytes.iter().fold(idle(), |p, &byte| p.lone(byte, 4500));
    let inits = [
        Program::init(false),
        Program::init(false).text("Once").then(Program::init(false).0),
        slowly(&[0x30, 0x30, 0x30, 0x20]).send(&[0x28, 0x08, 0x01, 0x06, 0x0F]),
        slowly(&[0, 0x30, 0, 0x30, 0, 0x30, 0, 0x20]).send(&[0x28, 0x0C, 0x01, 0x06]),
    ];
    let bodies: [fn(Program) -> Program; 7] = [
        |p| p.text("Hello").send(&[0xC0]).text("world").send(&[0x08]),
        |p| p.glyph(0).glyph(1).send(&[0x80]).text(b"I \x00 it \x01"),
        |p| {
            p.send(&[0x40])
                .text([0xFF, 0xE0, 0xF1, 0x3F, 0xFF, 0xEE, 0xE4, 0xE0])
                .send(&[0x02])
                .text("x")
        },
        |p| p.text("A line that is longer than the glass").send(&[0x18, 0x18, 0x18]),
        |p| p.text(format!("{:20}{:20}{:20}{:20}", "one", "three", "two", "four")),
        |p| p.text(format!("{:40}second line", "first line")),
        |p| {
            p.text(b"21\xDFC 5\xE4s 4k\xF4 \x7E \xFF\xFF")
                .send(&[0xC0])
                .text(b"\xBA\xDD\xC6\xC1\xCA f\xF5r")
        },
    ];
    for (number, body) in bodies.into_iter().enumerate() {
        let mut captures = Vec::new();
        for init in inits.clone().map(body) {
            captures.push(on_four_lines(&init));
            captures.extend(
                [USUAL, ADAFRUIT].map(|board| decode(&init.on_backpack(&board, 0x27), I2C)),
            );
        }
        for host in [EIGHT, Host { polls: true, ..EIGHT }, Host { polls: true, ..Host::default() }]
        {
            captures.push(decode(&body(Program::init(host.eight_bit)).on_pins(host), host.lines()));
        }
        let short_init = body(as_bytes(&[0x38, 0x38]).send(&[0x0C, 0x01, 0x06]));
        captures.push(decode(&short_init.on_pins(EIGHT), EIGHT.lines()));
        captures.push(decode(&short_init.with_control_bytes(0x3C), I2C));
        captures.push(decode(
            &body(idle().send(&[0x28, 0x28, 0x0C, 0x01])).with_control_bytes(0x3E),
            I2C,
        ));
        for (way, found) in captures.iter().enumerate() {
            assert!(found.warnings.is_empty(), "text {number}, way {way}: {:#?}", found.warnings);
            assert!(found.glass.iter().flatten().all(|cell| cell.loss.is_none()));
        }
    }
}

#[test]
fn the_init_and_its_waits_are_checked() {
    let rest = |start: Program| start.send(&[0x28, 0x0C, 0x01, 0x06]).text("Hello");
    let threes =
        |first, second| idle().lone(0x30, first).lone(0x30, second).lone(0x30, 100).lone(0x20, 100);
    let mistakes = [
        (rest(threes(1000, 150)), "3H nibbles that open the init are 1004 us and 154 us apart"),
        (rest(threes(4500, 60)), "are 4504 us and 64 us apart"),
        (rest(idle().lone(0x20, 5000)), "lacks the three 3H nibbles"),
        (rest(idle().lone(0x30, 5000).lone(0x20, 100)), "has only 1 of the three"),
        (threes(4500, 150).send(&[0x0C, 0x01]).text("Hello"), "no whole function set"),
        (threes(4500, 150).send(&[0x28, 0x01, 0x06]).text("Hello"), "never switched on"),
        (threes(4500, 150).send(&[0x28, 0x08, 0x01]).text("Hello"), "never switched on"),
        (threes(4500, 150).send(&[0x20, 0x0C, 0x01, 0xC0]).text("Hello"), "chose one line"),
    ];
    for (program, warning) in mistakes {
        assert_only_warning(&on_four_lines(&program), warning);
    }
    assert!(warns(&on_four_lines(&rest(idle().send(&[0x02]))), "lacks the three 3H nibbles"));
    let hasty = idle().send(&[0x30, 0x30, 0x30, 0x38, 0x0C, 0x01]).text("Hello");
    assert_only_warning(
        &decode(&hasty.on_pins(EIGHT), EIGHT.lines()),
        "Wait 4.1 ms after the first",
    );
}

#[test]
fn the_first_strobe_is_timed_from_the_supply() {
    let low_supply = DisplayProfile::generic(Some(3.3)).unwrap();
    for (lead_ms, profile, due) in
        [(1, &profile(), Some(15)), (20, &profile(), None), (20, &low_supply, Some(40))]
    {
        let program = Program::init(false).text("Hello");
        for (mut traffic, lines) in [
            (program.on_pins(Host::default()), Host::default().lines()),
            (program.on_backpack(&USUAL, 0x27), I2C),
        ] {
            let end = std::mem::replace(&mut traffic.now, (50 - lead_ms) * 1_000_000);
            traffic.drive(VDD, VDD, 0).now = end;
            let found = decode_as(&traffic, lines | VDD, profile);
            match due {
                Some(due) => assert_only_warning(&found, &format!("power-on reset. Wait {due} ms")),
                None => assert_eq!(found.warnings, [""; 0]),
            }
        }
    }
}

#[test]
fn every_write_inside_clear_is_counted_and_marked() {
    // A write takes 107 us, and Clear takes from 1173 to 2160 us.
    let program =
        Program::init(false).then([Step::Instruction(0x01)]).wait(40).text("Twenty letters here.");
    let found = on_four_lines(&program.send(&[0xC0]).text("safe"));
    assert_only_warning(&found, "11 writes are lost");
    let marks: Vec<_> = found.glass.concat().iter().map(|cell| cell.loss).collect();
    assert_eq!(
        marks[..24],
        [&[Some(Loss::Certain); 11][..], &[Some(Loss::Possible); 9], &[None; 4]].concat()
    );

    let hurried = Program::init(true)
        .then(b"abcdef".iter().flat_map(|&code| [Step::Data(code), Step::WaitUs(17)]));
    let found = decode(&hurried.on_pins(EIGHT), EIGHT.lines());
    assert_only_warning(&found, "3 writes are lost");
}

#[test]
fn text_that_nobody_sees_is_reported() {
    let init = || Program::init(false);
    assert_only_warning(
        &on_four_lines(&init().glyph(0).text("Hello")),
        "\"Hello\" went into CGRAM",
    );
    let long = init().text("This runs on for 25 cells");
    assert_only_warning(&on_four_lines(&long), "past the end of row 1 and goes on in row 3");
    let small = module("amc0802b");
    let on_small = |program: Program| {
        decode_as(&program.on_pins(Host::default()), Host::default().lines(), &small)
    };
    assert_only_warning(
        &on_small(init().text("Nine cell").wait(1)),
        "0x08, which is beyond the glass",
    );
    assert_only_warning(
        &on_small(init().send(&[0xD0]).text("lost")),
        "0x50, which is beyond the glass",
    );
    assert_eq!(on_small(init().text("Padded      ")).warnings, [""; 0]);
}

#[test]
fn codes_of_the_other_rom_are_shown_as_this_one_draws_them() {
    let texts: [(&[u8], &str, &str); 4] = [
        (b"K\xE4se", "Kμse", "E4H is μ in A00 and ä in A02"),
        (b"20\xB0C", "20ｰC", "B0H is ｰ in A00 and ° in A02"),
        ("für".as_bytes(), "fﾃｼr", "C3H"),
        (b"C:\\dos", "C:¥dos", "5CH"),
    ];
    for (codes, shown, warning) in texts {
        let found = on_four_lines(&Program::init(false).text(codes));
        assert_only_warning(&found, warning);
        assert_eq!(row(&found, 0), shown);
    }
    let mut european = profile();
    european.rom = Rom::A02;
    let found =
        decode_as(&Program::init(true).text(b"K\xE4se").on_pins(EIGHT), EIGHT.lines(), &european);
    assert_eq!((&*row(&found, 0), &found.warnings[..]), ("Käse", &[][..]));
}

#[test]
fn reads_that_no_controller_would_give_are_reported() {
    for (status, warning) in [(0xFF, "all ones"), (0x80, "busy flag stays set")] {
        let mut traffic = Program::init(true).text("Hi").on_pins(EIGHT);
        (0..100).for_each(|_| {
            _ = traffic.transfer(lcdqual_capture::Kind::Status, status).idle(100_000)
        });
        assert_only_warning(&decode(&traffic, PARALLEL), warning);
    }
}

#[test]
fn an_address_that_never_answers_is_reported_but_a_scan_is_not() {
    let scan = |traffic: &mut Traffic| {
        (0x08..0x78).for_each(|address| _ = traffic.message(&[address << 1], address == 0x3F))
    };
    let mut traffic = Traffic::new(false);
    scan(&mut traffic);
    assert_eq!(decode(&traffic, I2C).warnings, [""; 0]);
    (0..9).for_each(|_| _ = traffic.message(&[0x27 << 1], false));
    assert_only_warning(
        &decode(&traffic, I2C),
        "nothing answered at 0x27, which was tried 10 times. These addresses did answer: 0x3F",
    );
    assert_only_warning(
        &decode(Traffic::new(false).message(&[0x4E << 1], false), I2C),
        "8-bit form of 0x27",
    );

    let mut traffic = Program::init(false).text("Hi").on_backpack(&USUAL, 0x27);
    scan(&mut traffic);
    assert_eq!(decode(&traffic, I2C).warnings, [""; 0]);
    (0..5).for_each(|_| _ = traffic.message(&[0x27 << 1], false));
    assert_only_warning(&decode(&traffic, I2C), "stops answering");
}

#[test]
fn a_hung_bus_is_told_from_one_that_is_switched_off() {
    let ending = |low: u16| {
        let mut traffic = Program::init(false).text("Hi").on_backpack(&USUAL, 0x27);
        decode(traffic.idle(5_000_000).drive(low, 0, 20_000_000), I2C)
    };
    assert_only_warning(&ending(SDA), "hung: SDA is stuck low until the capture ends");
    assert_only_warning(&ending(SCL), "hung: SCL is stuck low");
    assert_eq!(ending(I2C).warnings, [""; 0]);

    let mut traffic = Traffic::new(false);
    traffic.now = 0;
    let cause = analyze_bytes(Probes::on(traffic.drive(SDA, 0, 9_000_000), I2C).vcd(), "")
        .unwrap_err()
        .cause;
    assert!(cause.contains("SDA is stuck low"), "{cause}");
}

#[test]
fn an_st7032_needs_its_lcd_voltage_switched_on() {
    let decode_init = |init: &[u8], profile: &DisplayProfile| {
        decode_as(
            &idle()
                .send(init)
                .send(&[0x0C, 0x01])
                .wait(1000)
                .text("Hello")
                .with_control_bytes(0x3E),
            I2C,
            profile,
        )
    };
    assert_only_warning(
        &decode_init(&[0x38], &profile()),
        "booster and voltage follower were never switched on",
    );
    assert_only_warning(
        &decode_init(&[0x39, 0x14, 0x70, 0x56, 0x38], &profile()),
        "voltage follower was never",
    );
    let for_5_volts = [0x39, 0x14, 0x79, 0x50, 0x6C, 0x38];
    assert_only_warning(
        &decode_init(&for_5_volts, &DisplayProfile::generic(Some(3.3)).unwrap()),
        "booster, which it needs",
    );
    assert_eq!(decode_init(&for_5_volts, &profile()).warnings, [""; 0]);
    assert_eq!(decode_init(&[0x38], &module("amc1602ar-i2c")).warnings, [""; 0]);
}

#[test]
fn a_data_line_that_never_moves_is_named() {
    let traffic = Program::init(false).text("Hello, world").on_pins(Host::default());
    for (number, is_high) in (4..8).flat_map(|number| [(number, false), (number, true)]) {
        let mut probes = Probes::on(&traffic, Host::default().lines());
        let probe = probes.list.iter_mut().find(|probe| probe.line == 1 << number).unwrap();
        probe.levels = vec![(0, is_high)];
        let found = analyze_bytes(probes.vcd(), "").unwrap();
        let text = format!("DB{number} stays {}", if is_high { "high" } else { "low" });
        assert!(warns(&found, &text), "{text}: {:#?}", found.warnings);
    }
}

#[test]
fn lines_that_right_traffic_leaves_still_are_not_called_stuck() {
    let digits = Program::default().send(&[0x80]).text("123").send(&[0x80]).text("130");
    assert!(!warns(&on_four_lines(&digits), "stays"));
    let eight = Program::init(true).text("123").on_pins(EIGHT);
    for lines in [EIGHT.lines(), EIGHT.lines() & !DB_LOW] {
        let found = decode(&eight, lines);
        assert!(!warns(&found, "stays") && !warns(&found, "switched on"), "{:#?}", found.warnings);
    }
}
