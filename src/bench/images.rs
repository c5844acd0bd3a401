//! The array to and from image files. None of it takes time or bus cycles.

use std::path::Path;

use super::Bench;
use crate::error::Result;
use crate::image::{Destination, Image, ImageOptions, Socket};
use crate::pins::Offset;

impl Bench {
    /// Puts a raw, Intel HEX, S-record, `$readmemh` or ELF file into the array, as [`Self::load`]
    /// would. The report says what had to be assumed about it.
    pub fn load_image(&mut self, path: impl AsRef<Path>, options: &ImageOptions) -> Result<()> {
        let image = Image::read(path.as_ref(), self.socket(options), Offset(0))?;
        self.fill(&image);
        Ok(())
    }

    /// Writes the whole array, in the format that the file's name says; raw if it says none.
    pub fn save_image(&mut self, path: impl AsRef<Path>, options: &ImageOptions) -> Result<()> {
        Destination::create(path.as_ref(), self.socket(options))?.save(self.contents())
    }

    pub(crate) fn fill(&mut self, image: &Image) {
        image.segments.iter().for_each(|(start, bytes)| self.load_at(*start, bytes));
        self.note_image(image);
    }

    /// Has the report say what was assumed about `image`.
    pub(crate) fn note_image(&mut self, image: &Image) {
        for note in &image.notes {
            if !self.image_notes.contains(note) {
                self.image_notes.push(note.clone());
            }
        }
    }

    fn socket(&self, options: &ImageOptions) -> Socket {
        Socket { part: self.part(), width: self.width(), options: *options }
    }
}
