#![allow(dead_code, reason = "each test binary uses its own part")]

#[cfg(unix)]
pub mod pty;

use serde_json::Value;
use std::{path::PathBuf, process::Command};
use tempfile::TempDir;

pub const MODULES: [&str; 5] = ["ac-204b", "amc0802b", "amc1602ar-i2c", "amc1604", "amc2004a"];

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}", self.stderr))
    }
}

/// A folder in which the binary runs, so that its default `reports` lands there.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcdqual"));
        command.args(arguments).current_dir(self.0.path()).env_remove("LCDQUAL_RIG");
        command
    }

    pub fn call(&self, arguments: &[&str]) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The arguments are split at spaces.
    pub fn lcdqual(&self, line: &str) -> Ran {
        self.call(&line.split(' ').collect::<Vec<_>>())
    }

    pub fn reports(&self, ending: &str) -> Vec<PathBuf> {
        let paths =
            std::fs::read_dir(self.path("reports")).unwrap().map(|entry| entry.unwrap().path());
        paths.filter(|path| path.to_string_lossy().ends_with(ending)).collect()
    }

    pub fn report(&self, ending: &str) -> String {
        std::fs::read_to_string(&self.reports(ending)[0]).unwrap()
    }
}

pub fn run(arguments: &str) -> (i32, Value) {
    let ran = Desk::new().lcdqual(&format!("run {arguments} --json"));
    (ran.code, ran.json())
}

pub fn vectors(record: &Value) -> &[Value] {
    record["vectors"].as_array().unwrap()
}

pub fn vector<'a>(record: &'a Value, name: &str) -> &'a Value {
    vectors(record).iter().find(|vector| vector["name"] == name).unwrap()
}

/// What must be equal for one unit on any rig.
pub fn results(record: &Value) -> Vec<String> {
    vectors(record)
        .iter()
        .map(|v| {
            format!("{} {} {} {}", v["name"], v["verdict"], v["checks"], v["read_back_digest"])
        })
        .collect()
}
