//! Reads the text files that users write, and points at the line of a mistake.

use serde::de::DeserializeOwned;
use std::{fs::File, io::Read, ops::Range, path::Path};
use toml::Spanned;

const MAX_BYTES: u64 = 16 << 20;

#[derive(Debug, thiserror::Error)]
#[error("{file}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
pub struct FileError {
    pub file: String,
    pub line: Option<usize>,
    pub cause: String,
}

impl FileError {
    pub fn new(file: &Path, cause: impl ToString) -> Self {
        Self { file: file.display().to_string(), line: None, cause: cause.to_string() }
    }

    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}

pub struct Document {
    pub name: String,
    pub text: String,
}

impl Document {
    /// Reads UTF-8, or UTF-16 with a byte-order mark.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| FileError::new(path, error))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(FileError::new(path, "the file is over 16 MiB"));
        }
        let (text, _, damaged) = encoding_rs::UTF_8.decode(&bytes);
        if damaged {
            let good = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
            let error = FileError::new(path, "this is not UTF-8 text; save the file as UTF-8");
            return Err(error.at_line(good.matches('\n').count() + 1));
        }
        Ok(Self { name: path.display().to_string(), text: text.into_owned() })
    }

    pub fn parse_toml<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        toml::from_str(&self.text)
            .map_err(|error| self.error(error.span().unwrap_or(0..0), error.message()))
    }

    pub fn error(&self, span: Range<usize>, cause: impl ToString) -> FileError {
        let before = self.text.bytes().take(span.start);
        let line = before.filter(|&byte| byte == b'\n').count() + 1;
        FileError::new(Path::new(&self.name), cause).at_line(line)
    }

    /// An error at `value`'s line unless `holds`.
    pub fn require<T>(
        &self,
        value: &Spanned<T>,
        holds: bool,
        cause: impl ToString,
    ) -> Result<(), FileError> {
        if holds { Ok(()) } else { Err(self.error(value.span(), cause)) }
    }

    /// The number in `value`, if it lies from `min` to `max`.
    pub fn within<T>(&self, name: &str, value: &Spanned<T>, min: T, max: T) -> Result<T, FileError>
    where
        T: PartialOrd + Copy + std::fmt::Display,
    {
        let number = *value.get_ref();
        let cause = format!("{name} is {number}, but must be from {min} to {max}");
        self.require(value, (min..=max).contains(&number), cause).map(|()| number)
    }

    /// Checks `format` before anything else, since a newer file may have keys unknown here.
    pub fn require_format(&self, known: u32) -> Result<(), FileError> {
        #[derive(serde::Deserialize)]
        struct Versioned {
            format: Option<Spanned<u32>>,
        }
        let Some(format) = self.parse_toml::<Versioned>()?.format else {
            return Ok(());
        };
        let cause = format!("format {format} is unknown; this lcdqual reads format {known}");
        self.require(&format, *format.get_ref() == known, cause)
    }
}
