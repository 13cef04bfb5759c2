//! The I2C interface. It cannot be read, so these vectors see acknowledges and timing only.

use super::{Body, Body::Custom, Gate, Outcome, Reach, Skip, Vector};
use crate::{
    RigError,
    diagnosis::Cause,
    measuring::{
        stimulus::{UNUSED_I2C_ADDRESS, stress_patterns},
        waveforms::{self, Setup},
    },
    playing::{Evidence, Mismatch, Session},
    script::{Pace, Script, Start, Transfer, bus_timing},
};
use lcdqual_capture::CheckVerdict;
use lcdqual_protocol::{BusOp, I2cMessage, I2cOutcome, I2cTiming, Nanos, Reading, Width};
use lcdqual_spec::{I2cMode, I2cParameter, and_list, instruction::*};

/// Clock periods in the three messages of a capture, with room for their STARTs and STOPs.
const CAPTURED_CLOCKS: f64 = 80.0;

pub fn vectors() -> Vec<Vector> {
    let vector = |name, cause, body, rule| Vector::new(name, cause, body, rule).on(Reach::I2c);
    let timing =
        "Every byte is acknowledged in time, on a bus measured to be legal (UM10204, table 11).";
    vec![
        vector(
            "i2c/address-scan",
            Cause::Strap,
            Custom(scan),
            "Of all write addresses, exactly the declared one answers.",
        )
        .basic()
        .proves(Gate::Everything),
        vector(
            "i2c/straps",
            Cause::Strap,
            Custom(straps),
            "Each level of SA1 and SA0 selects its own address, and no other (RW1063, p. 28).",
        )
        .unless(|_, fixture| {
            (!fixture.fitted.strap_drive)
                .then_some(Skip::OutOfScope("not checked: the fixture cannot drive SA0 and SA1"))
        }),
        vector(
            "i2c/control-bytes",
            Cause::I2cNack,
            Body::Script(control_bytes),
            "Every form of the control byte, and every byte after it, is acknowledged (RW1063, p. 28).",
        )
        .proves(Gate::Everything),
        vector(
            "i2c/slow-host",
            Cause::HostFreedom,
            Body::Script(slow_host),
            "The clock may be as slow as the host likes, a message may end after any byte, and others may share the bus (UM10204, table 11; RW1063, p. 40).",
        ),
        vector(
            "i2c/timing-100khz",
            Cause::I2cSpeed,
            Custom(|session| at_speed(session, "i2c/timing-100khz", I2cMode::Standard)),
            timing,
        ),
        vector(
            "i2c/timing-400khz",
            Cause::I2cSpeed,
            Custom(|session| at_speed(session, "i2c/timing-400khz", I2cMode::Fast)),
            timing,
        )
        .unless(standard_mode_only),
    ]
}

pub(super) fn standard_mode_only(subject: &crate::Subject, _: &crate::Fixture) -> Option<Skip> {
    let slow = subject.spec.i2c.as_ref()?.fastest_mode() == I2cMode::Standard;
    slow.then_some(Skip::NotApplicable("the module is rated for 100 kHz only"))
}

/// Sends each write address with no payload. A read address can lock some modules up.
fn knock(lcd: &mut Script, addresses: impl Iterator<Item = u8>) -> Vec<(u8, usize)> {
    let messages = addresses.filter_map(|address| I2cMessage::new(address, &[], true));
    messages.map(|message| (message.address, lcd.observe(BusOp::I2cWrite(message)))).collect()
}

/// Checks that of the addresses knocked at, `wanted` alone answered.
fn judge(
    outcome: &mut Outcome,
    seen: &Evidence,
    knocks: &[(u8, usize)],
    wanted: u8,
    context: &str,
) {
    let mut answered = Vec::new();
    for &(address, index) in knocks {
        match seen.readings.get(index) {
            Some(Reading::I2c(I2cOutcome::Acked)) => answered.push(format!("{address:#04X}")),
            Some(&Reading::I2c(stuck @ (I2cOutcome::SdaStuckLow | I2cOutcome::SclStuckLow))) => {
                outcome.cause = Some(Cause::I2cLine);
                return outcome.check(Some(Mismatch::I2c(stuck).to_string()));
            }
            _ => {}
        }
    }
    let wanted = format!("{wanted:#04X}");
    outcome.check(match &answered[..] {
        [only] if *only == wanted => None,
        [] => Some(format!("{context}no address answers; {wanted} should")),
        _ => Some(format!(
            "{context}the module answers at {}, and should at {wanted} alone",
            and_list(&answered)
        )),
    });
}

fn scan(session: &mut Session) -> Result<Outcome, RigError> {
    let mut lcd = session.script(Start::PowerOn, Pace::Timed);
    let knocks = knock(&mut lcd, 0x08..=0x77);
    let (seen, mut outcome) = (session.play(&lcd)?, Outcome::default());
    judge(&mut outcome, &seen, &knocks, lcd.address.unwrap_or_default(), "");
    if seen.readings.iter().all(|reading| *reading == Reading::I2c(I2cOutcome::AddressNacked)) {
        outcome.cause = Some(Cause::NoAnswer);
    }
    Ok(outcome)
}

fn straps(session: &mut Session) -> Result<Outcome, RigError> {
    let addresses: Vec<u8> = session
        .subject
        .spec
        .i2c
        .iter()
        .flat_map(|i2c| &i2c.straps)
        .map(|strap| strap.address)
        .collect();
    let mut lcd = session.continuation(Pace::Timed);
    // No datasheet says when the straps are sampled, so each level gets its own power cycle.
    let rounds: Vec<_> = (0..addresses.len() as u8)
        .map(|levels| knock(lcd.power_cycle(Some(levels)), addresses.iter().copied()))
        .collect();
    let (seen, mut outcome) = (session.play(&lcd)?, Outcome::default());
    session.forget_state();
    for (levels, (knocks, &wanted)) in rounds.iter().zip(&addresses).enumerate() {
        judge(&mut outcome, &seen, knocks, wanted, &format!("with SA1:SA0 = {levels:02b}, "));
    }
    Ok(outcome)
}

/// Writes "Co&A0!" from DDRAM address 1, each part with another form of control byte.
pub(super) fn write_with_every_form(lcd: &mut Script) -> &'static [u8] {
    let (one_instruction, one_datum) = (CONTROL_CONTINUES, CONTROL_CONTINUES | CONTROL_DATA);
    lcd.message(&[0, ENTRY_MODE | INCREMENT, SET_DDRAM | 1], true).wait();
    lcd.message(
        &[
            one_datum,
            b'C',
            one_datum,
            b'o',
            one_instruction,
            SET_DDRAM | 4,
            CONTROL_DATA,
            b'A',
            b'0',
        ],
        false,
    )
    .wait();
    lcd.message(&[one_datum, b'!', 0, SET_DDRAM | 3], true).wait().write(b"&");
    b" Co&A0!"
}

fn control_bytes(lcd: &mut Script) {
    write_with_every_form(lcd);
    lcd.fill_ddram(super::signature);
}

fn slow_host(lcd: &mut Script) {
    let five_khz = I2cTiming {
        period: Nanos::from_micros(200),
        low: Nanos::from_micros(100),
        ..bus_timing::i2c(I2cMode::Standard)
    };
    lcd.message(&[], true).message(&[CONTROL_DATA], true).message(&[CONTROL_CONTINUES], true);
    knock(lcd, [UNUSED_I2C_ADDRESS].into_iter());
    lcd.op(BusOp::SetI2cTiming(five_khz)).set_ddram(0).write(b"5k");
}

/// One byte a message and a full wait after it: at 400 kHz a stream would overrun the controller.
/// For the first half, SDA changes as late as it may, which tries the module's set-up time.
pub(super) fn write_paced(lcd: &mut Script, mode: I2cMode, text: &[u8]) {
    let early = bus_timing::i2c(mode);
    let late =
        I2cTiming { data_hold: Nanos(early.period.0 - early.high.0 - early.data_setup.0), ..early };
    let (first, second) = text.split_at(text.len() / 2);
    lcd.set_ddram(0);
    for (timing, half) in [(late, first), (early, second)] {
        lcd.op(BusOp::SetI2cTiming(timing));
        half.iter().for_each(|&code| _ = lcd.send(Transfer::Write(code)).wait());
    }
}

fn at_speed(session: &mut Session, name: &'static str, mode: I2cMode) -> Result<Outcome, RigError> {
    let mut lcd = session.script(Start::Ready(Width::Eight), Pace::Timed);
    write_paced(&mut lcd, mode, &stress_patterns());
    let mut evidence = session.play(&lcd)?;

    // Back to back, for tBUF and a repeated START. A last bit of 1 shows when the ACK comes.
    lcd = session.continuation(Pace::Timed);
    lcd.message(&[], true)
        .message(&[CONTROL_CONTINUES], false)
        .message(&[CONTROL_DATA, 0x55], true)
        .wait();
    let span_ns = f64::from(bus_timing::i2c(mode).period.0) * CAPTURED_CLOCKS
        + f64::from(lcd.pacing.transfer_wait().0);
    let setup = Setup {
        name,
        divider: bus_timing::divider_for(span_ns),
        i2c_mode: Some(mode),
        with_analyzer: true,
    };
    let captured = waveforms::measure(session, &lcd, &setup)?;
    evidence.absorb(captured.evidence);

    // A hold of zero is legal, and a negative one would have decoded as a START or a STOP.
    let undecidable = |seen: &lcdqual_capture::Measurement| {
        seen.name == I2cParameter::DataHold.symbol() && seen.verdict == CheckVerdict::Inconclusive
    };
    let (informative, measurements) = captured.measurements.into_iter().partition(undecidable);
    Ok(Outcome { measurements, informative, ..evidence.into() })
}
