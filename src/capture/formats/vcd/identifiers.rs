//! The short names by which a dump refers to its variables.

use std::collections::HashMap;

use crate::capture::formats::Result;
use crate::capture::signal;

/// The identifiers that have been declared, each with its signal's code.
#[derive(Default)]
pub(super) struct Identifiers {
    /// The short ones by their number, as the code plus one.
    short: Vec<u32>,
    long: HashMap<Vec<u8>, usize>,
    /// By code.
    pub widths: Vec<u32>,
}

impl Identifiers {
    #[inline(always)]
    fn number(identifier: &[u8]) -> Option<usize> {
        let digit = |byte: u8| byte.is_ascii_graphic().then(|| usize::from(byte - b' '));
        match *identifier {
            [first] => digit(first),
            [first, second] => Some(digit(first)? + 95 * digit(second)?),
            [first, second, third] => {
                Some(digit(first)? + 95 * (digit(second)? + 95 * digit(third)?))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn code(&self, identifier: &[u8]) -> Option<usize> {
        match Self::number(identifier) {
            Some(number) => (*self.short.get(number)? as usize).checked_sub(1),
            None => self.long.get(identifier).copied(),
        }
    }

    pub fn declare(&mut self, identifier: &[u8], width: u32) -> Result<usize> {
        if let Some(code) = self.code(identifier) {
            return Ok(code);
        }
        let code = self.widths.len();
        signal::admit(code)?;
        self.widths.push(width);
        if let Some(number) = Self::number(identifier) {
            self.short.resize(self.short.len().max(number + 1), 0);
            self.short[number] = code as u32 + 1;
        } else {
            self.long.insert(identifier.to_vec(), code);
        }
        Ok(code)
    }
}
