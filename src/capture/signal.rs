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
pub(crate) enum Origin {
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

pub(crate) struct Header {
    /// The format's name, for the report.
    pub format: &'static str,
    pub origin: Origin,
    /// The name of the program that wrote it, if it says.
    pub version: String,
    /// Nothing says that a simulator wrote it.
    pub is_exact_by_assumption: bool,
    /// The step of the last digit in its times, if they are rounded.
    pub rounding: Time,
    /// Whether the times come from `--period`, or from `--time-unit`.
    pub uses_period: bool,
    pub uses_time_unit: bool,
    pub signals: Vec<Signal>,
    /// How the file was taken, for the report; and guesses that the verdict depends on.
    pub notes: Vec<String>,
    pub caveats: Vec<String>,
    /// Guesses that matter only if the signal with this code is a pin.
    pub assumptions: Vec<(usize, String)>,
}

impl Header {
    pub fn new(format: &'static str, origin: Origin) -> Self {
        Self {
            format,
            origin,
            version: String::new(),
            is_exact_by_assumption: false,
            rounding: Time::ZERO,
            uses_period: false,
            uses_time_unit: false,
            signals: Vec::new(),
            notes: Vec::new(),
            caveats: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    pub fn declare(&mut self, signal: Signal) -> Result<(), Diagnostic> {
        admit(self.signals.len())?;
        self.signals.push(signal);
        Ok(())
    }

    /// The part that a file of norbench's own was written for.
    pub fn part_label(&self) -> Option<&str> {
        let (_, rest) = self.version.strip_prefix("norbench")?.split_once(" for ")?;
        rest.split(' ').next()
    }
}

/// A scope of a design, or none. It shares the scopes around it, since paths that each stood alone
/// would take memory by the square of the file's size.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope(Option<Rc<(Scope, Box<str>)>>);

impl Scope {
    /// The scope of this name inside this one.
    pub fn within(self, name: &str) -> Self {
        if name.is_empty() { self } else { Self(Some(Rc::new((self, name.into())))) }
    }

    /// Itself and the scopes around it, from the inside out, each with its name.
    pub fn outwards(&self) -> impl Iterator<Item = (&Self, &str)> {
        let scopes = std::iter::successors(Some(self), |scope| Some(&scope.0.as_ref()?.0));
        scopes.filter_map(|scope| Some((scope, &*scope.0.as_ref()?.1)))
    }

    /// The same for all the signals of one declaration of a scope.
    pub fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |node| Rc::as_ptr(node).addr())
    }

    /// Whether it has this name, and no scope around it.
    pub fn is(&self, name: &str) -> bool {
        self.outwards().map(|(_, own)| own).eq([name])
    }
}

/// A variable, channel or column.
#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub scope: Scope,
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
    pub fn new(scope: Scope, declared: &str, width: Option<u32>, code: usize) -> Self {
        let declared = declared.trim().trim_start_matches('\\');
        let span = |(left, right): (i32, i32)| left.abs_diff(right).saturating_add(1);
        // An index that does not fit the width picks a word of a memory, and is part of the name.
        let fits = |(_, range): &(&str, _)| width.is_none_or(|width| width == span(*range));
        let (name, range) = split_range(declared).filter(fits).unzip();
        let name = name.unwrap_or(declared).to_owned();
        Self { scope, name, range, width: width.or(range.map(span)), code }
    }

    /// Its scopes and its name, joined by dots.
    pub fn path(&self) -> String {
        let mut names: Vec<&str> = self.scope.outwards().map(|(_, name)| name).collect();
        names.reverse();
        names.push(&self.name);
        names.join(".")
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
