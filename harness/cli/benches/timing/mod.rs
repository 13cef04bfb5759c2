//! Runs the release binary against the clock.

use std::{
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

/// The median seconds of each command. They take turns in a shuffled order, so that a change in
/// the machine's speed reaches them all alike.
pub fn medians_in_turn(mut commands: Vec<Command>, rounds: usize) -> Outcome<Vec<f64>> {
    let mut times = vec![Vec::new(); commands.len()];
    let (mut rng, mut order) = (fastrand::Rng::with_seed(1), Vec::from_iter(0..commands.len()));
    for _ in 0..rounds {
        rng.shuffle(&mut order);
        for &index in &order {
            let began = Instant::now();
            commands[index].status()?;
            times[index].push(began.elapsed());
        }
    }
    times.iter_mut().for_each(|times| times.sort());
    Ok(times.iter().map(|times| times[rounds / 2].as_secs_f64()).collect())
}
