//! One qualification, checked for mistakes before any rig is touched.

use crate::{UsageError, operator::Operator};
use lcdqual_capture::Waveform;
use lcdqual_report::{
    Conditions, Findings, Record, RigDescription, SCHEMA, VectorResult, VectorVerdict,
};
use lcdqual_rig::{
    Bench, LinkChoice, RigSetup,
    virtual_rig::{GlassObserver, RigFault, UnitOptions, VirtualModule},
};
use lcdqual_spec::{Spec, Supply};
use lcdqual_suite::{Observer, Plan, Rig, Target};
use std::{sync::atomic::AtomicBool, time::Duration};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ObserverChoice {
    /// Reads the virtual module's glass
    Model,
    /// Asks at the terminal whether the glass shows each picture
    Operator,
    /// Lists the visual vectors as not checked
    None,
}

#[derive(Clone, Debug, Default)]
pub struct JobRequest {
    /// A built-in name or a path.
    pub module: String,
    /// `None` is the simulator.
    pub rig: Option<String>,
    pub plan: Plan,
    pub vdd: Option<f64>,
    pub strap: Option<String>,
    pub serial: Option<String>,
    pub lot: Option<String>,
    /// `None` is the model on a virtual rig, and nobody on a real one.
    pub observer: Option<ObserverChoice>,
    /// `Some` only for a virtual rig.
    pub unit: Option<UnitOptions>,
    pub lock_wait: Duration,
}

pub struct Job {
    pub spec: Spec,
    pub supply: Supply,
    /// The unit in a virtual rig.
    pub module: Option<VirtualModule>,
    request: JobRequest,
    setup: RigSetup,
    strap: Option<u8>,
    observer: ObserverChoice,
}

pub struct Qualified {
    pub record: Record,
    pub captures: Vec<(String, Waveform)>,
}

impl Job {
    pub fn prepare(request: JobRequest) -> Result<Self, UsageError> {
        let spec = Spec::load(&request.module)?;
        if request.rig.is_none() && (request.serial.is_some() || request.lot.is_some()) {
            return Err("--serial and --lot need the rig named, with --rig or LCDQUAL_RIG, so that no real part is passed on the simulator".into());
        }
        if [&request.serial, &request.lot].into_iter().flatten().any(|text| text.trim().is_empty())
        {
            return Err("--serial and --lot must not be empty".into());
        }
        let setup = RigSetup::load(request.rig.as_deref().unwrap_or("sim"))?;
        let supply = spec.supply(request.vdd.or(setup.supply_v))?.clone();
        if let Some(volts) =
            setup.supply_v.filter(|volts| !(supply.min_v..=supply.max_v).contains(volts))
        {
            return Err(format!(
                "--vdd asks for the {} V limits, but {} supplies {volts} V",
                supply.nominal_v, setup.name
            )
            .into());
        }
        let strap = match &request.strap {
            Some(text) => {
                Some(spec.strap_address(text).map_err(|cause| format!("--strap {text}: {cause}"))?)
            }
            None => spec.i2c.as_ref().map(|i2c| i2c.default_address),
        };
        for part in request.plan.only.iter().flat_map(|only| only.split(',')) {
            let alone = Plan { only: Some(part.into()), ..Plan::default() };
            let soak = (request.plan.soak_rounds > 0).then_some(lcdqual_suite::SOAK_VECTOR);
            if !lcdqual_suite::vector_names()
                .into_iter()
                .chain(soak)
                .any(|name| alone.selects(name))
            {
                return Err(format!(
                    "--only \"{part}\" matches no vector; `lcdqual vectors` lists them"
                )
                .into());
            }
        }
        if request.plan.margins && spec.i2c.is_some() {
            return Err("--margins needs a parallel module: it reads back what it wrote".into());
        }

        let is_virtual = setup.link.is_virtual();
        if !is_virtual
            && (request.unit.is_some() || request.observer == Some(ObserverChoice::Model))
        {
            return Err(
                "--fault, --sim, --seed and --observer model are for the virtual rigs, sim and emu"
                    .into(),
            );
        }
        let module = is_virtual
            .then(|| request.unit.clone().unwrap_or_default().module(&spec, &supply))
            .transpose()?;
        if setup.link == LinkChoice::Emu
            && module.as_ref().and_then(VirtualModule::rig_fault) == Some(RigFault::ShortPulse)
        {
            return Err("--sim rig-fault=short-pulse needs --rig sim: emu runs the shipped firmware unchanged".into());
        }
        let observer = request.observer.unwrap_or(if is_virtual {
            ObserverChoice::Model
        } else {
            ObserverChoice::None
        });
        Ok(Self { spec, supply, module, request, setup, strap, observer })
    }

    /// The supply that the user declared, or else the spec's.
    pub fn vdd(&self) -> f64 {
        self.request.vdd.or(self.setup.supply_v).unwrap_or(self.supply.nominal_v)
    }

    pub fn is_virtual(&self) -> bool {
        self.module.is_some()
    }

    pub fn run(
        &self,
        interrupt: &AtomicBool,
        progress: &mut dyn FnMut(&VectorResult),
    ) -> Qualified {
        let started = jiff::Timestamp::now();
        let mut bench = Bench::open(&self.setup, self.module.as_ref(), self.request.lock_wait)
            .and_then(|mut bench| {
                bench.attach_analyzer(&self.setup, self.module.as_ref()).map(|()| bench)
            });
        let simulated = bench.as_ref().map_or(self.is_virtual(), |bench| bench.simulated);
        let rig = RigDescription {
            name: self.setup.name.clone(),
            virtual_unit: self
                .is_virtual()
                .then(|| self.request.unit.clone().unwrap_or_default().describe()),
            ..bench.as_ref().map(Bench::description).unwrap_or_default()
        };
        let (mut observer, observer_name): (Option<Box<dyn Observer>>, _) =
            match (self.observer, &self.module) {
                (ObserverChoice::Model, Some(module)) => {
                    (Some(Box::new(GlassObserver(module.clone()))), Some("model"))
                }
                (ObserverChoice::Operator, _) => {
                    (Some(Box::new(Operator::new(interrupt))), Some("operator"))
                }
                _ => (None, None),
            };
        let run = lcdqual_suite::run(
            bench.as_mut().map(|bench| bench as &mut dyn Rig).map_err(|error| error.clone()),
            Target { spec: &self.spec, supply: &self.supply, strap: self.strap },
            &self.request.plan,
            observer.as_deref_mut().map(|observer| observer as &mut dyn Observer),
            interrupt,
            progress,
        );
        let record = Record {
            schema: SCHEMA,
            tool_version: env!("CARGO_PKG_VERSION").into(),
            started: format!("{started:.0}"),
            module: self.spec.name.clone(),
            part: self.spec.part.clone(),
            serial: self.request.serial.clone(),
            lot: self.request.lot.clone(),
            verdict: run.findings.verdict(),
            simulated,
            rig,
            conditions: Conditions {
                spec: self.request.module.clone(),
                vdd: self.vdd(),
                strap: self.strap,
                only: self.request.plan.only.clone(),
                observer: observer_name.map(String::from),
            },
            not_checked: self.not_checked(&run.findings),
            findings: run.findings,
            errata: self.spec.errata.clone(),
            golden: None,
            captures: Vec::new(),
        };
        Qualified { record, captures: run.captures }
    }

    fn not_checked(&self, findings: &Findings) -> Vec<String> {
        let mut by_reason: Vec<(&str, Vec<&str>)> = Vec::new();
        for vector in
            findings.vectors.iter().filter(|vector| vector.verdict == VectorVerdict::NotRun)
        {
            let reason =
                vector.reason.as_deref().unwrap_or_default().trim_start_matches("not checked: ");
            match by_reason.iter_mut().find(|(known, _)| *known == reason) {
                Some((_, names)) => names.push(&vector.name),
                None => by_reason.push((reason, vec![&vector.name])),
            }
        }
        let line = |(reason, names): &(&str, Vec<&str>)| match names.len() {
            ..=16 => format!("{} ({reason}).", names.join(", ")),
            count => format!("{count} vectors ({reason})."),
        };
        let mut lines: Vec<String> = by_reason.iter().map(line).collect();
        if self.spec.i2c.is_some() {
            let seen = if self.observer == ObserverChoice::None {
                "There was none, so its content is not checked."
            } else {
                "The visual vectors are all the evidence of it."
            };
            lines.push(format!("Read-back: this module has no read path, so only an observer can verify its content. {seen}"));
        }
        if self.request.plan.margins && findings.margins.len() < lcdqual_suite::MARGIN_COUNT {
            lines.push("Some margins: the unit did not work well enough to find them.".into());
        }
        if self.spec.font.is_none() {
            lines.push("The font beyond ASCII: the spec lists no glyphs of it.".into());
        }
        let cosmetic = if self.spec.cosmetic.is_empty() { "" } else { "cosmetic criteria, " };
        lines.push(format!("Outside this harness: rise and fall times, logic thresholds, the 5x10 font on the glass, backlight, optics, {cosmetic}temperature."));
        lines
    }
}
