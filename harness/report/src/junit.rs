//! A record as JUnit XML, for CI servers.

use crate::{Golden, RunRecord, UnitVerdict, VectorResult, VectorVerdict};
use lcdqual_spec::Concession;
use quick_junit::{
    NonSuccessKind, Property, Report, SerializeError, TestCase, TestCaseStatus, TestSuite,
};

/// Each failure repeats them, so without a bound the file would grow with the square of the failures.
const MOST_DIAGNOSES: usize = 20;

fn problem(kind: NonSuccessKind, label: &str, message: &str, description: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_type(label).set_message(message).set_description(description);
    status
}

fn skipped(message: String) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(message);
    status
}

/// A difference never fails a part, so it is a skipped case: visible, and not red.
fn golden_cases(golden: &Golden) -> Vec<TestCase> {
    let changed = golden.differences.iter().map(|change| {
        let message =
            format!("changed from {}: was {}, now {}", golden.file, change.golden, change.now);
        let mut case = TestCase::new(format!("golden/{}", change.name), skipped(message.clone()));
        case.set_system_out(message);
        case
    });
    let unchanged = golden
        .differences
        .is_empty()
        .then(|| TestCase::new("golden/unchanged", TestCaseStatus::success()));
    changed.chain(unchanged).collect()
}

fn case(record: &RunRecord, vector: &VectorResult, excuse: Option<&Concession>) -> TestCase {
    let reason = vector.reason.as_deref().unwrap_or_default();
    let status = match vector.verdict {
        verdict if let Some(concession) = excuse => {
            skipped(format!("{verdict}: {reason}. {concession}"))
        }
        VectorVerdict::Pass => TestCaseStatus::success(),
        VectorVerdict::Fail => {
            let all = &record.findings.diagnosis;
            let diagnosis = all[..all.len().min(MOST_DIAGNOSES)].join("\n");
            let description = format!("{reason}\n\nDiagnosis of the whole run:\n{diagnosis}");
            problem(NonSuccessKind::Failure, "fail", reason, &description)
        }
        verdict => skipped(format!("{verdict}: {reason}")),
    };
    let measured = vector.measurements.iter().map(VectorResult::describe);
    let lines: Vec<String> =
        [vector.rule.clone()].into_iter().chain(measured).chain(vector.notes.clone()).collect();
    let mut case = TestCase::new(vector.name.as_str(), status);
    case.set_classname(record.module.as_str()).set_system_out(lines.join("\n"));
    case
}

/// JUnit XML. A run with no verdict on the module gets an error case, so that it is never green.
pub fn junit_xml(record: &RunRecord) -> Result<String, SerializeError> {
    let mut suite = TestSuite::new(record.unit_label());
    suite.set_time(
        std::time::Duration::try_from_secs_f64(record.findings.rig_time_ms / 1e3)
            .unwrap_or_default(),
    );
    let outcome =
        [("verdict", record.verdict.to_string()), ("simulated", record.simulated.to_string())];
    let not_checked = record.not_checked.iter().map(|item| ("Not checked", item.clone()));
    let properties = outcome
        .into_iter()
        .chain(record.particulars())
        .chain(not_checked)
        .chain(record.screening_notice().map(|notice| ("screening", notice)))
        .chain(record.concession_lines().into_iter().map(|line| ("Concession", line)))
        .chain(record.relaxed_limits().into_iter().map(|line| ("Relaxed limit", line)))
        .chain(record.golden.iter().map(|golden| ("Golden record", golden.file.clone())));
    suite.add_properties(properties.map(|(name, value)| Property::new(name, value)));
    suite.add_test_cases(record.results().map(|(vector, excuse)| case(record, vector, excuse)));
    for mut case in record.golden.iter().flat_map(golden_cases) {
        case.set_classname(record.module.as_str());
        suite.add_test_case(case);
    }
    if matches!(record.verdict, UnitVerdict::RigError | UnitVerdict::Incomplete) {
        let label = record.verdict.to_string();
        let message =
            record.findings.rig_error.as_deref().unwrap_or("a required check has no result");
        let mut case = TestCase::new(
            format!("run/{label}"),
            problem(NonSuccessKind::Error, &label, message, &record.tally()),
        );
        case.set_classname(record.module.as_str());
        suite.add_test_case(case);
    }
    let mut report = Report::new("lcdqual");
    report.add_test_suite(suite);
    // XML forbids these two, and the writer strips only control characters.
    Ok(report.to_string()?.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}"))
}
