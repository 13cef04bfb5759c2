#![allow(dead_code, reason = "each test binary uses its own part")]

use lcdqual_protocol::{Bus, Nanos, Op};
use lcdqual_rig::{
    Bench, RigSetup,
    virtual_rig::{UnitOptions, VirtualModule},
};
use lcdqual_spec::Spec;
use std::time::Duration;

pub const POWER_ON: [Op; 2] =
    [Op::PowerOn { bus: Bus::Parallel, straps: None }, Op::Delay(Nanos::from_millis(40))];

pub fn module() -> VirtualModule {
    let spec = Spec::load("amc2004a").unwrap();
    UnitOptions::default().module(&spec, &spec.supplies[0]).unwrap()
}

pub fn sim_bench(module: &VirtualModule) -> Bench {
    Bench::open(&RigSetup::load("sim").unwrap(), Some(module), Duration::ZERO).unwrap()
}
