//! Runs the decoders over a stream of changes, and gathers what they found.

use crate::{
    Change, CheckVerdict, Measurement, Message, Picos, Transfer, display::Display, i2c::I2cSide,
    parallel::ParallelDecoder,
};
use lcdqual_protocol::line;
use lcdqual_spec::{
    BusLimits, BusParameter, Controller, Execution, Geometry, I2cMode, I2cParameter, Spec, Supply,
};
use serde::Serialize;

/// What a capture is judged against.
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: String,
    pub geometry: Geometry,
    pub execution: Execution,
    pub bus: BusLimits,
    /// Set when the module has an I2C interface of its own.
    pub i2c_mode: Option<I2cMode>,
    pub i2c_addresses: Vec<u8>,
    /// The display to decode, where the bus has several.
    pub display_address: Option<u8>,
}

impl Reference {
    /// A 20x4 HD44780U, at 5 V unless `volts` says otherwise.
    pub fn generic(volts: Option<f64>) -> Result<Self, String> {
        let chip = Controller::built_in("hd44780u").ok_or("the HD44780U is not built in")?;
        let chip = chip.map_err(|error| error.to_string())?;
        let volts = volts.unwrap_or(5.0);
        let bus = chip.timing_at(volts).filter(|_| volts <= 5.5);
        Ok(Self {
            name: format!("20x4 {}", chip.part),
            geometry: Geometry {
                columns: 20,
                rows: 4,
                row_starts: vec![0x00, 0x40, 0x14, 0x54],
                geometry_source: String::new(),
            },
            bus: bus.ok_or(format!("the {} is not specified at {volts} V", chip.part))?.clone(),
            execution: chip.execution,
            i2c_mode: None,
            i2c_addresses: Vec::new(),
            display_address: None,
        })
    }

    pub fn of(spec: &Spec, supply: &Supply) -> Result<Self, String> {
        Ok(Self {
            name: spec.part.clone(),
            geometry: spec.geometry.clone(),
            execution: spec.execution.clone(),
            bus: supply
                .timing
                .clone()
                .map_or_else(|| Self::generic(None).map(|generic| generic.bus), Ok)?,
            display_address: None,
            i2c_mode: spec.i2c.as_ref().map(lcdqual_spec::I2c::fastest_mode),
            i2c_addresses: spec
                .i2c
                .iter()
                .flat_map(|i2c| &i2c.straps)
                .map(|strap| strap.address)
                .collect(),
        })
    }
}

/// Whether to keep every transfer and message, which takes memory in step with the capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Summary,
    Everything,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Traffic {
    None,
    Parallel,
    /// I2C messages, none of them to a display.
    I2c,
    I2cDisplay {
        address: u8,
    },
    Backpack {
        address: u8,
    },
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Counts {
    pub instructions: u64,
    pub data: u64,
    pub cgram_data: u64,
    pub status_reads: u64,
    pub data_reads: u64,
    pub messages: u64,
    pub unanswered_messages: u64,
}

impl Counts {
    pub fn transfers(&self) -> u64 {
        self.instructions + self.data + self.status_reads + self.data_reads
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Analysis {
    pub reference: String,
    pub traffic: Traffic,
    pub counts: Counts,
    /// Rows of character codes at the end of the capture.
    pub screen: Vec<Vec<u8>>,
    pub display_on: Option<bool>,
    pub uncertainty_ns: f64,
    pub measurements: Vec<Measurement>,
    pub not_measurable: Vec<&'static str>,
    pub warnings: Vec<String>,
    pub transfers: Vec<Transfer>,
    pub messages: Vec<Message>,
}

impl Analysis {
    pub fn breaks_a_limit(&self) -> bool {
        self.measurements.iter().any(|measurement| measurement.verdict == CheckVerdict::Fail)
    }
}

fn withhold_verdicts(measurements: &mut [Measurement]) {
    measurements
        .iter_mut()
        .for_each(|measurement| measurement.verdict = CheckVerdict::Inconclusive);
}

pub struct Analyzer<'a> {
    reference: &'a Reference,
    uncertainty: Picos,
    lines: u16,
    parallel: (ParallelDecoder, Display),
    i2c: I2cSide,
}

impl<'a> Analyzer<'a> {
    /// `lines` are the recorded lines; `uncertainty` is that of a span between two changes.
    pub fn new(reference: &'a Reference, lines: u16, uncertainty: Picos, detail: Detail) -> Self {
        let i2c = I2cSide::new(reference, uncertainty, detail);
        let parallel = (
            ParallelDecoder::new(lines & line::DB_LOW != 0),
            Display::new(reference, uncertainty, detail),
        );
        Self { reference, uncertainty, lines, parallel, i2c }
    }

    pub fn feed(&mut self, changes: &[Change]) {
        if self.lines & line::E != 0 {
            let (decoder, display) = &mut self.parallel;
            changes.iter().for_each(|change| decoder.feed(change, display));
        }
        if self.lines & line::SCL != 0 {
            changes.iter().for_each(|change| self.i2c.feed(*change));
        }
    }

    pub fn finish(self) -> Analysis {
        let Self { reference, uncertainty, lines, parallel: (decoder, mut on_parallel), mut i2c } =
            self;
        let bus_times = decoder.finish(&mut on_parallel);
        let mut traffic = i2c.finish();
        let Counts { messages, unanswered_messages, .. } = i2c.display.counts;
        // A PCF8574 is rated for standard mode only (PCF8574, p. 5).
        let backpack = matches!(traffic, Traffic::Backpack { .. });
        let mode =
            if backpack { I2cMode::Standard } else { reference.i2c_mode.unwrap_or(I2cMode::Fast) };
        let mut measurements =
            if messages > 0 { i2c.decoder.measurements(mode, uncertainty) } else { Vec::new() };
        let mut clock = (i2c.decoder.shortest_phase(), I2cParameter::High.ns(mode));
        let (mut display, mut notes) = (i2c.display, Vec::new());
        if on_parallel.counts.transfers() > 0 {
            measurements.splice(0..0, bus_times.measurements(&reference.bus, uncertainty));
            clock =
                (bus_times.shortest_phase(), reference.bus.get(BusParameter::EnableHigh).used_ns);
            (traffic, display) = (Traffic::Parallel, on_parallel);
        }

        measurements.extend(display.busy.busy_times());
        let mut waits = display.busy.waits();
        if matches!(traffic, Traffic::I2cDisplay { .. }) && reference.i2c_mode.is_none() {
            waits.clear();
            notes.push(format!("The {} has no I2C interface, so its waits are not judged; name the module with --spec.", reference.name));
        } else if traffic == Traffic::Parallel
            && lines & line::RW == 0
            && display.busy.saw_unmarked_polls()
        {
            withhold_verdicts(&mut waits);
            notes.push("Runs of one instruction look like busy polls. R/W was not recorded, so they are taken for writes; record it too.".into());
        }
        measurements.extend(waits);
        let (shortest_phase, shortest_legal_ns) = clock;
        if uncertainty.ns() > f64::from(shortest_legal_ns)
            && shortest_phase.is_some_and(|phase| phase <= uncertainty)
        {
            withhold_verdicts(&mut measurements);
            notes.push("Some clock pulses last one sample, so others were probably missed. No verdict is given, and the decoding may be wrong; sample faster.".into());
        }

        let cgram_data = display.screen.cgram_writes;
        Analysis {
            reference: reference.name.clone(),
            traffic,
            counts: Counts { messages, unanswered_messages, cgram_data, ..display.counts },
            screen: display.screen.rows(&reference.geometry),
            display_on: display.screen.display_on,
            uncertainty_ns: uncertainty.ns(),
            measurements,
            not_measurable: vec!["rise time", "fall time"],
            warnings: display.warnings.into_lines().chain(notes).collect(),
            transfers: display.transfers,
            messages: i2c.messages,
        }
    }
}
