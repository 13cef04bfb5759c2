//! The shipped image on the emulated board: flashing, and what it does when things go wrong.

mod support;

use lcdqual_protocol::{Fitted, HOST_SILENCE_MS, Op, board_config::BoardConfig};
use lcdqual_rig::{
    Image,
    emu::EmulatedBoard,
    flash::{Flashed, flash},
    link::{Connection, probe::RttLink},
};
use std::time::Duration;
use support::*;

#[test]
#[ignore = "runs the emulator"]
fn flashing_skips_an_unchanged_image_and_keeps_the_board_s_name() {
    let board = EmulatedBoard::new(module());
    let blank = RttLink::open(board.attach().unwrap(), Some(board.clone()));
    assert!(blank.is_err_and(|error| error.0.contains("lcdqual flash")));

    let fitted = Fitted { supply_sense: true, strap_drive: false };
    let mut older = Image::shipped(BoardConfig::new("bench-1", fitted)).unwrap();
    older.regions[0].1[5000..5100].fill(0);
    let (mut session, shipped) = (board.attach().unwrap(), Image::shipped(None).unwrap());
    let outcomes = [&older, &shipped, &shipped].map(|image| flash(&mut session, image).unwrap());
    assert_eq!(outcomes, [Flashed::Programmed, Flashed::Programmed, Flashed::AlreadyCurrent]);
    drop(session);
    board.run_for(Duration::from_millis(5));
    let link = RttLink::open(board.attach().unwrap(), Some(board.clone())).unwrap();
    let firmware = Connection::open(Box::new(link)).unwrap().firmware;
    assert_eq!(
        (&*firmware.serial, &*firmware.build_id, firmware.fitted),
        ("LCDQ-bench-1", Image::shipped_build_id(), fitted)
    );
}

#[test]
#[ignore = "runs the emulator"]
fn a_crash_a_hang_or_a_silent_host_leaves_the_module_off() {
    let (undefined_instruction, endless_loop) = (vec![0xDE00], vec![0xE7FE]);
    for (code, still_on_ms, off_ms) in [
        (Some(undefined_instruction), 0, 1),
        (Some(endless_loop), 200, 100),
        (None, HOST_SILENCE_MS - 100, 200),
    ] {
        let module = module();
        let board = EmulatedBoard::new(module.clone());
        let mut connection = Connection::open(Box::new(board.boot().unwrap())).unwrap();
        connection.execute(&POWER_ON).unwrap();
        code.clone().into_iter().for_each(|code| board.derail(code));
        board.run_for(Duration::from_millis(still_on_ms.into()));
        assert!(!module.is_off_and_released(), "{code:?}");
        board.run_for(Duration::from_millis(off_ms));
        assert!(module.is_off_and_released() && module.take_violations().is_empty(), "{code:?}");
        // The firmware comes back, but will not carry on with a module that lost its state.
        let error = connection.execute(&[Op::ReadLines]).unwrap_err().0;
        assert!(error.contains("restarted"), "{code:?}: {error}");
    }
}
