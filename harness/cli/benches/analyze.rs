//! Times `analyze` beside sigrok-cli, and with and without channel names. Run it with
//! `cargo bench -p lcdqual --bench analyze`. The captures are left in Cargo's `target/tmp`.

mod timing;

use lcdqual_capture::{SampleRate, Waveform, write_sr};
use lcdqual_protocol::line::{self, E, RS, RW};
use std::{
    io::{Cursor, Write},
    process::{Command, Stdio},
    time::Duration,
};
use timing::*;
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

const SAMPLES: u64 = 20_000_000;
/// At 24 MHz this is 16.7 us, so 20 M samples hold 50,000 strobes.
const SAMPLES_PER_STROBE: u64 = 400;
const INIT: [u16; 4] = [0x38, 0x0C, 0x06, 0x80];
const SIGROK_DECODER: &str =
    "parallel:clk=E:d0=DB0:d1=DB1:d2=DB2:d3=DB3:d4=DB4:d5=DB5:d6=DB6:d7=DB7:clock_edge=falling";

/// A short init and then random text on an 8-bit bus, each write followed by two busy polls and a ready one.
fn busy_polled(samples: u64) -> Outcome<Waveform> {
    let (mut rng, mut edges) = (fastrand::Rng::with_seed(1), vec![(0, line::DB)]);
    for strobe in 0..samples / SAMPLES_PER_STROBE {
        let (start, write) = (strobe * SAMPLES_PER_STROBE + rng.u64(10..40), strobe as usize / 4);
        let counter = ((write + 1).saturating_sub(INIT.len()) % 40) as u16;
        let (address, data) = match strobe % 4 {
            0 => INIT.get(write).map_or((RS, rng.u16(0x20..0x7F)), |&instruction| (0, instruction)),
            3 => (RW, counter),
            _ => (RW, 0x80 | counter),
        };
        let before = if address == RW { line::DB } else { data };
        let steps = [(0, before), (3, before | E), (5, data | E), (15, data), (18, line::DB)];
        edges.extend(steps.map(|(offset, levels)| (start + offset, address | levels)));
    }
    let rate: SampleRate = "24MHz".parse()?;
    Ok(Waveform::from_edges(rate, line::PARALLEL | line::I2C, edges, samples))
}

/// The same traffic with the probes in another order, on channels that have only numbers.
fn without_names(mut waveform: Waveform) -> Outcome<Vec<u8>> {
    const PROBE_OF_BIT: [u16; 11] = [7, 2, 10, 0, 5, 9, 3, 8, 1, 6, 4];
    for change in &mut waveform.changes {
        let moved =
            PROBE_OF_BIT.iter().enumerate().map(|(bit, to)| (change.levels >> bit & 1) << to);
        change.levels = moved.sum();
    }
    let mut named = ZipArchive::new(Cursor::new(write_sr(&waveform)?))?;
    let mut unnamed = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..named.len() {
        let entry = named.by_index(index)?;
        if entry.name()? != "metadata" {
            unnamed.raw_copy_file(entry)?;
            continue;
        }
        unnamed.start_file("metadata", SimpleFileOptions::default())?;
        for row in std::io::read_to_string(entry)?.lines().filter(|row| !row.starts_with("probe")) {
            writeln!(unnamed, "{row}")?;
        }
    }
    Ok(unnamed.finish()?.into_inner())
}

/// Returns the paths of the file with names and of the one without.
fn save(samples: u64) -> Outcome<[String; 2]> {
    let paths = ["named", "unnamed"].map(|kind| format!("{SCRATCH}/busy-{samples}-{kind}.sr"));
    let waveform = busy_polled(samples)?;
    std::fs::write(&paths[0], write_sr(&waveform)?)?;
    std::fs::write(&paths[1], without_names(waveform)?)?;
    Ok(paths)
}

/// The kernel's high-water mark, as last seen before the process ended. Linux only.
fn peak_megabytes(mut command: Command) -> Outcome<Option<f64>> {
    let (mut child, mut peak) = (command.spawn()?, None);
    while child.try_wait()?.is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status.lines().find_map(|row| {
            row.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok()
        });
        peak = kilobytes.map(|kilobytes| kilobytes / 1e3).or(peak);
        std::thread::sleep(Duration::from_millis(1));
    }
    Ok(peak)
}

/// A wrong map might be quick, so the screens are compared.
fn screen(path: &str) -> Outcome<Vec<String>> {
    let summary = lcdqual(&["analyze", path])?.stdout(Stdio::piped()).output()?.stdout;
    Ok(String::from_utf8(summary)?
        .lines()
        .filter(|row| row.contains('│'))
        .map(Into::into)
        .collect())
}

fn main() -> Outcome<()> {
    let has_sigrok = quiet("sigrok-cli", &["--version"]).status().is_ok();
    if !has_sigrok {
        println!("sigrok-cli: not run, since it is not installed");
    }
    for (samples, rounds) in [(SAMPLES, 41), (10 * SAMPLES, 7)] {
        let ([named, unnamed], size) =
            (save(samples)?, format!("{} M samples", samples / 1_000_000));
        if screen(&named)? != screen(&unnamed)? {
            return Err("the screen differs without the channel names".into());
        }
        let mut commands = vec![lcdqual(&["analyze", &named])?, lcdqual(&["analyze", &unnamed])?];
        if has_sigrok {
            commands.push(quiet("sigrok-cli", &["-i", &named, "-P", SIGROK_DECODER]));
        }
        let medians = medians_in_turn(commands, rounds)?;
        let (ours, inferred) = (medians[0], medians[1]);
        println!("analyze, {size}: {ours:.3} s");
        println!(
            "analyze, {size}, no names: {inferred:.3} s, {:.2} times as long (target 1.5)",
            inferred / ours
        );
        if let Some(theirs) = medians.get(2) {
            let ratio = theirs / ours;
            println!("sigrok-cli, {size}: {theirs:.3} s, {ratio:.0} times as long (target 40)");
        }
        for (path, kind) in [(&named, ""), (&unnamed, ", no names")] {
            match peak_megabytes(lcdqual(&["analyze", path])?)? {
                Some(peak) => println!("analyze, {size}{kind}: {peak:.0} MB at the peak"),
                None => println!("analyze, {size}{kind}: memory not measured on this system"),
            }
        }
    }
    Ok(())
}
