//! What the terminal and HTML renderings both say about a decoded capture.

use lcdqual_capture::{Counts, DecodedCapture, Traffic};

pub fn traffic(capture: &DecodedCapture) -> String {
    let Counts {
        instructions,
        data,
        cgram_data,
        status_reads,
        data_reads,
        messages,
        unanswered_messages,
    } = capture.counts;
    let transfers = format!(
        "{instructions} instructions, {data} data bytes ({cgram_data} to CGRAM), {status_reads} status reads, {data_reads} data reads"
    );
    let messages = format!("{messages} I2C messages ({unanswered_messages} unanswered)");
    let chip = capture.backpack.as_ref().map_or("PCF8574", |backpack| backpack.chip);
    match capture.traffic {
        Traffic::None | Traffic::Parallel => format!("Parallel bus: {transfers}"),
        Traffic::I2c => format!("{messages}, none of them to a display"),
        Traffic::I2cDisplay { address } => {
            format!("{messages}. Display with control bytes at {address:#04X}: {transfers}")
        }
        Traffic::Backpack { address } => {
            format!("{messages}. {chip} backpack at {address:#04X}: {transfers}")
        }
    }
}

/// A line for the map of the channels, and one for a backpack's pins.
pub fn wiring(capture: &DecodedCapture) -> Vec<String> {
    let map = (!capture.map.0.is_empty()).then(|| format!("Map used: {}", capture.map));
    let pins = capture.backpack.as_ref().map(|backpack| match backpack.board {
        Some(board) => format!("Backpack pins, as on the {board} board: {}", backpack.pins),
        None => format!("Backpack pins, found from the traffic: {}", backpack.pins),
    });
    map.into_iter().chain(pins).collect()
}

pub fn has_losses(capture: &DecodedCapture) -> bool {
    capture.glass.iter().flatten().any(|cell| cell.loss.is_some())
}
