//! Sessions that are too long to be held whole, packed in each way that a ZIP allows.

mod support;

use lcdqual_capture::{CaptureFile, Detail, Kind, ReadOptions};
use lcdqual_protocol::line::*;
use std::io::{Cursor, Write};
use support::{traffic::Traffic, *};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

const METADATA: &str = "[device 1]\nsamplerate=25 MHz\nunitsize=2\nprobe1=DB0\nprobe2=DB1\nprobe3=DB2\n\
    probe4=DB3\nprobe5=DB4\nprobe6=DB5\nprobe7=DB6\nprobe8=DB7\nprobe9=RS\nprobe10=E\n";

/// What was sent, and its samples: over 8 MiB of them.
fn pages() -> (Vec<(Kind, u8)>, Vec<u8>) {
    let mut traffic = Traffic::new(false);
    traffic.instruction(0x38).instruction(0x0C).instruction(0x01);
    (0..400).for_each(|page| _ = traffic.instruction(0x80).text(&format!("Page {page}")));
    let (edges, mut samples) = (traffic.edges(), Vec::new());
    for (&(_, levels), end) in
        edges.iter().zip(edges[1..].iter().map(|edge| edge.0).chain([traffic.now]))
    {
        let high_byte = u8::from(levels & RS != 0) | u8::from(levels & E != 0) << 1;
        samples.extend(
            [levels as u8, high_byte].repeat(end.div_ceil(40) as usize - samples.len() / 2),
        );
    }
    assert!(samples.len() > 8 << 20);
    (traffic.sent, samples)
}

fn session(samples: &[u8], entry_bytes: usize, method: CompressionMethod) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let entries = (1..).map(|number| format!("logic-1-{number}")).zip(samples.chunks(entry_bytes));
    for (name, content) in [("metadata".into(), METADATA.as_bytes())].into_iter().chain(entries) {
        zip.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn every_packing_gives_the_same_traffic_each_time_that_it_is_decoded() {
    let (sent, samples) = pages();
    for (entry_bytes, method) in [
        (4 << 20, CompressionMethod::Deflated),
        (9_999, CompressionMethod::Deflated),
        (usize::MAX, CompressionMethod::Deflated),
        (1_000_001, CompressionMethod::Stored),
    ] {
        let saved = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&saved, session(&samples, entry_bytes, method)).unwrap();
        let file = CaptureFile::find_bus(saved.path(), &ReadOptions::default(), |_| ()).unwrap();
        for _ in 0..2 {
            let mut progress = Vec::new();
            let found =
                file.decode(&profile(), Detail::Everything, |done| progress.push(done)).unwrap();
            assert!(transfers(&found) == sent, "{entry_bytes} {method}");
            assert!(progress.is_sorted() && progress.last() == Some(&1.0), "{progress:?}");
        }
    }
}

#[test]
fn damage_far_past_the_opening_is_still_refused() {
    let (_, samples) = pages();
    for entry_bytes in [4 << 20, usize::MAX] {
        let mut file = session(&samples, entry_bytes, CompressionMethod::Deflated);
        let place = file.len() * 3 / 4;
        file[place] ^= 0x10;
        let cause = analyze_bytes(file, "").unwrap_err().cause;
        assert!(cause.contains("cut or corrupt"), "{cause}");
    }
}
