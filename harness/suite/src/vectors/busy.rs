//! The busy flag, and the execution times that it shows.

use super::{Body::Custom, Gate, Outcome, Reach, Vector};
use crate::{
    RigError,
    diagnosis::Cause,
    measuring::{
        execution_time::{self, CLEAR_JOB, HOME_JOB, Job},
        stopwatch::Bracket,
    },
    playing::{Overrun, Session, wrong_readings},
    script::{Pace, Script, pacing::micros},
};
use lcdqual_capture::{CheckVerdict, Measurement};
use lcdqual_spec::{Limit, Work};

/// The families take from 0.85 to 1 times the clocks that a sheet gives for a short instruction.
const QUICKEST_SHARE: f64 = 0.8;
/// No oscillator is this many times faster than its sheet's fastest.
const IMPLAUSIBLE: f64 = 10.0;

pub fn vectors() -> Vec<Vector> {
    [
        Vector::new(
            "busy/flag",
            Cause::BusyFlag,
            Custom(flag),
            "BF rises after every instruction and data access, and falls again (HD44780U, p. 9).",
        )
        .basic()
        .proves(Gate::Everything),
        Vector::new(
            "busy/oscillator",
            Cause::Oscillator,
            Custom(oscillator),
            "The oscillator implied by Clear and Home is no slower than the controller's minimum.",
        ),
        Vector::new(
            "busy/execution-times",
            Cause::SlowInstruction,
            Custom(execution_times),
            "Each execution time is within the sheet's, scaled to the slowest legal oscillator.",
        ),
        Vector::script(
            "busy/ready-means-ready",
            Cause::BusyFlag,
            ready_means_ready,
            "Half a clock after BF falls, the next write is accepted (HD44780U, p. 9; S6A0069, p. 12).",
        )
        .paced(Pace::Patient)
        .proves(Gate::Everything),
    ]
    .map(|vector| vector.on(Reach::FastBus))
    .into()
}

pub fn audit() -> Vector {
    let rule =
        "Every transfer of the run, whatever its data, is over within its limit and one clock.";
    Vector::new("busy/every-transfer", Cause::SlowInstruction, Custom(every_transfer), rule)
        .on(Reach::FastBus)
        .basic()
}

fn flag(session: &mut Session) -> Result<Outcome, RigError> {
    let mut lcd = session.patient_script();
    let polls = execution_time::all_jobs(&lcd).map(|job| {
        let timeout_us = lcd.pacing.poll_timeout_us(job.work());
        (job, job.watch_flag(&mut lcd, 0.0, timeout_us))
    });
    let mut outcome = Outcome::from(session.play(&lcd)?);
    let pacing = session.pacing;
    for (job, (rise, fall)) in polls {
        let polled = |index: usize| outcome.evidence.polled(index).ok_or_else(wrong_readings);
        let (rose, fell) = (polled(rise)?.not_after.is_some(), polled(fall)?.not_after.is_some());
        // No sheet gives a least time, or a time for BF to rise, so short work may be over first.
        let quickest_us = QUICKEST_SHARE * pacing.clock_us() * pacing.execution.clocks(job.work());
        let may_be_over = job.work() != Work::Long
            && pacing.flag.is_some_and(|flag| flag.risen_by_us > quickest_us);
        if !rose && may_be_over {
            outcome.notes = vec!["short instructions are over before BF can be seen high".into()];
        } else {
            outcome.check((!rose).then(|| format!("BF never rose after {}", job.name)));
        }
        outcome.check((!fell).then(|| format!("BF never fell after {}", job.name)));
    }
    Ok(outcome)
}

fn oscillator(session: &mut Session) -> Result<Outcome, RigError> {
    let mut lcd = session.patient_script();
    let watches = [CLEAR_JOB, HOME_JOB].map(|job| job.time(&mut lcd));
    let mut outcome = Outcome::from(session.play(&lcd)?);
    // One slow instruction is no slow oscillator, so the quicker of the two counts.
    let times = watches
        .iter()
        .flatten()
        .filter_map(|watch| watch.read(&outcome.evidence, lcd.pacing.clock_us()));
    let Some(quickest) = times.min_by(|a, b| a.high.total_cmp(&b.high)) else {
        outcome.check(Some("neither Clear nor Home finished".into()));
        return Ok(outcome);
    };
    let khz = execution_time::implied_khz(&lcd, quickest);
    let legal = &lcd.spec.execution.legal_oscillator;
    if khz.high > IMPLAUSIBLE * legal.max_khz {
        outcome.doubts.push(format!(
            "BF falls within {:.0} us of Clear or Home, too soon to be a measure of any oscillator",
            quickest.high
        ));
        return Ok(outcome);
    }
    let limit = Limit::at_least(legal.min_khz, &legal.source);
    outcome.measurements.push(Measurement::between("fosc", khz.low, khz.high, "kHz", limit));
    if khz.low > legal.max_khz {
        outcome.notes.push(format!(
            "the oscillator is faster than the {} kHz of the spec's controller, which is no defect \
             but may mean another chip",
            legal.max_khz
        ));
    }
    Ok(outcome)
}

/// More tries of a time that is too near its limit to be judged, each polled just inside it.
/// `lead_us` is how long after its start a poll ends.
fn second_look(session: &mut Session, job: Job, lead_us: f64) -> Result<Vec<Bracket>, RigError> {
    let mut lcd = session.patient_script();
    let first_poll_us = lcd.spec.execution.slowest_us(job.work()) - lead_us - 0.05;
    let watch = job.time_from(&mut lcd, first_poll_us);
    Ok(watch.tries(&session.play(&lcd)?).unwrap_or_default())
}

fn execution_times(session: &mut Session) -> Result<Outcome, RigError> {
    let mut lcd = session.patient_script();
    let watches = execution_time::all_jobs(&lcd).map(|job| (job, job.time(&mut lcd)));
    let (mut outcome, pacing) = (Outcome::from(session.play(&lcd)?), lcd.pacing);
    for (job, watch) in watches {
        let Some(watch) = watch else {
            outcome.notes = vec![
                "BF rises too late to time short instructions, so the other vectors allow each \
                 its limit and no more"
                    .into(),
            ];
            continue;
        };
        let judge = |tries: &[Bracket]| {
            let time = Bracket::of_tries(tries, pacing.clock_us())?;
            let limit = lcd.spec.execution.limit(job.work());
            Some(Measurement::between(job.name, time.low, time.high, "us", limit))
        };
        let mut tries = watch.tries(&outcome.evidence).unwrap_or_default();
        if judge(&tries).is_some_and(|time| time.verdict == CheckVerdict::Inconclusive)
            && let Some(first_read_us) = watch.first_read_us(&outcome.evidence)
            && let Some(earliest) = pacing.earliest_poll(job.work())
        {
            tries.extend(second_look(session, job, first_read_us - micros(earliest))?);
        }
        tries.iter().for_each(|one| session.pacing.allow_for(job.work(), one.low));
        match judge(&tries) {
            Some(time) => outcome.measurements.push(time),
            None => {
                outcome.check(Some(format!("{} did not finish in eight times its limit", job.name)))
            }
        }
    }
    Ok(outcome)
}

/// An address set that is ignored leaves AC where the job put it.
fn ready_means_ready(lcd: &mut Script) {
    for job in execution_time::all_jobs(lcd) {
        job.start(lcd, 0.0);
        lcd.pace = Pace::Eager;
        lcd.wait();
        lcd.pace = Pace::Patient;
        lcd.symptom(format!("after {}, BF falls before the work is done", job.name));
        lcd.set_ddram(0x1A).expect_ac(0x1A).outlast(job.work());
    }
}

fn every_transfer(session: &mut Session) -> Result<Outcome, RigError> {
    let (log, mut outcome) = (&session.transfers, Outcome::default());
    let lateness = |overrun: &&Overrun| overrun.busy_until_us / overrun.deadline_us;
    let worst = log.overruns.iter().max_by(|a, b| lateness(a).total_cmp(&lateness(b)));
    outcome.evidence.checks = log.watched;
    outcome.failures.extend(match worst {
        Some(Overrun { transfer, deadline_us, busy_until_us, .. }) => Some(format!(
            "{} of {} transfers took too long; at worst, {transfer} took over \
             {busy_until_us:.0} us where {deadline_us:.0} us is allowed",
            log.overruns.len(),
            log.watched
        )),
        None => log.stalled.then(|| "one transfer was still busy at its limit".into()),
    });
    Ok(outcome)
}
