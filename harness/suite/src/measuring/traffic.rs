//! Holds a capture against the script, to make sure that the rig sent what it was told to.

use crate::{
    RigError,
    interfaces::Access,
    playing::Evidence,
    script::{Script, Step},
};
use lcdqual_capture::{DecodedCapture, Kind};
use lcdqual_protocol::{BusOp, I2cOutcome, Reading, Register};

pub(super) fn check(
    script: &Script,
    evidence: &Evidence,
    analysis: &DecodedCapture,
    on_board: bool,
) -> Result<(), RigError> {
    let (sent, decoded) = if script.access == Access::Parallel {
        transfers(script, analysis)
    } else {
        messages(script, evidence, analysis)
    };
    let Some(index) =
        (0..sent.len().max(decoded.len())).find(|&index| sent.get(index) != decoded.get(index))
    else {
        return Ok(());
    };
    let (instrument, remedy) = match on_board {
        true => ("on-board capture", "Check the board's pins for shorts"),
        false => (
            "analyzer's capture",
            "Check its probes, its ground lead and the channels in the rig file",
        ),
    };
    let [sent, decoded] =
        [sent, decoded].map(|list| list.get(index).cloned().unwrap_or("nothing".into()));
    Err(RigError(format!(
        "the {instrument} is not what the firmware sent: item {} was {sent}, but decodes as {decoded}. {remedy}",
        index + 1
    )))
}

fn ops_of<'s>(script: &'s Script) -> impl Iterator<Item = &'s BusOp> {
    script.steps.iter().filter_map(|step| if let Step::Op(op, _) = step { Some(op) } else { None })
}

/// What was sent and what was decoded. A read's value is the module's, so it is left out.
fn transfers(script: &Script, analysis: &DecodedCapture) -> (Vec<String>, Vec<String>) {
    let describe = |kind: Kind, value: u8| {
        if kind.is_write() { format!("{kind:?} {value:#04X}") } else { format!("{kind:?}") }
    };
    let sent = ops_of(script).filter_map(|op| match *op {
        BusOp::Write { register, byte } => {
            Some(describe(Kind::from_lines(register == Register::Data, false), byte))
        }
        BusOp::Read { register } => {
            Some(describe(Kind::from_lines(register == Register::Data, true), 0))
        }
        _ => None,
    });
    (
        sent.collect(),
        analysis.transfers.iter().map(|transfer| describe(transfer.kind, transfer.value)).collect(),
    )
}

fn messages(
    script: &Script,
    evidence: &Evidence,
    analysis: &DecodedCapture,
) -> (Vec<String>, Vec<String>) {
    let describe = |address: u8, bytes: &[u8]| format!("{address:#04X} {bytes:02X?}");
    let ops = ops_of(script).filter(|op| op.gives_reading());
    let sent = ops.zip(&evidence.readings).filter_map(|pair| {
        let (BusOp::I2cWrite(message), Reading::I2c(outcome)) = pair else {
            return None;
        };
        let length = match *outcome {
            I2cOutcome::Acked => message.bytes.len(),
            I2cOutcome::ByteNacked { index } => usize::from(index) + 1,
            _ => 0,
        };
        Some(describe(message.address, message.bytes.get(..length)?))
    });
    (
        sent.collect(),
        analysis.messages.iter().map(|message| describe(message.address, &message.bytes)).collect(),
    )
}
