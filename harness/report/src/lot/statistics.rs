//! What a lot's units show together: causes, distributions, and the units unlike the rest.

use super::{Class, Run, Unit};
use crate::{Difference, TraitValue, diff, group, grouping::kind_of};
use lcdqual_capture::CheckVerdict;
use lcdqual_spec::{BusParameter, I2cParameter, Limit};
use serde::Serialize;
use std::cmp::Reverse;

/// Five standard deviations, in median absolute deviations of a normal distribution.
const FAR_OUT: f64 = 5.0 * 1.4826;
/// Fewer units than this say too little about how a figure spreads.
const FEWEST_FOR_SPREAD: usize = 10;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Cause {
    pub cause: String,
    pub class: String,
    pub units: usize,
}

/// The worst value of one measurement in each unit.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Distribution {
    pub name: String,
    pub unit: String,
    pub limit: Limit,
    pub count: usize,
    pub failed: usize,
    pub min: f64,
    pub median: f64,
    pub max: f64,
    /// The greatest of any unit.
    pub uncertainty: f64,
    #[serde(skip)]
    pub values: Vec<f64>,
}

impl Distribution {
    /// False for the rig's own stimulus and supply, which are the same whatever the unit.
    pub fn tells_of_units(&self) -> bool {
        let bus =
            BusParameter::ALL.into_iter().filter(|own| !own.is_modules()).map(BusParameter::symbol);
        let i2c = I2cParameter::all().filter(|own| !own.is_modules()).map(I2cParameter::symbol);
        self.failed > 0 || bus.chain(i2c).chain(["VDD"]).all(|name| name != self.name)
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Outlier {
    pub serial: String,
    pub report: String,
    /// `golden` is what the lot's units usually show.
    pub differences: Vec<Difference>,
}

pub(super) fn causes(units: &[Unit], classes: &[Class]) -> Vec<Cause> {
    let title = |class: Option<&str>| {
        let known = classes.iter().find(|known| known.covers(class));
        known.map_or(class.unwrap_or_default(), |known| &known.title).to_owned()
    };
    let of_unit = |unit: &Unit| {
        let defects = unit.counted().flat_map(|run| &run.defects);
        group(defects.map(|defect| ((defect.cause.clone(), title(defect.class.as_deref())), ())))
    };
    let mut causes: Vec<Cause> = group(units.iter().flat_map(of_unit))
        .into_iter()
        .map(|((cause, class), units)| Cause { cause, class, units: units.len() })
        .collect();
    causes.sort_by_key(|cause| Reverse(cause.units));
    causes
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

pub(super) fn distributions(runs: &[&Run]) -> Vec<Distribution> {
    let all = runs.iter().flat_map(|run| &run.detail.measurements);
    let mut distributions = Vec::new();
    for ((name, ..), all) in group(all.map(|m| (kind_of(&m.name, &m.limit), m))) {
        let values = sorted(all.iter().map(|m| m.worst()));
        distributions.push(Distribution {
            name: name.into(),
            unit: all[0].unit.clone(),
            limit: all[0].limit.clone(),
            count: values.len(),
            failed: all.iter().filter(|m| m.verdict == CheckVerdict::Fail).count(),
            min: values[0],
            median: values[values.len() / 2],
            max: values[values.len() - 1],
            uncertainty: all.iter().map(|m| m.uncertainty).fold(0.0, f64::max),
            values,
        });
    }
    distributions
}

fn number(value: &TraitValue) -> Option<(f64, f64)> {
    match value {
        TraitValue::Number { value, uncertainty, .. } => Some((*value, *uncertainty)),
        TraitValue::Behaviour { .. } => None,
    }
}

/// The lot's usual value of a trait, and whether each of `values` stands out from it.
fn unusual<'a>(values: &[&'a TraitValue]) -> (&'a TraitValue, Vec<bool>) {
    let mut numbers: Vec<_> = values.iter().filter_map(|v| Some((number(v)?, *v))).collect();
    numbers.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    let Some(&((median, error), usual)) = numbers.get(numbers.len() / 2) else {
        let kinds = group(values.iter().map(|value| (value.to_string(), *value)));
        let commonest = kinds.iter().min_by_key(|(_, units)| Reverse(units.len()));
        let usual = commonest.map_or(values[0], |(_, units)| units[0]);
        return (usual, values.iter().map(|value| *value != usual).collect());
    };
    let deviation = sorted(numbers.iter().map(|((value, _), _)| (value - median).abs()));
    let stands_out = |value: &&TraitValue| match number(value) {
        Some((own, own_error)) if numbers.len() >= FEWEST_FOR_SPREAD => {
            (own - median).abs() > error + own_error + FAR_OUT * deviation[deviation.len() / 2]
        }
        _ => diff::changed(usual, value),
    };
    (usual, values.iter().map(stands_out).collect())
}

pub(super) fn outliers(units: &[Unit]) -> Vec<Outlier> {
    // A run's own serial may have been corrected since.
    let runs: Vec<(&str, &Run)> =
        units.iter().filter_map(|unit| Some((unit.serial, unit.deciding()?))).collect();
    let traits = runs.iter().enumerate().flat_map(|(index, (_, run))| {
        run.detail.fingerprint.iter().map(move |own| (&own.name, (index, &own.value)))
    });
    let mut differences = vec![Vec::new(); runs.len()];
    for (name, seen) in group(traits) {
        let (usual, flags) = unusual(&seen.iter().map(|(_, value)| *value).collect::<Vec<_>>());
        for ((index, value), _) in seen.into_iter().zip(flags).filter(|(_, stands_out)| *stands_out)
        {
            let (golden, now) = (usual.to_string(), value.to_string());
            differences[index].push(Difference { name: name.clone(), golden, now });
        }
    }
    let outlier = |((serial, run), differences): ((&str, &Run), Vec<Difference>)| {
        let stands_out = !differences.is_empty();
        stands_out.then(|| Outlier { serial: serial.into(), report: run.report(), differences })
    };
    runs.into_iter().zip(differences).filter_map(outlier).collect()
}
