//! Runs batches of bus operations on a [`Board`]. It knows no test and no module.
#![no_std]

mod board;
mod executor;
pub mod i2c;
mod schedule;
mod server;
mod time;

pub use board::{Board, BoardTimeout, Identity, Sampled};
pub use schedule::{Burst, MAX_STEP, MAX_STEPS, Schedule};
pub use server::Server;
pub use time::Ticks;
