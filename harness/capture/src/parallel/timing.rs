//! The intervals of HD44780U, figures 25 and 26.

use super::strobe::Strobe;
use crate::{Measurement, Picos, measurement::Extremes};
use lcdqual_spec::{BusLimits, BusParameter};

#[derive(Default)]
pub(crate) struct BusTimes {
    extremes: [Extremes; BusParameter::ALL.len()],
    last_rise: Option<Picos>,
}

impl BusTimes {
    fn record(&mut self, parameter: BusParameter, from: Option<Picos>, to: Option<Picos>) {
        if let (Some(from), Some(to)) = (from, to) {
            self.extremes[parameter as usize].record(from, to);
        }
    }

    pub(super) fn record_control(&mut self, strobe: &Strobe) {
        let (rise, fall) = (Some(strobe.rise), Some(strobe.fall));
        let last_rise = std::mem::replace(&mut self.last_rise, rise);
        self.record(BusParameter::Cycle, last_rise, rise);
        self.record(BusParameter::EnableHigh, rise, fall);
        self.record(BusParameter::AddressSetup, strobe.address_settled, rise);
        self.record(BusParameter::AddressHold, fall, strobe.address_moved);
    }

    pub(super) fn record_data(&mut self, strobe: &Strobe, eight_bit: bool, steady: bool) {
        let groups = if eight_bit { 2 } else { 1 };
        let settled = strobe.data_settled[..groups].iter().flatten().max().copied();
        let moved = strobe.data_moved[..groups].iter().flatten().min().copied();
        let (rise, fall) = (Some(strobe.rise), Some(strobe.fall));
        if strobe.kind.is_write() {
            self.record(BusParameter::DataSetup, settled, fall);
            self.record(BusParameter::DataHold, fall, moved);
        } else {
            self.record(
                BusParameter::OutputDelay,
                rise,
                settled.filter(|&at| steady && at >= strobe.rise),
            );
            self.record(BusParameter::OutputHold, fall, moved);
        }
    }

    pub fn shortest(&self, parameter: BusParameter) -> Option<Picos> {
        self.extremes[parameter as usize].shortest()
    }

    pub fn measurements(&self, limits: &BusLimits, uncertainty: Picos) -> Vec<Measurement> {
        let measure = |parameter: BusParameter| {
            self.extremes[parameter as usize].in_ns(
                parameter.symbol(),
                uncertainty,
                limits.limit(parameter),
            )
        };
        BusParameter::ALL.into_iter().filter_map(measure).collect()
    }
}
