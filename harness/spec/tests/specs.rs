use lcdqual_spec::{BusParameter, Controller, ModuleSpec, Supply, Work, document::Document};

const PARALLEL: &str = include_str!("../../../specs/amc2004a.toml");
const I2C: &str = include_str!("../../../specs/amc1602ar-i2c.toml");

#[test]
fn built_in_files_load_under_their_own_names() {
    for name in ModuleSpec::built_in_names() {
        assert_eq!(ModuleSpec::load(&name.to_uppercase()).unwrap().name, name);
    }
    for name in Controller::built_in_names() {
        assert_eq!(Controller::built_in(name).unwrap().unwrap().name, name);
    }
}

#[test]
fn errata_keep_the_printed_figure_beside_the_one_used() {
    let spec = ModuleSpec::load("amc2004a").unwrap();
    assert_eq!(spec.geometry.row_starts, [0x00, 0x40, 0x14, 0x54]);
    let pulse = spec.errata.iter().find(|erratum| erratum.item == "PWEH at 5 V").unwrap();
    assert_eq!((pulse.printed.as_str(), pulse.used.as_str()), ("140 ns", "230 ns"));
    assert_eq!(spec.execution.limit(Work::Instruction).max, Some(55.421));
}

#[test]
fn the_supply_chooses_the_timing_column() {
    let spec = ModuleSpec::load("ac-204b").unwrap();
    let pulse = |volts| {
        let timing = spec.supply(volts).unwrap().timing.as_ref().unwrap();
        timing.get(BusParameter::EnableHigh).used_ns
    };
    assert_eq!([pulse(None), pulse(Some(3.3))], [230, 450]);
    assert!(ModuleSpec::load("amc2004a").unwrap().supply(Some(3.3)).is_err());
}

#[test]
fn a_supply_outside_the_sheet_is_refused_with_the_sheets_ranges() {
    let mut spec = ModuleSpec::load("amc2004a").unwrap();
    for (min_v, max_v, ranges) in [
        (3.0, 3.6, "4.5 to 5.5 V and 3 to 3.6 V"),
        (2.4, 2.8, "4.5 to 5.5 V, 3 to 3.6 V and 2.4 to 2.8 V"),
    ] {
        spec.supplies.push(Supply { min_v, max_v, ..spec.supplies[0].clone() });
        let refusal = spec.supply(Some(4.0)).unwrap_err();
        assert!(refusal.ends_with(&format!("specified for {ranges}, not for 4 V")), "{refusal}");
    }
}

#[test]
fn only_hex_digits_before_an_h_are_taken_for_hex() {
    for (fill, cause) in [
        ("20H", "write 20H as 0x20"),
        ("0x20h", "write 0x20h as 0x20"),
        ("high", "\"high\" is not a number"),
    ] {
        let text = PARALLEL.replacen("fill = 0x20", &format!("fill = \"{fill}\""), 1);
        let mistake = ModuleSpec::parse(&Document { name: "a.toml".into(), text }).unwrap_err();
        assert_eq!(mistake.cause, cause);
    }
}

#[test]
fn each_mistake_is_named_with_its_line() {
    let mistakes = [
        (PARALLEL, "format = 1", "format = 2"),
        (PARALLEL, "columns = 20", "columns = "),
        (PARALLEL, "columns = 20", "colums = 20"),
        (PARALLEL, "columns = 20", "columns = 24"),
        (PARALLEL, "rows = 4", "rows = 0"),
        (PARALLEL, "0x14, 0x54", "0x80, 0xC0"),
        (PARALLEL, "0x14, 0x54", "0x10, 0x50"),
        (PARALLEL, ", 0x14, 0x54", ""),
        (PARALLEL, "\"s6a0069\"", "\"st9999\""),
        (PARALLEL, "\"DB5\"", "\"DB4\""),
        (PARALLEL, "data_us = 43", "data_us = nan"),
        (PARALLEL, "min_v = 4.5", "min_v = 5.6"),
        (PARALLEL, "max = 1.5", "max = 0.5"),
        (PARALLEL, "{ printed = 140, used = 230 }", "140"),
        (PARALLEL, "{ printed = 140, used = 230 }", "1300"),
        (PARALLEL, "tH = 10", "tH = -10"),
        (PARALLEL, "0x38, wait_us = 39", "0x28, wait_us = 39"),
        (PARALLEL, "\"AMC2004A, 7\"", "\"\""),
        (PARALLEL, "minor = 2.5", "small = 2.5"),
        (I2C, "default_address = 0x3C", "default_address = 0x78"),
        (I2C, "address = 0x3E", "address = 0x7C"),
        (I2C, "kind = \"i2c\"", "kind = \"parallel\""),
    ];
    let messages = mistakes.map(|(good, right, wrong)| {
        let file = Document { name: "bad.toml".into(), text: good.replacen(right, wrong, 1) };
        format!("{right} => {wrong}\n    {}", ModuleSpec::parse(&file).unwrap_err())
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn a_file_saved_on_windows_loads_with_its_own_controller() {
    let folder = tempfile::tempdir().unwrap();
    let chip = include_str!("../../../specs/controllers/s6a0069.toml").replace("s6a0069", "clone");
    std::fs::write(folder.path().join("chip.toml"), format!("\u{FEFF}{chip}")).unwrap();
    let text = format!("\u{FEFF}{PARALLEL}").replace('\n', "\r\n").replace("s6a0069", "chip.toml");
    let path = folder.path().join("module.toml");
    std::fs::write(&path, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .unwrap();
    let spec = ModuleSpec::load(path.to_str().unwrap()).unwrap();
    assert_eq!(spec.controller, "clone");
    assert_eq!(spec.font.unwrap().glyphs[0].shows, '¥');
}

#[test]
fn a_concession_needs_its_reason_and_who_approved_it() {
    let table = "\n[[concession]]\nvector = \"Power/Current\"\nreason = \"Mains powered.\"\napproved_by = \"Purchasing\"\n";
    let parse = |tables: &str| {
        ModuleSpec::parse(&Document { name: "a.toml".into(), text: format!("{PARALLEL}{tables}") })
    };
    assert_eq!(
        parse(table).unwrap().concession("power/current").unwrap().approved_by,
        "Purchasing"
    );
    for (tables, cause) in [
        (table.replace("Mains powered.", " "), "reason is empty"),
        (table.replace("Purchasing", ""), "approved_by is empty"),
        (table.repeat(2), "on power/current already"),
    ] {
        assert!(parse(&tables).unwrap_err().cause.contains(cause), "{cause}");
    }
}

#[test]
fn optical_criteria_need_light_and_dimensions_speak_of_their_tolerance() {
    let older = PARALLEL.replace("lit = true\n", "").replace("\ntolerance = ", "\n# ");
    for (text, tolerance) in [(PARALLEL.into(), "table gives none"), (older, "gives no tolerance")]
    {
        let spec = ModuleSpec::parse(&Document { name: "a.toml".into(), text }).unwrap();
        let lit: Vec<bool> = spec.cosmetic.iter().map(|own| own.needs_light()).collect();
        assert_eq!(lit, [false, true, false, false, false, false, true]);
        assert!(spec.cosmetic[0].limits().contains(tolerance));
    }
}

#[test]
fn a_file_is_checked_to_its_last_line_up_to_the_size_limit_and_refused_beyond_it() {
    let unknown_keys = |count: usize| {
        let keys: String = (0..count).map(|number| format!("k{number:06} = 1\n")).collect();
        ModuleSpec::check(&Document { name: "big.toml".into(), text: keys + PARALLEL }).unwrap_err()
    };
    let mistakes = unknown_keys(80_000);
    assert_eq!((mistakes.len(), mistakes[79_999].line), (80_000, Some(80_000)));
    let refusal = "big.toml: the file is over 1 MiB, the limit for a file of this kind";
    assert_eq!(unknown_keys(90_000)[0].to_string(), refusal);
}
