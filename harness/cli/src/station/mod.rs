//! The bench station: unit after unit, until the operator stops. See `docs/bench.md`.

mod banner;
mod checklist;
mod console;
mod inspection;
mod jumpers;
mod keyboard;
mod overview;
mod saving;
mod seating;
mod slide_show;
mod training;
mod unit;

pub use training::Training;

use crate::{
    PreparedRun, UsageError,
    lot_store::{Journal, LotStore},
};
use console::Console;
use keyboard::Keyboard;
use lcdqual_report::VectorResult;
use overview::LastUnit;
use seating::Seated;
use std::{sync::atomic::AtomicBool, time::Duration};

pub struct Settings {
    /// For every unit; each adds its serial.
    pub job: PreparedRun,
    /// How long a picture shows; `None` waits for a key.
    pub pace: Option<Duration>,
    pub jumpers: bool,
    pub training: Training,
}

struct Session<'a> {
    settings: &'a Settings,
    console: Console,
    journal: Journal,
    interrupt: &'static AtomicBool,
}

/// A check of the station's own that is required, and has no result yet.
fn unanswered(name: String, rule: String) -> VectorResult {
    VectorResult::not_run(&name, &rule, "the test ended before this step")
}

/// Returns when the operator stops. The rig is `simulated` if it is virtual or runs the simulator.
pub fn work(
    settings: &Settings,
    store: &mut LotStore,
    simulated: bool,
    interrupt: &'static AtomicBool,
) -> Result<(), UsageError> {
    let keyboard = Keyboard::open(interrupt).map_err(|error| format!("the terminal: {error}"))?;
    let console = Console { keyboard, heading: Vec::new(), progress: Vec::new() };
    let journal = store.journal(simulated, settings.job.request.operator.as_deref());
    let (mut session, mut last_unit) = (Session { settings, console, journal, interrupt }, None);
    loop {
        store.refresh()?;
        let lot = store.judge(simulated, None)?;
        overview::set_heading(&mut session.console, &lot, None);
        overview::show(&session.console, &lot, last_unit.as_ref());
        let question = "The module is off. Scan or type a serial, or q to finish:";
        let serial = match session.console.ask(question, &mut || true) {
            Ok(Some(serial)) if serial.eq_ignore_ascii_case("q") => return Ok(()),
            Ok(Some(serial)) if !serial.is_empty() => serial,
            Ok(_) => continue,
            Err(_) => return Ok(()),
        };
        // Another station may have tested this serial meanwhile.
        store.refresh()?;
        let mut lot = store.judge(simulated, None)?;
        let Some(serial) = session.query_look_alikes(&lot, serial)? else { continue };
        if !lot.look_alikes(&serial).is_empty() {
            // The operator's answer is in the journal now.
            store.refresh()?;
            lot = store.judge(simulated, None)?;
        }
        overview::set_heading(&mut session.console, &lot, Some(&serial));
        let Ok(Seated::Test(void)) = session.seat(lot.unit(&serial)) else { continue };
        let Some(mut run) = session.test(&lot, &serial, void)? else {
            session.console.say(&format!("Nothing was recorded for {serial}."));
            return Ok(());
        };
        let warning = session.save(store.folder(simulated), &mut run)?;
        last_unit = Some(LastUnit { record: run.record, warning });
    }
}
