//! GTKWave's Fast Signal Trace: a header, blocks of value changes, and then the declarations.
//!
//! The format is full of sizes and has few checksums. The crates that read it allocate whatever a
//! size asks for, which aborts on a corrupt file, and they do not tell where `$dumpoff` left a gap.

mod changes;
mod declarations;
mod fields;
mod packing;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use flate2::read::GzDecoder;

use super::number::Tick;
use super::writer::Credits;
use super::{Body, End, Hints, Opened, Result, spool, unreadable};
use crate::capture::decode::Sink;
use crate::capture::signal::{Header, Origin};
use crate::error::Diagnostic;
use crate::files::decode_text;
use changes::{Index, Player};
use fields::Fields;
use packing::Packing;

/// The header block's type and length.
const SIGNATURE: [u8; 9] = [0, 0, 0, 0, 0, 0, 0, 0x01, 0x49];
/// The type of a block that holds a whole file, gzipped, after two lengths.
const WRAPPER: u8 = 254;
const WRAPPER_BYTES: usize = 17;

pub(super) fn has_signature(start: &[u8]) -> bool {
    let gzipped = start.get(WRAPPER_BYTES..).is_some_and(|rest| rest.starts_with(b"\x1F\x8B"));
    start.starts_with(&SIGNATURE) || (start.starts_with(&[WRAPPER]) && gzipped)
}

pub(super) fn open(file: File, hints: &Hints) -> Result<Opened> {
    let mut file = unwrapped(file)?;
    let size = file.metadata().map_err(unreadable)?.len();
    let mut header = Header::new("FST", Origin::Simulator);
    let (mut clock, mut shapes, mut hierarchy) = (None, None, None);
    let (mut blocks, mut switches) = (Vec::new(), Vec::new());
    let mut place = 0;
    while place < size {
        let (kind, block) = Block::at(&mut file, place, size)?;
        place = block.end();
        match kind {
            Kind::Header => clock = Some(block.decode(&mut file, about)?),
            Kind::Changes(index) => blocks.push((index, block)),
            Kind::Switches => switches = block.decode(&mut file, changes::switches)?,
            Kind::Geometry => shapes = Some(block.decode(&mut file, declarations::shapes)?),
            Kind::Hierarchy(packing) => hierarchy = Some((packing, block)),
        }
    }
    let (Some((credits, end)), Some(shapes), Some((packing, block))) = (clock, shapes, hierarchy)
    else {
        return Err(corrupt("it ends before its declarations"));
    };
    block.decode(&mut file, |all| declarations::declare(all, packing, &shapes, &mut header))?;
    let tick = credits.settle(&mut header, hints)?;
    let player = Player::new(shapes, tick, switches);
    Ok((header, Box::new(Values { file, blocks, player, end })))
}

fn unwrapped(mut file: File) -> Result<File> {
    let mut start = [0; WRAPPER_BYTES];
    file.read_exact(&mut start).map_err(|_| corrupt("it ends in its header"))?;
    if start[0] == WRAPPER { spool(GzDecoder::new(file)) } else { Ok(file) }
}

/// Reads the header block. Returns what it says of its times, and the last tick.
fn about(mut fields: Fields) -> Result<(Credits, u64)> {
    /// A test of byte order, and five counts.
    const UNUSED_BYTES: u64 = 6 * 8;
    const VERSION_BYTES: u64 = 128;

    let (_start, end) = (fields.word()?, fields.word()?);
    fields.take(UNUSED_BYTES)?;
    let tick = Tick::power_of_ten(fields.byte()?.cast_signed().into());
    let tick = tick.ok_or_else(|| corrupt("its time scale is out of range"))?;
    let version = fields.take(VERSION_BYTES)?.split(|&byte| byte == 0).next();
    let version = decode_text(version.unwrap_or_default());
    Ok((Credits { version, timescale: Some(tick), ..Credits::default() }, end))
}

enum Kind {
    Header,
    Changes(Index),
    /// The times of `$dumpoff` and `$dumpon`.
    Switches,
    Geometry,
    Hierarchy(Packing),
}

impl Kind {
    fn numbered(number: u8) -> Option<Self> {
        Some(match number {
            0 => Self::Header,
            1 | 5 => Self::Changes(Index::Unsigned),
            2 => Self::Switches,
            3 => Self::Geometry,
            4 => Self::Hierarchy(Packing::Gzip),
            6 => Self::Hierarchy(Packing::Lz4),
            7 => Self::Hierarchy(Packing::Lz4Twice),
            8 => Self::Changes(Index::Signed),
            _ => return None,
        })
    }
}

/// Where a block lies in the file.
#[derive(Clone, Copy)]
struct Block {
    place: u64,
    content_bytes: u64,
}

impl Block {
    /// A byte for its kind, and a length that counts its own eight bytes.
    const HEADING_BYTES: u64 = 9;

    /// The block at `place` in a file of `size` bytes.
    fn at(file: &mut File, place: u64, size: u64) -> Result<(Kind, Self)> {
        let incomplete = || corrupt(format!("the block at byte {place} is incomplete"));
        let room = (size - place).checked_sub(Self::HEADING_BYTES).ok_or_else(incomplete)?;
        let heading = bytes_at(file, place, Self::HEADING_BYTES)?;
        let mut fields = Fields(&heading);
        let (kind, length) = (Kind::numbered(fields.byte()?), fields.word()?);
        let content_bytes = length.checked_sub(8).filter(|&bytes| bytes <= room);
        let block = content_bytes.map(|content_bytes| Self { place, content_bytes });
        kind.zip(block).ok_or_else(incomplete)
    }

    fn end(self) -> u64 {
        self.place + Self::HEADING_BYTES + self.content_bytes
    }

    fn decode<T>(self, file: &mut File, read: impl FnOnce(Fields) -> Result<T>) -> Result<T> {
        let content = bytes_at(file, self.place + Self::HEADING_BYTES, self.content_bytes);
        content.and_then(|content| read(Fields(&content))).map_err(|mut mistake| {
            mistake.0.message += &format!(", in the block at byte {}", self.place);
            mistake
        })
    }
}

fn bytes_at(file: &mut File, place: u64, count: u64) -> Result<Vec<u8>> {
    let mut bytes = room_for(count)?;
    file.seek(SeekFrom::Start(place)).map_err(unreadable)?;
    file.take(count).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// The one place where a size from the file becomes an allocation.
fn room_for(count: u64) -> Result<Vec<u8>> {
    /// Writers end a block long before this.
    const MAX_BYTES: u64 = 2 << 30;

    let mut bytes = Vec::new();
    let lack = if count > MAX_BYTES {
        format!("the limit of {} GiB", MAX_BYTES >> 30)
    } else if bytes.try_reserve_exact(count as usize).is_err() {
        "the memory that is free".to_owned()
    } else {
        return Ok(bytes);
    };
    Err(Diagnostic::new(format!("{count} bytes at once are more than {lack}"))
        .help("dump only the scope of the flash's pins, or dump a VCD"))
}

fn corrupt(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("the FST file is corrupt or unfinished: {cause}"))
        .help("write it again, and let the simulation end by itself, or dump a VCD")
}

struct Values {
    file: File,
    blocks: Vec<(Index, Block)>,
    player: Player,
    end: u64,
}

impl Body for Values {
    fn read(self: Box<Self>, sink: &mut Sink) -> Result<End> {
        let Self { mut file, blocks, mut player, end } = *self;
        for (index, block) in blocks {
            block.decode(&mut file, |all| player.play(all, index, sink))?;
        }
        player.finish(end, sink)?;
        Ok(End::Complete)
    }
}
