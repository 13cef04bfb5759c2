//! An observer at the bench, asked through the terminal.

use lcdqual_report::terminal;
use lcdqual_suite::{Look, Observer, Picture, Sighting, Spot};
use std::{
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    time::Duration,
};

const KEEP_ALIVE: Duration = Duration::from_millis(500);

pub struct Operator<'a> {
    answers: Receiver<String>,
    interrupt: &'a AtomicBool,
}

impl<'a> Operator<'a> {
    /// Standard input gets a thread, so that the rig is kept alive while the operator looks.
    pub fn new(interrupt: &'a AtomicBool) -> Self {
        let (lines, answers) = mpsc::channel();
        std::thread::spawn(move || {
            std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| lines.send(line))
        });
        Self { answers, interrupt }
    }
}

/// Dot patterns become blocks that are about as full as they are.
fn symbol(spot: &Spot) -> char {
    match spot.look {
        Look::Character(shape) => shape,
        Look::BLANK => ' ',
        Look::Dots(rows) => match rows.iter().filter(|&&row| row == 0x1F).count() {
            0 => '▒',
            full => char::from_u32(0x2580 + full as u32).unwrap_or('?'),
        },
    }
}

fn draw(picture: &Picture) -> String {
    let rows: Vec<String> =
        picture.rows.iter().map(|row| row.iter().map(symbol).collect()).collect();
    format!("\n{}\n  Expected: {}.", terminal::framed(&rows), picture.caption)
}

impl Observer for Operator<'_> {
    fn look(&mut self, expected: &Picture, keep_alive: &mut dyn FnMut() -> bool) -> Sighting {
        const QUESTION: &str = "  Does the glass show this? y, n [what differs], or s to skip: ";
        anstream::eprint!("{}\n{QUESTION}", draw(expected));
        while !self.interrupt.load(Ordering::Relaxed) {
            let line = match self.answers.recv_timeout(KEEP_ALIVE) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) if keep_alive() => continue,
                Err(_) => break,
            };
            let (word, remark) = line
                .trim()
                .split_once(' ')
                .map_or((line.trim(), None), |(word, remark)| (word, Some(remark)));
            match word.to_lowercase().as_str() {
                // A yes with a remark is a yes with a doubt, so the question is put again.
                "y" | "yes" if remark.is_none() => return Sighting::Matches,
                "n" | "no" => {
                    return Sighting::Differs(format!(
                        "the operator says no ({})",
                        remark.unwrap_or("no details given")
                    ));
                }
                "s" | "skip" => break,
                _ if keep_alive() => anstream::eprint!("{QUESTION}"),
                _ => break,
            }
        }
        Sighting::Unanswered
    }
}
