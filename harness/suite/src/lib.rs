//! The test vectors, and all that it takes to run them on a rig and to explain a failure.
//!
//! Start reading at [`qualify`], then at a small vector such as `line_wrap` in `vectors/ac.rs`.
//! Each folder uses only those above it in this list:
//!
//! - `interfaces`: what the suite is given: a module, a rig and an observer.
//! - `script`: builds a list of transfers, with what each read must give.
//! - `playing`: sends a script to the rig, paced for the unit, and weighs what comes back.
//! - `measuring`: turns polls, captures and ADC readings into figures.
//! - `diagnosis`: finds wiring faults, and puts causes into words.
//! - `vectors`: the datasheets' rules, one family a file.
//! - `reporting`: the requirements and the screens that a report shows.
//! - `running`: takes a unit through the vectors in order.
//!
//! A vector works out what it expects from the spec and from the rule that it cites. This crate
//! does not depend on the module model, and cannot learn what fault a virtual unit has.

mod compat;
mod diagnosis;
mod interfaces;
mod measuring;
mod playing;
mod reporting;
mod running;
mod script;
mod vectors;

#[doc(hidden)]
#[allow(deprecated)]
pub use compat::{Rig, Run, Target, requirements, run, run_whole, suits_interface};
pub use interfaces::{
    Fixture, Judgement, Look, Observer, Pattern, Picture, RigError, Sighting, Spot, Stage, Subject,
    TestRig, Trace, Usage,
};
pub use measuring::{margins::MARGIN_COUNT, stimulus::UNUSED_I2C_ADDRESS};
pub use reporting::requirements_of;
pub use running::{
    Plan, Qualification, picture_count, qualify, show_for_inspection, suits_module, vector_names,
    vector_rules,
};
pub use script::bus_timing::i2c as i2c_timing;
pub use vectors::SOAK_VECTOR;
