//! The choices that are made before a run.

use crate::checker::Code;
use crate::model::{Durations, Straps, ZeroToOne};
use crate::pins::Width;
use crate::report::Policy;

/// How a [`Bench`](super::Bench) is set up, where the defaults will not do.
///
/// ```
/// use norbench::{Bench, Durations, Options, Width};
///
/// let options = Options::default().width(Width::X8).durations(Durations::Max);
/// let bench = Bench::with_options("am29lv800bb-90".parse()?, &options)?;
/// assert_eq!(bench.width(), Width::X8);
/// # Ok::<(), norbench::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) width: Option<Width>,
    pub(crate) straps: Straps,
    pub(crate) wave: Option<std::path::PathBuf>,
    /// A model that fails its self-test runs all the same, to show what is wrong with it.
    pub(crate) measures_model: bool,
    pub(crate) policy: Policy,
}

impl Options {
    /// The bus width at the start. The default is the part's widest.
    pub fn width(mut self, width: Width) -> Self {
        self.width = Some(width);
        self
    }

    /// How long programs and erases take.
    pub fn durations(mut self, durations: Durations) -> Self {
        self.straps.durations = durations;
        self
    }

    /// What programming a 1 over a 0 does.
    pub fn zero_to_one(mut self, response: ZeroToOne) -> Self {
        self.straps.zero_to_one = response;
        self
    }

    /// Whether the Am29PDL128G's SecSi sector comes locked, with a serial number in it.
    pub fn factory_locked(mut self, locked: bool) -> Self {
        self.straps.factory_locked = locked;
        self
    }

    /// Whether the part takes every liberty that its datasheet allows, as the [seed](Self::seed)
    /// decides: durations vary up to the maximum, undefined bits are random, DQ7 may turn before
    /// the other lines, and what is not promised is refused. It finds the bugs of a driver.
    pub fn adverse(mut self, adverse: bool) -> Self {
        self.straps.adverse = adverse;
        self
    }

    /// Chooses the cells that an interrupted operation has changed, the factory serial number, and
    /// what an [adverse](Self::adverse) part does.
    pub fn seed(mut self, seed: u16) -> Self {
        self.straps.seed = seed;
        self
    }

    /// Findings of this code are listed, but do not count. Unlike with
    /// [`expect_finding`](super::Bench::expect_finding), there need be none.
    pub fn allow(mut self, code: impl Into<Code>) -> Self {
        self.policy.allow(code.into());
        self
    }

    /// Records a waveform, which is complete once the bench has finished.
    pub fn wave(mut self, path: impl Into<std::path::PathBuf>) -> Self {
        self.wave = Some(path.into());
        self
    }
}
