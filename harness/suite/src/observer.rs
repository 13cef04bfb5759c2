//! What no bus can show, as a picture for someone or something that sees the glass.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Character(char),
    /// Eight rows of five dots, top first.
    Dots([u8; 8]),
}

impl Look {
    pub const BLANK: Self = Self::Dots([0; 8]);
}

/// One character position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    pub look: Look,
    pub underlined: bool,
    pub blinking: bool,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub caption: String,
    pub rows: Vec<Vec<Spot>>,
}

pub enum Sighting {
    Matches,
    /// With where and how, as far as the observer can say.
    Differs(String),
    Unanswered,
}

pub trait Observer {
    /// An observer that waits calls `keep_alive` twice a second, and gives up if it returns false.
    fn look(&mut self, expected: &Picture, keep_alive: &mut dyn FnMut() -> bool) -> Sighting;
}
