//! Where frames come from: a V4L2 device, or an MJPEG stream over HTTP.

#[cfg(target_os = "linux")]
mod device;
mod http;
#[cfg(target_os = "linux")]
mod kernel;
mod live;
mod splitter;

pub use splitter::Splitter;

use crate::{Frame, ImageError};
use std::time::Duration;

/// The camera itself failed. The text says what to do.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the camera {name}: {problem}")]
pub struct CameraError {
    name: String,
    problem: String,
}

impl CameraError {
    fn new(name: &str, problem: impl Into<String>) -> Self {
        Self { name: name.into(), problem: problem.into() }
    }

    pub(crate) fn stalled(name: &str, how: &str) -> Self {
        Self::new(name, format!("{how}. Check its cable or its network, and restart it"))
    }
}

#[derive(Clone)]
enum Encoding {
    Jpeg,
    #[cfg(target_os = "linux")]
    Yuyv {
        size: (usize, usize),
        stride: usize,
    },
}

/// A frame as it arrived. Only those that are looked at are decoded.
#[derive(Clone)]
pub struct Shot {
    /// On the source's clock.
    pub(crate) arrived: Duration,
    encoding: Encoding,
    bytes: Vec<u8>,
}

impl Shot {
    pub fn jpeg(arrived: Duration, bytes: Vec<u8>) -> Self {
        Self { arrived, encoding: Encoding::Jpeg, bytes }
    }

    pub fn decode(&self) -> Result<Frame, ImageError> {
        match self.encoding {
            Encoding::Jpeg => Frame::from_jpeg(&self.bytes),
            #[cfg(target_os = "linux")]
            Encoding::Yuyv { size, stride } => Frame::from_yuyv(&self.bytes, size, stride),
        }
    }
}

pub trait Source {
    /// For messages and records, so without any password.
    fn name(&self) -> &str;

    fn now(&self) -> Duration;

    /// How long to wait before asking for a frame that arrives no sooner than `earliest`.
    fn due_in(&mut self, earliest: Duration) -> Duration;

    /// The newest frame, if it arrived no sooner than `earliest`. It may wait a tenth of a second.
    fn newest(&mut self, earliest: Duration) -> Result<Option<Shot>, CameraError>;

    /// Holds exposure, white balance and focus as they are, where the camera allows; or lets them go.
    fn hold_exposure(&mut self, _hold: bool) {}
}

/// `address` without a user's name and password.
pub fn public_name(address: &str) -> String {
    let Some((scheme, rest)) = address.split_once("://") else { return address.into() };
    let authority = rest.split('/').next().unwrap_or(rest);
    let host = authority.rsplit('@').next().unwrap_or(authority);
    // What follows the colon may be no port, but the start of a password with a slash in it.
    let has_bad_port = !host.starts_with('[')
        && host.split_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_err());
    let searched = if has_bad_port { rest } else { authority };
    format!("{scheme}://{}", &rest[searched.rfind('@').map_or(0, |at| at + 1)..])
}

pub fn is_stream(address: &str) -> bool {
    address.get(..7).is_some_and(|scheme| scheme.eq_ignore_ascii_case("http://"))
}

/// Opens a device's path or an `http://` address, and waits for the first frame.
pub fn open(address: &str) -> Result<Box<dyn Source>, CameraError> {
    let name = public_name(address);
    let opened = if is_stream(address) { http::open(address, &name) } else { open_device(address) };
    opened.map_err(|problem| CameraError::new(&name, problem))
}

#[cfg(target_os = "linux")]
fn open_device(path: &str) -> Result<Box<dyn Source>, String> {
    device::start(kernel::Node::open(path).map_err(device::remedy)?, path)
}

#[cfg(not(target_os = "linux"))]
fn open_device(_: &str) -> Result<Box<dyn Source>, String> {
    Err("V4L2 devices exist only on Linux. Give the http:// address of an MJPEG stream".into())
}
