//! Text for a terminal, with ANSI colours that the caller strips where they are not wanted.

mod analysis;
mod lot;
mod run;

#[allow(deprecated)]
pub use crate::compat::analysis::{listing, summary as analysis};
#[allow(deprecated)]
pub use crate::compat::record::closing;
pub use analysis::{capture_listing, capture_summary};
pub use lot::{lot, lot_progress};
pub use run::{Live, differences, run_summary};

use anstyle::{AnsiColor, Style};
use std::io::{self, Write};

/// Text from users and files must not steer the terminal.
pub fn harmless(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() && c != '\n' { char::REPLACEMENT_CHARACTER } else { c })
        .collect()
}

/// A screen's rows in a box, with no line feed after it.
pub fn framed(rows: &[String]) -> String {
    let rule = "─".repeat(rows.first().map_or(0, |row| row.chars().count()));
    let sides: String = rows.iter().map(|row| format!("  │{row}│\n")).collect();
    format!("  ┌{rule}┐\n{sides}  └{rule}┘")
}

fn badge(verdict: &str, width: usize) -> String {
    let style = match verdict {
        "pass" | "accept" => AnsiColor::Green.on_default().bold(),
        "fail" | "reject" => AnsiColor::Red.on_default().bold(),
        "not-applicable" | "not-run" => Style::new().dimmed(),
        _ => AnsiColor::Yellow.on_default().bold(),
    };
    format!("{style}{:width$}{style:#}", verdict.to_uppercase())
}

fn section(
    out: &mut dyn Write,
    title: &str,
    lines: impl IntoIterator<Item = impl ToString>,
) -> io::Result<()> {
    for (index, line) in lines.into_iter().enumerate() {
        if index == 0 {
            writeln!(out, "\n{title}")?;
        }
        writeln!(out, "  {}", harmless(&line.to_string()))?;
    }
    Ok(())
}
