mod support;

use lcdqual_capture::{Analysis, CheckVerdict, Kind, Traffic as Found};
use lcdqual_protocol::line;
use support::{traffic::*, *};

fn decode(traffic: &Traffic) -> Analysis {
    traffic.parallel().analyze(&reference())
}

#[test]
fn a_capture_may_begin_at_any_strobe() {
    let mut traffic = Traffic::new(true);
    traffic.text("only data, and no init").instruction(0xC0).text("row 2");
    for skipped in 0..8 {
        let mut waveform = traffic.parallel();
        let falls = waveform
            .changes
            .windows(2)
            .filter(|pair| pair[0].levels & !pair[1].levels & line::E != 0);
        let cut = falls.map(|pair| pair[1].time).take(skipped).last();
        waveform.changes.retain(|change| Some(change.time) >= cut);
        let analysis = waveform.analyze(&reference());
        assert_eq!(transfers(&analysis), traffic.sent[skipped.div_ceil(2)..], "{skipped}");
        assert!(
            warns(&analysis, "nibble phase")
                && warns(&analysis, "inferred")
                && row(&analysis, 1) == "row 2"
        );
    }
}

#[test]
fn width_changes_and_resyncs_are_followed() {
    let mut traffic = Traffic::new(false);
    traffic.instruction(0x38).text("eight ").instruction(0x28).four_bit = true;
    traffic
        .text("four ")
        .strobe(Kind::Instruction, 0x10)
        .idle(9_000_000)
        .resync()
        .instruction(0x28)
        .instruction(0x8B)
        .text("again")
        .instruction(0x38)
        .four_bit = false;
    let analysis = decode(traffic.text("!"));
    assert_eq!(
        (row(&analysis, 0).as_str(), analysis.breaks_a_limit()),
        ("eight four again!", false)
    );
}

#[test]
fn a_stray_strobe_is_skipped_but_a_stretched_byte_is_not() {
    for stray in [Some(Kind::Instruction), Some(Kind::Data), None] {
        let mut traffic = Traffic::new(true);
        traffic.resync().instruction(0x28).text("before ");
        match stray {
            Some(kind) => traffic.strobe(kind, 0xF0).idle(500_000).text("&"),
            None => {
                traffic.strobe(Kind::Data, 0x20).idle(500_000).strobe(Kind::Data, 0x60).idle(60_000)
            }
        };
        let analysis = decode(traffic.text(" after"));
        assert_eq!(
            (row(&analysis, 0).as_str(), warns(&analysis, "stray")),
            ("before & after", stray.is_some())
        );
    }
}

#[test]
fn the_screen_follows_shifts_entry_modes_and_cgram() {
    let mut traffic = Traffic::new(false);
    traffic
        .instruction(0x38)
        .instruction(0x01)
        .instruction(0x48)
        .text("glyph")
        .instruction(0x80 | 0x26)
        .text("wrap");
    traffic
        .instruction(0x04)
        .instruction(0x83)
        .text("cba")
        .instruction(0x18)
        .instruction(0x07)
        .instruction(0x85)
        .text("!");
    let analysis = decode(&traffic);
    assert_eq!(
        [0, 1, 2, 3].map(|index| row(&analysis, index)),
        ["bc !", "", "                wr a", "                  ap"]
    );
    assert_eq!(analysis.counts.cgram_data, 5);
}

#[test]
fn busy_times_are_bracketed_by_the_polls() {
    for (busy_ns, verdict) in [
        (40_000, CheckVerdict::Pass),
        (52_500, CheckVerdict::Inconclusive),
        (70_000, CheckVerdict::Fail),
    ] {
        let mut traffic = Traffic::new(false);
        traffic.instruction(0x38).transfer(Kind::Data, b'x');
        let written = traffic.now;
        while traffic.now - written + 1392 < busy_ns {
            traffic.transfer(Kind::Status, 0x80);
        }
        let analysis = decode(traffic.transfer(Kind::Status, 0x01).text("y"));
        let busy = measured(&analysis, "busy after data");
        assert!(
            (busy.max - busy_ns as f64 / 1e3).abs() <= busy.uncertainty && busy.verdict == verdict,
            "{busy:?}"
        );
    }
}

#[test]
fn an_instruction_sent_too_soon_breaks_a_limit() {
    for (wait_ns, broken, warning) in
        [(100_000, true, "still busy"), (1_600_000, false, "slow but legal")]
    {
        let mut traffic = Traffic::new(false);
        let analysis = decode(
            traffic.instruction(0x38).transfer(Kind::Instruction, 0x01).idle(wait_ns).text("A"),
        );
        assert!(
            analysis.breaks_a_limit() == broken && warns(&analysis, warning),
            "{:?}",
            analysis.warnings
        );
    }
}

#[test]
fn control_bytes_steer_each_payload_byte() {
    let mut traffic = Traffic::new(false);
    traffic.message(&[0xD0, 0x00, 0x01], true).message(&[0x7A, 0x00], false);
    traffic
        .message(&[0x7C, 0x00, 0x38, 0x82], true)
        .message(&[0x7C, 0xC0, b'C', 0x80, 0xC0, 0x40, b'o', 0x80], true);
    let analysis = traffic.sampled(line::I2C, 4_000_000, 0).analyze(&reference());
    assert_eq!(
        (analysis.traffic, row(&analysis, 0), &analysis.screen[1][..2]),
        (Found::I2cDisplay { address: 0x3E }, "  C".into(), &[b'o', 0x80][..])
    );
    assert_eq!((analysis.counts.messages, analysis.counts.unanswered_messages), (4, 1));
}

#[test]
fn a_backpack_is_told_from_a_native_display_at_the_same_address() {
    for (address, backlight, bytes_per_message) in
        [(0x27, 0x08, 1), (0x3F, 0x00, 1), (0x3F, 0x08, 6), (0x3C, 0x00, 3)]
    {
        let pulse = |lines: u8| [lines | backlight, lines | backlight | 0x04, lines | backlight];
        let byte = |rs: u8, value: u8| [pulse(value & 0xF0 | rs), pulse(value << 4 | rs)].concat();
        let init = [0x30, 0x30, 0x30, 0x20].map(pulse).concat();
        let port = [
            init,
            byte(0, 0x28),
            byte(0, 0xC1),
            b"Hi!".iter().flat_map(|&code| byte(1, code)).collect(),
        ]
        .concat();
        let mut traffic = Traffic::new(false);
        port.chunks(bytes_per_message)
            .for_each(|bytes| _ = traffic.message(&[&[address << 1], bytes].concat(), true));
        for nibble in [0x40, 0x40] {
            traffic
                .message(&[address << 1, 0xF2, 0xF6], true)
                .message(&[address << 1 | 1, nibble | 0x06], true)
                .message(&[address << 1, 0xF2], true);
        }
        let analysis = traffic.sampled(line::I2C, 2_000_000, 0).analyze(&reference());
        assert_eq!(
            (analysis.traffic, row(&analysis, 1)),
            (Found::Backpack { address }, " Hi!".into())
        );
        assert_eq!(
            (transfers(&analysis).pop(), measured(&analysis, "fSCL").limit.max),
            (Some((Kind::Status, 0x44)), Some(100.0))
        );
    }
}
