//! Self-contained HTML pages. The templates escape every value.

use crate::{Record, waveform_svg::Plot, words};
use askama::Template;
use lcdqual_capture::{Analysis, Excerpt, Traffic};

#[derive(Template)]
#[template(path = "record.html")]
struct RecordPage<'a> {
    record: &'a Record,
}

#[derive(Template)]
#[template(path = "analysis.html")]
struct AnalysisPage<'a> {
    file: &'a str,
    analysis: &'a Analysis,
    has_screen: bool,
    plots: Vec<Plot<'a>>,
}

pub fn record(record: &Record) -> Result<String, askama::Error> {
    RecordPage { record }.render()
}

pub fn analysis(
    file: &str,
    analysis: &Analysis,
    excerpts: &[Excerpt],
) -> Result<String, askama::Error> {
    let plots = excerpts.iter().map(Plot::of).collect();
    AnalysisPage { file, analysis, has_screen: analysis.traffic != Traffic::I2c, plots }.render()
}
