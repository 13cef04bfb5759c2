//! Times the release binary on simulated runs and a lot report.
//! Run it with `cargo bench -p lcdqual --bench speed`.

mod timing;

use std::{path::Path, process::Command, time::Instant};
use timing::*;

fn median_seconds(command: Command, runs: usize) -> Outcome<f64> {
    Ok(medians_in_turn(vec![command], runs)?[0])
}

/// The largest sample of the standard, from a station that a script works.
fn time_lot_report(out: &str) -> Outcome<()> {
    let script = Path::new(SCRATCH).join("station-script");
    std::fs::write(
        &script,
        (1..=1250).map(|serial| format!("{serial}\n\na\n")).collect::<String>(),
    )?;
    let station = ["station", "amc2004a", "--rig", "sim", "--lot", "L", "--lot-size", "600000"];
    let mut station = quiet(env!("CARGO_BIN_EXE_lcdqual"), &station);
    let began = Instant::now();
    station
        .args(["--model-observer", "--out", out])
        .stdin(std::fs::File::open(script)?)
        .status()?;
    println!("station, 1,250 units: {:.0} s", began.elapsed().as_secs_f64());
    // It succeeds only if all 1,250 are there, since the lot is otherwise undecided.
    let report = ["lot", "report", "L", "--out", out];
    println!("lot report, 1,250 records: {:.2} s", median_seconds(lcdqual(&report)?, 5)?);
    for entry in std::fs::read_dir(Path::new(out).join("lot_L_simulated"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|ending| ending == "html") {
            std::fs::remove_file(path)?;
        }
    }
    let again = median_seconds(quiet(env!("CARGO_BIN_EXE_lcdqual"), &report), 1)?;
    println!("the same with every unit report to write again: {again:.2} s");
    Ok(())
}

fn main() -> Outcome<()> {
    let reports = Path::new(SCRATCH).join("reports").display().to_string();
    for module in lcdqual_spec::ModuleSpec::built_in_names() {
        for (rig, runs) in [("sim", 5), ("emu", 1)] {
            let seconds =
                median_seconds(lcdqual(&["run", module, "--rig", rig, "--out", &reports])?, runs)?;
            println!("run {module} on {rig}: {seconds:.3} s");
        }
    }
    time_lot_report(&reports)?;
    std::fs::remove_dir_all(reports)?;
    Ok(())
}
