//! What a user can say about an image that its file does not.

use std::str::FromStr;

use crate::error::{Diagnostic, Error};

/// Which byte of an image is a word's low half. It has no effect on a bus of 8 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ByteOrder {
    /// The first: the bytes 11h and 22h are the word 2211h.
    #[default]
    Little,
    /// The last, as on a 68000: they are 1122h.
    Big,
}

impl FromStr for ByteOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_ascii_lowercase().as_str() {
            "little" => Ok(Self::Little),
            "big" => Ok(Self::Big),
            _ => Err(Diagnostic::new(format!("`{text}` is not a byte order"))
                .help("use little or big")
                .into()),
        }
    }
}

/// How an image's bytes lie in the flash.
///
/// ```
/// use norbench::{ByteOrder, ImageOptions};
///
/// let on_a_68000 = ImageOptions::default().base(0xE0_0000).byte_order(ByteOrder::Big);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ImageOptions {
    pub(crate) base: Option<u32>,
    pub(crate) byte_order: Option<ByteOrder>,
    /// The board's processor is big-endian, which is worth a note if no order was chosen.
    pub(crate) host_is_big_endian: bool,
}

impl ImageOptions {
    /// The processor's address of the flash's first byte. Without it, an image that lies beyond the
    /// part is moved down by a multiple of the part's size, and the report says so.
    #[must_use]
    pub fn base(self, address: u32) -> Self {
        Self { base: Some(address), ..self }
    }

    /// The default is [`ByteOrder::Little`].
    #[must_use]
    pub fn byte_order(self, order: ByteOrder) -> Self {
        Self { byte_order: Some(order), ..self }
    }

    /// These options, with those of `fallback` where they say nothing.
    pub(crate) fn or(self, fallback: Self) -> Self {
        Self {
            base: self.base.or(fallback.base),
            byte_order: self.byte_order.or(fallback.byte_order),
            ..self
        }
    }
}

/// Reads a base address: hexadecimal, as all addresses are.
pub(crate) fn parse_base(text: &str) -> Result<u32, Error> {
    let plain = text.to_ascii_lowercase().replace('_', "");
    let digits = plain.strip_prefix("0x").or(plain.strip_suffix('h')).unwrap_or(&plain);
    u32::from_str_radix(digits, 16).map_err(|_| {
        Diagnostic::new(format!("`{text}` is not a hexadecimal address of up to 32 bits"))
            .help("write it as 60000000, 0x6000_0000 or 60000000h")
            .into()
    })
}
