//! The capture readers, the search for the bus, the decoders, and the text and the page that show them.
#![no_main]

use lcdqual_capture::{CaptureFile, Detail, DisplayProfile, ReadOptions};
use lcdqual_report::{html, terminal};
use std::{
    io::{Cursor, Write},
    sync::LazyLock,
};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

static PROFILE: LazyLock<DisplayProfile> = LazyLock::new(|| DisplayProfile::generic(None).unwrap());

/// A first line such as `--map E=D1` gives the map, and the rest is the file.
fn split_map(bytes: &[u8]) -> Option<(String, &[u8])> {
    let rest = bytes.strip_prefix(b"--map ")?;
    let end = rest.iter().position(|&byte| byte == b'\n')?;
    Some((String::from_utf8_lossy(&rest[..end]).into(), &rest[end + 1..]))
}

/// After `I2C`, each byte and its acknowledge become samples, so that the fuzzer works on the
/// messages of backpacks and displays. FEH ends a message.
fn as_i2c(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut samples = b"[global]\nsamplerate=400 kHz\nunitsize=1\n\0\x03".to_vec();
    for message in bytes.strip_prefix(b"I2C")?.split(|&byte| byte == 0xFE) {
        let bits =
            message.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1).chain([0]));
        samples.push(2);
        samples.extend(bits.chain([0]).flat_map(|sda| [sda, sda | 2]));
        samples.push(3);
    }
    Some(samples)
}

/// After `BUS`, each two bytes are the levels of 15 unnamed channels while the 16th strobes, so
/// that the fuzzer works on the search for the bus and on the display's warnings.
fn as_strobes(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut samples = b"[global]\nsamplerate=20 kHz\nunitsize=2\n\0".to_vec();
    for &[low, high] in bytes.strip_prefix(b"BUS")?.as_chunks().0 {
        samples.extend([low, high & 0x7F, low, high | 0x80, low, high & 0x7F]);
    }
    Some(samples)
}

/// Metadata, a zero and samples become a `.sr`, whose checksums a fuzzer would never get past.
fn as_session(bytes: &[u8]) -> Option<Vec<u8>> {
    let end =
        bytes.iter().position(|&byte| byte == 0).filter(|_| bytes.starts_with(b"[global]"))?;
    // The two methods are read by different code.
    let method = [CompressionMethod::Stored, CompressionMethod::Deflated][bytes.len() % 2];
    let options = SimpleFileOptions::default().compression_method(method);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [("metadata", &bytes[..end]), ("logic-1-1", &bytes[end + 1..])] {
        archive.start_file(name, options).ok()?;
        archive.write_all(content).ok()?;
    }
    Some(archive.finish().ok()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut options, saved) = (ReadOptions::default(), tempfile::NamedTempFile::new().unwrap());
    let (map, bytes) = split_map(bytes).unwrap_or((String::new(), bytes));
    options.map = map;
    let session = as_session(as_i2c(bytes).or(as_strobes(bytes)).as_deref().unwrap_or(bytes));
    std::fs::write(&saved, session.as_deref().unwrap_or(bytes)).unwrap();
    let Ok(file) = CaptureFile::find_bus(saved.path(), &options, |_| ()) else { return };
    let Ok(decoded) = file.decode(&PROFILE, Detail::Everything, |_| ()) else { return };
    terminal::capture_listing(&mut std::io::sink(), &decoded).unwrap();
    terminal::capture_summary(&mut std::io::sink(), "capture", &decoded).unwrap();
    html::capture_page("capture", &decoded, &file.worst_cases(&decoded.measurements).unwrap())
        .unwrap();
});
