#![allow(dead_code, reason = "each test binary uses its own part")]

pub mod traffic;

use lcdqual_capture::*;
use lcdqual_spec::FileError;
use std::{io::Write, path::Path, process::Command};

pub fn reference() -> Reference {
    Reference::generic(None).unwrap()
}

pub fn analyze_path(path: &Path, options: &FileOptions) -> Result<Analysis, FileError> {
    CaptureFile::open(path, options)?.analyze(&reference(), Detail::Everything, |_| ())
}

pub fn analyze_bytes(content: impl AsRef<[u8]>, map: &str) -> Result<Analysis, FileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    analyze_path(file.path(), &FileOptions { map: map.into(), rate: None })
}

pub fn transfers(analysis: &Analysis) -> Vec<(Kind, u8)> {
    analysis.transfers.iter().map(|transfer| (transfer.kind, transfer.value)).collect()
}

pub fn row(analysis: &Analysis, index: usize) -> String {
    analysis.screen[index].iter().copied().map(printable).collect::<String>().trim_end().into()
}

pub fn measured<'a>(analysis: &'a Analysis, name: &str) -> &'a Measurement {
    analysis.measurements.iter().find(|measurement| measurement.name == name).unwrap()
}

pub fn warns(analysis: &Analysis, text: &str) -> bool {
    analysis.warnings.iter().any(|warning| warning.contains(text))
}

/// Written past the test harness's capture, so that a skip is seen.
pub fn say_skipped(why: &str) {
    std::io::stderr().write_all(format!("SKIPPED: {why}\n").as_bytes()).unwrap();
}

/// Its exit status is no use: Debian's build aborts after it has printed everything.
pub fn sigrok_cli(input: &Path, arguments: &[&str]) -> Option<String> {
    let output = Command::new("sigrok-cli").arg("-i").arg(input).args(arguments).output();
    output
        .inspect_err(|_| say_skipped("sigrok-cli is not installed"))
        .ok()
        .map(|output| String::from_utf8(output.stdout).unwrap())
}
