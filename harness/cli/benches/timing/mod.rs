//! Runs the release binary against the clock.

use std::{
    borrow::BorrowMut,
    error::Error,
    process::{Command, Stdio},
    time::Instant,
};

pub const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

pub type Outcome<T> = Result<T, Box<dyn Error>>;

pub fn quiet(program: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).env_remove("LCDQUAL_RIG").stdout(Stdio::null()).stderr(Stdio::null());
    command
}

pub fn lcdqual(arguments: &[&str]) -> Outcome<Command> {
    let mut command = quiet(env!("CARGO_BIN_EXE_lcdqual"), arguments);
    // A command that gave up early would look fast.
    if command.status()?.success() {
        Ok(command)
    } else {
        Err(format!("lcdqual {arguments:?} failed").into())
    }
}

pub fn median_seconds(mut command: impl BorrowMut<Command>, runs: usize) -> Outcome<f64> {
    let mut times = Vec::new();
    for _ in 0..runs {
        let began = Instant::now();
        command.borrow_mut().status()?;
        times.push(began.elapsed());
    }
    times.sort();
    Ok(times[runs / 2].as_secs_f64())
}
