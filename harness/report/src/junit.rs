use crate::{Record, UnitVerdict, VectorResult, VectorVerdict};
use quick_junit::{
    NonSuccessKind, Property, Report, SerializeError, TestCase, TestCaseStatus, TestSuite,
};

fn problem(kind: NonSuccessKind, label: &str, message: &str, description: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(kind);
    status.set_type(label).set_message(message).set_description(description);
    status
}

fn case(record: &Record, vector: &VectorResult) -> TestCase {
    let reason = vector.reason.as_deref().unwrap_or_default();
    let status = match vector.verdict {
        VectorVerdict::Pass => TestCaseStatus::success(),
        VectorVerdict::Fail => problem(
            NonSuccessKind::Failure,
            "fail",
            reason,
            &format!(
                "{reason}\n\nDiagnosis of the whole run:\n{}",
                record.findings.diagnosis.join("\n")
            ),
        ),
        verdict => {
            let mut status = TestCaseStatus::skipped();
            status.set_message(format!("{verdict}: {reason}"));
            status
        }
    };
    let measured = vector.measurements.iter().map(VectorResult::describe);
    let lines: Vec<String> =
        [vector.rule.clone()].into_iter().chain(measured).chain(vector.notes.clone()).collect();
    let mut case = TestCase::new(vector.name.as_str(), status);
    case.set_classname(record.module.as_str()).set_system_out(lines.join("\n"));
    case
}

/// JUnit XML. A run with no verdict on the module gets an error case, so that it is never green.
pub fn junit(record: &Record) -> Result<String, SerializeError> {
    let mut suite = TestSuite::new(record.unit_label());
    suite.set_time(
        std::time::Duration::try_from_secs_f64(record.findings.rig_time_ms / 1e3)
            .unwrap_or_default(),
    );
    let outcome =
        [("verdict", record.verdict.to_string()), ("simulated", record.simulated.to_string())];
    let not_checked = record.not_checked.iter().map(|item| ("Not checked", item.clone()));
    let properties = outcome.into_iter().chain(record.particulars()).chain(not_checked);
    suite.add_properties(properties.map(|(name, value)| Property::new(name, value)));
    suite.add_test_cases(record.findings.vectors.iter().map(|vector| case(record, vector)));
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
