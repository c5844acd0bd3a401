//! The geometry block, which has each signal's shape, and the hierarchy block, which has its names.

use super::fields::{Fields, misfit};
use super::packing::{self, Packing};
use super::{Result, corrupt};
use crate::capture::formats::scopes::Scopes;
use crate::capture::signal::{self, Header, Signal};
use crate::files::decode_text;

// What an entry of the hierarchy starts with. A variable's starts with its type.
const LAST_VARIABLE: u8 = 29;
const ATTRIBUTE: u8 = 252;
const ATTRIBUTE_END: u8 = 253;
const SCOPE: u8 = 254;
const SCOPE_END: u8 = 255;
/// The types of an event, a parameter and a port of an extended VCD. They have bits, but no levels.
const NOT_LOGIC: [u8; 3] = [0, 2, 18];

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Lines(u32),
    Real,
    Text,
}

impl Shape {
    /// How much it takes of the values that a block starts with.
    pub fn initial_bytes(self) -> u64 {
        match self {
            Self::Lines(width) => width.into(),
            Self::Real => 8,
            Self::Text => 0,
        }
    }
}

/// By the signal's code.
pub(super) fn shapes(mut block: Fields) -> Result<Vec<Shape>> {
    let (size, count) = (block.word()?, block.word()?);
    let table = packing::table(block.0, size)?;
    let mut widths = Fields(&table);
    let mut shapes = Vec::new();
    while !widths.is_empty() {
        signal::admit(shapes.len())?;
        shapes.push(match u32::try_from(widths.number()?).map_err(|_| misfit())? {
            0 => Shape::Real,
            u32::MAX => Shape::Text,
            width => Shape::Lines(width),
        });
    }
    if shapes.len() as u64 == count { Ok(shapes) } else { Err(misfit()) }
}

pub(super) fn declare(
    mut block: Fields,
    packing: Packing,
    shapes: &[Shape],
    header: &mut Header,
) -> Result<()> {
    let size = block.word()?;
    let hierarchy = packing.unpack(block.0, size)?;
    let mut entries = Fields(&hierarchy);
    let mut scopes = Scopes::default();
    let mut codes_used = 0;
    while !entries.is_empty() {
        match entries.byte()? {
            SCOPE => {
                let (_kind, name, _module) = (entries.byte()?, entries.text()?, entries.text()?);
                scopes.enter(&decode_text(name))?;
            }
            SCOPE_END => scopes.leave(),
            ATTRIBUTE => {
                let (_kinds, _name, _value) =
                    (entries.take(2)?, entries.text()?, entries.number()?);
            }
            ATTRIBUTE_END => {}
            kind @ ..=LAST_VARIABLE => {
                let (_direction, name, _width) =
                    (entries.byte()?, entries.text()?, entries.number()?);
                // A further name for a signal says which, counting from 1.
                let code = entries.number()?.checked_sub(1).unwrap_or_else(|| {
                    codes_used += 1;
                    codes_used - 1
                }) as usize;
                let shape = shapes.get(code).ok_or_else(|| corrupt("a signal has no values"))?;
                if let Shape::Lines(width) = *shape
                    && !NOT_LOGIC.contains(&kind)
                {
                    let name = decode_text(name);
                    header.declare(Signal::new(scopes.innermost(), &name, Some(width), code))?;
                }
            }
            kind => return Err(corrupt(format!("no declaration is of type {kind}"))),
        }
    }
    Ok(())
}
