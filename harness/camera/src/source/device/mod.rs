//! A V4L2 camera: its format, its controls and its errors, by the kernel's "Video for Linux API".

#[cfg(test)]
mod tests;

use super::{CameraError, Encoding, Shot, Source, live::Live};
use linuxvideo::controls::Cid;
use std::{io, time::Duration};

/// Compressed first: over USB 2, YUYV of this size comes at ten frames a second or fewer.
const FORMATS: [[u8; 4]; 3] = [*b"MJPG", *b"JPEG", *b"YUYV"];
const SIZE: (u32, u32) = (1280, 720);
/// Each automatic control, and the value that turns it off. V4L2_EXPOSURE_MANUAL is 1.
const HELD: [(Cid, i32); 4] = [
    (Cid::EXPOSURE_AUTO, 1),
    (Cid::AUTO_WHITE_BALANCE, 0),
    (Cid::AUTOGAIN, 0),
    (Cid::FOCUS_AUTO, 0),
];
/// The automatic controls need this long to find their levels.
const WARM_UP: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 1000 });

const EIO: i32 = 5;
const ENXIO: i32 = 6;
const ENODEV: i32 = 19;
const ENOTTY: i32 = 25;

/// What the driver made of a request: VIDIOC_S_FMT changes what it cannot give, and does not fail.
pub struct Format {
    pub code: [u8; 4],
    pub size: (usize, usize),
    pub bytes_per_line: usize,
}

pub trait Frames: Send + 'static {
    /// The used bytes of a filled buffer, and whether it has V4L2_BUF_FLAG_ERROR. It does not wait.
    fn dequeue(&mut self) -> io::Result<Option<(Vec<u8>, bool)>>;
}

pub trait Driver: 'static {
    type Frames: Frames;

    /// None for a node that streams no video.
    fn pixel_formats(&self) -> io::Result<Vec<[u8; 4]>>;
    fn stream(&mut self, code: [u8; 4], size: (u32, u32)) -> io::Result<(Format, Self::Frames)>;
    fn control(&self, control: Cid) -> io::Result<i32>;
    fn set_control(&mut self, control: Cid, value: i32) -> io::Result<()>;
}

pub fn remedy(error: io::Error) -> String {
    match (error.kind(), error.raw_os_error()) {
        (io::ErrorKind::NotFound, _) | (_, Some(ENODEV | ENXIO)) => {
            "it is missing. Plug it in; `ls /dev/v4l/by-id` lists the cameras".into()
        }
        (io::ErrorKind::ResourceBusy, _) => "it is busy. Close the program that is using it".into(),
        (io::ErrorKind::PermissionDenied, _) => {
            "you may not open it. Join the group `video`, and log in again".into()
        }
        (io::ErrorKind::StorageFull, _) => {
            "its USB bus has no bandwidth left. Plug it into another port".into()
        }
        (io::ErrorKind::IsADirectory, _) | (_, Some(ENOTTY)) => {
            "it is not a V4L2 device. Give one such as /dev/video0, or an http:// address".into()
        }
        _ => format!("{error}. Unplug it, and plug it in again"),
    }
}

struct Webcam<D: Driver> {
    live: Live,
    driver: D,
    /// Controls outlast the program that set them, so these values are put back.
    released: Vec<(Cid, i32)>,
}

pub fn start<D: Driver>(mut driver: D, name: &str) -> Result<Box<dyn Source>, String> {
    let offered = driver.pixel_formats().map_err(remedy)?;
    if offered.is_empty() {
        return Err(
            "it gives no video. A webcam appears as two /dev/video devices; try the one with the lower number".into(),
        );
    }
    let unusable = || {
        let codes: Vec<_> = offered.iter().map(|code| String::from_utf8_lossy(code)).collect();
        format!(
            "it gives {}, but lcdqual needs MJPEG or YUYV. Use another camera",
            codes.join(", ")
        )
    };
    let code = FORMATS.into_iter().find(|code| offered.contains(code)).ok_or_else(unusable)?;
    let (format, mut frames) = driver.stream(code, SIZE).map_err(remedy)?;
    let encoding = match &format.code {
        b"MJPG" | b"JPEG" => Encoding::Jpeg,
        b"YUYV" => Encoding::Yuyv { size: format.size, stride: format.bytes_per_line },
        _ => return Err(unusable()),
    };
    let read = move || match frames.dequeue() {
        Ok(Some((bytes, damaged))) => Ok((!damaged && !bytes.is_empty()).then_some(bytes)),
        // EIO may be a passing loss of signal. If it lasts, the camera counts as stalled.
        Err(error)
            if error.raw_os_error() != Some(EIO) && error.kind() != io::ErrorKind::Interrupted =>
        {
            Err(remedy(error))
        }
        _ => {
            std::thread::sleep(Duration::from_millis(3));
            Ok(None)
        }
    };
    let live = Live::start(name, encoding, read)?;
    Ok(Box::new(Webcam { live, driver, released: Vec::new() }))
}

impl<D: Driver> Source for Webcam<D> {
    fn name(&self) -> &str {
        self.live.name()
    }

    fn now(&self) -> Duration {
        self.live.now()
    }

    fn due_in(&mut self, earliest: Duration) -> Duration {
        self.live.due_in(earliest)
    }

    fn newest(&mut self, earliest: Duration) -> Result<Option<Shot>, CameraError> {
        self.live.newest(earliest)
    }

    /// A control that the camera lacks, or refuses, is left as it is.
    fn hold_exposure(&mut self, hold: bool) {
        if !hold {
            self.released
                .drain(..)
                .for_each(|(control, value)| drop(self.driver.set_control(control, value)));
        } else if self.released.is_empty() {
            std::thread::sleep(WARM_UP.saturating_sub(self.now()));
            for (control, off) in HELD {
                let was = self.driver.control(control).ok().filter(|was| *was != off);
                let held = was.filter(|_| self.driver.set_control(control, off).is_ok());
                self.released.extend(held.map(|was| (control, was)));
            }
        }
    }
}

impl<D: Driver> Drop for Webcam<D> {
    fn drop(&mut self) {
        self.hold_exposure(false);
    }
}
