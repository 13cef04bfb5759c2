//! Value change dumps (IEEE 1364, clause 18). Each bit of a vector is a channel, `name[bit]`.

use super::{
    Format, Header, MAX_CHANNELS, Opened, ReadError, Sink,
    text::{Level, TextFile},
};
use crate::{ChannelMap, Picos, SampleRate};
use std::{
    collections::HashMap,
    io::{self, BufRead, BufReader},
    path::{Path, PathBuf},
};
use vcd::{Command, IdCode, Parser, ReferenceIndex, Value};

/// A wider vector is no LCD bus.
const MAX_VECTOR: u32 = 64;
const ANALYZER_NAMES: [&str; 6] = ["sigrok", "saleae", "dsview", "kingst", "waveforms", "analyzer"];

struct Dump {
    path: PathBuf,
    femtos_per_step: i128,
    /// For each channel, its variable and its place from the right of that variable's value.
    bits: Vec<(IdCode, usize)>,
}

struct Commands {
    parser: Parser<BufReader<TextFile>>,
    skipped_lines: u64,
}

impl Commands {
    fn new(text: TextFile) -> io::Result<Self> {
        let mut reader = BufReader::new(text);
        let mut skipped_lines = 0;
        // sigrok-cli puts a "META samplerate" line ahead of some dumps.
        while reader.fill_buf()?.starts_with(b"META") {
            reader.skip_until(b'\n')?;
            skipped_lines += 1;
        }
        Ok(Self { parser: Parser::new(reader), skipped_lines })
    }

    fn line(&self) -> u64 {
        self.parser.line() + self.skipped_lines
    }

    fn next(&mut self) -> Result<Option<Command>, ReadError> {
        self.parser.next().transpose().map_err(|error| {
            let parse_error =
                error.get_ref().and_then(|inner| inner.downcast_ref::<vcd::ParseError>());
            let cause =
                parse_error.map_or(error.to_string(), |parse_error| parse_error.kind().to_string());
            ReadError::at(self.line(), format!("the VCD is cut or corrupt ({cause})"))
        })
    }
}

pub(super) fn open(path: &Path, rate: Option<SampleRate>) -> Result<Opened, ReadError> {
    let mut commands = Commands::new(TextFile::open(path)?)?;
    let (mut scopes, mut channels, mut bits) = (Vec::new(), Vec::new(), Vec::new());
    let (mut femtos_per_step, mut remarks) = (None, String::new());
    let mut declared = std::collections::HashSet::new();
    loop {
        match commands.next()?.ok_or("the VCD ends before $enddefinitions")? {
            Command::Enddefinitions => break,
            Command::Comment(text) | Command::Version(text) => {
                remarks += &(text.to_lowercase() + "\n")
            }
            Command::Timescale(count, unit) => {
                femtos_per_step =
                    Some(i128::from(count) * 10_i128.pow(15) / i128::from(unit.divisor()));
            }
            Command::ScopeDef(_, name) => scopes.push(name),
            Command::Upscope => drop(scopes.pop()),
            Command::VarDef(_, width @ 1..=MAX_VECTOR, code, name, index) => {
                // Some writers join the range to the name.
                let (name, index) = match name.find('[').filter(|_| index.is_none()) {
                    Some(at) => (&name[..at], name[at..].parse().ok()),
                    None => (name.as_str(), index),
                };
                if declared.insert((code, name.to_owned())) {
                    let scope = scopes.last().map(|scope| format!("{scope}.")).unwrap_or_default();
                    channels.extend(
                        (0..width)
                            .map(|place| format!("{scope}{name}{}", suffix(width, index, place))),
                    );
                    bits.extend((0..width as usize).map(|place| (code, place)));
                }
            }
            _ => {}
        }
        if channels.len() > MAX_CHANNELS {
            return Err(format!("the VCD has over {MAX_CHANNELS} signals").into());
        }
    }
    if channels
        .iter()
        .all(|name| name.split_once('.').map(|n| n.0) == channels[0].split_once('.').map(|n| n.0))
    {
        channels = channels
            .iter()
            .map(|name| name.split_once('.').map_or(name.clone(), |n| n.1.to_owned()))
            .collect();
    }
    let femtos_per_step =
        femtos_per_step.filter(|&femtos| femtos > 0).ok_or("the VCD has no $timescale")?;
    let unit = Picos::checked((femtos_per_step / 1000).max(1))
        .ok_or("the VCD's $timescale is too long")?;
    let stated =
        remarks.split_once(" channels at ").and_then(|(_, rest)| rest.lines().next()?.parse().ok());
    let sampled = ANALYZER_NAMES.iter().any(|name| remarks.contains(name));
    let header = Header { channels, rate: rate.or(stated), unit, sampled };
    Ok((Box::new(Dump { path: path.to_owned(), femtos_per_step, bits }), header))
}

fn suffix(width: u32, index: Option<ReferenceIndex>, place: u32) -> String {
    let place = i64::from(place);
    match index {
        None if width == 1 => String::new(),
        None => format!("[{place}]"),
        Some(ReferenceIndex::BitSelect(bit)) => format!("[{}]", i64::from(bit) + place),
        Some(ReferenceIndex::Range(left, right)) => {
            format!("[{}]", i64::from(right) + if left >= right { place } else { -place })
        }
    }
}

fn level(value: Value) -> Level {
    match value {
        Value::V0 => Level::Low,
        Value::V1 => Level::High,
        Value::Z => Level::Floating,
        Value::X => Level::Unknown,
    }
}

impl Format for Dump {
    fn stream(&self, map: &ChannelMap, sink: &mut Sink) -> Result<(), ReadError> {
        let text = TextFile::open(&self.path)?;
        let mut batcher = text.batcher(sink)?;
        let mut commands = Commands::new(text)?;
        let mut wanted: HashMap<IdCode, Vec<(usize, u16)>> = HashMap::new();
        for &(channel, line) in map.pairs() {
            wanted.entry(self.bits[channel].0).or_default().push((self.bits[channel].1, line));
        }
        while let Some(command) = commands.next()? {
            let (code, values) = match command {
                Command::Timestamp(steps) => {
                    let femtos = i128::from(steps).checked_mul(self.femtos_per_step);
                    let time = femtos.and_then(|femtos| Picos::checked(femtos / 1000));
                    let time = time.ok_or_else(|| {
                        ReadError::at(commands.line(), "this time is past the limit of 11 days")
                    })?;
                    if batcher.move_to(time, commands.line())?.is_break() {
                        return Ok(());
                    }
                    continue;
                }
                Command::ChangeScalar(code, value) => (code, vec![value]),
                Command::ChangeVector(code, vector) => (code, vector.into()),
                _ => continue,
            };
            // A short value is extended to the left with its first digit, or with 0 after a 1.
            let padding =
                values.first().copied().filter(|&first| first != Value::V1).unwrap_or(Value::V0);
            for &(place, line) in wanted.get(&code).into_iter().flatten() {
                batcher
                    .set(line, level(values.iter().rev().nth(place).copied().unwrap_or(padding)));
            }
        }
        batcher.finish()
    }
}
