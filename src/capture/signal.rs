//! What a file says about itself before its values begin.

use std::rc::Rc;

use crate::error::Diagnostic;
use crate::time::Time;

/// Far more than a full-chip simulation dumps.
const MAX_SIGNALS: usize = 4_000_000;

/// Refuses a further signal, if the `count` so far is the limit.
pub(super) fn admit(count: usize) -> Result<(), Diagnostic> {
    if count < MAX_SIGNALS {
        return Ok(());
    }
    Err(Diagnostic::new(format!("the file has more than the limit of {MAX_SIGNALS} signals"))
        .help("dump only the scope of the flash's pins"))
}

/// What made the file, as far as that changes how it is judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Simulator,
    /// norbench itself, from the start of a run.
    Norbench,
    /// An analyser that samples with the clock that drives the pins.
    OnChip,
    /// A logic analyser with this sample period.
    Sampled(Time),
    /// A logic analyser that states no rate, and rounds its times to this step.
    Gridded(Time),
}

pub(super) struct Header {
    /// The format's name, for the report.
    pub format: &'static str,
    pub origin: Origin,
    /// The name of the program that wrote it, if it says.
    pub version: String,
    /// Whether the times come from `--period`.
    pub uses_period: bool,
    pub signals: Vec<Signal>,
}

impl Header {
    pub fn new(format: &'static str, origin: Origin) -> Self {
        Self { format, origin, version: String::new(), uses_period: false, signals: Vec::new() }
    }

    pub fn declare(&mut self, signal: Signal) -> Result<(), Diagnostic> {
        admit(self.signals.len())?;
        self.signals.push(signal);
        Ok(())
    }

    /// Takes the origin from the name of the program that wrote a VCD or FST file.
    pub fn written_by(&mut self, version: &str, tick: Time) {
        const ANALYSERS: [&str; 7] =
            ["sigrok", "pulseview", "dsview", "saleae", "kingst", "digilent", "waveforms"];
        let name = version.trim().to_lowercase();
        if name.starts_with("norbench") && !name.ends_with("excerpt") {
            self.origin = Origin::Norbench;
        } else if ANALYSERS.iter().any(|analyser| name.contains(analyser)) {
            self.origin = Origin::Gridded(tick);
        }
        version.trim().clone_into(&mut self.version);
    }

    /// The part that a file of norbench's own was written for.
    pub fn part_label(&self) -> Option<&str> {
        let (_, rest) = self.version.strip_prefix("norbench")?.split_once(" for ")?;
        rest.split(' ').next()
    }
}

/// A variable, channel or column.
#[derive(Clone, Debug)]
pub(super) struct Signal {
    /// The enclosing scopes, joined by dots.
    pub scope: Rc<str>,
    /// Without its range.
    pub name: String,
    /// The indices of its leftmost and rightmost digit, if it was declared with any.
    pub range: Option<(i32, i32)>,
    /// `None` for a column of numbers, which may be one line or a bus.
    pub width: Option<u32>,
    /// Stands for its values. Several names may share one.
    pub code: usize,
}

impl Signal {
    pub fn new(scope: Rc<str>, declared: &str, width: Option<u32>, code: usize) -> Self {
        let declared = declared.trim().trim_start_matches('\\');
        let span = |(left, right): (i32, i32)| left.abs_diff(right).saturating_add(1);
        // An index that does not fit the width picks a word of a memory, and is part of the name.
        let fits = |(_, range): &(&str, _)| width.is_none_or(|width| width == span(*range));
        let (name, range) = split_range(declared).filter(fits).unzip();
        let name = name.unwrap_or(declared).to_owned();
        Self { scope, name, range, width: width.or(range.map(span)), code }
    }

    pub fn path(&self) -> String {
        if self.scope.is_empty() {
            self.name.clone()
        } else {
            format!("{}.{}", self.scope, self.name)
        }
    }

    /// Its path, and its index if it is one bit of a bus.
    pub fn label(&self) -> String {
        match self.range {
            Some((left, right)) if left == right => format!("{}[{left}]", self.path()),
            _ => self.path(),
        }
    }

    pub fn is_single(&self) -> bool {
        self.width.is_none_or(|width| width == 1)
    }

    /// The indices of its leftmost and rightmost digit.
    pub fn ends(&self) -> (i32, i32) {
        let top = self.width.unwrap_or(u32::BITS).saturating_sub(1);
        self.range.unwrap_or((i16::try_from(top).unwrap_or(i16::MAX).into(), 0))
    }

    /// How many digits from the right the line with this index is.
    pub fn digit(&self, index: i32) -> Option<u32> {
        let (left, right) = self.ends();
        (left.min(right)..=left.max(right)).contains(&index).then(|| index.abs_diff(right))
    }
}

/// Splits `a[7:0]`, `a [7..0]`, `a(3)` or `a<3>` into the name and the range.
pub(super) fn split_range(text: &str) -> Option<(&str, (i32, i32))> {
    let (name, inside) = text.strip_suffix([']', ')', '>'])?.rsplit_once(['[', '(', '<'])?;
    let halves = inside.split_once(':').or_else(|| inside.split_once(".."));
    let (left, right) = halves.unwrap_or((inside, inside));
    let index = |text: &str| text.trim().parse::<i16>().ok().map(i32::from);
    Some((name.trim_end(), (index(left)?, index(right)?)))
}
