//! What the signer of a lot report must know beside the decision.

use super::{Lot, Run, unit::GLASS_UNCHECKED};
use crate::{UnitVerdict, group};

const LISTED_SERIALS: usize = 12;

/// `None` if there are no serials.
pub(super) fn listed<'a>(what: &str, serials: impl Iterator<Item = &'a str>) -> Option<String> {
    let serials: Vec<&str> = serials.collect();
    let more = serials.len().saturating_sub(LISTED_SERIALS);
    let more = if more > 0 { format!(", and {more} more") } else { String::new() };
    let shown = serials[..serials.len().min(LISTED_SERIALS)].join(", ");
    let noun = if serials.len() == 1 { "serial" } else { "serials" };
    (!serials.is_empty()).then(|| format!("{what}: {noun} {shown}{more}."))
}

impl Lot<'_> {
    pub(super) fn remarks(&self) -> Vec<String> {
        let units = |what: &str, holds: fn(&super::Unit) -> bool| {
            listed(what, self.units.iter().filter(|unit| holds(unit)).map(|unit| unit.serial))
        };
        let extra = self.classes.iter().filter(|tally| tally.extra_defective > 0).map(|tally| {
            format!(
                "{}: beyond the sample, {} defective among {} inspected.",
                tally.class.title, tally.extra_defective, tally.extra
            )
        });
        let varies = |what: &str, value: fn(&Run) -> Option<String>| {
            (self.distinct(value).len() > 1)
                .then(|| format!("The units were not all tested {what}."))
        };
        let others = [
            units("Retested units", |unit| unit.retested),
            units("Units with a failure that the operator declared void", |unit| {
                unit.runs.iter().any(|entry| {
                    entry.run.verdict == UnitVerdict::Fail && entry.not_counted.is_some()
                })
            }),
            units("Units drawn that have no result, and do not count", |unit| {
                unit.verdict.is_none()
            }),
            units("Units that answered only after they were seated again", |unit| {
                unit.counted().any(|run| run.detail.reseats > 0 && run.verdict == UnitVerdict::Pass)
            }),
            units(
                "Units that passed with the glass unchecked, and count only after a run with an observer or in a lot opened with --waive-glass",
                |unit| {
                    unit.verdict.is_none()
                        && unit
                            .runs
                            .iter()
                            .any(|entry| entry.not_counted.as_deref() == Some(GLASS_UNCHECKED))
                },
            ),
            listed(
                "Units whose fingerprint stands out",
                self.outliers.iter().map(|unit| &*unit.serial),
            ),
            varies("against the same edition of the built-in spec", |run| {
                run.detail.setup.spec_sha256.clone()
            }),
            varies("at the same I2C address", |run| Some(run.detail.strap?.to_string())),
        ];
        let apart = group(self.other_runs.iter().map(|entry| (&entry.not_counted, ())));
        let apart = apart.into_iter().map(|(why, runs)| {
            let (why, count) = (why.as_deref().unwrap_or_default(), runs.len());
            format!("Runs under this lot's name that do not count ({why}): {count}.")
        });
        extra
            .chain(others.into_iter().flatten())
            .chain(apart)
            .chain(self.audit.remarks.clone())
            .collect()
    }

    /// What the passes do not cover.
    pub(super) fn not_covered(&self) -> Vec<String> {
        let passes = self.units.iter().filter_map(|unit| unit.deciding());
        let passes = passes.filter(|run| run.verdict == UnitVerdict::Pass);
        let lines = group(passes.flat_map(|run| &run.detail.not_checked).map(|line| (line, ())));
        let line = |(line, runs): (&String, Vec<()>)| {
            // The lines come from stored records, and each record speaks of its own run.
            let line = line.replace("Outside this run:", "Outside this inspection:");
            match runs.len() {
                count if count == self.passed => line,
                count => format!("In {count} of the {} units that passed: {line}", self.passed),
            }
        };
        lines.into_iter().map(line).collect()
    }
}
