//! The parts that a name can mean: the built-in ones, and those of the user's part files.

use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::datasheet::{Datasheet, Origin};
use super::{Part, file};
use crate::embedded;
use crate::error::{Diagnostic, Result};
use crate::files::nodes::Source;
use crate::files::read_text;
use crate::pins::Width;

/// The files of the first release, whose parts are all that `Part::all` may ever list.
const ORIGINAL: [&str; 5] = ["am29f016", "am29f032b", "am29lv800b", "am29dl400b", "am29pdl128g"];

static BUILT_IN: LazyLock<Vec<Datasheet>> = LazyLock::new(|| {
    let mut datasheets = Vec::new();
    for built_in in embedded::under("data/parts") {
        let is_original = ORIGINAL.contains(&built_in.stem());
        let origin = if is_original { Origin::Original } else { Origin::BuiltIn };
        let source = Source { path: built_in.path.into(), text: built_in.text.to_owned() };
        // The tests load every built-in file.
        let datasheet = file::read(source, origin, &datasheets).unwrap_or_else(|no| panic!("{no}"));
        datasheets.push(datasheet);
    }
    datasheets.sort_by_key(|datasheet| datasheet.position.unwrap_or(u32::MAX));
    datasheets
});

/// A [`Part`] is `Copy` and lends its names for ever, so a file that was read is never freed.
/// Each is kept once, however often it is read.
static KEPT: Mutex<Vec<&'static Datasheet>> = Mutex::new(Vec::new());

/// The built-in parts, and those of any part files that were added.
///
/// A file's variant takes the place of a built-in one of the same name.
///
/// ```no_run
/// use norbench::{Bench, Catalogue};
///
/// let part = Catalogue::new().with_file("mx29f040.toml")?.part("mx29f040-70")?;
/// let mut bench = Bench::new(part);
/// # Ok::<(), norbench::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    files: Vec<&'static Datasheet>,
}

impl Catalogue {
    /// The built-in parts alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the variants of the part file at `path`.
    pub fn with_file(self, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        self.with_text(path, read_text(path)?)
    }

    /// Adds the variants of a part file that is at hand as `text`. Messages call it `name`.
    pub fn with_text(mut self, name: impl AsRef<Path>, text: impl Into<String>) -> Result<Self> {
        let path = name.as_ref();
        let added = keep(path, text.into())?;
        if self.files.iter().any(|file| file.text == added.text) {
            return Ok(self);
        }
        let is_added = |part: &Part| Part::of(added).any(|new| new.name() == part.name());
        if let Some((twin, other)) =
            self.added().filter(is_added).find_map(|twin| Some((twin, twin.file()?)))
        {
            let message = format!("{} also describes `{}`", other.display(), twin.name());
            let help = "rename one of the two variants, or leave one file out";
            return Err(Diagnostic::new(message).in_file(path).help(help).into());
        }
        self.files.push(added);
        Ok(self)
    }

    /// Every part in every grade: also the built-in ones that [`Part::all`] leaves out.
    pub fn parts(&self) -> impl Iterator<Item = Part> + use<> {
        self.variants().flat_map(Part::grades)
    }

    /// Every part, in its slowest grade.
    pub(crate) fn variants(&self) -> impl Iterator<Item = Part> + use<> {
        let added: Vec<Part> = self.added().collect();
        let is_replaced = |part: &Part| added.iter().any(|own| own.name() == part.name());
        let kept: Vec<Part> = Part::built_in().filter(|part| !is_replaced(part)).collect();
        kept.into_iter().chain(added)
    }

    /// The variants of the files. Where two have one name, the later file's stands.
    pub(crate) fn added(&self) -> impl Iterator<Item = Part> + use<> {
        let mut added: Vec<Part> = Vec::new();
        for part in self.files.iter().copied().flat_map(Part::of) {
            added.retain(|earlier| earlier.name() != part.name());
            added.push(part);
        }
        added.into_iter()
    }

    /// This catalogue with the files of `other`, which overrule its own.
    pub(crate) fn overruled_by(mut self, other: &Self) -> Self {
        self.files.extend(&other.files);
        self
    }
}

fn keep(path: &Path, text: String) -> Result<&'static Datasheet> {
    let origin = Origin::User(path.to_owned());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = kept.iter().find(|known| known.origin == origin && known.text == text) {
        return Ok(known);
    }
    let read = file::read(Source { path: path.to_owned(), text }, origin, &BUILT_IN)?;
    let datasheet = Box::leak(Box::new(read));
    kept.push(datasheet);
    Ok(datasheet)
}

impl Part {
    /// The variants of a datasheet, each in its slowest grade.
    fn of(datasheet: &'static Datasheet) -> impl Iterator<Item = Self> {
        let column = datasheet.grades.len() - 1;
        let part = move |variant| Self { datasheet, variant, column, grade_is_assumed: false };
        datasheet.variants.iter().map(part)
    }

    /// Every built-in part, in its slowest grade.
    pub(crate) fn built_in() -> impl Iterator<Item = Self> {
        BUILT_IN.iter().flat_map(Self::of)
    }

    /// The built-in parts, and those of this one's file, that give these IDs on a bus of `width`.
    pub(crate) fn known_with_ids(self, manufacturer: u32, device: u32, width: Width) -> Vec<Self> {
        let files = self.file().map(|_| self.datasheet).into_iter().collect();
        let answers = |part: &Self| {
            part.widths().contains(&width)
                && part.datasheet.manufacturer_id & 0xFF == manufacturer & 0xFF
                && part.variant.device_id[0].1 & width.mask() == device & width.mask()
        };
        Catalogue { files }.variants().filter(answers).collect()
    }
}
