//! A character LCD module at its connector, on a nanosecond clock.
//!
//! The chip figures here are kept apart from `specs/` on purpose: a wrong spec must not make
//! the model wrong in the same way.

mod catalogue;
mod controller;
mod defect;
mod family;
mod glass;
mod i2c;
mod memory;
mod module;
mod parallel;
mod quirks;
pub mod rules;
mod unit;
mod violation;
mod wiring;

pub use catalogue::{Fault, catalogue};
pub use defect::Defect;
pub use family::Family;
pub use glass::{Cell, Glyph};
pub use module::{HostPins, Module};
pub use quirks::Quirks;
pub use unit::{Product, Unit};
pub use violation::{Violation, Violations};

/// An instant or a span on the virtual clock.
pub type Ns = u64;
