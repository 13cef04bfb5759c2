//! One session with the firmware. A request is resent until its own response arrives; the
//! firmware knows a repeat by its sequence number and never runs it twice.

use super::{Transport, batches};
use crate::image::BUILD_ID_PREFIX;
use lcdqual_protocol::{
    Edge, Envelope, Fitted, Op, PROTOCOL_VERSION, Reading, Request, Response,
    frame::{self, Deframer, MAX_FRAME},
    sequence,
};
use lcdqual_suite::{RigError, Usage};
use serde::de::DeserializeOwned;
use std::time::Duration;

const RESEND_AFTER: Duration = Duration::from_millis(400);
/// Well past the firmware's longest batch.
const GIVE_UP_AFTER: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, Default)]
pub struct Firmware {
    pub build_id: String,
    pub serial: String,
    pub fitted: Fitted,
}

pub struct Connection {
    pub firmware: Firmware,
    pub usage: Usage,
    transport: Box<dyn Transport>,
    deframer: Box<Deframer>,
    header: Envelope<()>,
    /// Once the link has failed, every request fails at once.
    failure: Option<RigError>,
}

fn unexpected() -> RigError {
    RigError("the rig sent a response that makes no sense; run `lcdqual flash`".into())
}

fn parse(payload: &[u8]) -> Result<Response<'_>, RigError> {
    match frame::parse::<Envelope<Response>>(payload).ok_or_else(unexpected)?.message {
        Response::Refused(why) => Err(RigError(format!(
            "the rig refused a request: {why}. Run `lcdqual doctor`, then test again"
        ))),
        response => Ok(response),
    }
}

fn values<T: DeserializeOwned + Clone>(bytes: &[u8]) -> Result<Vec<T>, RigError> {
    sequence::read(bytes).collect::<Result<_, _>>().map_err(|_| unexpected())
}

impl Connection {
    pub fn open(transport: Box<dyn Transport>) -> Result<Self, RigError> {
        let header = Envelope { session: fastrand::u32(..), sequence: 0, message: () };
        let (firmware, usage, deframer) = Default::default();
        let mut connection = Self { firmware, usage, transport, deframer, header, failure: None };
        let payload = connection.request(Request::Hello { version: PROTOCOL_VERSION })?;
        // Only the variant and the version keep their place in every release.
        if let Some(Envelope { message: (0_u8, version), .. }) =
            frame::parse::<Envelope<(u8, u16)>>(&payload)
            && version != PROTOCOL_VERSION
        {
            return Err(RigError(format!(
                "the rig speaks protocol {version}, and this lcdqual protocol {PROTOCOL_VERSION}; run `lcdqual flash`"
            )));
        }
        let Response::Hello { build_id, serial, fitted, .. } = parse(&payload)? else {
            return Err(unexpected());
        };
        let build_id = build_id.trim_start_matches(BUILD_ID_PREFIX).into();
        connection.firmware = Firmware { build_id, serial: serial.into(), fitted };
        Ok(connection)
    }

    pub fn execute(&mut self, ops: &[Op]) -> Result<Vec<Reading>, RigError> {
        let mut all = Vec::new();
        for batch in batches::split(ops)? {
            let payload = self.request(Request::Run(&batch.bytes))?;
            let Response::Ran { elapsed_us, readings } = parse(&payload)? else {
                return Err(unexpected());
            };
            self.usage.rig_time_us += u64::from(elapsed_us);
            all.extend(values::<Reading>(readings)?);
            if matches!(all.last(), Some(Reading::StillBusy { .. })) {
                break;
            }
        }
        Ok(all)
    }

    pub fn read_capture(&mut self) -> Result<Vec<Edge>, RigError> {
        let (mut all, mut from_sample) = (Vec::new(), 0);
        loop {
            let payload = self.request(Request::ReadCapture { from_sample })?;
            let Response::Capture { edges, next_sample } = parse(&payload)? else {
                return Err(unexpected());
            };
            all.extend(values::<Edge>(edges)?);
            match next_sample {
                None => return Ok(all),
                Some(next) if next > from_sample => from_sample = next,
                Some(_) => return Err(unexpected()),
            }
        }
    }

    pub fn echo(&mut self, bytes: &[u8]) -> Result<(), RigError> {
        let payload = self.request(Request::Echo(bytes))?;
        if parse(&payload)? == Response::Echo(bytes) { Ok(()) } else { Err(unexpected()) }
    }

    fn request(&mut self, message: Request) -> Result<Vec<u8>, RigError> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let response =
            self.exchange(message).inspect_err(|error| self.failure = Some(error.clone()));
        self.header.sequence += 1;
        // An echo only keeps the session alive for an observer.
        self.usage.round_trips += u32::from(!matches!(message, Request::Echo(_)));
        response
    }

    fn exchange(&mut self, message: Request) -> Result<Vec<u8>, RigError> {
        let Envelope { session, sequence, .. } = self.header;
        let mut frame = [0; MAX_FRAME];
        let length = frame::encode(&Envelope { session, sequence, message }, &mut frame);
        let frame =
            &frame[..length.map_err(|_| RigError("a request does not fit in a frame".into()))?];
        let (began, mut arrived, mut heard_noise) = (self.transport.now(), [0; 4096], false);
        while self.transport.now() - began < GIVE_UP_AFTER {
            self.transport.send(frame)?;
            let sent = self.transport.now();
            while self.transport.now() - sent < RESEND_AFTER {
                let length = self.transport.receive(&mut arrived)?;
                heard_noise |= length > 0;
                for &byte in &arrived[..length] {
                    if let Some(payload) = self.deframer.push(byte)
                        && frame::parse(payload) == Some(self.header)
                    {
                        return Ok(payload.to_vec());
                    }
                }
            }
        }
        Err(RigError(match heard_noise {
            true => "the rig's answers are damaged or are not ours. Try another cable, close other users of the rig, or run `lcdqual flash`",
            false => "the rig does not answer. Unplug it and plug it in again, or run `lcdqual flash`",
        }.into()))
    }
}
