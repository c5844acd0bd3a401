//! What the library must know of a part. `bridge/card.h` reads it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::grades;
use crate::error::{Diagnostic, Result};
use crate::model::Description;
use crate::part::{Catalogue, Part};

const LIBRARY: &str = env!("NORBENCH_LIBRARY_DIGEST");

/// The widths, the passport, and a line for each grade: its number, its straps, and for the
/// generic core its description.
pub(super) fn card(part: Part) -> String {
    let (address, data, narrow) =
        (part.address_pins(), part.widest().bits(), part.width(true).bits());
    let grade = |&(number, part): &(u32, Part)| {
        if part.has_own_top() {
            return format!("{number} {}\n", part.column);
        }
        let words = Description::of(part).words().map(|word| word.to_string());
        format!("{number} 0 {}\n", words.join(" "))
    };
    let grades: String = grades(part).iter().map(grade).collect();
    format!("{address} {data} {narrow}\n{}\n{grades}", Passport::of(part))
}

/// A fast model hands this on unread, so that it is judged as the part that it was compiled as.
#[derive(Serialize, Deserialize)]
pub(in crate::cosim) struct Passport {
    library: String,
    /// The part file, as it was then.
    text: String,
    /// Its name, unless it is built in.
    file: Option<PathBuf>,
}

impl Passport {
    fn of(part: Part) -> String {
        let file = part.file().map(|path| path.to_string_lossy().into_owned().into());
        let passport =
            Self { library: LIBRARY.to_owned(), text: part.datasheet.text.clone(), file };
        serde_json::to_string(&passport).expect("it is all text")
    }

    /// The parts among which its holder is. It fails for a model from another build of norbench.
    pub fn catalogue(passport: &str) -> Result<Catalogue> {
        let is_built_in = |text: &str| Part::built_in().any(|part| part.datasheet.text == text);
        match serde_json::from_str::<Self>(passport).ok().filter(|own| own.library == LIBRARY) {
            Some(Self { file: Some(file), text, .. }) => Catalogue::new().with_text(file, text),
            Some(Self { text, .. }) if is_built_in(&text) => Ok(Catalogue::new()),
            _ => {
                let mistake =
                    Diagnostic::new("the simulation has the models of another build of norbench");
                Err(mistake.help("compile it again, with what `norbench flags` prints now").into())
            }
        }
    }
}
