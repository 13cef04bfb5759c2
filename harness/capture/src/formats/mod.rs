//! Capture file formats, told apart by their content.

mod listener;
mod scan;
mod sigrok;
mod steps;
mod survey;
mod table;
mod text;
mod unread;
mod value_dump;
mod vcd_words;

pub use scan::EdgeScanner;
pub use sigrok::write_sr;
pub(crate) use survey::{Survey, Trace};

use crate::{Change, ChannelMap, Picos, ReadOptions, SampleRate};
use lcdqual_spec::FileError;
use std::{fs::File, io::Read, ops::ControlFlow, path::Path};

/// The most bytes in a file, and in the samples packed inside one.
const MAX_BYTES: u64 = 16 << 30;
const MAX_CHANNELS: usize = 1 << 16;

/// Takes changes in time order, with the fraction of the file read so far.
pub(crate) type Sink<'a> = dyn FnMut(&[Change], f64) -> ControlFlow<()> + 'a;

pub(crate) trait Format {
    /// Returns the time at which the capture ends.
    fn stream(&self, map: &ChannelMap, sink: &mut Sink) -> Result<Picos, ReadError>;
    fn survey(&self, survey: &mut Survey) -> Result<(), ReadError>;
}

pub(crate) struct Header {
    pub channels: Vec<String>,
    pub rate: Option<SampleRate>,
    /// The step in which the file gives times.
    pub unit: Picos,
    /// What the last digit of a CSV's first time is worth. No rounding is coarser.
    pub last_digit: Option<Picos>,
    pub origin: Origin,
    /// Guesses that reading the file took.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}

impl Header {
    fn new(rate: Option<SampleRate>, origin: Origin) -> Self {
        let (channels, warnings, notes) = Default::default();
        Self { channels, rate, unit: Picos(1), last_digit: None, origin, warnings, notes }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Analyzer,
    /// Its times are exact.
    Simulator,
    Unknown,
}

#[derive(Debug)]
pub(crate) struct ReadError {
    line: Option<u64>,
    cause: String,
}

impl ReadError {
    fn at(line: u64, cause: impl ToString) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    pub fn in_file(self, path: &Path) -> FileError {
        FileError { line: self.line.map(|line| line as usize), ..FileError::new(path, self.cause) }
    }
}

impl<T: std::fmt::Display> From<T> for ReadError {
    fn from(cause: T) -> Self {
        Self { line: None, cause: cause.to_string() }
    }
}

type Opened = (Box<dyn Format>, Header);

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Opened, ReadError> {
    let metadata = path.metadata()?;
    match metadata.len() {
        _ if !metadata.is_file() => return Err("this is not a regular file".into()),
        0 => return Err("the file is empty".into()),
        bytes if bytes > MAX_BYTES => return Err("the file is over the limit of 16 GiB".into()),
        _ => {}
    }
    let mut magic = Vec::new();
    File::open(path)?.take(4096).read_to_end(&mut magic)?;
    if magic.starts_with(b"PK\x03\x04") {
        return sigrok::open(path, options.rate);
    }
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if let Some(refusal) = unread::binary(&magic, &ending) {
        return Err(refusal.into());
    }
    let mut opening = Vec::new();
    text::TextFile::open(path)?.take(4096).read_to_end(&mut opening)?;
    if opening.contains(&0) {
        return Err("this is not a sigrok .sr, VCD or CSV capture".into());
    }
    let opening = String::from_utf8_lossy(&opening);
    let mut lines = opening
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !text::is_meta(line.as_bytes()));
    if lines.next().is_some_and(|line| line.starts_with('$')) {
        value_dump::open(path, options.rate)
    } else {
        table::open(path, options)
    }
}
