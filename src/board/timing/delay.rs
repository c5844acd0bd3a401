//! What lies between the host's pins and the flash's.

use std::ops::Add;

use super::edge::{Path, PerPath, Span};

/// The delay of one path: a wire and a gate, one after the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Delay {
    /// It has one value for every edge of a run, so a pulse keeps its width.
    pub wire: Span,
    /// Each edge takes any value of its own. They are named by the edge at the flash.
    pub fall: Span,
    pub rise: Span,
}

impl Delay {
    pub fn wire(wire: Span) -> Self {
        Self { wire, ..Self::default() }
    }

    pub fn gate(span: Span) -> Self {
        Self { fall: span, rise: span, ..Self::default() }
    }

    /// All that any edge can take.
    pub fn span(self) -> Span {
        self.wire + self.fall.hull(self.rise)
    }

    /// For a path that may turn a fall into a rise, or that has both at once.
    pub fn of_either_edge(self) -> Self {
        Self { wire: self.wire, ..Self::gate(self.fall.hull(self.rise)) }
    }

    /// With nothing to keep two edges together.
    pub fn apart(self) -> Self {
        Self { wire: Span::default(), fall: self.wire + self.fall, rise: self.wire + self.rise }
    }

    /// The same delay in the form in which `path` is simulated. No parameter has both its ends on
    /// the way back, so a wire does for that.
    pub fn on(self, path: Path) -> Self {
        match path {
            Path::ReadData => Self::wire(self.span()),
            Path::Address | Path::WriteData => self.of_either_edge(),
            Path::CeN | Path::OeN | Path::WeN => self,
            Path::AddressToCeN => self.apart(),
            Path::OeNToDrive | Path::OeNToRelease => Self::gate(self.span()),
        }
    }
}

impl Add for Delay {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (fall, rise) = (self.fall + other.fall, self.rise + other.rise);
        Self { wire: self.wire + other.wire, fall, rise }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Wiring {
    /// `None` where the board gives none.
    pub delays: PerPath<Option<Delay>>,
    /// The strobes that do not reach the flash.
    pub tied: Vec<Path>,
}

impl Wiring {
    pub fn has(&self, path: Path) -> bool {
        self.delays[path as usize].is_some()
    }

    pub fn delay(&self, path: Path) -> Delay {
        self.delays[path as usize].unwrap_or_default()
    }

    /// This wiring if each of `paths` were a gate.
    pub fn apart(&self, paths: &[Path]) -> Self {
        let mut wiring = self.clone();
        for &path in paths {
            wiring.delays[path as usize] = Some(self.delay(path).apart());
        }
        wiring
    }
}
