//! Writes a run's files. Nothing that is already there is ever replaced.

use lcdqual_capture::{Waveform, write_sr};
use lcdqual_report::Record;
use lcdqual_spec::FileError;
use std::{
    fs::{self, File},
    io::{ErrorKind, Write},
    path::{Path, PathBuf},
};

const LONGEST_PART: usize = 40;

/// Makes sure, before a unit is tested, that its record can be kept.
pub fn prepare_folder(folder: &Path) -> Result<(), FileError> {
    let probe = folder.join(format!(".lcdqual-{}", std::process::id()));
    let tried = fs::create_dir_all(folder)
        .and_then(|()| File::create(&probe))
        .and_then(|_| fs::remove_file(&probe));
    tried
        .map_err(|error| FileError::new(folder, format!("reports cannot be written here: {error}")))
}

/// Users' text, reduced to what is a plain name on every file system.
fn name_part(text: &str) -> String {
    let safe = text.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' });
    safe.take(LONGEST_PART).collect::<String>().trim_matches('-').to_owned()
}

fn stem(record: &Record) -> String {
    let time = record.started.replace([':', '-'], "");
    let simulated = record.simulated.then_some("simulated");
    let parts = [
        Some(record.module.as_str()),
        record.lot.as_deref(),
        record.serial.as_deref(),
        Some(&time),
        simulated,
    ];
    parts
        .into_iter()
        .flatten()
        .map(name_part)
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}

/// Creates the first of `stem.extension`, `stem-2.extension` and so on that is free.
fn claim(folder: &Path, stem: &str, extension: &str) -> Result<(String, File), FileError> {
    let mut number = 1;
    loop {
        let free = if number == 1 { stem.to_owned() } else { format!("{stem}-{number}") };
        let path = folder.join(format!("{free}.{extension}"));
        match File::create_new(&path) {
            Ok(file) => return Ok((free, file)),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(FileError::new(&path, error)),
        }
    }
}

fn write_new(
    folder: &Path,
    stem: &str,
    extension: &str,
    content: Result<Vec<u8>, String>,
) -> Result<PathBuf, FileError> {
    let content = content.map_err(|cause| FileError::new(&folder.join(stem), cause))?;
    let (stem, mut file) = claim(folder, stem, extension)?;
    let path = folder.join(format!("{stem}.{extension}"));
    file.write_all(&content).map_err(|error| FileError::new(&path, error))?;
    Ok(path)
}

fn renderings(folder: &Path, stem: &str, record: &Record) -> Result<Vec<PathBuf>, FileError> {
    let html = lcdqual_report::html::record(record)
        .map(String::into_bytes)
        .map_err(|error| error.to_string());
    let junit =
        lcdqual_report::junit(record).map(String::into_bytes).map_err(|error| error.to_string());
    Ok(vec![write_new(folder, stem, "html", html)?, write_new(folder, stem, "xml", junit)?])
}

/// The HTML report and the JUnit file of a stored record.
pub fn write_renderings(folder: &Path, record: &Record) -> Result<Vec<PathBuf>, FileError> {
    renderings(folder, &stem(record), record)
}

/// The record first, since the rest can be made again from it; then its renderings and captures.
pub fn write_run(
    folder: &Path,
    record: &mut Record,
    captures: &[(String, Waveform)],
) -> Result<Vec<PathBuf>, FileError> {
    let (stem, mut file) = claim(folder, &stem(record), "json")?;
    record.captures = captures.iter().map(|(name, _)| format!("{stem}_{name}.sr")).collect();
    let path = folder.join(format!("{stem}.json"));
    let json =
        serde_json::to_string_pretty(record).map_err(|error| FileError::new(&path, error))?;
    writeln!(file, "{json}").map_err(|error| FileError::new(&path, error))?;
    let paths = [vec![path], renderings(folder, &stem, record)?].concat();
    for (name, waveform) in captures {
        write_new(
            folder,
            &format!("{stem}_{name}"),
            "sr",
            write_sr(waveform).map_err(|error| error.to_string()),
        )?;
    }
    Ok(paths)
}
