//! Cuts a program into batches that each fit a frame and the firmware's time limit.

use lcdqual_protocol::{BATCH_LIMIT_MS, MAX_BODY, Op, Register, sequence};
use lcdqual_suite::RigError;

/// The longest encoding of any reading, and that of a byte.
const READING_BYTES: (usize, usize) = (20, 2);
/// Half of the limit is left for the waits whose length the module decides.
const DELAY_BUDGET_NS: u64 = BATCH_LIMIT_MS as u64 * 1_000_000 / 2;

#[derive(Default)]
pub(super) struct Batch {
    pub bytes: Vec<u8>,
    reading_bytes: usize,
    delay_ns: u64,
}

impl Batch {
    fn of(ops: &[Op]) -> Option<Self> {
        let mut batch = Self::default();
        for op in ops {
            let mut buffer = [0; 64];
            let mut writer = sequence::Writer::new(&mut buffer);
            writer.push(op).ok()?;
            batch.bytes.extend(writer.finish());
            match op {
                Op::Delay(span) => batch.delay_ns += u64::from(span.0),
                Op::Read { .. } => batch.reading_bytes += READING_BYTES.1,
                _ if op.gives_reading() => batch.reading_bytes += READING_BYTES.0,
                _ => {}
            }
        }
        Some(batch).filter(|batch| batch.bytes.len() <= MAX_BODY)
    }

    fn has_room_for(&self, more: &Self) -> bool {
        self.bytes.len() + more.bytes.len() <= MAX_BODY
            && self.reading_bytes + more.reading_bytes + READING_BYTES.0 <= MAX_BODY
            && self.delay_ns + more.delay_ns <= DELAY_BUDGET_NS
    }
}

/// Polls are timed from the transfer before them, so the link's delay may come only ahead of one.
fn may_open_a_batch(op: &Op) -> bool {
    matches!(
        op,
        Op::Write { .. } | Op::Read { register: Register::Data } | Op::I2cWrite(_) | Op::PowerOff
    )
}

pub(super) fn split(ops: &[Op]) -> Result<Vec<Batch>, RigError> {
    let mut batches: Vec<Batch> = Vec::new();
    for group in ops.chunk_by(|_, next| !may_open_a_batch(next)) {
        let group = Batch::of(group)
            .ok_or_else(|| RigError("a step of the program does not fit in a frame".into()))?;
        match batches.last_mut().filter(|batch| batch.has_room_for(&group)) {
            Some(batch) => {
                batch.bytes.extend(group.bytes);
                batch.reading_bytes += group.reading_bytes;
                batch.delay_ns += group.delay_ns;
            }
            None => batches.push(group),
        }
    }
    Ok(batches)
}
