//! An fx2lafw analyzer at the level of USB transfers, with its probes on a virtual module.

use super::VirtualModule;
use crate::analyzer::{AnalyzerSetup, UsbDevice, UsbEntry, UsbHost};
use lcdqual_protocol::line;
use rusb::Error;
use std::{
    cell::{Ref, RefCell},
    collections::VecDeque,
    rc::Rc,
    time::Duration,
};

const AWAY_AFTER_UPLOAD: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
pub struct Fx2Behaviour {
    pub identity: (u16, u16),
    /// The line that each probe is really clipped to.
    pub probes: Vec<(usize, u16)>,
    /// `Some` for a blank device, which runs only once it has been given this image.
    pub awaits_image: Option<Vec<u8>>,
    pub version: [u8; 2],
    /// The stream ends after this many bytes, as when the host is too slow.
    pub overruns_after: Option<usize>,
    /// Flips channel 0 for one sample in this many.
    pub noise_every: Option<u64>,
}

struct Stream {
    hz: u64,
    sample_bytes: usize,
    sent: usize,
    /// The samples in the first read, which all came before any traffic.
    lead_in: u64,
}

struct State {
    behaviour: Fx2Behaviour,
    module: VirtualModule,
    ram: Vec<u8>,
    in_reset: bool,
    away_for: Duration,
    claimed: bool,
    queued: VecDeque<usize>,
    stream: Option<Stream>,
    start_commands: Vec<Vec<u8>>,
}

#[derive(Clone)]
pub struct VirtualFx2(Rc<RefCell<State>>);

impl Fx2Behaviour {
    /// A working 16-channel analyzer, wired as `setup` says.
    pub fn wired_for(setup: &AnalyzerSetup) -> Self {
        let probes = setup.map.pairs().to_vec();
        Self {
            identity: (0x1D50, 0x608D),
            probes,
            awaits_image: None,
            version: [1, 4],
            overruns_after: None,
            noise_every: None,
        }
    }
}

impl VirtualFx2 {
    pub fn new(module: &VirtualModule, behaviour: Fx2Behaviour) -> Self {
        let (ram, away_for, queued, start_commands) = Default::default();
        let module = module.clone();
        Self(Rc::new(RefCell::new(State {
            behaviour,
            module,
            ram,
            in_reset: false,
            away_for,
            claimed: false,
            queued,
            stream: None,
            start_commands,
        })))
    }

    pub(crate) fn ready(module: &VirtualModule, setup: &AnalyzerSetup) -> Self {
        let mut behaviour = Fx2Behaviour::wired_for(setup);
        if module.swaps_analyzer_channels() {
            for (_, probed) in &mut behaviour.probes {
                let pair = [0x30, line::I2C].into_iter().find(|pair| pair & *probed != 0);
                *probed ^= pair.unwrap_or(0);
            }
        }
        Self::new(module, behaviour)
    }

    /// The payload of every start request so far.
    pub fn start_commands(&self) -> Ref<'_, [Vec<u8>]> {
        Ref::map(self.0.borrow(), |state| state.start_commands.as_slice())
    }
}

impl UsbHost for VirtualFx2 {
    fn devices(&mut self) -> Result<Vec<UsbEntry>, Error> {
        let state = self.0.borrow();
        let entry = UsbEntry { identity: state.behaviour.identity, port: "virtual".into() };
        Ok(state.away_for.is_zero().then_some(entry).into_iter().collect())
    }

    fn open(&mut self, _: &UsbEntry) -> Result<Box<dyn UsbDevice>, Error> {
        Ok(Box::new(self.clone()))
    }

    fn pause(&mut self, span: Duration) {
        let state = &mut self.0.borrow_mut();
        state.away_for = state.away_for.saturating_sub(span);
    }
}

impl State {
    fn write_ram(&mut self, address: usize, data: &[u8]) -> Result<(), Error> {
        match (address, data) {
            (0xE600, [1]) => self.in_reset = true,
            (0xE600, [0]) => {
                (self.in_reset, self.claimed, self.away_for) = (false, false, AWAY_AFTER_UPLOAD);
                self.behaviour.awaits_image.take_if(|image| *image == self.ram);
            }
            _ if self.in_reset && data.len() <= 4096 => {
                self.ram.resize(self.ram.len().max(address + data.len()), 0);
                self.ram[address..][..data.len()].copy_from_slice(data);
            }
            _ => return Err(Error::Pipe),
        }
        Ok(())
    }

    fn start(&mut self, flags: u8, delay: u64) {
        let clock = if flags & 0x40 != 0 { 48_000_000 } else { 30_000_000 };
        let (hz, sample_bytes) = (clock / (delay + 1), if flags & 0x20 != 0 { 2 } else { 1 });
        self.stream = (hz * sample_bytes as u64 <= 24_000_000).then_some(Stream {
            hz,
            sample_bytes,
            sent: 0,
            lead_in: 0,
        });
        self.module.socket().at_connector = None;
    }

    fn samples(&mut self, length: usize) -> Option<Vec<u8>> {
        let stream = self.stream.as_mut().filter(|stream| {
            self.behaviour.overruns_after.is_none_or(|limit| stream.sent + length <= limit)
        })?;
        let (first, count) =
            ((stream.sent / stream.sample_bytes) as u64, (length / stream.sample_bytes) as u64);
        stream.sent += length;
        // Sampling starts with the first read, so traffic ahead of that is never seen.
        let mut socket = self.module.socket();
        if socket.at_connector.is_none() {
            (socket.at_connector, stream.lead_in) = (Some(Vec::new()), count);
            socket.record();
        }
        let recording = socket.at_connector.as_ref()?;
        let sample_at = |time: u64| {
            stream.lead_in
                + (u128::from(time - recording[0].0) * u128::from(stream.hz))
                    .div_ceil(1_000_000_000) as u64
        };
        let ends = recording.iter().skip(1).map(|next| sample_at(next.0)).chain([u64::MAX]);
        let mut bytes = Vec::new();
        for (&(_, levels), end) in recording.iter().zip(ends) {
            let sample = self.behaviour.probes.iter().fold(0_u16, |sample, &(channel, line)| {
                sample | u16::from(levels & line != 0) << channel
            });
            let missing =
                end.saturating_sub(first).min(count) as usize - bytes.len() / stream.sample_bytes;
            bytes.extend(sample.to_le_bytes()[..stream.sample_bytes].repeat(missing));
        }
        if let Some(every) = self.behaviour.noise_every {
            bytes
                .iter_mut()
                .step_by(every as usize * stream.sample_bytes)
                .skip(1)
                .for_each(|byte| *byte ^= 1);
        }
        Some(bytes)
    }
}

impl UsbDevice for VirtualFx2 {
    fn strings(&mut self) -> [String; 3] {
        let running = self.0.borrow().behaviour.awaits_image.is_none();
        if running {
            ["sigrok", "fx2lafw", "virtual"].map(String::from)
        } else {
            Default::default()
        }
    }

    fn claim(&mut self) -> Result<(), Error> {
        self.0.borrow_mut().claimed = true;
        Ok(())
    }

    fn vendor_write(&mut self, request: u8, value: u16, data: &[u8]) -> Result<(), Error> {
        let state = &mut *self.0.borrow_mut();
        match (request, data) {
            (0xA0, _) => state.write_ram(value.into(), data),
            (0xB1, &[flags, high, low]) if state.behaviour.awaits_image.is_none() => {
                state.start_commands.push(data.to_vec());
                state.start(flags, u16::from_be_bytes([high, low]).into());
                Ok(())
            }
            _ => Err(Error::Pipe),
        }
    }

    fn vendor_read(&mut self, request: u8, buffer: &mut [u8]) -> Result<usize, Error> {
        let behaviour = &self.0.borrow().behaviour;
        if request != 0xB0 || buffer.len() != 2 || behaviour.awaits_image.is_some() {
            return Err(Error::Pipe);
        }
        buffer.copy_from_slice(&behaviour.version);
        Ok(buffer.len())
    }

    fn queue_read(&mut self, length: usize) -> Result<(), Error> {
        let state = &mut self.0.borrow_mut();
        if !state.claimed || !length.is_multiple_of(512) {
            return Err(Error::Overflow);
        }
        state.queued.push_back(length);
        Ok(())
    }

    fn finish_read(&mut self, _: Duration) -> Result<Vec<u8>, Error> {
        let state = &mut self.0.borrow_mut();
        let length = state.queued.pop_front().ok_or(Error::NotFound)?;
        let data = state.samples(length).ok_or(Error::Timeout);
        // With no read waiting, the FIFO overruns and the stream ends.
        if state.queued.is_empty() {
            state.stream = None;
            state.module.socket().at_connector = None;
        }
        data
    }

    fn cancel_reads(&mut self) {
        self.0.borrow_mut().queued.clear();
    }
}
