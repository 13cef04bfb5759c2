//! The `lcdqual` command, and the same qualification as a library.
//!
//! Start in `job`: a [`RunRequest`] is checked and becomes a [`PreparedRun`], which puts a spec, a
//! rig and an observer together and gives a [`FinishedRun`]. `commands` has one module for each
//! command, `station` is the bench dialogue, and `lot_store` keeps a lot's files.

mod camera;
mod command_line;
mod commands;
mod compat;
pub mod coverage;
mod criteria;
mod file_names;
mod job;
mod lot_store;
mod operator;
pub mod output;
mod picture;
mod spec_hash;
mod station;
mod warnings;
mod whole_files;
mod wrapping;

#[doc(hidden)]
pub use command_line::main;
#[allow(deprecated)]
pub use compat::{Job, JobRequest, ObserverChoice, Qualified};
pub use job::{FinishedRun, ObserverKind, PreparedRun, RunRequest};

/// Bad usage, or a bad file: exit code 2.
#[derive(Debug, thiserror::Error)]
pub enum UsageError {
    #[error(transparent)]
    File(#[from] lcdqual_spec::FileError),
    #[error("{0}")]
    Other(String),
}

impl From<String> for UsageError {
    fn from(cause: String) -> Self {
        Self::Other(cause)
    }
}

impl From<&str> for UsageError {
    fn from(cause: &str) -> Self {
        Self::Other(cause.into())
    }
}
