//! Decides which recorded channel carries which line.

use lcdqual_protocol::line;

pub const LINE_NAMES: [(&str, u16); 13] = [
    ("E", line::E),
    ("RS", line::RS),
    ("RW", line::RW),
    ("DB0", 1 << 0),
    ("DB1", 1 << 1),
    ("DB2", 1 << 2),
    ("DB3", 1 << 3),
    ("DB4", 1 << 4),
    ("DB5", 1 << 5),
    ("DB6", 1 << 6),
    ("DB7", 1 << 7),
    ("SDA", line::SDA),
    ("SCL", line::SCL),
];

const NEEDED_FOR_PARALLEL: u16 = line::E | line::RS | line::DB_HIGH;

/// A name in lower case, without its scope, punctuation or a prefix such as "lcd_".
fn plain(name: &str) -> String {
    let leaf = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    let letters: String = leaf.chars().filter(char::is_ascii_alphanumeric).collect();
    ["lcd", "i2c"]
        .iter()
        .find_map(|prefix| letters.strip_prefix(prefix))
        .unwrap_or(&letters)
        .to_owned()
}

/// The line that a usual name stands for.
pub fn line_named(name: &str) -> Option<u16> {
    let name = plain(name);
    let bit =
        ["db", "data", "d"].iter().find_map(|prefix| name.strip_prefix(prefix)?.parse::<u8>().ok());
    match name.as_str() {
        "e" | "en" | "ena" | "enable" => Some(line::E),
        "rs" => Some(line::RS),
        "rw" | "rnw" => Some(line::RW),
        "sda" => Some(line::SDA),
        "scl" => Some(line::SCL),
        _ => bit.filter(|&bit| bit < 8).map(|bit| 1 << bit),
    }
}

/// The name and the bit of each line in a mask.
pub fn lines_in(mask: u16) -> impl Iterator<Item = (&'static str, u16)> {
    LINE_NAMES.into_iter().filter(move |(_, line)| mask & line != 0)
}

/// The lines of a mask as a list for a message, such as "E, RS".
pub fn names_of(mask: u16) -> String {
    lines_in(mask).map(|(name, _)| name).collect::<Vec<_>>().join(", ")
}

/// Pairs of a channel's index and its line.
#[derive(Clone, Debug, Default)]
pub struct ChannelMap(Vec<(usize, u16)>);

impl ChannelMap {
    /// `channels` are the file's names by index, empty where unused; `given` is `E=D3,RS=D0,…`.
    pub fn resolve(channels: &[String], given: &str) -> Result<Self, String> {
        let mut map = Self::default();
        for pair in given.split(',').filter(|pair| !pair.trim().is_empty()) {
            map.assign_pair(channels, pair)
                .map_err(|cause| format!("--map {pair}: {cause}. {}", list(channels)))?;
        }
        let named = map.lines();
        let ambiguous = map.assign_usual_names(channels);
        let lines = map.lines();
        let whole = |group: u16| lines & group == group;
        let mut usable = if whole(line::I2C) { line::I2C } else { 0 };
        if whole(NEEDED_FOR_PARALLEL) {
            usable |=
                NEEDED_FOR_PARALLEL | line::RW | if whole(line::DB_LOW) { line::DB_LOW } else { 0 };
        }
        // An optional line that two channels claim would change the decoding if it were guessed.
        let undecided = if whole(NEEDED_FOR_PARALLEL) { ambiguous & line::RW } else { 0 };
        if usable == 0 || named & !usable != 0 || undecided != 0 {
            return Err(map.advice(channels, named, undecided));
        }
        map.0.retain(|(_, line)| usable & line != 0);
        Ok(map)
    }

    pub fn from_pairs(pairs: Vec<(usize, u16)>) -> Self {
        Self(pairs)
    }

    pub fn pairs(&self) -> &[(usize, u16)] {
        &self.0
    }

    pub fn lines(&self) -> u16 {
        self.0.iter().fold(0, |lines, (_, line)| lines | line)
    }

    fn assign_pair(&mut self, channels: &[String], pair: &str) -> Result<(), String> {
        let (signal, channel) = pair.split_once('=').ok_or("write it as SIGNAL=CHANNEL")?;
        let assignments = if matches!(plain(signal).as_str(), "db" | "d" | "data") {
            vector_lines(channels, channel.trim()).ok_or("that is not a vector of 4 or 8 bits")?
        } else {
            let signals = names_of(u16::MAX);
            let line = line_named(signal).ok_or(format!("the signals are {signals}"))?;
            vec![(find_channel(channels, channel.trim())?, line)]
        };
        for (index, line) in assignments {
            if self.0.iter().any(|&(used, taken)| used == index || taken == line) {
                return Err("that signal or channel is mapped twice".into());
            }
            self.0.push((index, line));
        }
        Ok(())
    }

    /// Returns the lines that more than one channel claims.
    fn assign_usual_names(&mut self, channels: &[String]) -> u16 {
        let claim = |index: usize| {
            let line = line_named(&channels[index])?;
            let in_vector =
                channels[index].split_once('[').and_then(|(base, _)| vector_lines(channels, base));
            let moved =
                in_vector.and_then(|lines| lines.into_iter().find(|&(bit, _)| bit == index));
            Some(moved.unwrap_or((index, line)))
        };
        let free = (0..channels.len()).filter(|index| self.0.iter().all(|(used, _)| used != index));
        let claims: Vec<(usize, u16)> = free.filter_map(claim).collect();
        // Analyzers call their own inputs D0, D1 and so on, so any other name for a line wins.
        let is_default =
            |index: usize| channels[index].len() == 2 && channels[index].starts_with('D');
        let mut ambiguous = 0;
        for (_, line) in LINE_NAMES {
            let mut rivals: Vec<usize> =
                claims.iter().filter(|claim| claim.1 == line).map(|claim| claim.0).collect();
            if rivals.iter().any(|&index| !is_default(index)) {
                rivals.retain(|&index| !is_default(index));
            }
            match rivals[..] {
                _ if self.lines() & line != 0 => {}
                [] => {}
                [index] => self.0.push((index, line)),
                _ => ambiguous |= line,
            }
        }
        ambiguous
    }

    fn advice(&self, channels: &[String], named: u16, undecided: u16) -> String {
        let recorded = channels.iter().filter(|name| !name.is_empty()).count();
        let i2c = named & line::I2C != 0
            || (named == 0 && recorded < 6 && self.lines() & (line::E | line::RS) == 0);
        let low = if named & line::DB_LOW != 0 { line::DB_LOW } else { 0 };
        let wanted = if i2c { line::I2C } else { NEEDED_FOR_PARALLEL | low | undecided };
        let missing = names_of(wanted & !self.lines());
        let mut taken: Vec<usize> =
            self.0.iter().filter(|(_, line)| line & wanted != 0).map(|&(index, _)| index).collect();
        let mut example = Vec::new();
        for (name, line) in lines_in(wanted) {
            let spare = || {
                (0..channels.len())
                    .filter(|index| !channels[*index].is_empty() && !taken.contains(index))
            };
            let rival = spare().find(|&index| line_named(&channels[index]) == Some(line));
            let index = self
                .0
                .iter()
                .find(|pair| pair.1 == line)
                .map(|pair| pair.0)
                .or(rival)
                .or(spare().next());
            let label = |index: usize| match find_channel(channels, &channels[index]) {
                Ok(_) => channels[index].clone(),
                Err(_) => index.to_string(),
            };
            example.push(format!("{name}={}", index.map_or("CHANNEL".into(), label)));
            taken.extend(index);
        }
        let other = if i2c {
            ""
        } else {
            " (add RW and DB0 to DB3 if they were recorded; for I2C, map SDA and SCL)"
        };
        format!(
            "the channel names do not settle {missing}. {} Say which is which, as in --map '{}'{other}",
            list(channels),
            example.join(",")
        )
    }
}

fn list(channels: &[String]) -> String {
    const SHOWN: usize = 64;
    let names: Vec<&str> =
        channels.iter().map(String::as_str).filter(|name| !name.is_empty()).collect();
    let more = if names.len() > SHOWN { ", and more" } else { "" };
    format!("The channels are: {}{more}.", names[..names.len().min(SHOWN)].join(", "))
}

fn answers_to(channel: &str, name: &str) -> bool {
    !channel.is_empty()
        && (channel.eq_ignore_ascii_case(name)
            || channel.rsplit('.').next().is_some_and(|leaf| leaf.eq_ignore_ascii_case(name)))
}

fn find_channel(channels: &[String], name: &str) -> Result<usize, String> {
    let found: Vec<usize> =
        (0..channels.len()).filter(|&index| answers_to(&channels[index], name)).collect();
    match found[..] {
        [index] => Ok(index),
        [] => {
            let by_number = name.parse().ok().filter(|&index: &usize| index < channels.len());
            by_number.ok_or(format!("there is no channel \"{name}\""))
        }
        _ => {
            Err(format!("several channels are called \"{name}\"; give its full name or its number"))
        }
    }
}

/// The bits of the vector `base` as data lines: four bits are DB4..DB7, however numbered.
fn vector_lines(channels: &[String], base: &str) -> Option<Vec<(usize, u16)>> {
    let bit_of = |(index, channel): (usize, &String)| {
        let (name, bit) = channel.strip_suffix(']')?.rsplit_once('[')?;
        answers_to(name, base).then_some((bit.parse::<i32>().ok()?, index))
    };
    let mut bits: Vec<(i32, usize)> = channels.iter().enumerate().filter_map(bit_of).collect();
    bits.sort_unstable();
    let first = [(8, 0), (4, 4)].into_iter().find(|&(width, _)| width == bits.len())?.1;
    Some((first..).zip(bits).map(|(line, (_, index))| (index, 1 << line)).collect())
}
