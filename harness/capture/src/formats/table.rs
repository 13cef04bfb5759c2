//! CSV captures: Saleae's, with a row a change, and sigrok's, with a row a sample.

use super::{
    Format, Header, Opened, Origin, ReadError, Sink,
    text::{Level, TextFile},
};
use crate::{ChannelMap, Picos, SampleRate};
use csv::ByteRecord;
use std::{
    io::{BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

/// How far into a file its header row may be.
const MAX_PREAMBLE: u64 = 2 << 20;
const TIME_UNITS: [(&str, f64); 9] = [
    ("[ms]", 1e9),
    ("milliseconds", 1e9),
    ("[us]", 1e6),
    ("[µs]", 1e6),
    ("microseconds", 1e6),
    ("[ns]", 1e3),
    ("nanoseconds", 1e3),
    ("picoseconds", 1.0),
    ("[s]", 1e12),
];

#[derive(Clone, Copy)]
enum Clock {
    RowPerSample(SampleRate),
    /// The first column, in this many picoseconds or as ISO 8601 times.
    Column(f64),
}

struct Table {
    path: PathBuf,
    delimiter: u8,
    /// Bytes and lines ahead of the first row of levels.
    preamble: (u64, u64),
    columns: usize,
    clock: Clock,
}

/// What sigrok says in its comment lines.
#[derive(Default)]
struct Remarks {
    rate: Option<SampleRate>,
    channels: Option<Vec<String>>,
    /// libsigrok 0.5 steps its time column by a period cut down to a whole number.
    truncates_period: bool,
}

impl Remarks {
    fn read(&mut self, line: &str) {
        let lower = line.to_lowercase();
        self.truncates_period |= lower.contains("libsigrok 0.5");
        let value = line
            .split_once(':')
            .map_or("", |(_, value)| value.trim_matches([' ', ',', ';', '\t', '"']));
        if lower.contains("samplerate") {
            self.rate = value.parse().ok();
        } else if lower.contains("channels (") {
            self.channels =
                Some(value.split([',', ';', '\t']).map(|name| name.trim().to_owned()).collect());
        }
    }

    /// Picoseconds per count of sigrok's time column, whose unit follows from the rate.
    fn time_scale(&self) -> Option<f64> {
        let hz = self.rate?.hz();
        let per_second = (0..5).map(|power| 1000_u64.pow(power)).find(|&count| count >= hz)?;
        let counted = if self.truncates_period { per_second / hz * hz } else { per_second };
        Some(1e12 / counted as f64)
    }
}

fn reader<R: Read>(source: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(source)
}

/// The delimiter that cuts `line` into the most cells, and those cells.
fn split(line: &str) -> (u8, Vec<String>) {
    let cells = |delimiter: u8| {
        let row = reader(line.as_bytes(), delimiter)
            .into_records()
            .next()
            .and_then(Result::ok)
            .unwrap_or_default();
        (delimiter, row.iter().map(|cell| cell.trim().to_owned()).collect::<Vec<_>>())
    };
    b"\t;,".iter().copied().map(cells).max_by_key(|(_, cells)| cells.len()).unwrap_or_default()
}

/// Reads up to the next line feed or carriage return.
fn read_line(text: &mut impl BufRead) -> std::io::Result<Vec<u8>> {
    let mut line = Vec::new();
    while let Some(&byte) = text.fill_buf()?.first() {
        text.consume(1);
        line.push(byte);
        if byte == b'\n' || (byte == b'\r' && text.fill_buf()?.first() != Some(&b'\n')) {
            break;
        }
    }
    Ok(line)
}

pub(super) fn open(path: &Path, rate: Option<SampleRate>) -> Result<Opened, ReadError> {
    let mut text = BufReader::new(TextFile::open(path)?).take(MAX_PREAMBLE);
    let (mut remarks, mut preamble, mut labels) = (Remarks::default(), (0, 0), Vec::new());
    let (delimiter, first_row) = loop {
        let bytes = read_line(&mut text)?;
        if bytes.is_empty() {
            return Err(
                "this is not a sigrok .sr, VCD or CSV capture: no rows of 0 and 1 were found"
                    .into(),
            );
        }
        let line = String::from_utf8_lossy(&bytes);
        let (delimiter, cells) = split(&line);
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        if line.trim_start_matches(['"', ' ']).starts_with([';', '#']) || line.starts_with("META") {
            remarks.read(line.trim());
        } else if filled >= 2 && is_row_of_levels(&cells, labels.is_empty()) {
            break (delimiter, cells);
        } else if filled >= 2 && !labels.iter().any(|label: &String| is_time_label(label)) {
            labels = cells;
        }
        preamble = (preamble.0 + bytes.len() as u64, preamble.1 + 1);
    };
    let columns = first_row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let columns =
        columns.max(labels.iter().rposition(|label| !label.is_empty()).map_or(0, |last| last + 1));

    let time_label = labels.first().map(|label| label.to_lowercase()).unwrap_or_default();
    let timed = is_time_label(&time_label);
    if !timed && labels.iter().any(|label| is_time_label(label)) {
        return Err("the time column must come first".into());
    }
    // Without its comments, sigrok's time column is known by its bare label and whole numbers.
    if let (None, "time", Ok(first)) =
        (remarks.rate, time_label.as_str(), first_row[0].parse::<u64>())
    {
        (remarks.rate, remarks.truncates_period) = (rate.filter(|_| first > 0), true);
    }
    let stated_unit =
        TIME_UNITS.iter().find(|(unit, _)| time_label.contains(unit)).map(|(_, picos)| *picos);
    let rate = rate.or(remarks.rate);
    let (clock, unit) = match (timed, remarks.time_scale()) {
        (false, _) => (
            Clock::RowPerSample(
                rate.ok_or("the CSV has no time column and no sample rate; give --rate")?,
            ),
            1.0,
        ),
        (true, Some(scale)) if !time_label.contains('[') => {
            (Clock::Column(scale), if remarks.truncates_period { 1.0 } else { scale })
        }
        (true, _) => {
            (Clock::Column(stated_unit.unwrap_or(1e12)), if rate.is_some() { 1e3 } else { 1.0 })
        }
    };

    let mut channels = match remarks.channels {
        Some(names) if names.len() + usize::from(timed) == columns => {
            [vec![String::new(); timed.into()], names].concat()
        }
        _ if labels.is_empty() => (0..columns).map(|column| column.to_string()).collect(),
        _ => labels,
    };
    channels.resize(columns, String::new());
    channels.drain(..usize::from(timed));
    let header = Header { channels, rate, unit: Picos(unit as i64), origin: Origin::Analyzer };
    Ok((Box::new(Table { path: path.to_owned(), delimiter, preamble, columns, clock }), header))
}

fn level(cell: &[u8]) -> Option<Level> {
    match cell.trim_ascii() {
        b"0" | b"0.0" => Some(Level::Low),
        b"1" | b"1.0" => Some(Level::High),
        b"x" | b"X" => Some(Level::Unknown),
        b"z" | b"Z" => Some(Level::Floating),
        _ => None,
    }
}

fn is_time_label(label: &str) -> bool {
    let label = label.to_lowercase();
    label.starts_with("time") || label.ends_with("seconds")
}

/// Channels may be named 0 and 1, so ahead of any header only a row of levels throughout counts.
fn is_row_of_levels(cells: &[String], before_header: bool) -> bool {
    let filled = cells.iter().filter(|cell| !cell.is_empty());
    let levels = filled.clone().filter(|cell| level(cell.as_bytes()).is_some()).count();
    let numbers_only = filled.clone().skip(1).all(|cell| {
        level(cell.as_bytes()).is_some() || cell.replace(',', ".").parse::<f64>().is_ok()
    });
    if before_header {
        levels == filled.count()
    } else {
        levels >= 2 && numbers_only && !is_time_label(&cells[0])
    }
}

/// `origin` is set by the first ISO 8601 time, which becomes zero.
fn parse_time(cell: &[u8], scale: f64, origin: &mut Option<jiff::Timestamp>) -> Option<Picos> {
    let text = str::from_utf8(cell).ok()?.trim();
    if let Ok(number) = text.parse::<f64>().or_else(|_| text.replace(',', ".").parse()) {
        return Picos::checked(
            Some((number * scale).round()).filter(|picos| picos.abs() < 1e30)? as i128
        );
    }
    let stamp: jiff::Timestamp = text.parse().or_else(|_| format!("{text}Z").parse()).ok()?;
    Picos::checked((stamp.as_nanosecond() - origin.get_or_insert(stamp).as_nanosecond()) * 1000)
}

impl Format for Table {
    fn stream(&self, map: &ChannelMap, sink: &mut Sink) -> Result<(), ReadError> {
        let mut text = TextFile::open(&self.path)?;
        let mut batcher = text.batcher(sink)?;
        std::io::copy(&mut text.by_ref().take(self.preamble.0), &mut std::io::sink())?;
        let mut rows = reader(text, self.delimiter);
        let first_channel = usize::from(matches!(self.clock, Clock::Column(_)));
        let (mut row, mut samples, mut origin) = (ByteRecord::new(), 0, None);
        while rows.read_byte_record(&mut row)? {
            if row.iter().all(|cell| cell.trim_ascii().is_empty()) || row[0].starts_with(b";") {
                continue;
            }
            let line = self.preamble.1 + row.position().map_or(0, csv::Position::line);
            let bad = |cell: &[u8], what: &str| {
                ReadError::at(
                    line,
                    format!(
                        "{:?} is not {what}",
                        String::from_utf8_lossy(&cell[..cell.len().min(40)])
                    ),
                )
            };
            if row.len() < self.columns
                || row.iter().skip(self.columns).any(|cell| !cell.trim_ascii().is_empty())
            {
                return Err(ReadError::at(
                    line,
                    format!(
                        "this row has {} cells, not {}; the file is cut or corrupt",
                        row.len(),
                        self.columns
                    ),
                ));
            }
            let time = match self.clock {
                Clock::RowPerSample(rate) => rate.time_of(samples),
                Clock::Column(scale) => parse_time(&row[0], scale, &mut origin)
                    .ok_or_else(|| bad(&row[0], "a time in seconds within 11 days of zero"))?,
            };
            samples += 1;
            if batcher.move_to(time, line)?.is_break() {
                return Ok(());
            }
            for &(channel, signal) in map.pairs() {
                let cell = &row[first_channel + channel];
                batcher.set(
                    signal,
                    level(cell).ok_or_else(|| bad(cell, "a logic level (0, 1 or X)"))?,
                );
            }
        }
        batcher.finish()
    }
}
