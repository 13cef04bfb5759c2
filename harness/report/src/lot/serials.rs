//! Finds serials that may be one label typed in two ways, such as `SN-001`, `SN001` and `SNOO1`.

use super::key;
use crate::grouping::distinct;
use std::collections::HashMap;

/// Cyrillic and Greek capitals that a keyboard in another layout gives, each with its Latin twin.
const TWINS: (&str, &str) = ("АВЕКМНОРСТХΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEKMHOPCTXABEZHIKMNOPTX");

fn latin(letter: char) -> char {
    let twin = TWINS.0.chars().zip(TWINS.1.chars()).find(|(other, _)| *other == letter);
    match letter {
        '！'..='～' => char::from_u32(u32::from(letter) - 0xFEE0).unwrap_or(letter),
        _ => twin.map_or(letter, |(_, twin)| twin),
    }
}

/// Two serials look alike if they have either of these forms in common.
fn forms(serial: &str) -> [String; 2] {
    let key = key(serial);
    let bare: String = key.chars().map(latin).filter(|c| c.is_alphanumeric()).collect();
    let bare = if bare.is_empty() { key } else { bare.replace('O', "0") };
    // After a digit, B and 8 are both ordinary in hexadecimal serials.
    let (prefix, rest) =
        bare.split_at(bare.find(|c: char| c.is_ascii_digit()).unwrap_or(bare.len()));
    let by_shape = (prefix.replace('B', "8") + rest)
        .replace(['I', 'L'], "1")
        .replace('S', "5")
        .replace('Z', "2");
    let stem = bare.trim_end_matches(|c: char| c.is_ascii_digit());
    [by_shape, format!("{stem} {}", bare[stem.len()..].trim_start_matches('0'))]
}

/// The numbers in a serial, where punctuation parts them. `1-11` and `11-1` are two places in a tray.
fn numbers(serial: &str) -> Vec<&str> {
    let parts = serial.split(|c: char| !c.is_alphanumeric());
    let numbers = parts.filter(|part| !part.is_empty() && part.chars().all(|c| c.is_ascii_digit()));
    numbers.map(|number| number.trim_start_matches('0')).collect()
}

fn are_parted_differently(one: &str, other: &str) -> bool {
    let (one, other) = (numbers(one), numbers(other));
    one.len() > 1 && one.len() == other.len() && one != other
}

/// The serials seen so far, by their looks.
#[derive(Default)]
pub(super) struct LookAlikes<'a>(HashMap<String, Vec<&'a str>>);

impl<'a> LookAlikes<'a> {
    pub fn add(&mut self, serial: &'a str) {
        forms(serial).into_iter().for_each(|form| self.0.entry(form).or_default().push(serial));
    }

    /// Those that look like `serial`, in the order in which they were added.
    pub fn of(&self, serial: &str) -> Vec<&'a str> {
        let alike = forms(serial).into_iter().filter_map(|form| self.0.get(&form)).flatten();
        let alike = alike
            .filter(|other| key(other) != key(serial) && !are_parted_differently(other, serial));
        distinct(alike.copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_label_typed_in_two_ways_looks_alike() {
        let mut known = LookAlikes::default();
        known.add("SN-001");
        for typed in [
            "SN001",
            "SNOO1",
            "sn 001",
            "SN_00l",
            "SN-00I",
            "5N-001",
            "SN1",
            "SN–0001",
            "ＳＮ００１",
            "SN-ОО1",
        ] {
            assert_eq!(known.of(typed), ["SN-001"], "{typed}");
        }
    }

    #[test]
    fn consecutive_serials_do_not() {
        let styles: [fn(u32) -> String; 6] = [
            |n| format!("SN-{n:04}"),
            |n| n.to_string(),
            |n| format!("S{n}"),
            |n| format!("{n:04X}"),
            |n| format!("{}-{}", n / 40, n % 40),
            |n| format!("LOT7/{n}B"),
        ];
        for style in styles {
            let (serials, mut known) =
                ((0..3000).map(style).collect::<Vec<_>>(), LookAlikes::default());
            for serial in &serials {
                assert_eq!(known.of(serial), [""; 0], "{serial}");
                known.add(serial);
            }
        }
    }
}
