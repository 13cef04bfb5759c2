//! The record of a run, the verdict that follows from it, and their renderings.

mod diff;
pub mod html;
mod junit;
mod record;
pub mod terminal;
mod verdict;
mod waveform_svg;
mod words;

pub use diff::{Difference, diff, not_compared};
pub use junit::junit;
pub use record::*;
pub use verdict::{UnitVerdict, VectorVerdict};
