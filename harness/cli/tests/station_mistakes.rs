//! What the station does about a kill, a mistyped serial, a full sample and missing options.
#![cfg(unix)]

mod support;

use serde_json::json;
use support::{station::*, terminal::Terminal, *};

#[test]
fn a_failure_that_was_seen_survives_a_kill() {
    let at_the_criteria: fn(&mut Terminal) = |terminal| drop(terminal.expect(CRITERIA));
    let at_a_picture_s_remark: fn(&mut Terminal) = |terminal| {
        terminal.answer(PICTURE, "n");
        terminal.expect("What differs?");
    };
    let at_a_criterion_s_remark: fn(&mut Terminal) = |terminal| {
        terminal.answer(CRITERIA, "n\r");
        terminal.answer("Which are not met?", "7\r");
        terminal.expect("what did you find?");
    };
    let taken_back: fn(&mut Terminal) = |terminal| {
        terminal.answer(PICTURE, "n");
        terminal.answer("What differs?", "\u{1b}");
        terminal.expect(PICTURE);
    };
    let empty_socket: fn(&mut Terminal) = |terminal| drop(terminal.expect("seated it again"));
    let cases = [
        (" --model-observer --fault ddram-stuck-bit", at_the_criteria, [1, 0, 0]),
        (" --pace 0", at_a_picture_s_remark, [1, 0, 0]),
        (" --model-observer", at_a_criterion_s_remark, [0, 0, 1]),
        (" --pace 0", taken_back, [0, 0, 0]),
        (" --model-observer --fault e-open", empty_socket, [0, 0, 0]),
    ];
    for (options, work, defective) in cases {
        let desk = Desk::new();
        let mut terminal = station(&desk, 1, &format!("amc2004a --rig sim{options}"));
        seat(&mut terminal, "S1");
        work(&mut terminal);
        terminal.child.kill().unwrap();
        assert_eq!((terminal.exit_code(), desk.records().len()), (None, 0));
        let lot = lot(&desk);
        assert_eq!(
            [0, 1, 2].map(|class| lot["classes"][class]["defective"].clone()),
            defective,
            "{options}"
        );
        // A passing retest does not undo it.
        let retest = desk.script(&format!("station {QUICK} --lot L"), "S1\n\na\n");
        assert_eq!(retest.code, defective.iter().sum::<i32>(), "{options}");
    }
}

#[test]
fn a_serial_that_looks_like_another_is_queried() {
    let desk = Desk::new();
    let mut terminal = station(&desk, 3, QUICK);
    good_unit(&mut terminal, "SNOO1");
    for (typed, key, is_retest) in
        [("SN-001", "c", true), ("sn 001", "s", true), ("SN1", "d", false)]
    {
        terminal.answer(SERIAL, &format!("{typed}\r"));
        assert!(terminal.answer("Press s, c or d", key).contains(&format!("{typed} looks like")));
        assert_eq!(terminal.answer(SEAT, " ").contains("RETEST"), is_retest);
        meet_criteria(&mut terminal);
    }
    good_unit(&mut terminal, "SN-002");
    terminal.answer(SERIAL, "q\r");
    assert_eq!(terminal.exit_code(), Some(0));
    let units = lot(&desk)["units"].clone();
    assert_eq!([0, 1, 2].map(|unit| units[unit]["serial"].clone()), ["SN-001", "SN1", "SN-002"]);
}

/// A lot of 9 has samples of 9 for function, 8 for dimensions and 5 for minor defects.
#[test]
fn a_class_whose_sample_is_full_is_not_asked_about() {
    let desk = Desk::new();
    let script = |serials: &[u8]| {
        let input: String = serials.iter().map(|serial| format!("{serial}\n\na\n")).collect();
        desk.script(&format!("station {QUICK} --lot L --lot-size 9"), &input).stdout
    };
    assert_eq!(
        script(&[1, 2, 3, 4, 5, 6, 7]).matches(CRITERIA).count(),
        7,
        "a script's order stays"
    );
    let mut terminal = station(&desk, 9, QUICK);
    seat(&mut terminal, "8");
    let page = terminal.answer(CRITERIA, "a\r");
    assert!(page.contains("(dimension)") && !page.contains("(minor)"), "{page}");
    seat(&mut terminal, "9");
    assert!(!terminal.answer(SERIAL, "q\r").contains(CRITERIA));
    assert_eq!(terminal.exit_code(), Some(0));
    assert!(
        desk.records()[8]["not_checked"]
            .to_string()
            .contains("Dimensions: that class's sample was already full")
    );
}

#[test]
fn with_no_options_it_asks_and_offers_the_open_lots() {
    let desk = Desk::new();
    let mut terminal = Terminal::start(desk.command(&["station"]));
    let answers = [
        ("lot's name?", "L"),
        ("Which rig?", "sim"),
        ("Which module?", "ac204b"),
        ("did you mean ac-204b?", "AC-204B"),
        ("How many units", "lots"),
        ("a whole number", "50"),
        ("5 or 3.3 V?", "3,3"),
        ("Supplier:", "Acme"),
        ("Order:", ""),
        ("Date code:", ""),
        ("humidity", ""),
        ("calibration:", ""),
        ("Your name", "QA-2"),
        (SERIAL, "q"),
    ];
    answers
        .iter()
        .for_each(|(question, answer)| drop(terminal.answer(question, &format!("{answer}\n"))));
    assert_eq!(
        (terminal.exit_code(), &lot(&desk)["details"]),
        (Some(4), &json!({ "supplier": "Acme" }))
    );

    let mut terminal = Terminal::start(desk.command(&["station"]));
    assert!(
        terminal
            .answer("n for another:", "1\n")
            .contains("1. Lot L (training): AC-204B, 0 of 20 tested")
    );
    terminal.answer("takes sim:", "\n");
    assert!(terminal.answer("Your name", "\n").contains("AC-204B at 3.3 V"));
    terminal.answer(SERIAL, "q\r");
    assert_eq!(terminal.exit_code(), Some(4));
    assert_eq!(desk.script("station", "L\n").code, 2, "a script is asked nothing new");
}

#[test]
fn every_page_fits_80_by_24() {
    for module in ["ac-204b", "amc2004a"] {
        let desk = Desk::new();
        let mut terminal =
            station(&desk, 500, &format!("{module} --rig sim --pace 0 --fault excess-current@2"));
        for serial in ["1", "2"] {
            seat(&mut terminal, serial);
            loop {
                match terminal.expect_any(&[PICTURE, CRITERIA, "Units still to test"]) {
                    page if page.ends_with(PICTURE) => terminal.press("y"),
                    page if page.ends_with(CRITERIA) => terminal.press("a\r"),
                    _ => break,
                }
            }
        }
        terminal.expect(SERIAL);
        let pages = terminal.pages();
        assert!(pages.len() > 20, "{module}");
        for page in pages {
            let fits =
                page.lines().count() <= 24 && page.lines().all(|line| line.chars().count() <= 80);
            assert!(fits, "{page}");
        }
    }
}

#[test]
fn the_closing_summary_is_wrapped_at_spaces_on_a_terminal_only() {
    let desk = Desk::new();
    let mut terminal = station(&desk, 500, QUICK);
    terminal.answer(SERIAL, "q\r");
    terminal.expect("No unit has been tested");
    let shown = terminal.pages().pop().unwrap();
    let piped = desk.lcdqual("lot report L").stdout;
    let fits = |line: &str| line.chars().count() <= 80 || !line.trim().contains(' ');
    assert!(shown.lines().all(fits) && !piped.lines().all(fits), "{shown}");
    let words: Vec<&str> = shown.split_whitespace().collect();
    for line in piped.lines().filter(|line| !fits(line)) {
        assert!(line.split_whitespace().all(|word| words.contains(&word)), "{line}\n{shown}");
    }
}
