//! What a report says about the delivery and about itself. All of it is optional, and free text.

use crate::wording::given;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Details {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supplier: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date_code: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ambient: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calibrated: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub report_number: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub report_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supersedes: Option<String>,
}

impl Details {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// These details with each one that `later` gives put in its place. An empty text removes one.
    pub fn amended(self, later: &Self) -> Self {
        let latest = |own: Option<String>, later: &Option<String>| {
            later
                .as_deref()
                .map(|text| text.trim().to_owned())
                .or(own)
                .filter(|text| !text.is_empty())
        };
        Self {
            supplier: latest(self.supplier, &later.supplier),
            order: latest(self.order, &later.order),
            date_code: latest(self.date_code, &later.date_code),
            ambient: latest(self.ambient, &later.ambient),
            calibrated: latest(self.calibrated, &later.calibrated),
            report_number: latest(self.report_number, &later.report_number),
            report_date: latest(self.report_date, &later.report_date),
            supersedes: latest(self.supersedes, &later.supersedes),
        }
    }

    pub(crate) fn of_delivery(&self) -> Vec<(&'static str, String)> {
        given([
            ("Supplier", self.supplier.clone()),
            ("Order", self.order.clone()),
            ("Date code", self.date_code.clone()),
            ("Ambient", self.ambient.clone()),
            ("Rig calibrated", self.calibrated.clone()),
        ])
    }

    pub(crate) fn of_report(&self) -> Vec<(&'static str, String)> {
        given([
            ("Report number", self.report_number.clone()),
            ("Report date", self.report_date.clone()),
            ("Supersedes", self.supersedes.clone()),
        ])
    }
}
