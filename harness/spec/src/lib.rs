//! A [`Spec`] is a module's datasheet as validated data. `docs/specs.md` describes the file.

mod controller;
pub mod document;
pub mod instruction;
mod limits;
mod module;
mod raw;
mod validate;

pub use controller::Controller;
pub use document::FileError;
pub use limits::*;
pub use module::*;
