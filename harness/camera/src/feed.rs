//! Decoded frames, while the module is kept powered.

use crate::{CameraError, Expected, Frame, Pattern, Source, Trouble};
use std::time::Duration;

/// A camera that has sent no usable frame for this long has stalled.
const STALLED: Duration = Duration::from_secs(4);
const LONGEST_WAIT: Duration = Duration::from_millis(70);
/// From a faster camera some frames are left out, since the glass hardly changes between them.
const LEAST_SPACING: Duration = Duration::from_millis(55);

/// The rig, as the camera needs it. `None` and `false` mean that the run has stopped.
pub trait Stage {
    fn show(&mut self, pattern: Pattern) -> Option<Expected>;
    /// Puts the picture under judgement on the glass again.
    fn show_again(&mut self) -> bool;
    /// Lets `time` pass with the module powered.
    fn wait(&mut self, time: Duration) -> bool;
    /// Tells whoever is at the bench what to change before the next try.
    fn advise(&mut self, trouble: Trouble);
}

/// Why a try at judging ended early.
pub enum Halt {
    Trouble(Trouble),
    Camera(CameraError),
    Stopped,
}

impl From<Trouble> for Halt {
    fn from(trouble: Trouble) -> Self {
        Self::Trouble(trouble)
    }
}

pub struct Feed<'a> {
    pub source: &'a mut dyn Source,
    pub stage: &'a mut dyn Stage,
    began: Duration,
    next: Duration,
    dimensions: Option<(usize, usize)>,
}

impl<'a> Feed<'a> {
    pub fn new(source: &'a mut dyn Source, stage: &'a mut dyn Stage) -> Self {
        let began = source.now();
        Self { source, stage, began, next: began, dimensions: None }
    }

    /// The glass has just been written to: times count from now.
    pub fn restart(&mut self) {
        self.began = self.source.now();
        self.next = self.began;
    }

    pub fn show(&mut self, pattern: Pattern) -> Result<Expected, Halt> {
        let expected = self.stage.show(pattern).ok_or(Halt::Stopped)?;
        self.restart();
        Ok(expected)
    }

    pub fn show_again(&mut self) -> Result<(), Halt> {
        self.stage.show_again().then(|| self.restart()).ok_or(Halt::Stopped)
    }

    /// The next frame that arrives no sooner than `earliest`, and when it did.
    pub fn frame(&mut self, earliest: Duration) -> Result<(Duration, Frame), Halt> {
        let mut after = self.next.max(self.began + earliest);
        let deadline = after.max(self.source.now()) + STALLED;
        let mut fault = String::from("it has stopped sending frames");
        while self.source.now() < deadline {
            if !self.stage.wait(self.source.due_in(after).min(LONGEST_WAIT)) {
                return Err(Halt::Stopped);
            }
            let Some(shot) = self.source.newest(after).map_err(Halt::Camera)? else { continue };
            after = shot.arrived + LEAST_SPACING;
            match shot.decode() {
                Ok(frame) => {
                    let earlier = self.dimensions.replace(frame.dimensions());
                    if earlier.is_some_and(|earlier| earlier != frame.dimensions()) {
                        return Err(Trouble::Moved.into());
                    }
                    self.next = after;
                    return Ok((shot.arrived - self.began, frame));
                }
                Err(error) => fault = format!("its frames cannot be read ({error})"),
            }
        }
        Err(Halt::Camera(CameraError::stalled(self.source.name(), &fault)))
    }
}
